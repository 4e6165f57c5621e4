"""Comparing a formula of random inputs with samples: their slope on it must be 1, and the rest must be noise."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from crosscheck.claims import FORMULA_ERROR, REFUTED, Conditional, Evidence
from crosscheck.judging.decision import MIN_EFFECTIVE_SIZE, decide
from crosscheck.judging.estimators.binned_residuals import BinnedResiduals
from crosscheck.judging.estimators.estimator import Estimator, checked_column
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array
from numeric.errors import BadInput
from numeric.expressions.precise import NoValue
from numeric.statistics.accumulator import MeanEstimate, MomentAccumulator


class ConditionalEstimator(Estimator[Conditional]):
    """Takes samples together with the draws of the formula's random inputs."""

    form = Conditional

    @staticmethod
    def validated(samples: Conditional, size: int) -> Conditional:
        if not hasattr(samples.given, "items"):
            raise BadInput('`Conditional` takes the draws by the names of their symbols, as in {"y": draws}')
        given = {str(name): checked_column(values, size) for name, values in samples.given.items()}
        return Conditional(checked_column(samples.samples, size), given)

    @staticmethod
    def columns(samples: Conditional) -> list[Array]:
        return [samples.samples.real]


class ConditionalMeanEstimator(ConditionalEstimator):
    """Regresses the samples on the formula, and tests the residuals for any dependence on the inputs."""

    def __init__(self, experiment: Experiment, first: Conditional) -> None:
        if not experiment.kind.is_equality:
            raise experiment.fault("Conditional samples serve an equality or a distribution")
        super().__init__(experiment, first)
        self._typical = float(np.abs(first.samples).mean())
        # Squares are taken in this unit, so that they stay within a double.
        self._unit = self._typical or 1.0
        self._inputs = {name: _standardiser(values) for name, values in first.given.items()}
        self._slope = MomentAccumulator()
        self._residuals: dict[str, MomentAccumulator] = defaultdict(MomentAccumulator)
        self._binned = BinnedResiduals(first.given)
        self._neighbours: dict[str, MomentAccumulator] = defaultdict(MomentAccumulator)
        self._largest = self._reach = 0.0
        """The largest residual that was drawn, and the largest that the samples' range suggests."""

    def add(self, drawn: Conditional) -> None:
        predicted = self.experiment.formula_given(drawn.given, len(drawn.samples), FORMULA_ERROR * self._typical / 100)
        if np.isrealobj(drawn.samples) and np.abs(predicted.imag).max() > FORMULA_ERROR * np.abs(predicted).max():
            raise NoValue("the formula has no finite real value at some samples")
        samples, predicted = drawn.samples / self._unit, predicted / self._unit
        if not np.abs(predicted).max() < 1e150:
            raise NoValue("the formula is more than 1e150 times the samples")
        self._slope.add((samples * predicted.conj()).real, np.abs(predicted) ** 2)
        residual = samples - predicted
        self._binned.add(drawn.given, residual)
        self._largest = max(self._largest, float(np.abs(residual).max()))
        self._reach = max(self._reach, self._largest, float(np.abs(samples - samples[0]).max()))
        self._add_residual("the formula is off on average", residual)
        for name, (centre, spread) in self._inputs.items():
            self._add_residual(
                f"the formula's error varies with {name}", residual * ((drawn.given[name] - centre) / spread).conj()
            )
            if len(products := _neighbours_products(drawn.given[name].real, residual)):
                self._neighbours[name].add(products)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        alpha /= 2 + len(self._residuals) + len(self._inputs)
        size = math.sqrt(self._slope.means[1])
        slope = self._slope.ratio().deflated(inflation)
        slope = replace(slope, unit=slope.unit * size * self._unit)
        evidence = decide(self.experiment, size * self._unit, slope, alpha)
        if evidence.verdict == REFUTED:
            slope = replace(slope, slack=self._undrawn(slope, alpha) * self._unit)
            evidence = decide(self.experiment, size * self._unit, slope, alpha)
        if evidence.verdict == REFUTED:
            return evidence
        count, suspects = self._binned.suspects()
        tests = [(pattern.removesuffix(_IMAGINARY), each.mean(), alpha) for pattern, each in self._residuals.items()]
        tests += [(f"the formula's error varies with {names}", estimate, alpha / count) for names, estimate in suspects]
        for pattern, estimate, share in tests:
            estimate = estimate.deflated(inflation)
            if _is_not_zero(estimate, share, FORMULA_ERROR * size + self._undrawn(estimate, share)):
                return replace(evidence, verdict=REFUTED, note=pattern)
        for name, products in self._neighbours.items():
            estimate = products.mean().deflated(inflation)
            if _is_not_zero(estimate, alpha, self._largest * (FORMULA_ERROR * size + self._undrawn(estimate, alpha))):
                return replace(evidence, verdict=REFUTED, note=f"the formula's error varies with {name}")
        return evidence

    def _undrawn(self, estimate: MeanEstimate, alpha: float) -> float:
        """What an outcome that is too rare to have been drawn could add to a mean residual.

        Where a bit is all but certain, the residuals have one sign, and only the rare wrong bit would balance them.
        """
        return -self._reach * math.log(alpha) / estimate.moments.count

    def _add_residual(self, pattern: str, values: Array) -> None:
        self._residuals[pattern].add(values.real)
        if np.iscomplexobj(values):
            self._residuals[pattern + _IMAGINARY].add(values.imag)


_IMAGINARY = " (imaginary part)"


def _neighbours_products(inputs: Array, residuals: Array) -> Array:
    """Of the residuals at pairs of neighbouring inputs. Their mean is the formula's mean square error, at any scale."""
    first, second = np.argsort(inputs)[: len(inputs) // 2 * 2].reshape(-1, 2).T
    # Equal inputs may be one sample drawn twice, and the bins cover those.
    return (residuals[first] * residuals[second].conj()).real[inputs[first] != inputs[second]]


def _standardiser(values: Array) -> tuple[complex, float]:
    centre = values.mean()
    return centre, float(np.abs(values - centre).max()) or 1.0


def _is_not_zero(estimate: MeanEstimate, alpha: float, slack: float) -> bool:
    low, high = estimate.interval(alpha)
    return estimate.effective_size >= MIN_EFFECTIVE_SIZE and (low > slack or high < -slack)
