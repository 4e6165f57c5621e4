"""`Below` on outages near 1e-9: verdicts, time, memory, coverage, and speed beside OpenTURNS's subset sampling.

    python benchmarks/rare_events.py [verdicts] [coverage] [peer]

`peer` needs `pip install openturns`.
"""

import math
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import mpmath
import numpy as np
from scipy.special import gammainc, ndtri

from crosscheck import Below, Claim, check
from crosscheck.judging.decision import STAGES
from crosscheck.judging.judge import alpha_for

SEEDS, PEER_RUNS, SHORT_RUN = 200, 16, 10_000
# By name: the branches, how their powers combine in NumPy and in OpenTURNS, the threshold, and the exact outage.
OUTAGES = {
    "sum": (4, np.sum, "x0 + x1 + x2 + x3", 0.0125, gammainc(4, 0.0125)),
    "maximum": (4, np.max, "max(x0, x1, x2, x3)", 0.0056, math.expm1(-0.0056) ** 4),
    "minimum": (4, np.min, "min(x0, x1, x2, x3)", 2.5e-10, -math.expm1(-1e-9)),
    "product": (3, np.prod, "x0 * x1 * x2", 3e-12, float(mpmath.meijerg([[1], []], [[1, 1, 1], [0]], 3e-12))),
}


def checked(name, factor=1.0, seed=0, from_normals=False):
    branches, combine, _, threshold, truth = OUTAGES[name]

    def sampler(rng, size):
        if from_normals:
            return Below(combine((rng.standard_normal((2, size, branches)) ** 2).mean(axis=0), axis=1), threshold)
        return Below(combine(rng.exponential(size=(size, branches)), axis=1), threshold)

    started = time.perf_counter()
    result = check(Claim(name, truth * factor, sampler, [{}], tolerance=0.1), seed=seed)
    return result.evidence[0], time.perf_counter() - started


def verdicts():
    print("outage    powers from    true        × 1.25    × 0.75    slowest")
    fine = True
    for name, from_normals in product(OUTAGES, (False, True)):
        found, seconds = zip(*(checked(name, factor, 0, from_normals) for factor in (1, 1.25, 0.75)), strict=True)
        words = [point.verdict for point in found]
        source = "normals" if from_normals else "exponentials"
        print(f"{name:10}{source:15}{words[0]:12}{words[1]:10}{words[2]:10}{max(seconds):.1f} s", flush=True)
        fine &= words == ["confirmed", "refuted", "refuted"] and max(seconds) < 30
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory {megabytes:.0f} MB")
    return fine and megabytes < 500


def coverage():
    """Of the verdict's own interval, and of the same scaled down to 95%."""
    narrower, fine = ndtri(0.025) / ndtri(alpha_for(1) / STAGES / 2), True
    print(f"of {SEEDS} seeds  confirmed   covered   at 95%   mean ÷ truth")
    with ProcessPoolExecutor() as pool:
        for name, (*_, truth) in OUTAGES.items():
            points = [point for point, _ in pool.map(checked, [name] * SEEDS, [1.0] * SEEDS, range(SEEDS))]
            confirmed = sum(point.verdict == "confirmed" for point in points)
            errors = np.array([2 * abs(point.simulated - truth) / (point.high - point.low) for point in points])
            mean = np.mean([point.simulated for point in points]) / truth
            print(f"{name:14}{confirmed:9}{(errors < 1).sum():10}{(errors < narrower).sum():9}{mean:15.4f}", flush=True)
            fine &= bool((errors < 1).all())
    return fine


def by_openturns(name, seed, share, stride, size):
    import openturns as ot

    branches, _, formula, threshold, _ = OUTAGES[name]
    ot.RandomGenerator.SetSeed(seed)
    powers = ot.RandomVector(ot.JointDistribution([ot.Exponential()] * branches))
    function = ot.SymbolicFunction([f"x{index}" for index in range(branches)], [formula])
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, powers), ot.Less(), threshold)
    algorithm = ot.SubsetSampling(event, stride, share)
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(size // 1000)
    started = time.perf_counter()
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), time.perf_counter() - started


def cost(runs, truth):
    """The root-mean-square relative error, and the seconds a run."""
    estimates, seconds = np.array(runs).T
    return math.sqrt(np.mean((estimates / truth - 1) ** 2)), seconds.mean()


def peer():
    """Short runs find its best of nine settings. With that it gets about twice our time, and must still be worse.

    The last column takes its error to fall as the root of its time.
    """
    import openturns as ot

    ot.TBB.Disable()
    fine = True
    print("outage    our error, time   its share, range   its error, time   our time ÷ its, for one error")
    for name, (*_, truth) in OUTAGES.items():
        ours = [checked(name, seed=seed) for seed in range(PEER_RUNS)]
        error, seconds = cost([(point.simulated, taken) for point, taken in ours], truth)
        tried = {
            settings: cost([by_openturns(name, seed, *settings, SHORT_RUN) for seed in range(PEER_RUNS)], truth)
            for settings in product((0.1, 0.25, 0.5), (1.0, 2.0, 4.0))
        }
        best = min(tried, key=lambda settings: tried[settings][0] ** 2 * tried[settings][1])
        size = round(SHORT_RUN * 2.2 * seconds / tried[best][1], -3)
        its_error, its_seconds = cost([by_openturns(name, seed, *best, int(size)) for seed in range(PEER_RUNS)], truth)
        ratio = seconds * error**2 / (its_seconds * its_error**2)
        print(
            f"{name:10}{error:8.2%}{seconds:5.1f} s{best!s:>19}{its_error:11.2%}{its_seconds:5.1f} s{ratio:14.3f}",
            flush=True,
        )
        fine &= error < its_error and ratio < 0.5
    return fine


if __name__ == "__main__":
    parts = [part for part in (verdicts, coverage, peer) if part.__name__ in sys.argv or len(sys.argv) == 1]
    outcomes = [part() for part in parts]
    sys.exit(not all(outcomes))
