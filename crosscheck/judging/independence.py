"""Counts the trials, and tests a sampler's first batches for draws that are not independent."""

import numpy as np

from numeric.arrays import Array
from numeric.statistics.dependence import Dependence, dependence_in, worst

_MOST_KEPT = 600_000


class IndependenceMonitor:
    """Keeps the first batches of a sampler, and counts the trials of all."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng, self._first_state = rng, rng.bit_generator.state
        self._batches: list[list[Array]] = []
        self._kept = self.trials = 0
        self._one_outcome = True

    def add(self, columns: list[Array]) -> None:
        self.trials += len(columns[0])
        if self._kept < _MOST_KEPT:
            self._batches.append(columns)
            self._kept += len(columns[0])
        self._one_outcome &= columns[0].dtype == bool and bool((columns[0] == self._batches[0][0][0]).all())

    def dependence(self) -> Dependence:
        return worst(dependence_in(batches, self.trials) for batches in zip(*self._batches, strict=True))

    def may_be_one_batch(self) -> bool:
        """Whether a seed of the sampler's own could be hiding behind an event that never varies."""
        return self._one_outcome and self._rng.bit_generator.state == self._first_state
