"""Interval arithmetic on the logarithms of magnitudes.

The bounds are loose, but they hold for ranges of any width and at any scale. The caller must turn NumPy's
floating-point warnings off.
"""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from numeric.arrays import Indices, Mask, Reals
from numeric.expressions.arithmetic.bounded_array import BoundedArray

_ROUNDING = 4e-16
_VAST = 1e300
_NOTHING = -math.inf


class Interval(NamedTuple):
    """A range of real numbers, described by three logarithms. Each is a scalar or a flat array."""

    above: Any
    """The logarithm of the largest positive value, or −∞ if there is none."""
    below: Any
    """The logarithm of the magnitude of the most negative value, or −∞ if there is none."""
    least: Any
    """The logarithm of the smallest magnitude."""

    @property
    def most(self) -> Any:
        """The logarithm of the largest magnitude."""
        return np.maximum(self.above, self.below)

    @property
    def width(self) -> Any:
        """The logarithm of the distance between the two ends."""
        return add([self, negative(self)]).most

    def ends(self) -> tuple[Any, Any]:
        """Return the lower and the upper end as doubles, rounded outwards."""
        least = np.minimum(np.exp(self.least * (1 - _ROUNDING * np.sign(self.least)) - 4 * _ROUNDING), _VAST)
        above, below = (
            np.where(each > _NOTHING, np.exp(_rounded_up(np.maximum(each, -700))), -least) for each in self[:2]
        )
        return -below, above

    def take(self, indices: Indices) -> "Interval":
        """Return the intervals at `indices`."""
        return Interval(*(each[indices] if np.ndim(each) else each for each in self))

    def where(self, keep: Mask, other: "Interval") -> "Interval":
        """Return these intervals where `keep` is true, and those of `other` elsewhere."""
        return Interval(*(np.where(keep, *pair) for pair in zip(self, other, strict=True)))


UNBOUNDED = Interval(math.inf, math.inf, _NOTHING)
ZERO, ONE = Interval(_NOTHING, _NOTHING, _NOTHING), Interval(0.0, _NOTHING, 0.0)


def of(numbers: BoundedArray) -> Interval:
    """Return intervals that contain the numbers and their errors.

    A complex number gives its magnitude, with either sign.
    """
    log_abs, log_error, signs = numbers.log_abs(), numbers.log_error(), numbers.signs()
    most = np.logaddexp(log_abs, log_error)
    above, below = np.where(signs == -1, _NOTHING, most), np.where(signs == 1, _NOTHING, most)
    return UNBOUNDED.where(np.isnan(most), Interval(above, below, _excess(log_abs, log_error)))


def between(low: Reals, high: Reals) -> Interval:
    """Return the interval from `low` to `high`. An end that is nan counts as infinite."""
    low, high = np.fmax(low, -np.inf), np.fmin(high, np.inf)
    return Interval(*(np.log(np.maximum(each, 0)) for each in (high, -low, np.maximum(low, -high))))


def positive(least: Reals, most: Reals) -> Interval:
    """Return the positive interval whose ends have these logarithms."""
    return Interval(np.fmin(most, np.inf), _NOTHING, np.fmax(least, _NOTHING))


def negative(x: Interval) -> Interval:
    """Return the range of −x."""
    return Interval(x.below, x.above, x.least)


def hull(first: Interval, second: Interval) -> Interval:
    """Return the smallest interval that contains both."""
    above, below = np.maximum(first.above, second.above), np.maximum(first.below, second.below)
    least = np.where(np.minimum(above, below) > _NOTHING, _NOTHING, np.minimum(first.least, second.least))
    return Interval(above, below, least)


def add(terms: Sequence[Interval]) -> Interval:
    """Return the range of the sum."""
    return _added(lambda measure: reduce(np.logaddexp, map(measure, terms)))


def row_sums(table: Interval) -> Interval:
    """Return the range of the sum of each row of a two-dimensional array of intervals."""
    return _added(lambda measure: np.logaddexp.reduce(measure(table), axis=1))


def multiply(a: Interval, b: Interval) -> Interval:
    """Return the range of the product."""
    # An empty side times an unbounded one gives nan, which fmax turns back into an empty side.
    above = np.fmax(np.fmax(a.above + b.above, a.below + b.below), _NOTHING)
    below = np.fmax(np.fmax(a.above + b.below, a.below + b.above), _NOTHING)
    return Interval(above, below, np.fmax(a.least + b.least, _NOTHING))


def power(base: Interval, exponent: Interval) -> Interval:
    """Return the range of the power. A base that may be positive is taken to be so, unless the exponent is whole."""
    low, high = exponent.ends()
    sizes = base.least, base.most
    corners = [np.nan_to_num(p * size, posinf=np.inf, neginf=_NOTHING) for p in (low, high) for size in sizes]
    least, most = reduce(np.minimum, corners), reduce(np.maximum, corners)
    if np.all(base.below == _NOTHING):
        return positive(least, most)
    nearest = np.rint(low)
    is_whole = (np.abs(low - nearest) < 1e-9) & (high - nearest < 1e-9)
    is_odd, never_positive = is_whole & (nearest % 2 == 1), base.above == _NOTHING
    below = np.where((base.below > _NOTHING) & (is_odd | (never_positive & ~is_whole)), most, _NOTHING)
    above = np.where(is_odd & never_positive, _NOTHING, most)
    return Interval(above, below, np.where(np.minimum(above, below) > _NOTHING, _NOTHING, least))


def exp(x: Interval) -> Interval:
    """Return the range of the exponential."""
    return positive(*x.ends())


def log(x: Interval) -> Interval:
    """Return the range of the natural logarithm."""
    return UNBOUNDED.where((x.above == _NOTHING) & (x.below > _NOTHING), between(x.least, x.above))


def _added(total: Callable[[Callable[[Interval], Any]], Any]) -> Interval:
    """Return the range of a sum: on each side of 0, the most that the terms add less the least that they take away."""
    above, below = (_rounded_up(total(measure)) for measure in (lambda x: x.above, lambda x: x.below))
    if np.all(below == _NOTHING):
        return Interval(above, _NOTHING, total(lambda x: x.least))
    sure_above = total(lambda x: np.where(x.below == _NOTHING, x.least, _NOTHING))
    sure_below = total(lambda x: np.where(x.above == _NOTHING, x.least, _NOTHING))
    least = np.maximum(_excess(sure_above, below), _excess(sure_below, above))
    return Interval(_excess(above, sure_below), _excess(below, sure_above), least)


def _rounded_up(logs: Reals) -> Any:
    return np.fmax(logs + _ROUNDING * (4 + np.abs(logs)), _NOTHING)


def _excess(first: Reals, second: Reals) -> Any:
    """ln(e^first − e^second), or −∞ if that is not positive."""
    return np.where(first > second, first + np.log(-np.expm1(second - first)), _NOTHING)
