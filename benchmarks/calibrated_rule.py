"""The calibrated rule beside the paper's, in the Gaussian model and in the physical system."""

import math
from concurrent.futures import Executor
from typing import Any

from crosscheck.cli.working import usual_workers
from numeric import evaluate, simulate
from numeric.running.backends import local_processes

ATTACKS = (-math.inf, -30, -20, -12, -6, 0)


def simulated(engine: str, pool: Executor, trials: int, **point: Any) -> str:
    result = simulate("outage_calibrated", engine=engine, trials=trials, executor=pool, **point)
    return f"{result.estimate:.1e} ({result.low:.1e} to {result.high:.1e})"


if __name__ == "__main__":
    with local_processes(usual_workers()) as pool:
        print("w2_db | paper's rule: outage, key rate | calibrated: outage, key rate | gaussian | reduced")
        for w2_db in ATTACKS:
            names = ("outage_plugin", "key_rate", "outage_calibrated", "key_rate_calibrated")
            analytic = [f"{evaluate(name, w2_db=w2_db):.3g}" for name in names]
            print(
                w2_db, *analytic, *(simulated(e, pool, 10**6, w2_db=w2_db) for e in ("gaussian", "reduced")), sep=" | "
            )
        print("\nphysical outage with fewer users, at w2_db =", *ATTACKS)
        for point in ({"K": 30}, {"K": 10}, {"K": 5}, {"K": 3}, {"K": 2}, {"K": 10, "epsilon": 1e-5}):
            trials = 2 * 10**6 if "epsilon" in point else 300_000
            print(point, *(simulated("reduced", pool, trials, w2_db=w2_db, **point) for w2_db in ATTACKS), sep=" | ")
