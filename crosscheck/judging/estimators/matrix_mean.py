"""Comparing a formula that is a vector or a matrix with samples, or with an exact value, entry by entry.

The real and the imaginary part of each entry are tested on their own, and share the significance level (Bonferroni).
Errors are relative to the formula's largest entry, as an entry of 0 has no relative error.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crosscheck.claims import CONFIRMED, FORMULA_ERROR, INCONCLUSIVE, REFUTED, Evidence, number
from crosscheck.claims.error_size import error_in_words
from crosscheck.judging.decision import BETA, MIN_EFFECTIVE_SIZE, NO_INTERVAL, ROUNDING, inconclusive
from crosscheck.judging.estimators.entry_moments import EntryMoments
from crosscheck.judging.estimators.estimator import Estimator, checked_column
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats, Mask
from numeric.expressions.precise import NoValue

# A part that varies less than this, relative to the largest entry, may be nothing but rounding in single precision.
_CONSTANT = 1e-6
_NUMBERS_AT_ONCE = 2**17
_SCALE = "Errors are relative to the largest entry, which is the one shown unless another is refuted."
_SCALE_OF_ZERO = "Where the formula is 0, an error is relative to the samples' largest standard deviation."


class MatrixMeanEstimator(Estimator[Array]):
    """Takes an array of samples that has a vector or a matrix for each trial."""

    def __init__(self, experiment: Experiment, first: Array) -> None:
        super().__init__(experiment, first)
        complaint = f"the sampler must return one sample a trial, shape {{}}, not shape {first.shape}"
        self._formula = _formula(experiment, first.shape[1:], float(np.abs(first).max()), complaint, (len(first),))
        self._is_complex = np.iscomplexobj(first)
        self._moments = EntryMoments(self._formula.size * (1 + self._is_complex))

    @classmethod
    def accepts(cls, samples: object) -> bool:
        return np.ndim(samples) in (2, 3)  # type: ignore[arg-type]

    @staticmethod
    def validated(samples: Array, size: int) -> Array:
        """No copy, as a batch may be large and none is kept."""
        if np.ma.is_masked(samples) or len(samples) != size or not np.size(samples):
            checked_column(samples, size)
        for piece in _pieces(array := np.asarray(samples)):
            checked_column(piece, len(piece), wide=True)
        return array

    @staticmethod
    def columns(samples: Array) -> list[Array]:
        """Two fixed mixtures of the entries, as to keep every entry would fill the memory."""
        flat = samples.reshape(len(samples), -1)
        # Whole weights, so that discrete entries keep their pattern and are not taken for a stored set.
        weights = np.ones(flat.shape[1]), np.sign(np.cos(np.arange(flat.shape[1]) ** 2.0))
        mixtures = (np.einsum("ij,j->i", flat, each) for each in weights)
        return [mixture.real + mixture.imag for mixture in mixtures]

    def add(self, samples: Array) -> None:
        if samples.shape[1:] != self.first.shape[1:] or (np.iscomplexobj(samples) and not self._is_complex):
            raise self.experiment.fault("the sampler must return the same shape and type at every call")
        for piece in _pieces(samples):
            flat = np.ascontiguousarray(piece.reshape(len(piece), -1), dtype=complex if self._is_complex else float)
            self._moments.add(flat.view(float))

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        moments, tolerance = self._moments, self.experiment.claim.tolerance
        formula, found = _parts(self._formula), self._by_part(moments.means)
        largest, largest_found = float(np.abs(self._formula).max()), float(np.hypot(*found.T).max())
        scale = largest or float(moments.deviations.max()) or largest_found or 1.0

        # As for one number, samples that never vary have no interval, and say nothing of errors below the tolerance.
        varies = moments.are_events | (moments.greatest - moments.least > _CONSTANT * largest_found)
        is_random, allowed = self._by_part(varies) > 0, tolerance * max(scale, largest_found)
        is_poor = varies & (not moments.are_events) & (moments.effective_sizes(inflation) < MIN_EFFECTIVE_SIZE)
        is_trusted = self._by_part(is_poor) == 0

        def interval(level: float) -> tuple[Floats, Floats]:
            low, high = map(self._by_part, moments.intervals(level, inflation))
            return np.where(is_random, low, found - allowed), np.where(is_random, high, found + allowed)

        (low, high), (beta_low, beta_high) = interval(alpha / len(varies)), interval(2 * BETA)
        detectable = np.where(is_trusted, (high - low + beta_high - beta_low) / 2, np.inf)
        gaps = np.maximum(low - formula, formula - high) - FORMULA_ERROR * largest
        place = _place_to_show(formula, found, is_refuted := is_trusted & (gaps > 0))
        if is_refuted.any():
            verdict = REFUTED
            sensitivity = detectable[place] / max(scale, largest_found) if is_random[place] else tolerance
        else:
            sensitivity = max(np.hypot(*(detectable * is_random).T).max() / scale, tolerance * (not varies.all()))
            verdict = CONFIRMED if sensitivity <= tolerance else INCONCLUSIVE
        shown = float(formula[place]), float(found[place]), (float(low[place]), float(high[place]))
        evidence = self.experiment.evidence(*shown, moments.count, float(sensitivity), verdict)
        if np.isnan(gaps).any():
            return inconclusive(evidence, NO_INTERVAL)
        if verdict == INCONCLUSIVE and is_poor.any():
            name = _entry_name(self._formula.shape, int(is_trusted.all(axis=1).argmin()))
            evidence = replace(evidence, note=f"too few samples carry the variance of {name} to trust its interval")
        evidence = _with_entry(self.experiment, evidence, self._formula, found, place)
        return replace(evidence, caveat=_SCALE if largest else _SCALE_OF_ZERO)

    def _by_part(self, values: Array) -> Floats:
        """A row for each entry, with its real and its imaginary part. That of real samples is 0."""
        return values.reshape(-1, 2) if self._is_complex else np.stack([values, np.zeros(len(values))], axis=1)


def exact_matrix_evidence(experiment: Experiment, value: Array) -> Evidence:
    largest = float(np.abs(value).max())
    complaint = f"the sampler's exact value has the shape {value.shape}, and must be {{}}"
    values = _formula(experiment, value.shape, largest, complaint, ())
    if 0 < max(largest, float(np.abs(values).max())) < 1e-290:
        raise NoValue("the values are too small for a double; scale them")
    tolerance, formula, found = max(experiment.claim.tolerance, FORMULA_ERROR), _parts(values), _parts(value)
    is_refuted = np.hypot(*(formula - found).T) > tolerance * largest
    place = _place_to_show(formula, found, np.stack([is_refuted] * 2, axis=1))
    verdict, exact = REFUTED if is_refuted.any() else CONFIRMED, float(found[place])
    evidence = experiment.evidence(float(formula[place]), exact, (exact, exact), 0, tolerance, verdict)
    return replace(_with_entry(experiment, evidence, values, found, place), caveat=_SCALE)


def _formula(
    experiment: Experiment, shape: tuple[int, ...], magnitude: float, complaint: str, leading: tuple[int, ...]
) -> Array:
    """The formula's entries, in the shape of a sample. A flat vector serves for a column or a row."""
    values = experiment.formula_array(ROUNDING * magnitude)
    is_vector = min(len(shape), values.ndim) == 1 and max(shape) == values.size == max(values.shape) == math.prod(shape)
    is_product = not values.ndim and math.prod(shape) == 1 and getattr(experiment.claim.expression, "is_Matrix", False)
    if values.shape != shape and not is_vector and not is_product:
        wanted = (*leading, *values.shape)
        raise experiment.fault(complaint.format(wanted or "one finite number"))
    if experiment.claim.kind != "equality":
        raise experiment.fault("vectors and matrices have no order, so they serve an equality alone")
    return values.reshape(shape)


def _pieces(samples: Array) -> Iterator[Array]:
    """A few trials at a time, so that the work on a batch takes little memory."""
    rows = max(16, _NUMBERS_AT_ONCE // samples[0].size)
    return (samples[start : start + rows] for start in range(0, len(samples), rows))


def _parts(values: Array) -> Floats:
    return np.stack([values.real.ravel(), values.imag.ravel()], axis=1)


def _place_to_show(formula: Floats, found: Floats, is_refuted: Mask) -> tuple[int, int]:
    """The entry and the part that is refuted by the widest gap, or else the formula's largest."""
    sizes = np.where(is_refuted, np.abs(formula - found), -1) if is_refuted.any() else np.abs(formula)
    # Of entries that are equal but for rounding, the first is shown at every point.
    return divmod(int((sizes >= sizes.max() * (1 - 1e-9)).argmax()), 2)


def _entry_name(shape: tuple[int, ...], index: int) -> str:
    return f"entry [{', '.join(map(str, np.unravel_index(index, shape)))}]"


def _with_entry(
    experiment: Experiment, evidence: Evidence, formula: Array, found: Floats, place: tuple[int, int]
) -> Evidence:
    """Name the refuted entry with both its values, and leave it for the second evaluation."""
    if evidence.verdict != REFUTED:
        return evidence
    index, part = place
    values = complex(formula.flat[index]), complex(*found[index])
    experiment.worst_entry = index, values[0]
    is_real = all(abs(each.imag) <= ROUNDING * abs(each.real) for each in values)
    claimed, true = (number(each.real if is_real else each) for each in values)
    which = "" if is_real else ("real part ", "imaginary part ")[part]
    interval = f"({which}{number(evidence.low)} to {number(evidence.high)})"
    truth = f"the exact value is {true}" if evidence.is_exact else f"simulation gives {true} {interval}"
    size = f", so {'it' if is_real else 'that part'} is {error_in_words(evidence)}"
    gives = f"the formula gives {claimed} for {_entry_name(formula.shape, index)}"
    return replace(evidence, note=f"{gives}, but {truth}{size * (evidence.low * evidence.high > 0)}")
