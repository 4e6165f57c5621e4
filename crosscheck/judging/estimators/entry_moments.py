"""The moments of many columns at once, and their confidence intervals. Unlike `Moments`, it keeps no cross terms."""

import numpy as np

from numeric.arrays import Floats
from numeric.statistics.moments import count_interval
from numeric.statistics.quantiles import critical_value

_SIZE_PER_PEAK = 10


class EntryMoments:
    """The count, the extremes and the central moments up to the third of each column."""

    def __init__(self, columns: int) -> None:
        self.count, self.are_events = 0, True
        self.least, self.greatest = np.full(columns, np.inf), np.full(columns, -np.inf)
        # In units of a power of two near each column's largest sample, so that no cube leaves the range of a double.
        self._units = np.full(columns, 2.0**-1000)
        self._means, self._second, self._third = np.zeros((3, columns))

    @property
    def means(self) -> Floats:
        return self._means * self._units

    @property
    def deviations(self) -> Floats:
        """The standard deviations."""
        return np.sqrt(self._second / max(1, self.count - 1)) * self._units

    def effective_sizes(self, inflation: float) -> Floats:
        """As for a single mean: the count over the squared skewness, and less if one sample carries the variance."""
        peaks = np.maximum(self.greatest / self._units - self._means, self._means - self.least / self._units)
        with np.errstate(all="ignore"):
            by_skewness = self.count / np.maximum(1, self.count * self._third**2 / self._second**3)
            return np.nan_to_num(np.minimum(by_skewness, _SIZE_PER_PEAK * self._second / peaks**2)) / inflation

    def intervals(self, alpha: float, inflation: float) -> tuple[Floats, Floats]:
        """Clopper–Pearson intervals for events; otherwise normal ones, widened by the Edgeworth term for skewness."""
        count = self.count / inflation
        if self.are_events:
            events, places = np.unique(np.rint(self.means * self.count) / inflation, return_inverse=True)
            low, high = count_interval(events, count, alpha, events)
            return low[places], high[places]
        z, sizes = critical_value(alpha), np.maximum(self.effective_sizes(inflation), 1)
        reach = self.deviations / np.sqrt(count) * (z + (2 * z**2 + 1) / (6 * np.sqrt(sizes)))
        return self.means - reach, self.means + reach

    def add(self, samples: Floats) -> None:
        """Take a row for each trial."""
        self.are_events = self.are_events and bool(((samples == 0) | (samples == 1)).all())
        self.least = np.minimum(self.least, samples.min(axis=0))
        self.greatest = np.maximum(self.greatest, samples.max(axis=0))
        largest = np.maximum(np.maximum(-self.least, self.greatest), self._units)
        units = np.ldexp(0.5, np.frexp(largest)[1])
        factors, self._units = self._units / units, units
        old_means, old_second, old_third = self._means * factors, self._second * factors**2, self._third * factors**3

        centred = samples / units
        centred -= (means := centred.mean(axis=0))
        squares = centred * centred
        second, third = squares.sum(axis=0), np.einsum("ij,ij->j", squares, centred)

        self.count += len(samples)
        new, shift = len(samples) / self.count, means - old_means
        between = shift**2 * (self.count * new * (1 - new))
        self._means, self._second = old_means + shift * new, old_second + second + between
        self._third = (
            old_third + third + shift * (between * (1 - 2 * new) + 3 * ((1 - new) * second - new * old_second))
        )
