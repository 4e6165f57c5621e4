"""Intervals for results that come as counts, or as means with a standard error. All work on arrays."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from crosscheck.judging.weighing import POWER_MISS, outcomes
from numeric.statistics.quantiles import critical_value, student_quantile
from numeric.statistics.tally import containing, count_interval


@dataclass(frozen=True)
class Summary:
    found: Any
    interval: Callable[[float], tuple[Any, Any]]
    """From the chance that it may miss."""
    trials: Any

    def weighed(self, kind: str, tolerance: float, formula: Any, miss: float) -> tuple[Any, Any, Any, Any]:
        """The interval's ends, the verdict and the sensitivity."""
        low, high = containing(self.found, *self.interval(miss))
        near_low, near_high = containing(self.found, *self.interval(2 * POWER_MISS))
        reach = (high - low + near_high - near_low) / 2
        return low, high, *outcomes(kind, tolerance, formula, self.found, (low, high), reach)


def of_counts(events: Any, trials: Any, block: Any = 1, rounding: Any = 0) -> Summary:
    """A block's trials may depend on each other in any way; at worst they all fail together, and count as one.

    `rounding` is by how many events the count may be off.
    """

    def interval(miss: float) -> tuple[Any, Any]:
        # The binomial tail bounds that of any mean of shares to within a factor of e.
        fewest, most = np.maximum(events - rounding, 0), np.minimum(events + rounding, trials)
        return count_interval(fewest / block, trials / block, np.where(block > 1, miss / math.e, miss), most / block)

    return Summary(events / trials, interval, trials)


def of_means(value: Any, stderr: Any, trials: Any = 0, rounding: Any = 0) -> Summary:
    """Normal, or Student's where the trials are known. A standard error of 0 gives no interval."""

    def interval(miss: float) -> tuple[Any, Any]:
        student = student_quantile(miss / 2, np.maximum(trials - 1, 1), upper=True)
        z = np.where(trials > 0, student, critical_value(miss))
        reach = np.where(stderr > 0, z * stderr + rounding, np.inf)
        # Samples of one sign have a standard error below their mean. Near that limit a few carry it all, as rare
        # events do, and the truth may lie much further from 0.
        with np.errstate(all="ignore"):
            skew = np.where((stderr > 0) & (stderr < 1.1 * np.abs(value)), z**2 / 2 * stderr**2 / value, 0)
        return value - reach + np.minimum(skew, 0), value + reach + np.maximum(skew, 0)

    return Summary(value, interval, trials)
