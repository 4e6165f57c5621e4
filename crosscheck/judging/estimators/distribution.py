"""Comparing a distribution function with samples, by the Dvoretzky–Kiefer–Wolfowitz inequality."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, REFUTED, Conditional, Evidence, percent
from crosscheck.judging.decision import BETA
from crosscheck.judging.estimators.conditional import ConditionalEstimator
from crosscheck.judging.estimators.mean import ArrayEstimator
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats
from numeric.expressions.precise import NoValue

_SLACK, _ROUNDING = 1e-10, 1e-12
_LEVELS = 2048
_PROFILE = 101
_QUARTILES = (0.25, 0.5, 0.75)


class DistributionEstimator(ArrayEstimator):
    """The formula is evaluated at knots, which are quantiles of the samples of the first stage.

    The inequality holds for a discrete variable too, and each value that matters is then a knot.
    """

    def __init__(self, experiment: Experiment, first: Array) -> None:
        if first.dtype.kind == "c":
            raise experiment.fault("a distribution needs real samples, and these are complex")
        super().__init__(experiment, first)
        self._waiting: list[Floats] = []
        self._knots = self._tops = self._levels = np.zeros(0)
        self._counts = np.zeros(0, dtype=np.int64)
        """In turn: the samples below the first knot, those at it, those up to the next, and so on."""

    def add(self, drawn: Array) -> None:
        if len(self._knots):
            ordered = np.sort(drawn.astype(float))
            ends = np.stack([ordered.searchsorted(self._knots), ordered.searchsorted(self._tops, "right")], axis=1)
            self._counts += np.diff(ends.ravel(), prepend=0, append=len(drawn))
        else:
            self._waiting.append(drawn)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        if self._waiting:
            self._place_knots(np.concatenate(self._waiting).astype(float))
        count = int(self._counts.sum())
        gaps = np.cumsum(self._counts)[1::2] / count - self._levels
        # Between two knots, a gap could be larger by the share of the samples that lie there.
        evidence = _from_gaps(self.experiment, gaps, count / inflation, alpha, float(self._counts[::2].max()) / count)
        chosen = np.unique(np.linspace(0, len(gaps) - 1, _PROFILE).astype(int))
        profile = np.array([self._knots, self._levels, self._levels + gaps]).T[chosen]
        evidence = replace(evidence, profile=profile.tolist())
        if evidence.verdict != REFUTED:
            return evidence
        if self._levels[-1] < self._levels[0]:
            return replace(evidence, note=_falling(self.experiment))
        is_strict = np.abs(gaps - self._counts[1::2] / count).max() <= evidence.high - evidence.simulated
        strict = f"the formula is the probability of a value below {self.experiment.claim.along}, and not at most that"
        return (
            replace(evidence, note=f"{strict}, so it is off by up to {percent(abs(evidence.simulated))}")
            if is_strict
            else evidence
        )

    def _place_knots(self, samples: Floats) -> None:
        wanted, ordered = min(len(samples), round(20 / self.experiment.claim.tolerance)), np.sort(samples)
        knots = np.unique(ordered[np.linspace(0, len(samples) - 1, wanted).astype(int)])
        is_atom = ordered.searchsorted(knots, "right") - ordered.searchsorted(knots) > 2
        are_whole = bool((knots == knots.round()).all() and np.abs(knots).max() < 2**53)
        # An atom such as 3 · 0.1 is rounded, and the formula must be taken on the far side of its jump.
        tops = knots + _ROUNDING * np.abs(knots) * (is_atom & (not are_whole))
        is_apart = np.append(True, knots[1:] > np.maximum.accumulate(tops)[:-1])
        self._knots, self._tops = knots[is_apart], tops[is_apart]
        self._levels = _levels(self.experiment, self._tops.astype(int) if are_whole else self._tops, {})
        self._counts, self._waiting = np.zeros(2 * len(self._knots) + 1, dtype=np.int64), []
        self.add(samples)


class ConditionalDistributionEstimator(ConditionalEstimator):
    """The true function makes the samples uniform, also in each quarter of each input's range, and it rises."""

    def __init__(self, experiment: Experiment, first: Conditional) -> None:
        _check_continuous(experiment, first.samples)
        super().__init__(experiment, first)
        self._edges = {name: np.quantile(values.real, _QUARTILES) for name, values in first.given.items()}
        self._counts = np.zeros(_LEVELS, dtype=np.int64)
        self._by_quarter = {name: np.zeros((4, _LEVELS), dtype=np.int64) for name in first.given}
        self._falling_share = _falling_share(experiment, first)

    def add(self, drawn: Conditional) -> None:
        levels = _levels(self.experiment, drawn.samples, dict(drawn.given))
        bins = np.clip(levels * _LEVELS, 0, _LEVELS - 1).astype(int)
        self._counts += np.bincount(bins, minlength=_LEVELS)
        for name, edges in self._edges.items():
            cells = np.searchsorted(edges, drawn.given[name].real) * _LEVELS + bins
            self._by_quarter[name] += np.bincount(cells, minlength=4 * _LEVELS).reshape(4, _LEVELS)

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        def of(counts: NDArray[np.int64], share: float) -> Evidence:
            gaps = np.cumsum(counts) / counts.sum() - np.arange(1, _LEVELS + 1) / _LEVELS
            return _from_gaps(self.experiment, gaps, counts.sum() / inflation, alpha * share, 1 / _LEVELS)

        whole = of(self._counts, 0.5)
        if self._falling_share > 0.01:
            return replace(whole, verdict=REFUTED, note=_falling(self.experiment))
        for name, quarters in self._by_quarter.items() if whole.verdict != REFUTED else ():
            for part in (of(counts, 0.125 / len(self._edges)) for counts in quarters if counts.any()):
                if part.verdict == REFUTED:
                    return replace(part, note=f"the formula's error varies with {name}")
        return whole


def _from_gaps(experiment: Experiment, gaps: Floats, count: float, alpha: float, step: float) -> Evidence:
    gap = float(gaps[np.abs(gaps).argmax()])
    band = math.sqrt(math.log(2 / alpha) / (2 * count))
    sensitivity = band + math.sqrt(math.log(1 / BETA) / (2 * count)) + step
    verdict = REFUTED if abs(gap) > band else CONFIRMED if sensitivity <= experiment.claim.tolerance else INCONCLUSIVE
    return experiment.evidence(0.0, gap, (gap - band, gap + band), round(count), sensitivity, verdict)


def _levels(experiment: Experiment, places: Array, given: dict[str, Array]) -> Floats:
    levels = experiment.formula_given(given | {str(experiment.claim.along): places}, len(places), _SLACK)
    if np.abs(levels.imag).max() > 10 * _SLACK:
        raise NoValue("the formula has no finite real value at some samples")
    return levels.real


def _falling_share(experiment: Experiment, drawn: Conditional) -> float:
    """Each step is a small share of the way to the next sample, so that it stays within the sample's own range."""
    ordered = np.sort(drawn.samples)
    gaps = np.append(np.diff(ordered), 0)[np.searchsorted(ordered, drawn.samples)]
    here = _levels(experiment, drawn.samples, dict(drawn.given))
    try:
        return float((_levels(experiment, drawn.samples + gaps / 100, dict(drawn.given)) < here - 10 * _SLACK).mean())
    except NoValue:
        return float((_levels(experiment, drawn.samples - gaps / 100, dict(drawn.given)) > here + 10 * _SLACK).mean())


def _falling(experiment: Experiment) -> str:
    return f"the formula falls as {experiment.claim.along} rises, so it is no distribution function; it may be the CCDF"


def _check_continuous(experiment: Experiment, samples: Array) -> None:
    if samples.dtype.kind != "f" or len(np.unique(samples)) < 0.99 * len(samples):
        raise experiment.fault(
            "a conditional distribution needs real samples of a continuous variable, and these repeat or are not real; "
            "check a discrete one by its events, and do not resample stored values"
        )
