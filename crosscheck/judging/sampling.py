"""The sampling loop: Monte Carlo at one point, in stages, until the evidence is enough."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, RECORDED, REFUTED, Claim, Evidence, Recorded
from crosscheck.judging.batches import largest_batch
from crosscheck.judging.curve_scale import curve_scale
from crosscheck.judging.decision import STAGES, inconclusive, wanted_sensitivity
from crosscheck.judging.estimators import Estimator, estimator_for
from crosscheck.judging.estimators.estimator import rows_in
from crosscheck.judging.experiment import Experiment
from crosscheck.judging.independence import IndependenceMonitor
from crosscheck.judging.runs import PlainRun, Run
from crosscheck.judging.steered_runs import ImportanceRun
from crosscheck.judging.steering import Steering
from numeric.errors import BadInput, excerpt
from numeric.expressions.precise import NoValue
from numeric.statistics.dependence import dependence_in_record, worst

_FEWEST_TRIALS, _SMALL_BATCH = 2048, 4096
# Up to so many, plain trials take less time than a search for a better way.
_CHEAP_TRIALS = 4_000_000
_ONE_STANDARD_ERROR = math.erfc(0.5**0.5)
_TRY_BELOW = " (for a rare event, `Below(values, threshold)` shows the search its way)"
_UNDRAWN = "outcomes that were too rare to be drawn add to the mean"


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
        return _in_stages(PlainRun(form(experiment, first), monitor, rng, batch), rng, alpha, precise)
    except NoValue as error:
        return experiment.no_evidence(error, monitor.trials)


def _in_stages(plain: PlainRun, rng: np.random.Generator, alpha: float, precise: bool) -> Evidence:
    """The test after each stage could raise a false alarm, so each gets its share of `alpha`."""
    claim = plain.estimator.experiment.claim
    steering = Steering(plain, plain.columns, rng, _first_goal(claim, alpha)) if plain.columns else None
    run: Run = plain
    goal, stages_left, is_untried = _first_goal(claim, alpha), STAGES, True
    while True:
        run.extend(goal)
        evidence, stages_left = run.evidence(alpha / STAGES), stages_left - 1
        shortfall, is_last = _shortfall(claim, evidence, precise), not stages_left or run.count >= run.most
        needed = run.count * shortfall**2
        if steering and not isinstance(run, ImportanceRun) and not evidence.stuck:
            is_doubted = shortfall <= 1 and steering.finds_undrawn_outcomes(evidence)
            is_slow = shortfall > 1 and (is_last or needed > min(_CHEAP_TRIALS, run.most))
            if is_doubted or (is_slow and is_untried):
                is_untried, before = False, evidence
                if steered := steering.run_for(math.inf if is_doubted else needed):
                    # What importance sampling refutes must pass a second search, so its further tests cost no share.
                    run, goal = steered, steered.first_goal
                    stages_left = STAGES if isinstance(run, ImportanceRun) else max(stages_left, 1)
                    continue
                if is_doubted and steering.is_steerable:
                    evidence = inconclusive(evidence, f"{_UNDRAWN}, and {steering.failure}")
                    break
        if shortfall > 1 and needed > run.most and _takes_the_curves_scale(run, plain, evidence):
            shortfall = _shortfall(claim, evidence := run.evidence(alpha / STAGES), precise)
        if shortfall <= 1 or is_last:
            break
        goal = run.most if stages_left == 1 else run.next_goal(shortfall)
    if not steering or not isinstance(run, ImportanceRun):
        return _with_rarest(_with_advice(evidence, steering, plain), alpha, plain.count)
    evidence = steering.checked_again(evidence, run)
    # A count that refutes was steered only to measure the error, and stands by itself.
    if plain.counts_events and before.verdict == REFUTED != evidence.verdict:
        return _with_rarest(before, alpha, plain.count)
    return _with_rarest(evidence, alpha, steering.searched)


def _shortfall(claim: Claim, evidence: Evidence, precise: bool) -> float:
    """The sensitivity reached over the one wanted. At 1 or less, sampling may stop."""
    if evidence.verdict == CONFIRMED or evidence.stuck:
        return 0.0
    shortfall = evidence.sensitivity / wanted_sensitivity(claim, evidence, precise)
    return shortfall if shortfall < 1e100 else math.inf


def _with_advice(evidence: Evidence, steering: Steering | None, plain: PlainRun) -> Evidence:
    if not steering or not steering.failure or evidence.verdict != INCONCLUSIVE or evidence.stuck:
        return evidence
    is_boolean = plain.counts_events and isinstance(plain.estimator.first, np.ndarray)
    note = ", and ".join(filter(None, [evidence.note, steering.failure]))
    return replace(evidence, note=note + _TRY_BELOW * (is_boolean and steering.is_steerable))


def _with_rarest(evidence: Evidence, alpha: float, plain_trials: int) -> Evidence:
    return replace(evidence, rarest=min(1.0, -math.log(alpha) / plain_trials))


def _takes_the_curves_scale(run: Run, plain: PlainRun, evidence: Evidence) -> bool:
    """Only samples that cancel can make a zero. A small mean of positive ones keeps its relative error."""
    experiment = run.estimator.experiment
    cancels = plain.columns and plain.columns.has_both_signs and evidence.verdict == INCONCLUSIVE and evidence.formula
    if not cancels or run.estimator.curve_scale or not experiment.kind.is_equality:
        return False
    one_error = plain.estimator.evidence(_ONE_STANDARD_ERROR, 1)
    spread = (one_error.high - one_error.low) / 2 * math.sqrt(plain.count)
    run.estimator.curve_scale = curve_scale(experiment, evidence.formula, spread)
    return run.estimator.curve_scale > 0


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
    return _with_rarest(replace(evidence, trials=count, method=RECORDED), alpha, count)


def _first_goal(claim: Claim, alpha: float) -> int:
    """An outcome of probability p is absent from n trials with probability exp(−np)."""
    return min(max(_FEWEST_TRIALS, math.ceil(-math.log(alpha) / claim.rarest)), claim.max_trials)
