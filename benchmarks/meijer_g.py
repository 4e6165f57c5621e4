"""Meijer G and Fox H: the speed on curves from fading papers, and the accuracy at random parameters.

python benchmarks/meijer_g.py [speed | accuracy [COUNT]]
"""

import signal
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import mpmath
import numpy as np
import sympy as sp
from mpmath.libmp import NoConvergence
from problems import mellin_barnes
from problems.mellin_barnes import Case, Z, error_of
from timing import best_seconds

from numeric import evaluate
from numeric.errors import BadInput
from numeric.evaluation import prepared
from numeric.expressions.independent.value import objection
from numeric.expressions.precise import TooLarge

CURVES = {
    "double Nakagami, outage": ([1], [], [2, 3], [0]),
    "generalised K, outage": ([1], [], [1.7, 3.2], [0]),
    "gamma-gamma with pointing errors, outage": ([1], [2.21], [1.21, 4.2, 1.4], [0]),
    "the same, error rate": ([0.5, 1], [2.21], [1.21, 4.2, 1.4], [0]),
    "the same, capacity with direct detection": ([0], [1, 1.605], [0.605, 2.1, 2.6, 0.7, 1.2, 0, 0], []),
    "Fisher-Snedecor, capacity": ([1, 1, -1.5], [], [1, 3.5], [0]),
    "five cascaded Rayleigh channels, outage": ([1], [], [1] * 5, [0]),
    "Nakagami, capacity": ([0], [1], [0, 0, 2.5], []),
}
PATIENCE = 3
"""The CPU seconds that mpmath gets for a reference."""


def with_mpmath(groups: tuple[list[float], ...], z: np.ndarray) -> list[complex]:
    return [complex(mpmath.meijerg(groups[:2], groups[2:], x)) for x in z]


def speed() -> None:
    print("| 100 points, z from 1e-3 to 100 | evaluate | mpmath | ratio | largest difference |\n|---|---|---|---|---|")
    z = np.geomspace(1e-3, 100, 100)
    for name, groups in CURVES.items():
        values, right = partial(evaluate, sp.meijerg(*groups, Z), z=z), partial(with_mpmath, groups, z)
        gap = np.abs(values() / np.array(right()) - 1).max()
        ours, theirs = best_seconds(values, right)
        print(f"| {name} | {ours * 1e3:.1f} ms | {theirs * 1e3:.0f} ms | {theirs / ours:.0f} | {gap:.0e} |")


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    def give_up(*_: object) -> None:
        raise TimeoutError

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def reference_of(method: Callable[[], mpmath.mpc], digits: int, seconds: float) -> mpmath.mpc | None:
    try:
        with mpmath.workdps(digits), time_limit(seconds):
            value = method()
    except (TimeoutError, NoConvergence, ValueError, ZeroDivisionError, OverflowError):
        return None
    return value if mpmath.isfinite(value) else None


def outcome_of(case: Case) -> tuple[str, str]:
    """How the first evaluation fares against the reference, and whether the second confirms it."""
    right = reference_of(case.reference, 30, PATIENCE)
    try:
        try:
            value = evaluate(case.function, z=case.z)
        except TooLarge:
            value = evaluate(case.function, z=case.z, digits=12)
    except BadInput:
        return "neither has a value" if right is None else "MISSING", ""
    second = ""
    if 1e-300 < abs(value) < 1e300:
        problem = prepared(case.function, {"z": case.z})
        doubt = objection([(problem.program.root, problem.inputs)], complex(value), 1e-6 * abs(value))
        second = "confirmed" if not doubt else "CONTRADICTED" if "gives" in doubt else "UNCONFIRMED"
    if right is None:
        return "only the reference has no value", second
    if error_of(value, right) < 1e-10:
        return "right", second
    better = reference_of(case.reference, 300, 10 * PATIENCE)
    # A reference that shrinks as its precision grows is the rounding error of a 0.
    if better is not None and (error_of(value, better) < 1e-10 or (not value and abs(better) < 1e-100 * abs(right))):
        return "right, once the reference has 300 digits", second
    thirds = filter(None, (reference_of(method, 30, 10 * PATIENCE) for method in case.third_methods))
    third = next(thirds, None)
    return "mpmath is wrong, by a third method" if third and error_of(value, third) < 1e-10 else "WRONG", second


def accuracy(count: int = 1000, start: int = 0) -> None:
    families = ((mellin_barnes.meijer_g, 1), (mellin_barnes.fox_h, 5), (mellin_barnes.fox_h_identity, 20))
    for family, share in families:
        outcomes: Counter[str] = Counter()
        for seed in range(start // share, (start + count) // share):
            first, second = outcome_of(case := family(seed))
            outcomes.update([first, f"second evaluation: {second or 'not asked'}"])
            if first.isupper() or "wrong" in first or second.isupper():
                print(f"seed {seed}: {first}, {second}: {case.function} at {case.z}", flush=True)
        print(family.__name__, dict(sorted(outcomes.items())), flush=True)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "the value is too small|.*the value is too small")
    if sys.argv[1:2] != ["accuracy"]:
        speed()
    if sys.argv[1:2] != ["speed"]:
        accuracy(*map(int, sys.argv[2:]))
