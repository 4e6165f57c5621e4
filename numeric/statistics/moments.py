"""Mergeable statistics: the moments of a mean, or of a ratio of two means."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.statistics.quantiles import beta_quantile, critical_value


def count_interval(fewest: Any, trials: Any, alpha: Any, most: Any) -> tuple[Any, Any]:
    """Clopper and Pearson's, for a number of events from `fewest` to `most`."""
    has_events, has_others = np.greater(fewest, 0), np.less(most, trials)
    low = beta_quantile(alpha / 2, np.where(has_events, fewest, 1), trials - fewest + 1)
    high = beta_quantile(alpha / 2, most + 1, np.where(has_others, trials - most, 1), upper=True)
    return np.where(has_events, low, 0), np.where(has_others, high, 1)


def containing(estimate: Any, low: Any, high: Any) -> tuple[Any, Any]:
    """The interval where it contains its estimate. Elsewhere the numerics have failed, and it is unbounded."""
    is_sound = (low <= estimate) & (estimate <= high)
    return np.where(is_sound, low, -np.inf), np.where(is_sound, high, np.inf)


@dataclass(frozen=True, eq=False)
class Moments:
    """Central moments up to the third, over columns of samples. Two that are not `projected` stand for a ratio."""

    count: int
    means: Any
    second: Any
    third: Any
    events: float | None = None
    """For true-or-false samples, how many were true."""

    @classmethod
    def of(cls, samples: Any) -> "Moments":
        """From an array of samples, or from a (numerator, denominator) pair of them."""
        if not isinstance(samples, tuple) and samples.dtype == bool:
            count, events = len(samples), int(np.count_nonzero(samples))
            mean = events / count
            second = events * (1 - mean)
            moments = np.array([mean]), np.array([[second]]), np.array([[[second * (1 - 2 * mean)]]])
            return cls(count, *moments, events)
        columns = np.array(samples, dtype=float, ndmin=2)
        means = columns.mean(axis=1)
        columns -= means[:, None]
        products = columns[:, None] * columns
        return cls(columns.shape[1], means, products.sum(axis=2), np.einsum("ijn,kn->ijk", products, columns))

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
        """For a ratio, by the delta method. It is nan where the samples cannot give one."""
        if self.count < 2 or not math.isfinite(self.estimate):
            return math.nan
        return math.sqrt(self._linearised()[0] / (self.count * (self.count - 1)))

    @property
    def effective_size(self) -> float:
        """How many samples carry the variance: the count over the squared skewness.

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

    def rescaled(self, factors: Any) -> "Moments":
        """Of the same samples, each column times its factor."""
        squares = np.multiply.outer(factors, factors)
        cubes = np.multiply.outer(squares, factors)
        events = self.events if np.all(factors == 1) else None
        return Moments(self.count, self.means * factors, self.second * squares, self.third * cubes, events)

    def projected(self, value: float, slope: Any) -> "Moments":
        """Of a function of the means, which has this value and this slope at them: the delta method."""
        second, third = self._along(slope)
        return Moments(self.count, np.array([value]), np.array([[second]]), np.array([[[third]]]))

    def deflated(self, factor: float) -> "Moments":
        """With the same estimate from fewer samples, as when it takes `factor` of them to tell what one should."""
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

    def _along(self, slope: Any) -> tuple[float, float]:
        second = np.einsum("ij,i,j", self.second, slope, slope)
        return max(0.0, float(second)), float(np.einsum("ijk,i,j,k", self.third, slope, slope, slope))
