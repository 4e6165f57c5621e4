"""`crosscheck figures`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from crosscheck.cli import options
from crosscheck.cli.output import warn


def command(
    out: Annotated[Path, Option(metavar="DIR", help="Where the PDF, PNG and CSV files go.")] = Path("figures"),
    scenario: options.Scenario = None,
    assignments: options.Set = None,
    seed: options.Seed = 0,
    workers: options.AllWorkers = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Draw the paper's figures, and ours."""
    from crosscheck.cli.working import executor_for, usual_workers, working
    from crosscheck.scheme.figures.export import write_figures
    from crosscheck.scheme.inputs.sweep import read_options
    from numeric.running.files import prepare_folder

    system = read_options(scenario, assignments, warn).system("figures")
    executor = executor_for(workers, scheduler, usual_workers())
    prepare_folder(out)
    with working("Drawing", executor) as runner:
        paths = write_figures(system, seed, out, runner)
    print(f"Wrote {len(paths)} files to {out}")
