"""The interface that the two number systems share, so that sums, integrals and branches are written only once."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Floats, Indices, Mask

GroupSizes = tuple[int, ...] | None
"""How many parameters a hypergeometric or Meijer function has in each group. Other functions have None."""


class BoundedArray(Protocol):
    """A flat array of numbers with a bound on the error of each, or a scalar that broadcasts.

    A failed operation raises no exception. It gives a value that propagates, as nan does.
    """

    MOST_TERMS: ClassVar[int]
    """The largest number of terms of a sum that is added up term by term."""

    @classmethod
    def from_input(cls, values: ArrayLike) -> Self:
        """Convert a user's values. A double stands for the shortest decimal that rounds to it."""

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        """Convert doubles exactly, with an error of 0."""

    @classmethod
    def number(cls, value: Fraction | float) -> Self:
        """Convert one rational number, or ±∞."""

    @classmethod
    def from_mpmath(cls, function: Callable[[Any], Any]) -> Self:
        """Return the constant, or the list of constants, that `function` computes in an mpmath context."""

    @classmethod
    def failure(cls, cause: str, final: bool = True) -> Self:
        """Return a missing value. It is `final` unless a higher precision may give a value."""

    @classmethod
    def bits(cls) -> int:
        """Return the working precision."""

    @classmethod
    def cost(cls, count: int) -> float:
        """Return the steps of the work budget that one operation on `count` numbers takes."""

    @classmethod
    def add(cls, terms: Sequence[Self]) -> Self:
        """Return the elementwise sum."""

    @classmethod
    def multiply(cls, factors: Sequence[Self]) -> Self:
        """Return the elementwise product."""

    @classmethod
    def apply(cls, op: str, arguments: Sequence[Self], data: GroupSizes = None, coarse: bool = False) -> Self:
        """Apply the function named `op` elementwise. If `coarse`, an expensive element fails early."""

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self:
        """Join arrays end to end."""

    @property
    def is_scalar(self) -> bool:
        """Whether one value stands for all points."""

    def take(self, indices: Indices) -> Self:
        """Return the elements at `indices`. A scalar is repeated."""

    def where(self, keep: Mask, other: Self) -> Self:
        """Return these elements where `keep` is true, and those of `other` elsewhere."""

    def sum_by_owner(self, owners: Indices, count: int) -> Self:
        """Return `count` sums, of which sum i has the elements whose entry in `owners` is i."""

    def weighted_sums(self, rows: Sequence[Self]) -> list[Self]:
        """Cut the array into pieces as long as a row of weights, and return their weighted sums for each row."""

    def widened(self, log_error: ArrayLike) -> Self:
        """Return the same values with exp(`log_error`) added to their error bounds."""

    def midpoints(self) -> Self:
        """Return the same values with their error bounds set to 0."""

    def compare(self, other: Self) -> Floats:
        """Return −1, 0 or 1 where this is below, equal to or above `other`, and nan where that is not known."""

    def rounded(self) -> Any:
        """Return the nearest doubles, with nan for a failure."""

    def log_abs(self) -> Floats:
        """Return the natural logarithm of the magnitude, with nan for a failure."""

    def log_error(self) -> Floats:
        """Return the logarithm of the bound on the absolute error, with nan for a failure."""

    def significant_log_abs(self, otherwise: float = -np.inf) -> Floats:
        """Return ln|value| where it is significant, and `otherwise` where it is lost in its error."""
        return np.where(self.is_significant(), self.log_abs(), otherwise)

    def log_bound(self) -> Floats:
        """Return the logarithm of an upper bound on the magnitude: that of the value plus its error."""
        return np.logaddexp(self.log_abs(), self.log_error())

    def is_significant(self) -> Mask:
        """Return where the error is small enough for the sign and the order of magnitude to be known."""

    def signs(self) -> Floats:
        """Return −1, 0 or 1 for each element, and nan where the sign is not known."""
        return self.compare(self.number(Fraction(0)))

    def __add__(self, other: Self) -> Self:
        return self.add([self, other])

    def __mul__(self, other: Self) -> Self:
        return self.multiply([self, other])

    def __truediv__(self, other: Self) -> Self:
        return self * self.apply("power", [other, self.number(Fraction(-1))])

    def __neg__(self) -> Self:
        return self * self.number(Fraction(-1))

    def __sub__(self, other: Self) -> Self:
        return self + -other
