"""Check Marcum Q against reference tables and, at seeded random points, against mpmath. Exits 1 on a miss.

A table is a CSV file with columns nu, a, b and either log_q, log_p (arguments are doubles) or q, p
(arguments are decimals of any length).
"""

import argparse
import csv
import sys
from pathlib import Path

import numpy as np
from mpmath import mp, mpf

from numeric import marcum
from symbolic import marcum_mpmath

ORDER_ONE_TOLERANCE, OTHER_ORDER_TOLERANCE = 1e-13, 1e-10
# The shortest tables give 20 digits.
MPMATH_TOLERANCE = 1e-18

Row = tuple[mpf, mpf, mpf, mpf, mpf]  # a, b, nu, ln Q, ln P


def read_table(path: Path) -> list[Row]:
    rows = []
    with path.open(newline="") as file:
        for line in csv.DictReader(file):
            if "log_q" in line:
                arguments = [mpf(float(line[name])) for name in ("a", "b", "nu")]
                rows.append((*arguments, mpf(line["log_q"]), mpf(line["log_p"])))
            else:
                arguments = [mpf(line[name]) for name in ("a", "b", "nu")]
                rows.append((*arguments, mp.log(mpf(line["q"])), mp.log(mpf(line["p"]))))
    if not rows:
        raise ValueError("no rows")
    return rows


def mpmath_row(a: mpf, b: mpf, nu: mpf) -> Row:
    with mp.workdps(22):
        log_q = marcum_mpmath.log_marcum_q(a, b, nu)
        return a, b, nu, log_q, mp.log(-mp.expm1(log_q)) if log_q > -1 else mp.log1p(-mp.exp(log_q))


def random_rows(rng: np.random.Generator, nu: np.ndarray) -> list[Row]:
    """Thirds: b within 40 of the bulk, b within 3 of it, and b over many decades."""
    count = nu.size
    a = np.where(rng.random(count) < 0.4, rng.uniform(0, 12, count), 10 ** rng.uniform(-3, 5, count))
    bulk = np.sqrt(a * a + 2 * nu)
    choices = [
        np.abs(bulk + rng.uniform(-40, 40, count)),
        np.abs(bulk + rng.uniform(-3, 3, count)),
        bulk * 10 ** rng.uniform(-8, 2, count),
    ]
    b = np.choose(rng.integers(3, size=count), choices)
    return [mpmath_row(*map(mpf, point)) for point in zip(a, b, nu, strict=True)]


def error(computed: np.ndarray, expected: np.ndarray) -> np.ndarray:
    return np.abs(computed - expected) / np.maximum(1, np.abs(expected))


def report(label: str, errors: np.ndarray, tolerance: np.ndarray | float) -> int:
    """Print a line and return the number of misses. A nan is a miss."""
    misses = int(np.sum(~(errors <= tolerance)))
    print(f"{label}: {errors.size} points, worst error {errors.max():.1e}, {misses} missed")
    return misses


def check_numpy(label: str, rows: list[Row]) -> int:
    """Rounding long arguments to doubles counts against the library: nothing is allowed for it."""
    a, b, nu, log_q, log_p = np.array(rows, dtype=float).T
    errors = np.maximum(error(marcum.log_marcum_q(a, b, nu), log_q), error(marcum.log_marcum_p(a, b, nu), log_p))
    return report(f"{label}, NumPy", errors, np.where(nu == 1, ORDER_ONE_TOLERANCE, OTHER_ORDER_TOLERANCE))


def check_mpmath(label: str, rows: list[Row]) -> int:
    computed = np.array([mpmath_row(*row[:3]) for row in rows])
    errors = error(computed[:, 3:], np.array(rows)[:, 3:]).astype(float).max(axis=1)
    return report(f"{label}, mpmath", errors, MPMATH_TOLERANCE)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", type=Path)
    parser.add_argument("--points", type=int, default=4000, help="random points in each of the two sweeps")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.points < 1:
        parser.error("--points must be at least 1")

    print("error = |difference of logarithms| / max(1, |logarithm|), the worse of Q and 1 - Q")
    misses = 0
    with mp.workdps(50):
        for path in options.tables:
            try:
                rows = read_table(path)
            except (OSError, KeyError, TypeError, ValueError) as problem:
                parser.error(f"cannot read {path}: {problem!r}")
            misses += check_numpy(path.name, rows) + check_mpmath(path.name, rows)
        rng = np.random.default_rng(options.seed)
        misses += check_numpy("order 1", random_rows(rng, np.ones(options.points)))
        orders = 10 ** rng.uniform(-3, np.log10(13_000), options.points)
        misses += check_numpy("orders 0.001 to 13,000", random_rows(rng, orders))
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
