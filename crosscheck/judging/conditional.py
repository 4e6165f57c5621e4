"""Comparing a formula of random inputs with samples: their slope on it must be 1, and the rest must be noise."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claim import REFUTED
from crosscheck.evidence import Evidence
from crosscheck.judging.probe import FORMULA_ERROR, Probe
from crosscheck.judging.residuals import BinnedResiduals
from crosscheck.judging.weighing import MIN_SUPPORT, weigh
from crosscheck.samples import Conditional
from numeric.expressions.precise import NoValue
from numeric.statistics.gathering import Gathering, Reading


class ConditionalComparison:
    def __init__(self, probe: Probe, first: Conditional) -> None:
        if probe.claim.kind != "equality":
            raise probe.fault("Conditional samples serve an equality or a distribution")
        self._probe = probe
        self._typical = float(np.abs(first.samples).mean())
        # Squares are taken in this unit, so that they stay within a double.
        self._unit = self._typical or 1.0
        self._inputs = {name: _standardiser(values) for name, values in first.given.items()}
        self._slope = Gathering()
        self._residuals: dict[str, Gathering] = defaultdict(Gathering)
        self._binned = BinnedResiduals(first.given)
        self._reach = 0.0
        """The largest residual that the samples' range suggests."""

    def add(self, drawn: Conditional) -> None:
        predicted = self._probe.formula_given(drawn.given, len(drawn.samples), FORMULA_ERROR * self._typical / 100)
        if np.isrealobj(drawn.samples) and np.abs(predicted.imag).max() > FORMULA_ERROR * np.abs(predicted).max():
            raise NoValue("the formula has no finite real value at some samples")
        samples, predicted = drawn.samples / self._unit, predicted / self._unit
        if not np.abs(predicted).max() < 1e150:
            raise NoValue("the formula is more than 1e150 times the samples")
        self._slope.add((samples * predicted.conj()).real, np.abs(predicted) ** 2)
        residual = samples - predicted
        self._binned.add(drawn.given, residual)
        self._reach = max(self._reach, float(np.abs(residual).max()), float(np.abs(samples - samples[0]).max()))
        self._add_residual("the formula is off on average", residual)
        for name, (centre, spread) in self._inputs.items():
            self._add_residual(
                f"the formula's error varies with {name}", residual * ((drawn.given[name] - centre) / spread).conj()
            )

    def evidence(self, miss: float, inflation: float) -> Evidence:
        miss /= 2 + len(self._residuals)
        size = math.sqrt(self._slope.means[1])
        slope = self._slope.ratio().thinned(inflation)
        slope = replace(slope, unit=slope.unit * size * self._unit)
        evidence = weigh(self._probe, size * self._unit, slope, miss)
        if evidence.verdict == REFUTED:
            slope = replace(slope, slack=self._undrawn(slope, miss) * self._unit)
            evidence = weigh(self._probe, size * self._unit, slope, miss)
        if evidence.verdict == REFUTED:
            return evidence
        count, suspects = self._binned.suspects()
        tests = [(pattern.removesuffix(_IMAGINARY), each.mean(), miss) for pattern, each in self._residuals.items()]
        tests += [(f"the formula's error varies with {names}", reading, miss / count) for names, reading in suspects]
        for pattern, reading, share in tests:
            reading = reading.thinned(inflation)
            if _is_not_zero(reading, share, FORMULA_ERROR * size + self._undrawn(reading, share)):
                return replace(evidence, verdict=REFUTED, note=pattern)
        return evidence

    def _undrawn(self, reading: Reading, miss: float) -> float:
        """What an outcome that is too rare to have been drawn could add to a mean residual.

        Where a bit is all but certain, the residuals have one sign, and only the rare wrong bit would balance them.
        """
        return -self._reach * math.log(miss) / reading.tally.count

    def _add_residual(self, pattern: str, values: Any) -> None:
        self._residuals[pattern].add(values.real)
        if np.iscomplexobj(values):
            self._residuals[pattern + _IMAGINARY].add(values.imag)


_IMAGINARY = " (imaginary part)"


def _standardiser(values: Any) -> tuple[Any, float]:
    centre = values.mean()
    return centre, float(np.abs(values - centre).max()) or 1.0


def _is_not_zero(reading: Reading, miss: float, slack: float) -> bool:
    low, high = reading.interval(miss)
    return reading.support >= MIN_SUPPORT and (low > slack or high < -slack)
