"""Comparing a complex formula with samples, or with an exact value: along the formula's direction, and across it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import CONFIRMED, FORMULA_ERROR, INCONCLUSIVE, REFUTED, Evidence, number, percent
from crosscheck.judging.decision import ROUNDING, detectable_error
from crosscheck.judging.estimators.estimator import RESOLUTION, Estimator
from crosscheck.judging.estimators.mean import MeanEstimator
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats
from numeric.statistics.accumulator import MomentAccumulator


class ComplexMeanEstimator(MeanEstimator):
    """Tests the samples' components along the formula's direction and across it, each at half of `alpha`."""

    def __init__(self, experiment: Experiment, first: Array) -> None:
        self.experiment, self.first = experiment, first
        self._value = _formula(experiment, ROUNDING * float(np.abs(first).max()))
        self._direction = _direction(self._value)
        self._along, self._across = MomentAccumulator(), MomentAccumulator()

    @classmethod
    def accepts(cls, samples: object) -> bool:
        return np.asarray(samples).dtype.kind == "c"

    def add(self, samples: Array) -> None:
        turned = samples * self._direction.conjugate()
        self._along.add(turned.real)
        self._across.add(turned.imag)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        along, across = (part.mean().deflated(inflation) for part in (self._along, self._across))
        size = max(abs(self._value), self.curve_scale)
        evidence = self._decided((self._value / self._direction).real, along, alpha / 2)
        spreads = [part.stderr * math.sqrt(part.moments.count) for part in (along, across)]
        # Samples that are real but for their type, or for rounding, have nothing across.
        rounding = (
            FORMULA_ERROR * (size + spreads[0]) + self.is_steered * RESOLUTION * self.experiment.claim.tolerance * size
        )
        if abs(across.value) + spreads[1] > rounding:
            low, high = across.interval(alpha / 2) if spreads[1] > rounding else (across.value, across.value)
            sure = spreads[1] <= rounding or across.effective_size >= self.least_size
            margin = 0 if spreads[1] <= rounding else detectable_error(across, alpha / 2) if sure else math.inf
            sensitivity = math.hypot(evidence.sensitivity, margin / (size or math.hypot(*spreads) or 1))
            if evidence.verdict == REFUTED or (sure and (low > rounding or high < -rounding)):
                verdict, sensitivity = REFUTED, min(sensitivity, evidence.sensitivity, margin / abs(across.value))
            else:
                verdict = CONFIRMED if sensitivity <= self.experiment.claim.tolerance else INCONCLUSIVE
            evidence = replace(evidence, verdict=verdict, sensitivity=sensitivity)
        found = complex(along.value, across.value) * self._direction
        return _with_values(evidence, self._value, "simulation gives", found)

    @staticmethod
    def rows(samples: Array) -> Floats:
        return np.stack([np.real(samples), np.imag(samples)], axis=-1).astype(float)

    def for_rows(self) -> Estimator[Any]:
        return self._emptied(_along=MomentAccumulator(), _across=MomentAccumulator())

    def add_rows(self, rows: Floats) -> None:
        self.add(rows[:, 0] + 1j * rows[:, 1])


def complex_exact_evidence(experiment: Experiment, value: complex) -> Evidence:
    formula, tolerance = _formula(experiment, ROUNDING * abs(value)), max(experiment.claim.tolerance, FORMULA_ERROR)
    verdict = CONFIRMED if abs(formula - value) <= tolerance * abs(value) else REFUTED
    shown, along = ((each / _direction(formula)).real for each in (formula, value))
    evidence = experiment.evidence(shown, along, (along, along), 0, tolerance, verdict)
    return _with_values(evidence, formula, "the exact value is", value)


def _formula(experiment: Experiment, negligible: float) -> complex:
    if not experiment.kind.is_equality:
        raise experiment.fault("complex values have no order, so they serve an equality alone")
    return complex(experiment.formula(negligible))


def _direction(formula: complex) -> complex:
    return formula / abs(formula) if formula.imag else complex(1)


def _with_values(evidence: Evidence, formula: complex, verb: str, found: complex) -> Evidence:
    if evidence.verdict != REFUTED:
        return evidence
    size = f", so it is off by {percent(abs(formula - found) / abs(found))} of that" if found else ""
    return replace(evidence, note=f"the formula gives {number(formula)}, but {verb} {number(found)}{size}")
