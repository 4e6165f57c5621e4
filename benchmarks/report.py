"""The report beside the latest release's: its time, its memory, and imports."""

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


def commands(versions: dict[str, dict[str, str]], folder: Path) -> dict[str, Command]:
    return {label: (["-m", "crosscheck", "run", "--out", str(folder / label)], versions[label]) for label in versions}


if __name__ == "__main__":
    with checkouts() as versions, tempfile.TemporaryDirectory() as folder:
        runs = commands(versions, Path(folder))
        # Each runs alone first: for the length of its turns, and for its memory, which it then shares with no other.
        alone = {label: in_turns({label: run}, {label: TURN_SECONDS})[label] for label, run in runs.items()}
        turns = {label: TURN_SECONDS * alone[label].seconds / alone[COMMIT].seconds for label in runs}
        rounds = [in_turns(runs, turns) for _ in range(ROUNDS)]
        for label in runs:
            ratios = [each[label].seconds / each[COMMIT].seconds for each in rounds]
            print(
                f"{label:<20}{median(each[label].seconds for each in rounds):5.1f} s  {median(ratios):4.2f} of the "
                f"release (from {min(ratios):.2f} to {max(ratios):.2f})  {alone[label].megabytes:4.0f} MB"
            )
        before, after = (
            {claim["id"]: claim["verdict"] for claim in json.loads(path.read_text())["claims"]}
            for path in (Path(folder, each, "report.json") for each in (COMMIT, "this"))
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
