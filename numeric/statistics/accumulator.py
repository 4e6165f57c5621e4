"""Moments of samples of any magnitude, accumulated batch by batch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Array, Floats
from numeric.statistics.moments import Moments

_SIZE_PER_PEAK = 10


@dataclass(frozen=True)
class MeanEstimate:
    """An estimate, as the moments of one column in some unit."""

    moments: Moments
    unit: float = 1.0
    peak: float = 0.0
    """The largest deviation of a single sample, in that unit, where it is known."""
    slack: float = 0.0
    """An error that the moments do not show, which widens the interval on both sides."""

    @property
    def value(self) -> float:
        return self.moments.estimate * self.unit

    @property
    def stderr(self) -> float:
        return self.moments.stderr * self.unit

    @property
    def effective_size(self) -> float:
        """Two long tails can cancel in the skewness, so the largest sample limits the effective sample size too."""
        by_peak = _SIZE_PER_PEAK * float(self.moments.second[0, 0]) / self.peak**2 if self.peak**2 else math.inf
        return min(self.moments.effective_size, by_peak)

    def interval(self, alpha: float) -> tuple[float, float]:
        low, high = self.moments.interval(alpha)
        return low * self.unit - self.slack, high * self.unit + self.slack

    def deflated(self, factor: float) -> "MeanEstimate":
        return self if factor == 1 else replace(self, moments=self.moments.deflated(factor))


class MomentAccumulator:
    """Each column is kept in units of its largest sample so far, so that no cube leaves the range of a double."""

    def __init__(self) -> None:
        self._moments: Moments | None = None
        self._least, self._greatest, self._units = np.array([np.inf]), np.array([-np.inf]), np.ones(1)

    def add(self, *columns: Array) -> None:
        self._least = np.minimum(self._least, [float(column.min()) for column in columns])
        self._greatest = np.maximum(self._greatest, [float(column.max()) for column in columns])
        # A power of two changes no digit; and that of samples of 0 and 1 is 1, so they stay events.
        units = np.ldexp(0.5, np.frexp(np.maximum(-self._least, self._greatest))[1])
        if len(columns) == 1 and self._are_events(columns[0]):
            units, moments = np.ones(1), Moments.of(columns[0].astype(bool, copy=False))
        else:
            moments = Moments.of(tuple(column / unit for column, unit in zip(columns, units, strict=True)))
        if self._moments is not None:
            # A column that was all 0 so far is that in any unit.
            factors = np.minimum(self._units, units) / units
            moments = (self._moments if factors.min() == 1 else self._moments.rescaled(factors)) + moments
        self._moments, self._units = moments, units

    @property
    def moments(self) -> Moments:
        assert self._moments is not None
        return self._moments

    @property
    def means(self) -> Floats:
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

    def _are_events(self, column: Array) -> bool:
        if self._least[0] < 0 or self._greatest[0] > 1 or (self._moments is not None and self._moments.events is None):
            return False
        return column.dtype == bool or bool(((column == 0) | (column == 1)).all())
