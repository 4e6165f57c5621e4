"""Comparing a formula with the probability of an event that is too rare to count."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crosscheck.claims import CONFIRMED, REFUTED, STEERED, Below, Claim, Evidence, number
from crosscheck.judging import progress
from crosscheck.judging.decision import BETA, STAGES, decide, inconclusive, wanted_sensitivity
from crosscheck.judging.estimators.estimator import Estimator, checked_column
from crosscheck.judging.estimators.mean import MeanEstimator
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats, Indices
from numeric.errors import BadInput
from numeric.expressions.precise import NoValue
from numeric.rare.categories import could_hide_a_combination, with_sorted_categories
from numeric.rare.estimator import RareEvent
from numeric.rare.generator import Unsteerable
from numeric.rare.margin import MarginFunction, margin_function_of
from numeric.rare.second_search import second_estimates
from numeric.rare.subset_simulation import Unreached, is_tied
from numeric.statistics.quantiles import critical_value

_COMMON, _CHEAP_COUNT = 0.05, 4_000_000
_FLAT_CAVEAT = (
    "Some draws never changed the values, or changed them only in jumps, so a very narrow failure region in those "
    "draws could be missed."
)
_FLAT = (
    "the formula is above the probability that was found, but some draws never changed the values, or changed them "
    "only in jumps, and a narrow failure region in those draws could make up the difference; leave out draws that do "
    "not matter, and draw discrete states with `rng.choice`"
)
_ROUNDED = (
    "rounding in the sampler decides the event, as its values move in steps at the threshold; avoid differences such "
    "as 1 - u, for example with `np.log1p` or `rng.exponential`"
)
_UNVISITED = "The discrete draws have too many categories to visit them all, so a rare one could be missed."
_HIDDEN = (
    "the formula is above the probability that was found, but a rare category of the discrete draws, or a rare "
    "combination of them, was not visited and could make up the difference; check each as a claim of its own, and "
    "leave out draws that do not matter"
)
_UNMEASURED = (
    "a failure region was found that the values give no sign of, and it could not be measured; "
    "check each failure region as a claim of its own"
)


class RareEventEstimator(Estimator[Below]):
    """Counts a common event, and estimates a rare one by importance sampling."""

    form = Below

    def __init__(self, experiment: Experiment, first: Below) -> None:
        super().__init__(experiment, first)
        self._counted = MeanEstimator(experiment, *self.columns(first))

    @staticmethod
    def validated(below: Below, size: int) -> Below:
        if not np.ndim(below.values) and not np.ndim(below.threshold):
            raise BadInput(f"`Below` needs one sample a trial, shape ({size},), on at least one side")
        sides = (each if np.ndim(each) else np.full(size, each) for each in (below.values, below.threshold))
        values, threshold = (checked_column(each, size, real=True, infinite=True) for each in sides)
        if values.dtype == bool:
            raise BadInput("`Below` takes the values themselves, such as the SNR, and not whether they are below")
        return Below(values, threshold)

    @staticmethod
    def columns(samples: Below) -> list[Array]:
        return [samples.values < samples.threshold]

    @classmethod
    def direct_evidence(
        cls, experiment: Experiment, first: Below, rng: np.random.Generator, alpha: float, precise: bool
    ) -> Evidence | None:
        (events,), claim = cls.columns(first), experiment.claim
        needed = _trials_to_count(claim, float(events.mean()), alpha) if events.sum() >= 5 else math.inf
        if events.mean() > _COMMON or needed < min(_CHEAP_COUNT, claim.max_trials / 2):
            return None
        # It is then steered as a boolean event is.
        if is_tied(np.nan_to_num(first.values) / 2 - np.nan_to_num(first.threshold) / 2):
            return None
        margin = None
        progress.drawn(0, progress.A_SEARCH)
        try:
            # The first batch fitted in memory.
            margin = margin_function_of(partial(_margins, experiment), rng, batch=len(events))
            evidence = _steered(experiment, margin, rng, alpha / STAGES, precise)
        except Unreached as error:
            evidence = replace(experiment.no_evidence(NoValue(str(error)), 0), formula=experiment.real_formula())
        except Unsteerable as error:
            if margin is None and needed < claim.max_trials:
                return None
            cause = f"the event is too rare to count, and `Below` cannot steer the sampler: {error}"
            raise experiment.fault(cause) from None
        return replace(evidence, trials=margin.trials if margin else 0, method=STEERED)

    def add(self, samples: Below) -> None:
        self._counted.add(*self.columns(samples))

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        return self._counted.evidence(alpha, inflation)

    @staticmethod
    def rows(samples: Below) -> Floats:
        margins = np.subtract(samples.values, samples.threshold, dtype=float)
        return np.where(np.isnan(margins), np.nan, margins < 0)[..., None]

    def for_rows(self) -> Estimator[Any]:
        return self._counted.for_rows()


def _margins(experiment: Experiment, rng: np.random.Generator, size: int) -> Floats:
    """Return the margins, which are negative in the event.

    Against a random threshold they are relative, or a fade of both sides would pass for progress.
    """
    below = experiment.draw(rng, size)
    progress.drawn(size, 0)
    if isinstance(below, Below):
        values, threshold = (np.asarray(each, dtype=float) for each in (below.values, below.threshold))
        is_scale = (threshold > 0) & (threshold < math.inf)
        scale = np.where(is_scale, threshold, 1) if values.ndim and threshold.ndim else 1
        if (margins := (values - threshold) / scale).shape == (size,):
            return margins
    raise experiment.fault(f"the sampler must return `Below` at every call, with values of shape ({size},)")


def _steered(
    experiment: Experiment, margin: MarginFunction, rng: np.random.Generator, alpha: float, precise: bool
) -> Evidence:
    claim, formula = experiment.claim, experiment.real_formula()
    sorted_margin, has_visited_all = with_sorted_categories(margin, claim.max_trials // 10, rng)
    event, unseen = RareEvent(sorted_margin, claim.max_trials, rng), claim.tolerance / 2
    # The first look is a rough one, which settles a gross error or a loose bound.
    rel_error, share = max(claim.tolerance, 0.1) / _errors_to_catch(alpha) / 1.2, max(unseen, 0.05)
    for _ in range(STAGES):
        event.refine(rel_error, share)
        estimate = event.estimate(unseen)
        # Weights are capped and the sizes of families are checked, so no tail is left for the skewness to warn of.
        evidence = decide(experiment, formula, estimate, alpha, least_size=1e-9)
        wanted = wanted_sensitivity(claim, evidence, precise)
        if evidence.verdict == CONFIRMED or evidence.sensitivity <= wanted or event.is_spent:
            break
        rel_error, share = min(0.85 * rel_error, wanted / _errors_to_catch(alpha) / 1.2), unseen
    evidence = replace(evidence, caveat=_FLAT_CAVEAT * bool(event.flat) if has_visited_all else _UNVISITED)
    could_refute = experiment.kind.could_refute(claim, evidence)
    # An error far below the tolerance can refute a formula, but only a larger one can wrongly confirm it.
    if event.rounding > claim.tolerance / (10 if could_refute else 1):
        return inconclusive(evidence, _ROUNDED)
    # A failure region that both searches miss can only add to the probability.
    if could_refute and formula > evidence.simulated:
        if not has_visited_all or could_hide_a_combination(margin, event.seldom):
            return inconclusive(evidence, _HIDDEN)
        if any(not len(margin.kinds[coordinate].masses) for coordinate in event.flat):
            return inconclusive(evidence, _FLAT)
    if event.has_unmeasured_region(unseen / 2):
        return inconclusive(evidence, _UNMEASURED)
    return _checked_again(experiment, evidence, margin, event.weak, rng) if could_refute else evidence


def _checked_again(
    experiment: Experiment, evidence: Evidence, margin: MarginFunction, weak: list[Indices], rng: np.random.Generator
) -> Evidence:
    """A refutation stands only if an independent search agrees with the first, and rules out the formula too."""
    first = f"a first search gives {number(evidence.simulated)} against the formula's {number(evidence.formula)}"
    claim, outcome = experiment.claim, "did not measure the event"
    margin, _ = with_sorted_categories(replace(margin, trials=0), claim.max_trials // 10, rng)
    for second in second_estimates(margin, claim.max_trials, rng, weak):
        found = f"gives {number(second.value)} ({number(second.low)} to {number(second.high)})"
        if second.low > evidence.high or second.high < evidence.low:
            return inconclusive(evidence, f"{first}, but an independent search {found}, so the two searches disagree")
        is_same_side = (second.value > evidence.formula) == (evidence.simulated > evidence.formula)
        if is_same_side and experiment.kind.test(evidence.formula, second.low, second.high, claim.tolerance) == REFUTED:
            return evidence
        outcome = f"{found}, which does not rule out the formula"
    return inconclusive(evidence, f"{first}, but an independent search {outcome}; a larger `max_trials` may settle it")


def _errors_to_catch(alpha: float) -> float:
    """Return the smallest detectable error, in standard errors."""
    return critical_value(alpha) + critical_value(2 * BETA)


def _trials_to_count(claim: Claim, probability: float, alpha: float) -> float:
    return (_errors_to_catch(alpha / STAGES) / claim.tolerance) ** 2 * (1 - probability) / probability
