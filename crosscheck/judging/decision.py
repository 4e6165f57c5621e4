"""The decision at one point: a hypothesis test of the formula, and the smallest error that the test would detect."""

import math
from dataclasses import replace

import numpy as np

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, KINDS, REFUTED, Claim, Evidence, Kind
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats, Reals
from numeric.statistics.accumulator import MeanEstimate

Interval = tuple[Reals, Reals]

BETA = 1e-3
"""The probability of a type II error: an error counts as detectable if it is overlooked no more often than this."""
MIN_EFFECTIVE_SIZE = 100
ROUNDING = 1e-12
STAGES = 8
NO_INTERVAL = "no confidence interval could be computed that passes its checks"
_NEAR_ZERO = (
    "Near a zero of the curve, an error is relative to the curve's size or the samples' standard deviation, "
    "whichever is less."
)
# A refuted point goes on until the size of the error is clear, too.
_REFUTED_SENSITIVITY = 0.25


def decide(
    experiment: Experiment,
    formula: float,
    estimate: MeanEstimate,
    alpha: float,
    least_size: float = MIN_EFFECTIVE_SIZE,
    curve_scale: float = 0.0,
) -> Evidence:
    """Test the formula against the estimate's confidence interval, at significance level `alpha`.

    An error is relative to the formula, or to `curve_scale` if that is larger.
    """
    moments, value = estimate.moments, estimate.value
    if moments.events is None and value and estimate.stderr + estimate.slack <= ROUNDING * abs(value):
        return constant_evidence(experiment, formula, estimate)
    interval = estimate.interval(alpha)
    if moments.events is None and not estimate.effective_size >= least_size:
        evidence = experiment.evidence(formula, value, interval, moments.count, math.inf, INCONCLUSIVE)
        return replace(evidence, note="too few samples carry the variance for an interval to be trusted")
    # A formula of 0 has no relative error, so there the samples' standard deviation is the scale.
    spread = estimate.stderr * math.sqrt(moments.count) if moments.events is None and not formula else 0
    error, tolerance = detectable_error(estimate, alpha), experiment.claim.tolerance
    verdict, sensitivity = verdicts(experiment.kind, tolerance, formula, value, interval, error, curve_scale or spread)
    evidence = experiment.evidence(formula, value, interval, moments.count, float(sensitivity), str(verdict))
    if interval == (-math.inf, math.inf):
        return inconclusive(evidence, NO_INTERVAL)
    if verdict == CONFIRMED and formula == 0 and experiment.kind.is_equality:
        return replace(
            evidence, caveat="Where the formula is 0, an error is relative to the samples' standard deviation."
        )
    if verdict == CONFIRMED and curve_scale > abs(formula):
        return replace(evidence, caveat=_NEAR_ZERO)
    is_short = verdict == INCONCLUSIVE and moments.events is not None
    return replace(evidence, note=f"{round(moments.events or 0):,} events are too few") if is_short else evidence


def verdicts(
    kind: Kind, tolerance: float, formula: Reals, found: Reals, interval: Interval, error: Reals, least_scale: float = 0
) -> tuple[Array, Floats]:
    """The verdict and the sensitivity, for one point or for arrays of them. `error` is the detectable one."""
    tested = kind.test(formula, *interval, tolerance)
    scale = np.where(tested == REFUTED, np.abs(found), np.maximum(np.abs(formula), least_scale))
    with np.errstate(all="ignore"):
        sensitivity = np.where(scale > 0, error / scale, np.inf)
    is_precise = (sensitivity <= tolerance) & kind.is_precision_enough
    return np.where((tested == INCONCLUSIVE) & is_precise, CONFIRMED, tested), sensitivity


def detectable_error(estimate: MeanEstimate, alpha: float) -> float:
    """The smallest error that the test detects with probability 1 − `BETA`."""
    widths = (high - low for low, high in map(estimate.interval, (alpha, 2 * BETA)))
    return sum(widths) / 2


def wanted_sensitivity(claim: Claim, evidence: Evidence, precise: bool) -> float:
    """The sensitivity at which sampling may stop."""
    wanted = KINDS[claim.kind].wanted_sensitivity(claim, evidence)
    return max(wanted, _REFUTED_SENSITIVITY) if evidence.verdict == REFUTED and not precise else wanted


def inconclusive(evidence: Evidence, cause: str) -> Evidence:
    """The same evidence without its interval, for a cause that more trials would not remove."""
    return replace(
        evidence, low=-math.inf, high=math.inf, sensitivity=math.inf, verdict=INCONCLUSIVE, note=cause, stuck=True
    )


def constant_evidence(experiment: Experiment, formula: float, estimate: MeanEstimate) -> Evidence:
    """Samples that never vary give no interval, and say nothing of errors below the tolerance."""
    value, tolerance = estimate.value, experiment.claim.tolerance
    reach = tolerance * abs(value) * experiment.kind.is_precision_enough
    interval = value - reach, value + reach
    verdict = REFUTED if experiment.kind.test(formula, *interval, tolerance) == REFUTED else CONFIRMED
    return experiment.evidence(formula, value, interval, estimate.moments.count, tolerance, verdict)
