"""Hold each of the evaluator's NumPy and SciPy kernels to its stated error, against Arb. Exits 1 on a miss."""

import argparse
import sys
from collections.abc import Iterator

import numpy as np
from flint import arb, ctx
from numpy.typing import NDArray

from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic, extended_functions, extended_range
from numeric.expressions.arithmetic.arb_functions import ARB
from numeric.expressions.arithmetic.context import LibraryFailure, metered_call, mp, precision
from numeric.expressions.arithmetic.kernels import KERNELS
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL

Sizes = tuple[int, int] | None

_OF_TWO = "atan2 polygamma beta binomial RisingFactorial lowergamma uppergamma expint besseli besselk besselj bessely"
_COUNTS = {**dict.fromkeys(_OF_TWO.split(), 2), "betainc_regularized": 4, "marcum_q": 3, "marcum_p": 3}
_IN_ARB = {**ARB, "acot": lambda x: (1 / x).atan() if x != 0 else arb.pi() / 2}


def arguments_for(op: str, data: Sizes, size: int, seed: int) -> NDArray[np.float64]:
    """Of all sizes and both signs. Libraries change their method at whole numbers, at halves, and next to them."""
    rng, shape = np.random.default_rng(seed), (sum(data) + 1 if data else _COUNTS.get(op, 1), size)
    scales = rng.choice([0.5, 1.5, 3, 12, 300], shape, p=[0.3, 0.35, 0.2, 0.1, 0.05])
    values = 10 ** (scales * rng.uniform(-1, 1, shape))
    evenly = rng.choice([1, 4, 12, 40, 200, 700], size) * rng.random(shape)
    values = np.where(rng.random(size) < 0.5, evenly, values)
    beside = rng.choice([0, 0, 1, -1], shape) * 10 ** rng.uniform(-15, -1, shape)
    values = np.where(rng.random(shape) < 0.3, np.rint(2 * values) / 2 + beside, values)
    values *= rng.choice([1, -1], shape, p=[0.85, 0.15])
    if op == "hyper":
        values[-1] = rng.permutation(values[-1]) * rng.choice([1, -1], size)
    if data == (2, 1):
        # Few would fall within the domain by chance.
        lower = 12 * rng.random(size)
        inside = [lower * rng.random(size), lower * rng.random(size), lower, 1 - 10 ** rng.uniform(-1, 1.5, size)]
        values = np.where(rng.random(size) < 0.5, inside, values)
    if op == "betainc_regularized":
        values[2], values[3] = 0, rng.random(size) ** rng.choice([1e-6, 0.1, 1, 4, 30], size)
        near_underflow = 10 ** (rng.uniform(-330, -270, size) / np.maximum(values[0], 1))
        values[3] = np.where(rng.random(size) < 0.3, near_underflow, values[3])
    return values


def true_value(op: str, data: Sizes, arguments: list[float]) -> arb | None:
    """None where it is out of reach. Arb has no Marcum Q, which comes from mpmath."""
    if op not in _IN_ARB:
        try:
            with precision(100):
                return ball_arithmetic.from_mpmath(
                    metered_call(SPECIAL[op].function, list(map(mp.mpf, arguments)), 0, True)
                )
        except LibraryFailure:
            return None
    for bits in (128, 512, 2048):
        with ctx.workprec(bits):
            value = _IN_ARB[op](*([data] if data else []), *map(arb, arguments))
        if value.is_finite() and value.rel_accuracy_bits() > 70:
            return value.real
    return None


def errors(op: str, data: Sizes, arguments: NDArray[np.float64]) -> Iterator[tuple[float, list[float]]]:
    """For each value that the kernel vouches for: its true error over the stated one, and its arguments."""
    with np.errstate(all="ignore"), work.budget(np.inf), precision(200):
        found = extended_functions._from_kernel(
            op, KERNELS[op, data], [extended_range.ExtendedFloat(each) for each in arguments]
        )
        columns = np.broadcast_arrays(*found[:2], 0 if found.shift is None else found.shift)
        for row, mantissa, error, shift in zip(arguments.T.tolist(), *columns, strict=True):
            if error < 1e-10 and np.isfinite(mantissa) and (right := true_value(op, data, row)) is not None:
                value = arb(float(mantissa)) * arb((1, int(shift)))
                yield (0.0 if value == right else float(abs(value - right) / abs(value) / float(error))), row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kernels", nargs="*", help="default: all")
    parser.add_argument("--size", type=int, default=50_000, help="of the sample for each")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    missed = 0
    print("| kernel | values | misses | worst error / bound | at |\n|---|---|---|---|---|")
    for op, data in KERNELS:
        if op in options.kernels or not options.kernels:
            size = options.size if op in _IN_ARB else options.size // 50
            found = list(errors(op, data, arguments_for(op, data, size, options.seed)))
            missed += (misses := sum(not ratio <= 1 for ratio, _ in found))
            worst, row = max(found)
            print(f"| {op} {data or ''} | {len(found)} | {misses} | {worst:.2g} | {row} |", flush=True)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
