"""Whether residuals depend on their inputs in any way: their mean must be 0 in every bin of one input, or of two."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np
from scipy.special import ndtr

from numeric.arrays import Array, Floats
from numeric.statistics.accumulator import MeanEstimate
from numeric.statistics.moments import Moments

_BINS = 16
# Quantiles at even steps of the normal score, so that the tails get bins of their own.
_LEVELS = ndtr(np.linspace(-2.45, 2.45, _BINS - 1))
# Neighbouring bins are also tested together, which shows a broad error sooner.
_MERGED = (1, 2, 4, 8)
# No sum that is fewer standard errors from 0 can fail its test.
_SUSPICIOUS = 3


class BinnedResiduals:
    """The bins depend on the inputs alone, so under a true formula the mean in each is exactly 0."""

    def __init__(self, inputs: Mapping[str, Array]) -> None:
        """From the first draws of each input. A complex one counts as two."""
        self._edges = {
            (name, part): _edges(part(values)) for name, values in inputs.items() for part in _parts_of(values)
        }
        self._groups = list(combinations(self._edges, min(2, len(self._edges)))) if self._edges else []
        self._count = 0
        self._sums: dict[tuple[Any, Any], Floats] = {}
        """For a group of inputs and a part of the residual: the sums of its first three powers, by bin."""

    def add(self, inputs: Mapping[str, Array], residuals: Array) -> None:
        bins = {
            (name, part): (edges[:, None] < np.ascontiguousarray(part(inputs[name]))).sum(axis=0, dtype=np.uint8)
            for (name, part), edges in self._edges.items()
        }
        powers = {}
        for part in _parts_of(residuals):
            values = np.ascontiguousarray(part(residuals))
            powers[part] = values, (squares := values * values), squares * values
        for group in self._groups:
            cells = (bins[group[0]] * _BINS + bins[group[1]] if len(group) > 1 else bins[group[0]]).astype(np.intp)
            for part, columns in powers.items():
                sums = np.array([np.bincount(cells, column, _BINS ** len(group)) for column in columns])
                self._sums[group, part] = self._sums.get((group, part), 0) + sums.reshape(3, *[_BINS] * len(group))
        self._count += len(residuals)

    def suspects(self) -> tuple[int, list[tuple[str, MeanEstimate]]]:
        """The number of tests, and those that could fail: the inputs' names, and the mean of residual × indicator."""
        tests, found = 0, []
        for names, sums in self._tables():
            tests += sums.shape[1]
            for first, second, third in sums.T[sums[0] ** 2 > _SUSPICIOUS**2 * (sums[1] - sums[0] ** 2 / self._count)]:
                mean = first / self._count
                second, third = second - first * mean, third - 3 * mean * second + 2 * first * mean**2
                moments = Moments(self._count, np.array([mean]), np.array([[second]]), np.array([[[third]]]))
                found.append((" and ".join(names), MeanEstimate(moments)))
        return tests, found

    def _tables(self) -> Iterator[tuple[list[str], Floats]]:
        """Single inputs first, as they make the plainer message."""
        singles = {
            (key, part): sums.sum(axis=2 - axis) if len(group) > 1 else sums
            for (group, part), sums in self._sums.items()
            for axis, key in enumerate(group)
        }
        for ((name, _), _), sums in singles.items():
            yield [name], np.hstack([sums.reshape(3, -1, width).sum(axis=2) for width in _MERGED])
        for (group, _), sums in self._sums.items():
            if len(group) > 1:
                merged = (sums.reshape(3, -1, width, _BINS // width, width).sum(axis=(2, 4)) for width in _MERGED)
                yield (
                    list(dict.fromkeys(name for name, _ in group)),
                    np.hstack([each.reshape(3, -1) for each in merged]),
                )


def _parts_of(values: Array) -> list[Any]:
    return [np.real, np.imag] if np.iscomplexobj(values) else [np.real]


def _edges(values: Array) -> Floats:
    """An input with few values gets a bin for each."""
    distinct = np.unique(values := values.astype(float))
    return distinct[:-1] if len(distinct) <= _BINS else np.quantile(values, _LEVELS)
