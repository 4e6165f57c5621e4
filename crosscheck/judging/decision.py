"""The decision at one point: a hypothesis test of the formula, and the smallest error that the test would detect."""

import math
from dataclasses import replace

import numpy as np

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, REFUTED, Claim, Evidence, Kind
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
# A refuted point goes on until the size of the error is clear, too.
_REFUTED_SENSITIVITY = 0.25


def decide(
    experiment: Experiment, formula: float, estimate: MeanEstimate, alpha: float, least_size: float = MIN_EFFECTIVE_SIZE
) -> Evidence:
    """Test the formula against the estimate's confidence interval, at significance level `alpha`."""
    moments, value = estimate.moments, estimate.value
    if moments.events is None and value and estimate.stderr + estimate.slack <= ROUNDING * abs(value):
        return constant_evidence(experiment, formula, estimate)
    interval = estimate.interval(alpha)
    if moments.events is None and not estimate.effective_size >= least_size:
        evidence = experiment.evidence(formula, value, interval, moments.count, math.inf, INCONCLUSIVE)
        return replace(evidence, note="too few samples carry the variance for an interval to be trusted")
    # A formula of 0 has no relative error, so there the samples' standard deviation is the scale.
    spread = estimate.stderr * math.sqrt(moments.count) if moments.events is None else 0
    error, tolerance = detectable_error(estimate, alpha), experiment.claim.tolerance
    verdict, sensitivity = verdicts(experiment.kind, tolerance, formula, value, interval, error, spread)
    evidence = experiment.evidence(formula, value, interval, moments.count, float(sensitivity), str(verdict))
    if interval == (-math.inf, math.inf):
        return inconclusive(evidence, NO_INTERVAL)
    if verdict == CONFIRMED and formula == 0 and experiment.kind.is_equality:
        return replace(
            evidence, caveat="Where the formula is 0, an error is relative to the samples' standard deviation."
        )
    is_short = verdict == INCONCLUSIVE and moments.events is not None
    return replace(evidence, note=f"{round(moments.events or 0):,} events are too few") if is_short else evidence


def verdicts(
    kind: Kind, tolerance: float, formula: Reals, found: Reals, interval: Interval, error: Reals, spread: float = 0
) -> tuple[Array, Floats]:
    """The verdict and the sensitivity, for one point or for arrays of them. `error` is the detectable one."""
    tested = kind.test(formula, *interval)
    scale = np.where(tested == REFUTED, np.abs(found), np.where(formula, np.abs(formula), spread))
    with np.errstate(all="ignore"):
        sensitivity = np.where(scale > 0, error / scale, np.inf)
    return np.where((tested == INCONCLUSIVE) & (sensitivity <= tolerance), CONFIRMED, tested), sensitivity


def detectable_error(estimate: MeanEstimate, alpha: float) -> float:
    """The smallest error that the test detects with probability 1 − `BETA`."""
    widths = (high - low for low, high in map(estimate.interval, (alpha, 2 * BETA)))
    return sum(widths) / 2


def wanted_sensitivity(claim: Claim, evidence: Evidence, precise: bool) -> float:
    """The sensitivity at which sampling may stop."""
    return (
        max(claim.tolerance, _REFUTED_SENSITIVITY) if evidence.verdict == REFUTED and not precise else claim.tolerance
    )


def inconclusive(evidence: Evidence, cause: str) -> Evidence:
    """The same evidence without its interval, for a cause that more trials would not remove."""
    return replace(
        evidence, low=-math.inf, high=math.inf, sensitivity=math.inf, verdict=INCONCLUSIVE, note=cause, stuck=True
    )


def constant_evidence(experiment: Experiment, formula: float, estimate: MeanEstimate) -> Evidence:
    """Samples that never vary give no interval, and say nothing of errors below the tolerance."""
    value, tolerance = estimate.value, experiment.claim.tolerance
    interval = value - tolerance * abs(value), value + tolerance * abs(value)
    verdict = REFUTED if experiment.kind.test(formula, *interval) == REFUTED else CONFIRMED
    return experiment.evidence(formula, value, interval, estimate.moments.count, tolerance, verdict)
