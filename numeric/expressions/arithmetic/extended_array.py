"""Arrays of extended-range floats, in which every expression is evaluated first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Array, Floats, Indices, Mask, as_doubles
from numeric.expressions.arithmetic import ball_arithmetic, extended_functions
from numeric.expressions.arithmetic import extended_range as extended
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray, GroupSizes
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.extended_range import ExtendedFloat, U, is_array, is_complex, largest

_SMALLEST_NORMAL = 2.0**-1022


@dataclass(frozen=True, eq=False)
class ExtendedArray(BoundedArray):
    """An array of extended-range floats. `BoundedArray` describes its methods."""

    x: ExtendedFloat

    MOST_TERMS = 30_000_000

    @classmethod
    def from_input(cls, values: ArrayLike) -> Self:
        values = np.asarray(values)
        if values.dtype == object and values.size:
            # A fraction may round to a whole number, or lie beyond the range of a double.
            with precision(64):
                return cls.of(BallArray.from_input(values))
        values = as_doubles(values)
        if not values.ndim:
            # Halves, quarters and the like are the same in decimal and in binary.
            short = not values.imag and abs(values) < 1e6 and (values.real * 256).is_integer()
            if short or not np.isfinite(values):
                return cls.exact(values)
        whole = cls.exact(values)
        if whole.x.whole:
            return whole
        # A subnormal number is further from the decimal that was typed.
        if (small := np.abs(values) < _SMALLEST_NORMAL).any() and (subnormal := small & (values != 0)).any():
            error = U * (_SMALLEST_NORMAL / np.where(subnormal, np.abs(values), _SMALLEST_NORMAL))
            return cls(ExtendedFloat(values, error))
        return cls(ExtendedFloat(values, U))

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        array = as_doubles(values)
        return cls(ExtendedFloat(array, whole=_are_whole(array)))

    @classmethod
    def number(cls, value: Fraction | float) -> Self:
        return cls(_number(value))

    @classmethod
    def from_mpmath(cls, function: Callable[[Any], Any]) -> Self:
        return cls(_from_mpmath(function))

    @classmethod
    def of(cls, balls: BallArray) -> Self:
        """Round an array of balls to double precision."""
        return cls(extended_functions.from_balls(balls.items.ravel().tolist(), balls.items.shape))

    def as_balls(self) -> BallArray:
        """Return the same numbers as balls."""
        return BallArray.each(extended_functions.to_ball, *(0.0 if each is None else each for each in self.x[:3]))

    @classmethod
    def failure(cls, cause: str, final: bool = True) -> Self:
        return cls(ExtendedFloat(np.float64(np.nan)))

    @classmethod
    def bits(cls) -> int:
        return 53

    @classmethod
    def cost(cls, count: int) -> float:
        return 1500 + count

    @classmethod
    def add(cls, terms: Sequence[Self]) -> Self:
        return cls(extended.add(sorted((term.x for term in terms), key=_rank)))

    @classmethod
    def multiply(cls, factors: Sequence[Self]) -> Self:
        return cls(reduce(extended.multiply, sorted((factor.x for factor in factors), key=_rank)))

    @classmethod
    def apply(cls, op: str, arguments: Sequence[Self], data: GroupSizes = None, coarse: bool = False) -> Self:
        return cls(extended_functions.apply(op, [argument.x for argument in arguments], data, coarse))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        def column(field: int) -> Floats:
            values = (0.0 if part.x[field] is None else part.x[field] for part in parts)
            shapes = (part.x.mantissa.shape for part in parts)
            return np.concatenate(list(map(np.broadcast_to, values, shapes)))

        shifted = any(part.x.shift is not None for part in parts)
        whole = all(part.x.whole for part in parts)
        return cls(ExtendedFloat(column(0), column(1), column(2) if shifted else None, whole))

    @property
    def is_scalar(self) -> bool:
        return not is_array(self.x.mantissa)

    def take(self, indices: Indices) -> Self:
        mantissa, error, shift = (field[indices] if is_array(field) else field for field in self.x[:3])
        mantissa = mantissa if is_array(mantissa) else np.broadcast_to(mantissa, indices.shape)
        return type(self)(ExtendedFloat(mantissa, error, shift, self.x.whole))

    def where(self, keep: Mask, other: Self) -> Self:
        return type(self)(extended.chosen(keep, self.x, other.x))

    def sum_by_owner(self, owners: Indices, count: int) -> Self:
        if not len(owners):
            return self.exact(np.zeros(count))
        in_order = np.argsort(owners, kind="stable")
        terms, owners = self.take(in_order), owners[in_order]
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        sums = terms._reduced(starts, np.diff(starts, append=len(owners)))
        if len(starts) == count:
            return sums
        present = np.bincount(owners, minlength=count) > 0
        return sums.take(np.maximum(np.cumsum(present) - 1, 0)).where(present, self.exact(0))

    def weighted_sums(self, rows: Sequence[Self]) -> list[Self]:
        weights = np.array([row.rounded() for row in rows])
        x, width, shift = extended.unshifted(self.x), weights.shape[1], None
        terms = x.mantissa.reshape(-1, width)
        if x.shift is not None or not 1e-250 < np.abs(terms).min() <= np.abs(terms).max() < 1e250:
            x = extended.normalised(x)
            exponents = np.where(x.mantissa == 0, -1e308, x.shift).reshape(-1, width)
            top = exponents.max(axis=1)
            terms = x.mantissa.reshape(-1, width) * np.exp2(np.maximum(exponents - top[:, None], -900))
            shift = np.where(top == -1e308, 0.0, top)
        abs_errors = (np.abs(terms).ravel() * (x.error + (width + 2) * U)).reshape(-1, width)
        # Not through BLAS, whose threads could change the last bit.
        sums, abs_errors = np.einsum("pn,rn->rp", terms, weights), np.einsum("pn,rn->rp", abs_errors, np.abs(weights))
        return [type(self)(extended.with_abs_error(*pair, shift)) for pair in zip(sums, abs_errors, strict=True)]

    def _reduced(self, starts: Indices, lengths: Indices) -> Self:
        x = extended.normalised(self.x)
        exponents = np.where(x.mantissa == 0, -1e308, x.shift)
        top = np.maximum.reduceat(exponents, starts)
        terms = x.mantissa * np.exp2(np.maximum(exponents - np.repeat(top, lengths), -900))
        total, abs_integral = np.add.reduceat(terms, starts), np.add.reduceat(np.abs(terms), starts)
        if self.x.whole and largest(top) + math.log2(lengths.max()) < 52:
            return self.exact(total * np.exp2(top))
        # NumPy adds pairwise, in runs of at most sixteen.
        rounding = U * np.minimum(lengths - 1, 16 + np.log2(lengths))
        abs_error = np.add.reduceat(np.abs(terms) * x.error, starts) + abs_integral * rounding
        shift = np.where(top == -1e308, 0.0, top)
        return type(self)(extended.unshifted(extended.with_abs_error(total, abs_error, shift)))

    def widened(self, log_error: ArrayLike) -> Self:
        return type(self)(extended.widened(self.x, np.asarray(log_error)))

    def midpoints(self) -> Self:
        return type(self)(self.x._replace(error=0.0))

    def compare(self, other: Self) -> Floats:
        a, b = self.x, other.x
        gap = a if not is_array(b.mantissa) and b.mantissa == 0 else extended.add([a, b._replace(mantissa=-b.mantissa)])
        sure = gap.error < 0.5
        if is_complex(gap.mantissa):
            sure = sure & (np.abs(gap.mantissa.imag) <= gap.error * np.abs(gap.mantissa))
        signs = np.where(sure, np.sign(gap.mantissa.real), np.nan)
        if not np.all(sure):
            exact = np.isinf(a.mantissa) | ((a.error == 0) & (b.error == 0) & (a.shift is b.shift))
            signs = np.where(exact & (a.mantissa == b.mantissa), 0.0, signs)
        return signs

    def rounded(self) -> Any:
        return extended.plain(self.x)

    def log_abs(self) -> Floats:
        return extended.log_abs(self.x)

    def log_error(self) -> Floats:
        log_abs = self.log_abs()
        return np.where(np.isinf(log_abs) & (self.x.error < 1), -np.inf, log_abs + np.log(self.x.error))

    def is_significant(self) -> Mask:
        return (self.x.error < 0.1) & ~np.isnan(self.x.mantissa)


def _are_whole(values: Array) -> bool:
    if is_complex(values):
        return False
    if not is_array(values):
        return bool(float(values).is_integer() and abs(values) < 2.0**52)
    # Two elements settle most arrays without a pass over them.
    if values.size and not (values.flat[-1].is_integer() and values.flat[values.size // 2].is_integer()):
        return False
    return bool((np.floor(values) == values).all() and largest(np.abs(values)) < 2.0**52)


def _rank(x: ExtendedFloat) -> int:
    """Return a sort key that puts scalars first, because combining them costs almost nothing."""
    return is_array(x.mantissa) + is_array(x.error)


@lru_cache(maxsize=4096)
def _number(value: Fraction | float) -> ExtendedFloat:
    if isinstance(value, float) or (abs(value) < 2**52 and value == float(value)):
        return ExtendedArray.exact(float(value)).x
    with precision(64):
        return extended_functions.from_balls([ball_arithmetic.rational(value)], ())


@lru_cache(maxsize=64)
def _from_mpmath(function: Callable[[Any], Any]) -> ExtendedFloat:
    with precision(80):
        return ExtendedArray.of(BallArray.from_mpmath(function)).x
