"""The range and the spread of each column of samples."""

import numpy as np

from numeric.arrays import Floats


class ColumnSummary:
    def __init__(self, first: Floats) -> None:
        self.median: Floats = np.quantile(first, 0.5, axis=0, method="lower")
        """That of the first rows. It is one of their values, so that an event's is 0 or 1."""
        self.count, self.least, self.greatest = 0, self.median, self.median
        self._units, self._sums = np.full(len(self.median), 1e-300), np.zeros((3, len(self.median)))
        self.add(first)

    def add(self, rows: Floats) -> None:
        self.least, self.greatest = (
            np.minimum(self.least, rows.min(axis=0)),
            np.maximum(self.greatest, rows.max(axis=0)),
        )
        # In units of the range, no square leaves that of a double.
        units = np.maximum(self.greatest / 2 - self.least / 2, self._units)
        offsets, kept = rows / units - self.median / units, self._units / units
        sums = [offsets.sum(axis=0), np.abs(offsets).sum(axis=0), np.einsum("ij,ij->j", offsets, offsets)]
        self._sums, self._units = self._sums * [kept, kept, kept**2] + sums, units
        self.count += len(rows)

    @property
    def mean(self) -> Floats:
        return np.asarray(self.median + self._sums[0] / self.count * self._units)

    @property
    def deviation(self) -> Floats:
        """The standard deviation."""
        first, _, second = self._sums / self.count
        return np.asarray(np.sqrt(np.maximum(second - first**2, 0)) * self._units)

    @property
    def distance(self) -> Floats:
        """The mean distance from the median."""
        return np.asarray(self._sums[1] / self.count * self._units)

    @property
    def concentration(self) -> float:
        """The largest factor by which importance sampling could lower a column's second moment: 1/p for an event."""
        _, first, second = self._sums / self.count
        return float((second[first > 0] / first[first > 0] ** 2).max()) if first.any() else np.inf

    @property
    def has_both_signs(self) -> bool:
        return bool(((self.least < 0) & (self.greatest > 0)).any())
