"""The report beside the first release's: the whole of it, the part that both have, its memory, and imports."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

from released import COMMIT, checkouts
from timing import best_seconds
from turns import Command, in_turns

ROUNDS, TURN_SECONDS = 3, 0.5
FIRST = f"{COMMIT}, whole"
# `crosscheck run` with just the claims and panels of the report in argv[1], and the runs of the rules in argv[2].
COMMON_PART = """
import json, os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as `main` does, before NumPy is imported
from dataclasses import replace
from crosscheck.cli.main import main
from crosscheck.scheme import full_run
from crosscheck.scheme.report import subject

kept = {claim["id"] for claim in json.load(open(sys.argv[1]))["claims"]}
kept = {("claim", name) for name in kept} | {("figure", name) for name in list(full_run.BESIDE)[:12]}
kept |= {("protocol", rule) for rule in sys.argv[2].split()}
whole = full_run.plan_run
full_run.plan_run = lambda *given: replace(plan := whole(*given), parts=[part for part in plan.parts if part in kept])
subject.conclusion_of = lambda results: None
main(sys.argv[3:])
"""


def commands(versions: dict[str, dict[str, str]], folder: Path) -> dict[str, Command]:
    whole, theirs = ["-m", "crosscheck", "run", "--out"], str(folder / "theirs" / "report.json")
    return {
        FIRST: ([*whole, str(folder / "theirs")], versions[COMMIT]),
        "this, whole": ([*whole, str(folder / "ours")], versions["this"]),
        **{
            label: (["-c", COMMON_PART, theirs, rules, "run", "--out", str(folder / label)], versions["this"])
            for label, rules in (("its claims, panels", ""), ("and its protocol", "paper calibrated"))
        },
    }


if __name__ == "__main__":
    with checkouts() as versions, tempfile.TemporaryDirectory() as folder:
        runs = commands(versions, Path(folder))
        # Each runs alone first: for the length of its turns, and for its memory, which it then shares with no other.
        alone = {label: in_turns({label: run}, {label: TURN_SECONDS})[label] for label, run in runs.items()}
        turns = {label: TURN_SECONDS * alone[label].seconds / alone[FIRST].seconds for label in runs}
        rounds = [in_turns(runs, turns) for _ in range(ROUNDS)]
        for label in runs:
            ratios = [each[label].seconds / each[FIRST].seconds for each in rounds]
            print(
                f"{label:<20}{median(each[label].seconds for each in rounds):5.1f} s  {median(ratios):4.2f} of the "
                f"first (from {min(ratios):.2f} to {max(ratios):.2f})  {alone[label].megabytes:4.0f} MB"
            )
        before, after = (
            {claim["id"]: claim["verdict"] for claim in json.loads(path.read_text())["claims"]}
            for path in (Path(folder, each, "report.json") for each in ("theirs", "ours"))
        )
        print(f"{sum(after[name] == verdict for name, verdict in before.items())} of {len(before)} verdicts unchanged")
        ours, scipy = best_seconds(
            *(
                partial(subprocess.run, [sys.executable, "-c", program], env=versions["this"], check=True)
                for program in ("from numeric import marcum_q", "import scipy.special")
            ),
            repeats=9,
        )
        print(f"from numeric import marcum_q: {ours / scipy:.2f} times import scipy.special")
