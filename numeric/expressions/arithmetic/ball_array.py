"""Arrays in ball arithmetic, at the working precision."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, Self

import numpy as np
from flint import acb, arb, ctx, fmpq
from numpy.typing import ArrayLike, NDArray

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic import ball_functions
from numeric.expressions.arithmetic.ball_arithmetic import LN2, Ball, Unknown, Value, as_ball
from numeric.expressions.arithmetic.bounded_array import BoundedArray, GroupSizes
from numeric.expressions.arithmetic.context import MpNumber, mp
from numeric.expressions.work import charge


@dataclass(frozen=True, eq=False)
class BallArray(BoundedArray):
    """An array of balls. `BoundedArray` describes its methods."""

    items: NDArray[np.object_]

    MOST_TERMS = 1_000_000
    MPMATH_FIRST = False

    @classmethod
    def each(cls, function: Callable[..., Value], *arrays: ArrayLike) -> Self:
        """Return the array of a function's results, element by element."""
        return cls(_mapped(function, arrays))

    @classmethod
    def from_input(cls, values: ArrayLike) -> Self:
        return cls.each(_from_input, np.asarray(values, dtype=object))

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        return cls.each(_exact, np.asarray(values).astype(object))

    @classmethod
    def number(cls, value: Fraction | float) -> Self:
        return cls.from_input(np.array(value, dtype=object))

    @classmethod
    def from_mpmath(cls, function: Callable[[Any], Any]) -> Self:
        return cls(_from_mpmath(function, ctx.prec))

    @classmethod
    def failure(cls, cause: str, final: bool = True) -> Self:
        return cls(np.array(Unknown(cause, final), dtype=object))

    @classmethod
    def bits(cls) -> int:
        return int(ctx.prec)

    @classmethod
    def cost(cls, count: int) -> float:
        return 1500 + count * 150 * (1 + (ctx.prec / 1000) ** 1.6)

    @classmethod
    def add(cls, terms: Sequence[Self]) -> Self:
        return cls.each(ball.add, *(term.items for term in terms))

    @classmethod
    def multiply(cls, factors: Sequence[Self]) -> Self:
        return cls(reduce(lambda a, b: _mapped(ball.multiply, (a, b)), (factor.items for factor in factors)))

    @classmethod
    def apply(cls, op: str, arguments: Sequence[Self], data: GroupSizes = None, coarse: bool = False) -> Self:
        def function(*balls: Value) -> Value:
            return ball_functions.apply(op, balls, data, coarse, cls.MPMATH_FIRST)

        return cls.each(function, *(each.items for each in arguments))

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        return cls(np.concatenate([part.items for part in parts]))

    @property
    def is_scalar(self) -> bool:
        return self.items.ndim == 0

    def take(self, indices: Indices) -> Self:
        items = np.broadcast_to(self.items, indices.shape) if self.is_scalar else self.items[indices, ...]
        return type(self)(items)

    def where(self, keep: Mask, other: Self) -> Self:
        return type(self)(np.where(keep, self.items, other.items))

    def sum_by_owner(self, owners: Indices, count: int) -> Self:
        groups: list[list[Value]] = [[] for _ in range(count)]
        for owner, item in zip(owners.tolist(), np.broadcast_to(self.items, owners.shape), strict=True):
            groups[owner].append(item)
        return self.each(lambda owner: ball.add(*groups[owner]), np.arange(count))

    def weighted_sums(self, rows: Sequence[Self]) -> list[Self]:
        charge(self.cost(len(self.items)) * len(rows) / 4)
        runs = self.items.reshape(-1, len(rows[0].items)).tolist()
        return [self.each(_dot(runs, row.items.tolist()), np.arange(len(runs))) for row in rows]

    def widened(self, log_error: ArrayLike) -> Self:
        return self.each(_widened, self.items, log_error)

    def midpoints(self) -> Self:
        return self.each(lambda item: item.mid() if type(item) in (arb, acb) else item, self.items)

    def compare(self, other: Self) -> Floats:
        return _mapped(ball.compare, (self.items, other.items)).astype(float)

    def rounded(self) -> Any:
        values = self._measured(lambda item: complex(as_ball(item)), complex)
        return values if values.imag.any() else values.real

    def log_abs(self) -> Floats:
        return self._measured(ball.log_abs, float)

    def log_error(self) -> Floats:
        return self._measured(lambda item: ball.log_abs(ball.radius(item)), float)

    def is_significant(self) -> Mask:
        return self._measured(lambda item: not ball.is_wide(item), float) == 1

    def _measured(self, measure: Callable[[Ball], Any], dtype: type) -> Any:
        return _mapped(lambda item: math.nan if type(item) is Unknown else measure(item), [self.items]).astype(dtype)


class MpmathBallArray(BallArray):
    """An array of balls whose special functions come from mpmath where possible, as a check on SciPy and Arb."""

    MPMATH_FIRST = True


def _from_input(value: Fraction | complex) -> Value:
    if isinstance(value, complex):
        return ball.add(_from_input(value.real), ball.multiply(_from_input(value.imag), acb(0, 1)))
    if not isinstance(value, float):
        return ball.rational(value)
    if not math.isfinite(value):
        return _exact(value)
    digits, _, exponent = repr(float(value)).partition("e")
    whole, _, decimals = digits.partition(".")
    return int(whole + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals))


def _exact(value: Fraction | complex) -> Value:
    if value != value:
        return ball.UNDEFINED
    if isinstance(value, complex):
        return ball.checked(acb(value))
    return ball.rational(value) if math.isfinite(value) else float(value)


@lru_cache(maxsize=256)
def _from_mpmath(function: Callable[[Any], Any], bits: int) -> NDArray[np.object_]:
    def with_rounding(number: MpNumber) -> Value:
        value = ball.from_mpmath(mp.convert(number))
        return value if value == acb(0, 1) else ball.widened(value, abs(value) * arb((1, 2 - bits)))

    return _mapped(with_rounding, [np.array(function(mp), dtype=object)])


def _dot(runs: list[list[Value]], weights: list[Value]) -> Callable[[int], Value]:
    def dot(index: int) -> Value:
        if all(type(value) in (arb, acb, fmpq) for value in runs[index]):
            return ball.checked(sum(map(operator.mul, runs[index], weights)))
        return ball.add(*map(ball.multiply, runs[index], weights))

    return dot


def _widened(item: Value, log_error: float) -> Value:
    if type(item) is Unknown or log_error == -math.inf:
        return item
    return ball.widened(item, arb((1, math.ceil(log_error / LN2)))) if log_error < math.inf else ball.IMPRECISE


def _mapped(function: Callable[..., Any], arrays: Sequence[Any]) -> NDArray[np.object_]:
    spread = [np.asarray(array) for array in arrays]
    shape = max((array.shape for array in spread), key=len)
    count = math.prod(shape)
    columns = (array.ravel().tolist() * (1 if array.shape == shape else count) for array in spread)
    return np.fromiter(map(function, *columns), dtype=object, count=count).reshape(shape)
