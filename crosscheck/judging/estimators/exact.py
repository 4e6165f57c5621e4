"""Comparing a formula with a value that needed no sampling."""

import cmath
import sys
from contextlib import suppress

import numpy as np

from crosscheck.claims import CONFIRMED, FORMULA_ERROR, REFUTED, Evidence, Exact
from crosscheck.judging.decision import ROUNDING
from crosscheck.judging.estimators.complex_mean import complex_exact_evidence
from crosscheck.judging.estimators.estimator import Estimator
from crosscheck.judging.estimators.matrix_mean import exact_matrix_evidence
from crosscheck.judging.experiment import Experiment, real_value
from numeric.arrays import Array
from numeric.errors import BadInput, excerpt
from numeric.expressions.precise import NoValue

_AS_GOOD_AS_ZERO = 1e-40


class ExactEstimator(Estimator[Exact]):
    form = Exact

    @staticmethod
    def validated(samples: Exact, size: int) -> Exact:
        if not cmath.isfinite(_as_number(samples.value)) and _as_array(samples.value) is None:
            raise BadInput(f"the sampler's exact value is {excerpt(samples.value)}, and must be one finite number")
        return samples

    @classmethod
    def direct_evidence(
        cls, experiment: Experiment, first: Exact, rng: np.random.Generator, alpha: float, precise: bool
    ) -> Evidence:
        value = _as_number(first.value)
        if cmath.isnan(value) and (array := _as_array(first.value)) is not None:
            return exact_matrix_evidence(experiment, array)
        return complex_exact_evidence(experiment, value) if value.imag else _real_evidence(experiment, value.real)


def _as_number(value: complex) -> complex:
    with suppress(TypeError, ValueError):
        return complex(value.item() if isinstance(value, np.ndarray) and not np.ma.is_masked(value) else value)
    return cmath.nan


def _as_array(value: object) -> Array | None:
    """A vector or a matrix of finite numbers, or None for anything else."""
    with suppress(TypeError, ValueError):
        array = np.array(value, dtype=complex)
        if array.ndim in (1, 2) and array.size and np.isfinite(array).all() and not np.ma.is_masked(value):
            return array
    return None


def _real_evidence(experiment: Experiment, value: float) -> Evidence:
    """An equality may be off by the claim's tolerance; a bound by rounding alone."""
    allowed = experiment.claim.tolerance if experiment.kind.is_equality else ROUNDING
    formula = experiment.real_formula(_AS_GOOD_AS_ZERO * (abs(value) or 1))
    if max(abs(value), abs(formula)) < sys.float_info.min and (value or formula or _underflows(experiment)):
        raise NoValue("the values are too small for a double; compare their logarithms")
    margin = allowed * abs(value)
    if formula and experiment.is_symbolic and abs(abs(formula - value) - margin) < FORMULA_ERROR * abs(value):
        # Ten digits do not settle it. A formula that rests on a function in doubles has no more to give.
        with suppress(BadInput):
            formula = real_value(experiment.problem().in_mpmath(17))
    verdict = (
        REFUTED
        if experiment.kind.test(formula, value - margin, value + margin, experiment.claim.tolerance, 0) == REFUTED
        else CONFIRMED
    )
    return experiment.evidence(formula, value, (value, value), 0, allowed, verdict)


def _underflows(experiment: Experiment) -> bool:
    with suppress(NoValue):
        return experiment.is_symbolic and bool(experiment.problem().in_doubles().underflow)
    return False
