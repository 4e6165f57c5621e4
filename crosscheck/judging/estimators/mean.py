"""The sample mean of an array, and the ratio of the means of a pair of arrays."""

from typing import Any

import numpy as np

from crosscheck.claims import Evidence
from crosscheck.judging.decision import ROUNDING
from crosscheck.judging.estimators.estimator import Estimator, checked_column
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats
from numeric.statistics.accumulator import MomentAccumulator


class ArrayEstimator(Estimator[Array]):
    """Takes a plain array of samples."""

    @staticmethod
    def validated(samples: Array, size: int) -> Array:
        return checked_column(samples, size)

    @staticmethod
    def columns(samples: Array) -> list[Array]:
        return [samples.real]


class MeanEstimator(ArrayEstimator):
    def __init__(self, experiment: Experiment, first: Array) -> None:
        super().__init__(experiment, first)
        self._formula = experiment.real_formula(negligible=ROUNDING * float(np.abs(first).max()))
        self._accumulator = MomentAccumulator()

    def add(self, samples: Array) -> None:
        self._accumulator.add(samples)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        return self._decided(self._formula, self._accumulator.mean().deflated(inflation), alpha)

    @staticmethod
    def rows(samples: Array) -> Floats:
        return np.asarray(np.real(samples), dtype=float)[..., None]

    def for_rows(self) -> Estimator[Any]:
        return self._emptied(_accumulator=MomentAccumulator())

    def add_rows(self, rows: Floats) -> None:
        self.add(rows[:, 0])


class RatioEstimator(Estimator[tuple[Array, ...]]):
    def __init__(self, experiment: Experiment, first: tuple[Array, ...]) -> None:
        super().__init__(experiment, first)
        top, bottom = (float(np.abs(column).max()) for column in first)
        self._formula = experiment.real_formula(negligible=ROUNDING * top / (bottom or 1))
        self._accumulator = MomentAccumulator()

    @classmethod
    def accepts(cls, samples: object) -> bool:
        return isinstance(samples, tuple) and len(samples) == 2

    @staticmethod
    def validated(samples: tuple[Array, ...], size: int) -> tuple[Array, ...]:
        return tuple(checked_column(column, size, real=True) for column in samples)

    @staticmethod
    def columns(samples: tuple[Array, ...]) -> list[Array]:
        return list(samples)

    def add(self, samples: tuple[Array, ...]) -> None:
        self._accumulator.add(*samples)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        return self._decided(self._formula, self._accumulator.ratio().deflated(inflation), alpha)

    @staticmethod
    def rows(samples: tuple[Array, ...]) -> Floats:
        return np.stack(samples, axis=-1).astype(float)

    def for_rows(self) -> Estimator[Any]:
        return self._emptied(_accumulator=MomentAccumulator())

    def add_rows(self, rows: Floats) -> None:
        self.add(tuple(rows.T))
