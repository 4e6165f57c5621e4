"""Intervals for results that come as counts, or as means with a standard error. All work on arrays."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crosscheck.claims import Kind
from crosscheck.judging.decision import BETA, Interval, verdicts
from numeric.arrays import Array, Floats, Reals
from numeric.statistics.moments import containing, count_interval
from numeric.statistics.quantiles import critical_value, student_quantile


@dataclass(frozen=True)
class Summary:
    found: Reals
    interval: Callable[[float], Interval]
    """The confidence interval at a significance level."""
    trials: Reals

    def tested(
        self, kind: Kind, tolerance: float, formula: Reals, alpha: float
    ) -> tuple[Floats, Floats, Array, Floats]:
        """The interval's ends, the verdict and the sensitivity."""
        low, high = containing(self.found, *self.interval(alpha))
        near_low, near_high = containing(self.found, *self.interval(2 * BETA))
        margin = (high - low + near_high - near_low) / 2
        return low, high, *verdicts(kind, tolerance, formula, self.found, (low, high), margin)


def of_counts(events: Reals, trials: Reals, block: Reals = 1, rounding: Reals = 0) -> Summary:
    """A block's trials may depend on each other in any way; at worst they all fail together, and count as one.

    `rounding` is by how many events the count may be off.
    """

    def interval(alpha: float) -> Interval:
        # The binomial tail bounds that of any mean of shares to within a factor of e.
        fewest, most = np.maximum(events - rounding, 0), np.minimum(events + rounding, trials)
        return count_interval(fewest / block, trials / block, np.where(block > 1, alpha / math.e, alpha), most / block)

    return Summary(events / trials, interval, trials)


def of_means(value: Reals, stderr: Reals, trials: Reals = 0, rounding: Reals = 0) -> Summary:
    """Normal, or Student's where the trials are known. A standard error of 0 gives no interval."""

    def interval(alpha: float) -> Interval:
        student = student_quantile(alpha / 2, np.maximum(trials - 1, 1), upper=True)
        z = np.where(trials > 0, student, critical_value(alpha))
        margin = np.where(stderr > 0, z * stderr + rounding, np.inf)
        # Samples of one sign have a standard error below their mean. Near that limit a few carry it all, as rare
        # events do, and the truth may lie much further from 0.
        with np.errstate(all="ignore"):
            skew = np.where((stderr > 0) & (stderr < 1.1 * np.abs(value)), z**2 / 2 * stderr**2 / value, 0)
        return value - margin + np.minimum(skew, 0), value + margin + np.maximum(skew, 0)

    return Summary(value, interval, trials)
