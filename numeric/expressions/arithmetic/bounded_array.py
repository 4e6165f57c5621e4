"""What sums, integrals and branches need of an array of numbers with errors."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Floats, Indices, Mask

GroupSizes = tuple[int, ...] | None
"""How many parameters a hypergeometric or Meijer function has in each group. Other functions have None."""


class BoundedArray(Protocol):
    """A flat array, or a scalar that broadcasts. A failure is a value too: it spreads, and raises nothing."""

    MOST_TERMS: ClassVar[int]
    """Of a sum that is added up term by term."""

    @classmethod
    def from_input(cls, values: ArrayLike) -> Self:
        """Inputs. A double stands for the shortest decimal that rounds to it."""

    @classmethod
    def exact(cls, values: ArrayLike) -> Self:
        """Doubles, bit for bit."""

    @classmethod
    def number(cls, value: Fraction | float) -> Self: ...

    @classmethod
    def from_mpmath(cls, function: Callable[[Any], Any]) -> Self:
        """What `function` makes from an mpmath context: a constant, or a list of them."""

    @classmethod
    def failure(cls, cause: str, final: bool = True) -> Self:
        """No value. It is `final` unless more precision may give one."""

    @classmethod
    def bits(cls) -> int: ...

    @classmethod
    def cost(cls, count: int) -> float:
        """The steps of one operation on so many numbers."""

    @classmethod
    def add(cls, terms: Sequence[Self]) -> Self: ...

    @classmethod
    def multiply(cls, factors: Sequence[Self]) -> Self: ...

    @classmethod
    def apply(cls, op: str, arguments: Sequence[Self], data: GroupSizes = None, coarse: bool = False) -> Self:
        """A function, by the name of its node. A `coarse` caller would rather have a failure than a long wait."""

    @classmethod
    def concatenate(cls, parts: Sequence[Self]) -> Self: ...

    @property
    def is_scalar(self) -> bool: ...

    def take(self, indices: Indices) -> Self:
        """Always an array, also from a scalar."""

    def where(self, keep: Mask, other: Self) -> Self: ...

    def sum_by_owner(self, owners: Indices, count: int) -> Self:
        """The sum for each of `count` owners."""

    def weighted_sums(self, rows: Sequence[Self]) -> list[Self]:
        """For each row of weights, the weighted sum of each run of as many numbers as the row has."""

    def widened(self, log_error: ArrayLike) -> Self: ...

    def midpoints(self) -> Self:
        """The same values, taken as exact."""

    def compare(self, other: Self) -> Floats:
        """−1, 0 or 1 as this is below, at or above `other`; nan where that is not known."""

    def rounded(self) -> Any:
        """The nearest doubles; nan for a failure."""

    def log_abs(self) -> Floats:
        """ln|value|; nan for a failure."""

    def log_error(self) -> Floats:
        """The logarithm of the absolute error; nan for a failure."""

    def significant_log_abs(self, otherwise: float = -np.inf) -> Floats:
        """Return ln|value| where it is significant, and `otherwise` where it is lost in its error."""
        return np.where(self.is_significant(), self.log_abs(), otherwise)

    def log_bound(self) -> Floats:
        """The logarithm of the most that the magnitude can be."""
        return np.logaddexp(self.log_abs(), self.log_error())

    def is_significant(self) -> Mask:
        """Whether sign and order of magnitude are known."""

    def signs(self) -> Floats:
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
