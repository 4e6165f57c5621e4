"""`crosscheck run`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from crosscheck.cli import options
from crosscheck.cli.output import note, warn
from crosscheck.cli.summary import finish_report

if TYPE_CHECKING:
    from numeric.scheme.system import System


def command(
    scenario_file: Annotated[Path | None, Argument(metavar="[SCENARIO.toml]", help="The same as --scenario.")] = None,
    only: options.Only = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where report.html and report.json go.")] = Path("report"),
    claims: Annotated[Path | None, Option(metavar="FILE.py", help="Run this file, and check its CLAIMS too.")] = None,
    scenario: options.Scenario = None,
    assignments: options.Set = None,
    seed: options.Seed = 0,
    workers: options.AllWorkers = None,
    scheduler: options.Scheduler = None,
    checkpoint: options.CheckpointFile = None,
) -> None:
    """Check every claim against simulation, and write the report."""
    from crosscheck.cli.working import executor_for, usual_workers, working
    from crosscheck.readers.claims_file import read_claims
    from crosscheck.scheme.full_run import carry_out, plan_run
    from crosscheck.scheme.inputs.sweep import read_options
    from numeric.errors import BadInput
    from numeric.running import checked_seed
    from numeric.running.files import prepare_folder
    from numeric.running.fingerprint import VERDICTS

    if scenario and scenario_file:
        raise BadInput("give the scenario once: as the argument, or after --scenario")
    system = read_options(scenario or scenario_file, assignments, warn).system("run")
    ids = [claim_id.strip() for option in only or () for claim_id in option.split(",")]
    plan = plan_run(system, checked_seed(seed), ids, read_claims(claims).claims if claims else [])
    executor = executor_for(workers, scheduler, usual_workers() if len(plan.parts) > 8 else 1)
    prepare_folder(out)
    with working("Checking", executor, checkpoint, {"run": plan.identity()}, VERDICTS) as runner:
        if stale := sum(
            bool(runner.checkpoint.get(part)) and not runner.checkpoint.is_current(part) for part in plan.parts
        ):
            note(f"other code wrote {stale} of the checkpoint's results; they are computed afresh")
        report = carry_out(plan, runner, _command(system, seed, ids, claims))
    finish_report(report, out)


def _command(system: "System", seed: int, ids: list[str], claims: Path | None) -> str:
    """With the parameters spelt out, so that it works without the scenario file."""
    from numeric.scheme.system import differences

    words = ["crosscheck", "run", "--seed", str(seed), *(["--claims", claims.name] if claims else [])]
    words += [word for name, value in differences(system).items() for word in ("--set", f"{name}={value}")]
    return shlex.join(words + [word for claim_id in ids for word in ("--only", claim_id)])
