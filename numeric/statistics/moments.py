"""Mergeable statistics: the moments of a mean, or of a ratio of two means."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Array, Floats, Reals
from numeric.statistics.quantiles import beta_quantile, critical_value


def count_interval(fewest: Reals, trials: Reals, alpha: Reals, most: Reals) -> tuple[Any, Any]:
    """Return the Clopper–Pearson interval for a number of events between `fewest` and `most`."""
    has_events, has_others = np.greater(fewest, 0), np.less(most, trials)
    low = beta_quantile(alpha / 2, np.where(has_events, fewest, 1), trials - fewest + 1)
    high = beta_quantile(alpha / 2, most + 1, np.where(has_others, trials - most, 1), upper=True)
    return np.where(has_events, low, 0), np.where(has_others, high, 1)


def containing(estimate: Reals, low: Reals, high: Reals) -> tuple[Any, Any]:
    """The interval where it contains its estimate. Elsewhere the numerics have failed, and it is unbounded."""
    is_sound = (low <= estimate) & (estimate <= high)
    return np.where(is_sound, low, -np.inf), np.where(is_sound, high, np.inf)


@dataclass(frozen=True, eq=False)
class Moments:
    """Central moments up to the third, over columns of samples. Two that are not `projected` stand for a ratio."""

    count: int
    means: Floats
    second: Floats
    third: Floats
    events: float | None = None
    """For true-or-false samples, how many were true."""

    @classmethod
    def of(cls, samples: Array | tuple[Array, ...]) -> "Moments":
        """Return the moments of an array of samples, or of a (numerator, denominator) pair of arrays."""
        if not isinstance(samples, tuple) and samples.dtype == bool:
            count, events = len(samples), int(np.count_nonzero(samples))
            mean = events / count
            second = events * (1 - mean)
            return cls.scalar(count, mean, second, second * (1 - 2 * mean), events)
        columns = np.array(samples, dtype=float, ndmin=2)
        means = columns.mean(axis=1)
        columns -= means[:, None]
        products = columns[:, None] * columns
        return cls(columns.shape[1], means, products.sum(axis=2), np.einsum("ijn,kn->ijk", products, columns))

    @classmethod
    def scalar(cls, count: int, mean: float, second: float, third: float, events: int | None = None) -> "Moments":
        return cls(count, np.array([mean]), np.array([[second]]), np.array([[[third]]]), events)

    def __add__(self, other: "Moments") -> "Moments":
        count = self.count + other.count
        mine, theirs = self.count / count, other.count / count
        shift = other.means - self.means
        square = np.multiply.outer(shift, shift) * (count * mine * theirs)
        mixed = np.multiply.outer(shift, mine * other.second - theirs * self.second)
        third = self.third + other.third + np.multiply.outer(shift, square) * (mine - theirs)
        third += mixed + mixed.transpose(1, 0, 2) + mixed.transpose(1, 2, 0)
        events = None if self.events is None or other.events is None else self.events + other.events
        return Moments(count, self.means + shift * theirs, self.second + other.second + square, third, events)

    @property
    def estimate(self) -> float:
        if self.events is not None:
            return self.events / self.count
        with np.errstate(all="ignore"):
            return float(self.means[0] / self.means[1] if len(self.means) == 2 else self.means[0])

    @property
    def stderr(self) -> float:
        """Return the standard error, by the delta method for a ratio, or nan if the samples give none."""
        if self.count < 2 or not math.isfinite(self.estimate):
            return math.nan
        return math.sqrt(self._linearised()[0] / (self.count * (self.count - 1)))

    @property
    def effective_size(self) -> float:
        """Return the effective sample size: the count over the squared skewness.

        For a rare event that is the number of events; when one weight outweighs the rest it is 1.
        """
        if not self.stderr > 0:
            return 0.0
        second, third = self._linearised()
        lopsided = third / second / math.sqrt(second)
        # Moments that overflowed or vanished say nothing.
        return self.count / max(1.0, self.count * lopsided * lopsided) if math.isfinite(lopsided) else 0.0

    def interval(self, alpha: float) -> tuple[float, float]:
        """An interval that misses the truth with probability `alpha`.

        Events get the exact Clopper–Pearson one. Others get the normal one, widened on both sides by the
        Edgeworth term for the skewness of a studentised mean.
        """
        if self.events is not None:
            limits = count_interval(self.events, self.count, alpha, self.events)
        elif effective_size := self.effective_size:
            z = critical_value(alpha)
            reach = self.stderr * (z + (2 * z**2 + 1) / (6 * math.sqrt(effective_size)))
            limits = self.estimate - reach, self.estimate + reach
        else:
            return -math.inf, math.inf
        low, high = containing(self.estimate, *limits)
        return float(low), float(high)

    def rescaled(self, factors: Floats) -> "Moments":
        """Return the moments of the same samples, with each column multiplied by its factor."""
        squares = np.multiply.outer(factors, factors)
        cubes = np.multiply.outer(squares, factors)
        events = self.events if np.all(factors == 1) else None
        return Moments(self.count, self.means * factors, self.second * squares, self.third * cubes, events)

    def projected(self, value: float, slope: Floats) -> "Moments":
        """Apply the delta method to a function of the means that has this value and this gradient at them."""
        return Moments.scalar(self.count, value, *self._along(slope))

    def deflated(self, factor: float) -> "Moments":
        """Return the same estimate from fewer samples, if `factor` of them are worth one independent sample."""
        count = max(2, round(self.count / factor))
        share = count / self.count
        events = None if self.events is None else self.events * share
        return Moments(count, self.means, self.second * share, self.third * share, events)

    def stored(self) -> dict[str, Any]:
        return {name: np.asarray(value).tolist() for name, value in vars(self).items()}

    @classmethod
    def restored(cls, stored: dict[str, Any]) -> "Moments":
        means, second, third = (np.array(stored[name]) for name in ("means", "second", "third"))
        return cls(stored["count"], means, second, third, stored["events"])

    def _linearised(self) -> tuple[float, float]:
        """The second and third moment sums of each sample's influence on the estimate."""
        slope = np.array([1, -self.estimate]) / self.means[1] if len(self.means) == 2 else np.ones(1)
        return self._along(slope)

    def _along(self, slope: Floats) -> tuple[float, float]:
        second = np.einsum("ij,i,j", self.second, slope, slope)
        return max(0.0, float(second)), float(np.einsum("ijk,i,j,k", self.third, slope, slope, slope))
