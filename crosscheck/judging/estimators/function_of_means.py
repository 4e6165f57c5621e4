"""Comparing a formula with a function of several means."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import FORMULA_ERROR, INCONCLUSIVE, Evidence, Means
from crosscheck.judging.decision import MIN_EFFECTIVE_SIZE, constant_evidence
from crosscheck.judging.estimators.estimator import Estimator, checked_column
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats
from numeric.errors import BadInput, excerpt
from numeric.statistics.delta import FunctionOfMeans

_MOST_MEANS, _MOST_COLUMNS = 256, 8


class FunctionOfMeansEstimator(Estimator[Means]):
    """Gives a function of several sample means its confidence interval by the delta method."""

    form = Means

    def __init__(self, experiment: Experiment, first: Means) -> None:
        super().__init__(experiment, first)
        self._layout = _layout_of(first)
        self._formula = experiment.real_formula(negligible=1e-40)
        self._means = FunctionOfMeans(self._value, _real_rows(first))

    @staticmethod
    def validated(means: Means, size: int) -> Means:
        if not callable(means.function) or not means.columns:
            raise BadInput("`Means` takes a function, and then an array of samples for each of its arguments")
        columns = [checked_column(column, size, wide=True) for column in means.columns]
        if (count := sum(column[0].size * (1 + np.iscomplexobj(column)) for column in columns)) > _MOST_MEANS:
            raise BadInput(f"`Means` has {count:,} real means, and the limit is {_MOST_MEANS}; sum some in each trial")
        return Means(means.function, *columns)

    @staticmethod
    def columns(samples: Means) -> list[Array]:
        return [column.reshape(len(column), -1)[:, 0].real.copy() for column in samples.columns[:_MOST_COLUMNS]]

    def add(self, drawn: Means) -> None:
        if _layout_of(drawn) != self._layout:
            raise self.experiment.fault("`Means` must have arrays of the same widths and types at every call")
        self._means.add(_real_rows(drawn))

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        if (estimate := self._means.estimate(alpha)) is None:
            note = "the function of `Means` has a pole, a jump or no value close to the means"
            found = self.experiment.evidence(self._formula, math.nan, (-math.inf, math.inf), 0, math.inf, INCONCLUSIVE)
            return replace(found, note=note)
        if not estimate.stderr and not estimate.slack and self._means.effective_size >= MIN_EFFECTIVE_SIZE:
            return constant_evidence(self.experiment, self._formula, estimate)
        return self._decided(self._formula, estimate.deflated(inflation), alpha)

    @staticmethod
    def rows(samples: Means) -> Floats:
        return _real_rows(samples)

    def for_rows(self) -> Estimator[Any]:
        return self._emptied(_means=FunctionOfMeans(self._value, _real_rows(self.first)))

    def add_rows(self, rows: Floats) -> None:
        self._means.add(rows)

    def _value(self, means: Array) -> float:
        arguments, start = [], 0
        for shape, is_complex in self._layout:
            part = means[start : (start := start + math.prod(shape) * (1 + is_complex))].copy()
            arguments.append((part.view(complex) if is_complex else part).reshape(shape)[()])
        try:
            with np.errstate(all="ignore"):
                returned = self.first.function(*arguments)
        except (ArithmeticError, ValueError):
            return math.nan
        except TypeError as error:
            raise self.experiment.fault(
                f"the function of `Means` must take one mean for each array: {error}"
            ) from error
        value = complex(np.asarray(returned).item()) if np.size(returned) == 1 else 1j
        if abs(value.imag) > FORMULA_ERROR * abs(value):
            raise self.experiment.fault(f"the function of `Means` must return one real number, not {excerpt(returned)}")
        return value.real


def _real_rows(means: Means) -> Array:
    flat = (np.ascontiguousarray(column).reshape(len(column), -1) for column in means.columns)
    return np.hstack(
        [column.astype(complex, copy=False).view(float) if np.iscomplexobj(column) else column for column in flat]
    ).astype(float)


def _layout_of(means: Means) -> list[tuple[tuple[int, ...], bool]]:
    return [(column.shape[1:], bool(np.iscomplexobj(column))) for column in means.columns]
