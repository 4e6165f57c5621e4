"""`crosscheck check`."""

import shlex
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from crosscheck.cli import options
from crosscheck.cli.options import repeated
from crosscheck.cli.output import note
from crosscheck.cli.summary import finish_report


def command(
    files: Annotated[list[Path], Argument(metavar="FILE.py...", help="Each is run, and defines a list CLAIMS.")],
    only: options.Only = None,
    out: Annotated[Path, Option(metavar="DIR", help="Where the report and its figures go.")] = Path("report"),
    title: options.Title = None,
    seed: options.Seed = 0,
    workers: options.AllWorkers = None,
) -> None:
    """Check your own claims, and write a report of them alone."""
    from crosscheck.cli.working import executor_for, usual_workers, working
    from crosscheck.judging.parallel import judge_many
    from crosscheck.readers.claims_file import claim_in, read_claims
    from crosscheck.report.contents import TITLE, Report
    from crosscheck.report.files import refuse_repeats, save
    from numeric.errors import unknown_name
    from numeric.running import checked_seed
    from numeric.running.files import prepare_folder

    seed, read = checked_seed(seed), {path: read_claims(path) for path in files}
    found = [(path, claim) for path, file in read.items() for claim in file.claims]
    refuse_repeats(known := [claim.id for _, claim in found])
    ids = [claim_id.strip() for option in only or () for claim_id in option.split(",")]
    if unknown := [claim_id for claim_id in ids if claim_id not in known]:
        raise unknown_name("claim", unknown[0], known)
    found = [(path, claim) for path, claim in found if claim.id in ids or not ids]
    executor = executor_for(workers, None, usual_workers() if sum(len(claim.points) for _, claim in found) > 8 else 1)
    prepare_folder(out)
    title = title or next((file.title for file in read.values() if file.title), TITLE)
    words = ["crosscheck", "check", *(path.name for path in files), "--seed", str(seed), *repeated("--only", ids)]
    try:
        with working("Checking", executor) as runner:
            # A sampler may not pickle, so each worker runs the file for itself.
            sources = [partial(claim_in, path, claim.id) if runner.executor else claim for path, claim in found]
            results = judge_many(sources, seed, runner)
    except KeyboardInterrupt as stop:
        if finished := getattr(stop, "results", None):
            # An earlier report is whole, and must not give way to a part of one.
            folder = out / "interrupted" if (out / "report.json").exists() else out
            note(f"what was finished is in {save(Report(finished, shlex.join(words), title=title), folder)}")
        raise
    finish_report(Report(results, shlex.join(words), title=title), out)
