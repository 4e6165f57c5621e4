"""Time Marcum Q beside scipy.stats.ncx2.sf on one core. Exits 1 if a speed target is missed."""

import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.stats import ncx2

from numeric.marcum import log_marcum_q, marcum_q, marcum_q_inverse

POINTS = 100_000
# "Flat" allows the dearest decade of a to cost this many times the cheapest.
FLAT_WITHIN = 2


def nanoseconds_a_point(function: Callable[..., object], *arguments: object, repeats: int = 9) -> float:
    """The best of several runs, in process CPU time, which other load on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        function(*arguments)
        times.append(time.process_time() - start)
    return min(times) / POINTS * 1e9


def beats_scipy(label: str, a: np.ndarray, b: np.ndarray, target: float) -> bool:
    ours = nanoseconds_a_point(marcum_q, a, b)
    theirs = nanoseconds_a_point(ncx2.sf, b * b, 2, a * a, repeats=3)
    ratio = theirs / ours
    print(f"{label}: marcum_q {ours:.0f} ns, ncx2.sf {theirs:.0f} ns, ratio {ratio:.1f} (target {target})")
    return ratio >= target


def cost_is_flat(rng: np.random.Generator) -> bool:
    scales = 10.0 ** np.arange(1, 7)
    a = scales[:, None] * rng.uniform(1, 2, POINTS)
    pairs = list(zip(a, a + rng.uniform(0, 10, POINTS), strict=True))
    # The decades take turns, so that a burst of load cannot fall on one alone.
    rounds = [[nanoseconds_a_point(marcum_q, *pair, repeats=1) for pair in pairs] for _ in range(15)]
    costs = np.min(rounds, axis=0)
    for scale, cost in zip(scales, costs, strict=True):
        print(f"a in [{scale:.0e}, {2 * scale:.0e}], b = a + U(0, 10): marcum_q {cost:.0f} ns")
    print(f"dearest over cheapest: {max(costs) / min(costs):.2f} (target {FLAT_WITHIN} or less)")
    return max(costs) <= FLAT_WITHIN * min(costs)


def print_other_costs(rng: np.random.Generator) -> None:
    for low, high, order in [(0, 3, 1), (3, 100, 1), (0, 3000, 1), (0, 3, 2.5), (10, 100, 2.5)]:
        a = rng.uniform(low, high, POINTS)
        cost = nanoseconds_a_point(log_marcum_q, a, a * rng.uniform(0, 2, POINTS), order, repeats=5)
        print(f"order {order}, a in [{low}, {high}], b/a in [0, 2]: log_marcum_q {cost:.0f} ns")
    a, q = rng.uniform(0, 100, POINTS), 10 ** rng.uniform(-12, -3, POINTS)
    for order in (1, 2.5):
        cost = nanoseconds_a_point(marcum_q_inverse, a, q, order, repeats=3)
        print(f"order {order}, a in [0, 100], q in [1e-12, 1e-3]: marcum_q_inverse {cost:.0f} ns")


def main() -> int:
    rng = np.random.default_rng(0)
    print(f"CPU time a point, {POINTS} points a call")
    large = rng.uniform(100, 700, POINTS)
    met = [
        beats_scipy("a in [100, 700], b = a + U(0, 10)", large, large + rng.uniform(0, 10, POINTS), 50),
        beats_scipy("a, b in [0, 10]", rng.uniform(0, 10, POINTS), rng.uniform(0, 10, POINTS), 1),
        cost_is_flat(rng),
    ]
    print_other_costs(rng)
    print("all targets met" if all(met) else "TARGET MISSED")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
