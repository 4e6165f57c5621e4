"""What sums, integrals and branches need of an array of numbers with errors."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


class Numbers(ABC):
    """A flat array, or a scalar that broadcasts. A failure is a value too: it spreads, and raises nothing."""

    MOST_TERMS: int
    """Of a sum that is added up term by term."""

    @classmethod
    @abstractmethod
    def typed(cls, values: Any) -> Self:
        """Inputs. A double stands for the shortest decimal that rounds to it."""

    @classmethod
    @abstractmethod
    def exact(cls, values: ArrayLike) -> Self:
        """Doubles, bit for bit."""

    @classmethod
    @abstractmethod
    def number(cls, value: Fraction | float) -> Self: ...

    @classmethod
    @abstractmethod
    def computed(cls, function: Callable[[Any], Any]) -> Self:
        """What `function` makes from an mpmath context: a constant, or a list of them."""

    @classmethod
    @abstractmethod
    def failure(cls, cause: str, final: bool = True) -> Self:
        """No value. It is `final` unless more precision may give one."""

    @classmethod
    @abstractmethod
    def bits(cls) -> int: ...

    @classmethod
    @abstractmethod
    def cost(cls, count: int) -> float:
        """The steps of one operation on so many numbers."""

    @classmethod
    @abstractmethod
    def add(cls, terms: Sequence[Self]) -> Self: ...

    @classmethod
    @abstractmethod
    def multiply(cls, factors: Sequence[Self]) -> Self: ...

    @classmethod
    @abstractmethod
    def apply(cls, op: str, arguments: Sequence[Self], data: Any = None, hasty: bool = False) -> Self:
        """A function, by the name of its node. A `hasty` caller would rather have a failure than a long wait."""

    @classmethod
    @abstractmethod
    def joined(cls, parts: Sequence[Self]) -> Self: ...

    @property
    @abstractmethod
    def is_scalar(self) -> bool: ...

    @abstractmethod
    def take(self, indices: Indices) -> Self:
        """Always an array, also from a scalar."""

    @abstractmethod
    def where(self, keep: Mask, other: Self) -> Self: ...

    @abstractmethod
    def totals(self, owners: Indices, count: int) -> Self:
        """The sum for each of `count` owners."""

    @abstractmethod
    def weighted(self, rows: Sequence[Self]) -> list[Self]:
        """For each row of weights, the weighted sum of each run of as many numbers as the row has."""

    @abstractmethod
    def widened(self, log_error: ArrayLike) -> Self: ...

    @abstractmethod
    def centres(self) -> Self:
        """The same values, taken as exact."""

    @abstractmethod
    def order(self, other: Self) -> Floats:
        """−1, 0 or 1 as this is below, at or above `other`; nan where that is not known."""

    @abstractmethod
    def rounded(self) -> Any:
        """The nearest doubles; nan for a failure."""

    @abstractmethod
    def sizes(self) -> Floats:
        """ln|value|; nan for a failure."""

    @abstractmethod
    def doubts(self) -> Floats:
        """The logarithm of the absolute error; nan for a failure."""

    def ceilings(self) -> Floats:
        """The logarithm of the most that the magnitude can be."""
        return np.logaddexp(self.sizes(), self.doubts())

    def trusted(self) -> Mask:
        """Whether sign and order of magnitude are known."""
        return self.doubts() <= self.sizes() - 2

    def signs(self) -> Floats:
        return self.order(self.number(Fraction(0)))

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
