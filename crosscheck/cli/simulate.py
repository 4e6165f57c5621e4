"""`crosscheck simulate`."""

from dataclasses import asdict
from typing import Annotated, Any

from typer import Argument, Option

from crosscheck.cli import options
from crosscheck.cli.options import OutputFormat
from crosscheck.cli.output import note_link, note_security, print_systems, warn


def command(
    name: Annotated[str, Argument(help="A simulated quantity, such as sinr_bob or outage.")],
    engine: Annotated[str, Option(metavar="E", help="antenna, reduced or gaussian.")] = "reduced",
    trials: Annotated[str | None, Option(metavar="N", help="How many trials; with --rel-error, the most.")] = None,
    rel_error: Annotated[str | None, Option(metavar="R", help="Stop at this relative standard error.")] = None,
    method: Annotated[
        str, Option(metavar="M", help="plain, importance, or auto: importance for an outage with --rel-error.")
    ] = "auto",
    scenario: options.Scenario = None,
    assignments: options.SetOrSweep = None,
    seed: options.Seed = 0,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    checkpoint: options.CheckpointFile = None,
    layout: options.Format = OutputFormat.table,
) -> None:
    """Estimate a quantity by Monte Carlo."""
    from crosscheck.claims import describe_point
    from crosscheck.cli.working import executor_for, one_by_one, working
    from crosscheck.readers.numbers import read_count, read_number
    from crosscheck.scheme.inputs.sweep import read_options
    from numeric.running import checked_seed
    from numeric.scheme.simulation.run import Goal, run_task
    from numeric.scheme.simulation.task import Task

    sweep = read_options(scenario, assignments, warn)
    goal = Goal(
        None if trials is None else read_count("trials", trials),
        None if rel_error is None else read_number("rel_error", rel_error),
    )
    tasks = [
        Task(name, engine, system, checked_seed(seed), goal.wants_importance(method, name, engine, system))
        for system in sweep.systems()
    ]
    run = {"simulate": [task.identity() for task in tasks]}
    with working("Simulating", executor_for(workers, scheduler), checkpoint, run) as runner:
        estimates = [run_task(task, goal, part) for task, part in one_by_one(runner, tasks)]
    described: dict[str, Any] = {"quantity": name, "engine": engine, "seed": seed}
    rows = [vars(task.system) | described | asdict(estimate) for task, estimate in zip(tasks, estimates, strict=True)]
    tiny = ["log10_estimate", "rel_error"] if any(row["log10_estimate"] < -307 for row in rows) else []
    print_systems(
        rows, layout, [*sweep.values, "estimate", "stderr", "low", "high", *tiny, "trials", "method", "stopped"]
    )
    for row in rows:
        unusual = row["stopped"] not in ("trials done", "precision reached")
        if doubts := "; ".join(filter(None, [row["stopped"] * unusual, row["warning"]])):
            place = describe_point({key: row[key] for key in sweep.values})
            warn(f"at {place}: {doubts}" if len(rows) > 1 else doubts)
    note_security([name])
    note_link([name], rows)
