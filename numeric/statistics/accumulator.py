"""Moments of samples of any size, gathered batch by batch."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.statistics.moments import Moments

_SUPPORT_PER_PEAK = 10


@dataclass(frozen=True)
class MeanEstimate:
    """An estimate, as a tally of one column in some unit."""

    moments: Moments
    unit: float = 1.0
    peak: float = 0.0
    """The largest deviation of a single sample, in that unit, where it is known."""
    slack: float = 0.0
    """An error that the tally does not show, which widens the interval on both sides."""

    @property
    def value(self) -> float:
        return self.moments.estimate * self.unit

    @property
    def stderr(self) -> float:
        return self.moments.stderr * self.unit

    @property
    def effective_size(self) -> float:
        """As the tally's. Two long tails can cancel in the skewness, so the largest sample counts as well."""
        by_peak = _SUPPORT_PER_PEAK * float(self.moments.second[0, 0]) / self.peak**2 if self.peak**2 else math.inf
        return min(self.moments.effective_size, by_peak)

    def interval(self, alpha: float) -> tuple[float, float]:
        low, high = self.moments.interval(alpha)
        return low * self.unit - self.slack, high * self.unit + self.slack

    def deflated(self, factor: float) -> "MeanEstimate":
        return self if factor == 1 else replace(self, moments=self.moments.deflated(factor))


class MomentAccumulator:
    """Each column is kept in units of its largest sample so far, so that no cube leaves the range of a double."""

    def __init__(self) -> None:
        self._tally: Moments | None = None
        self._least: Any = math.inf
        self._greatest: Any = -math.inf
        self._units: Any = None

    def add(self, *columns: NDArray[Any]) -> None:
        self._least = np.minimum(self._least, [float(column.min()) for column in columns])
        self._greatest = np.maximum(self._greatest, [float(column.max()) for column in columns])
        # A power of two changes no digit; and that of samples of 0 and 1 is 1, so they stay events.
        units = np.ldexp(0.5, np.frexp(np.maximum(-self._least, self._greatest))[1])
        if len(columns) == 1 and self._are_events(columns[0]):
            units, moments = np.ones(1), Moments.of(columns[0].astype(bool, copy=False))
        else:
            moments = Moments.of(tuple(column / unit for column, unit in zip(columns, units, strict=True)))
        if self._tally is not None:
            # A column that was all 0 so far is that in any unit.
            factors = np.minimum(self._units, units) / units
            moments = (self._tally if factors.min() == 1 else self._tally.rescaled(factors)) + moments
        self._tally, self._units = moments, units

    @property
    def moments(self) -> Moments:
        assert self._tally is not None
        return self._tally

    @property
    def means(self) -> NDArray[np.float64]:
        return np.asarray(self.moments.means * self._units)

    def mean(self) -> MeanEstimate:
        unit, centre = float(self._units[0]), float(self.moments.means[0])
        peak = max(self._greatest[0] / unit - centre, centre - self._least[0] / unit)
        return MeanEstimate(self.moments, unit, float(peak))

    def ratio(self) -> MeanEstimate:
        top, bottom = self.moments.means
        with np.errstate(all="ignore"):
            projected = self.moments.projected(top / bottom, np.array([1, -top / bottom]) / bottom)
            return MeanEstimate(projected, float(self._units[0] / self._units[1]))

    def _are_events(self, column: NDArray[Any]) -> bool:
        if self._least[0] < 0 or self._greatest[0] > 1 or (self._tally is not None and self._tally.events is None):
            return False
        return column.dtype == bool or bool(((column == 0) | (column == 1)).all())
