"""The sampling loop: Monte Carlo at one point, in stages, until the evidence is enough."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, RECORDED, REFUTED, Claim, Evidence, Recorded
from crosscheck.judging.batches import largest_batch
from crosscheck.judging.decision import STAGES, inconclusive, wanted_sensitivity
from crosscheck.judging.estimators import Estimator, estimator_for
from crosscheck.judging.estimators.estimator import rows_in
from crosscheck.judging.experiment import Experiment
from crosscheck.judging.independence import IndependenceMonitor
from numeric.errors import BadInput, excerpt
from numeric.expressions.precise import NoValue
from numeric.statistics.dependence import dependence_in_record, worst

_FEWEST_TRIALS = 2048
# The first batches are many and of one size, so that their means show whether the draws are independent.
_FIRST_BATCHES, _SMALL_BATCH = 32, 4096
_OWN_SEED = "the sampler never draws from `rng` and its event never varies, so it may be repeating one batch"
_TRY_BELOW = " (for a rare event, return `Below(values, threshold)` from the sampler)"


def sample(experiment: Experiment, rng: np.random.Generator, alpha: float, precise: bool = False) -> Evidence:
    """The evidence at significance level `alpha`. With `precise`, a refuted point is measured as well as any."""
    monitor = IndependenceMonitor(rng)
    batch, known = largest_batch(experiment, rng)
    size = min(batch, _SMALL_BATCH, 2 ** int(math.log2(_first_goal(experiment.claim, alpha) / 8)))
    drawn = known or experiment.draw(rng, size)
    samples, is_recorded = (drawn.samples, True) if isinstance(drawn, Recorded) else (drawn, False)
    with experiment.blamed():
        form = estimator_for(samples, experiment.kind)
        if is_recorded and not (size := rows_in(samples)):
            raise BadInput(f"`Recorded` takes an array with at least one sample, not {excerpt(samples)}")
        first = form.validated(samples, size)
    try:
        if is_recorded:
            return _from_record(form(experiment, first), size, alpha)
        if evidence := form.direct_evidence(experiment, first, rng, alpha, precise):
            return evidence
        monitor.add(form.columns(first))
        return _in_stages(form(experiment, first), monitor, rng, alpha, precise, batch)
    except NoValue as error:
        return experiment.no_evidence(error, monitor.trials)


def _in_stages(
    estimator: Estimator[Any],
    monitor: IndependenceMonitor,
    rng: np.random.Generator,
    alpha: float,
    precise: bool,
    large: int,
) -> Evidence:
    """The test after each stage could raise a false alarm, so each gets its share of `alpha`."""
    experiment, claim = estimator.experiment, estimator.experiment.claim
    goal, small = _first_goal(claim, alpha), monitor.trials
    estimator.add(estimator.first)
    for stages_left in reversed(range(STAGES)):
        while (count := monitor.trials) < goal:
            size = small if count < _FIRST_BATCHES * small else min(large, -(-(goal - count) // small) * small)
            batch = _next_batch(estimator, rng, min(size, claim.max_trials - count))
            monitor.add(estimator.columns(batch))
            estimator.add(batch)
        evidence = _test(estimator, monitor, alpha / STAGES)
        wanted = wanted_sensitivity(claim, evidence, precise)
        is_settled = evidence.verdict == CONFIRMED or evidence.sensitivity <= wanted or evidence.stuck
        if is_settled or count == claim.max_trials:
            break
        goal = claim.max_trials if stages_left == 1 else _next_goal(experiment, count, evidence.sensitivity / wanted)
    is_event = isinstance(estimator.first, np.ndarray) and estimator.first.dtype == bool
    if is_event and evidence.verdict == INCONCLUSIVE and not evidence.stuck and evidence.simulated < 0.05:
        evidence = replace(evidence, note=evidence.note + _TRY_BELOW)
    return replace(evidence, trials=count, rarest=min(1.0, -math.log(alpha) / count))


def _next_batch(estimator: Estimator[Any], rng: np.random.Generator, size: int) -> object:
    drawn = estimator.experiment.draw(rng, size)
    with estimator.experiment.blamed():
        if not isinstance(estimator, estimator_for(drawn, estimator.experiment.kind)):
            raise BadInput(f"the sampler must return the same form at every call, but changed to {excerpt(drawn)}")
        return estimator.validated(drawn, size)


def _from_record(estimator: Estimator[Any], count: int, alpha: float) -> Evidence:
    """Recorded samples are all that there are, so they get a single test."""
    dependence = worst(map(dependence_in_record, estimator.columns(estimator.first)))
    estimator.add(estimator.first)
    evidence = estimator.evidence(alpha, dependence.inflation)
    if dependence.is_severe:
        evidence = inconclusive(evidence, dependence.cause)
    elif count < 100 and evidence.sensitivity == estimator.experiment.claim.tolerance:
        evidence = inconclusive(evidence, "so few samples, all the same, say nothing of their mean")
    elif evidence.verdict == INCONCLUSIVE and dependence.cause:
        evidence = replace(evidence, note=dependence.cause)
    return replace(evidence, trials=count, rarest=min(1.0, -math.log(alpha) / count), method=RECORDED)


def _test(estimator: Estimator[Any], monitor: IndependenceMonitor, alpha: float) -> Evidence:
    dependence = monitor.dependence()
    evidence = estimator.evidence(alpha, dependence.inflation)
    if dependence.is_severe:
        return inconclusive(evidence, dependence.cause)
    if evidence.verdict == REFUTED and monitor.may_be_one_batch():
        return inconclusive(evidence, _OWN_SEED)
    if evidence.verdict == INCONCLUSIVE and dependence.cause:
        # Once most of a stored set has been resampled, more draws from it add nothing.
        return replace(evidence, note=dependence.cause, stuck=dependence.inflation > 5)
    return evidence


def _first_goal(claim: Claim, alpha: float) -> int:
    """An outcome of probability p is absent from n trials with probability exp(−np)."""
    return min(max(_FEWEST_TRIALS, math.ceil(-math.log(alpha) / claim.rarest)), claim.max_trials)


def _next_goal(experiment: Experiment, count: int, shortfall: float) -> int:
    """`shortfall` is the sensitivity reached over the one wanted, and falls as the square root of the trials."""
    shortfall = min(shortfall, 100) if math.isfinite(shortfall) else 2
    growth = min(max(1.05 * shortfall**2, 1.2), experiment.kind.max_growth)
    return min(int(count * growth), experiment.claim.max_trials)
