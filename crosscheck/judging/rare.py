"""Comparing a formula with the chance of an event that is too rare to count."""

import math
from dataclasses import replace

import numpy as np

from crosscheck.claim import CONFIRMED, REFUTED, Claim
from crosscheck.evidence import STEERED, Evidence
from crosscheck.judging.probe import Probe
from crosscheck.judging.weighing import LOOKS, POWER_MISS, side_of, spoilt, wanted_sensitivity, weigh
from crosscheck.samples import Below
from crosscheck.text import number
from numeric.expressions.precise import NoValue
from numeric.rare.categories import could_hide_a_combination, with_sorted_categories
from numeric.rare.estimator import RareEvent
from numeric.rare.generator import Unsteerable
from numeric.rare.second_search import second_estimates
from numeric.rare.space import Space, space_of
from numeric.rare.splitting import Unreached
from numeric.statistics.quantiles import critical_value

_COMMON, _CHEAP_COUNT = 0.05, 4_000_000
_IDLE = "Some draws never changed the values, so a very narrow way into the event through them could be missed."
_UNVISITED = "The discrete draws have too many categories to visit them all, so a rare one could be missed."
_HIDDEN = (
    "the formula is above the chance that was found, but a rare category of the discrete draws, or a rare combination "
    "of them, was not visited and could make up the difference; check each as a claim of its own, and leave out draws "
    "that do not matter"
)
_LOST = (
    "the event has a way in that its values give no sign of, and that could not be measured; "
    "check each way in as a claim of its own"
)


def steering_for(probe: Probe, first: Below, rng: np.random.Generator, miss: float) -> Space | None:
    """None where the event is simply counted."""
    events = first.values < first.threshold
    needed = _trials_to_count(probe.claim, float(events.mean()), miss) if events.sum() >= 5 else math.inf
    if events.mean() > _COMMON or needed < min(_CHEAP_COUNT, probe.claim.max_trials / 2):
        return None
    try:
        return space_of(probe.margins, rng)
    except Unsteerable as error:
        if needed < probe.claim.max_trials:
            return None
        raise _refusal(probe, error) from None


def rare_evidence(probe: Probe, space: Space, rng: np.random.Generator, miss: float, sharp: bool) -> Evidence:
    try:
        evidence = _steered(probe, space, rng, miss / LOOKS, sharp)
        if _could_refute(probe.claim, evidence):
            evidence = _checked_again(probe.claim, evidence, replace(space, trials=0), rng)
    except Unreached as error:
        evidence = replace(probe.no_evidence(NoValue(str(error)), 0), formula=probe.real_formula())
    except Unsteerable as error:
        raise _refusal(probe, error) from None
    return replace(evidence, trials=space.trials, method=STEERED)


def _steered(probe: Probe, space: Space, rng: np.random.Generator, miss: float, sharp: bool) -> Evidence:
    claim, formula = probe.claim, probe.real_formula()
    sorted_space, has_visited_all = with_sorted_categories(space, claim.max_trials // 10, rng)
    event, unseen = RareEvent(sorted_space, claim.max_trials, rng), claim.tolerance / 2
    # The first look is a rough one, which settles a gross error or a loose bound.
    rel_error, share = max(claim.tolerance, 0.1) / _errors_to_catch(miss) / 1.2, max(unseen, 0.05)
    for _ in range(LOOKS):
        event.refine(rel_error, share)
        reading = event.reading(unseen)
        # Weights are capped and families are watched, so no tail is left for the skewness to warn of.
        evidence = weigh(probe, formula, reading, miss, least_support=1e-9)
        wanted = wanted_sensitivity(claim, evidence, sharp)
        if evidence.verdict == CONFIRMED or evidence.sensitivity <= wanted or event.is_spent:
            break
        rel_error, share = min(0.85 * rel_error, wanted / _errors_to_catch(miss) / 1.2), unseen
    evidence = replace(evidence, caveat=_IDLE * bool(event.idle) if has_visited_all else _UNVISITED)
    # Both searches would miss such a way in, and it can only add to the chance.
    could_be_more = not has_visited_all or could_hide_a_combination(space, event.idle)
    if could_be_more and _could_refute(claim, evidence) and formula > evidence.simulated:
        return spoilt(evidence, _HIDDEN)
    return spoilt(evidence, _LOST) if event.has_lost_a_way_in(unseen / 2) else evidence


def _could_refute(claim: Claim, evidence: Evidence) -> bool:
    """An asymptote may be off by its tolerance."""
    is_near = abs(evidence.formula - evidence.simulated) <= claim.tolerance * evidence.simulated
    return evidence.verdict == REFUTED and not (claim.kind == "asymptote" and is_near)


def _checked_again(claim: Claim, evidence: Evidence, space: Space, rng: np.random.Generator) -> Evidence:
    """A refutation stands only if an independent search agrees with the first, and rules out the formula too."""
    first = f"a first search gives {number(evidence.simulated)} against the formula's {number(evidence.formula)}"
    outcome = "did not measure the event"
    space, _ = with_sorted_categories(space, claim.max_trials // 10, rng)
    for second in second_estimates(space, claim.max_trials, rng):
        found = f"gives {number(second.value)} ({number(second.low)} to {number(second.high)})"
        if second.low > evidence.high or second.high < evidence.low:
            return spoilt(evidence, f"{first}, but an independent search {found}, so the two searches disagree")
        is_same_side = (second.value > evidence.formula) == (evidence.simulated > evidence.formula)
        if is_same_side and side_of(claim.kind, evidence.formula, second.low, second.high) == REFUTED:
            return evidence
        outcome = f"{found}, which does not rule out the formula"
    return spoilt(evidence, f"{first}, but an independent search {outcome}; a larger `max_trials` may settle it")


def _errors_to_catch(miss: float) -> float:
    """The sensitivity, in standard errors."""
    return critical_value(miss) + critical_value(2 * POWER_MISS)


def _trials_to_count(claim: Claim, chance: float, miss: float) -> float:
    return (_errors_to_catch(miss / LOOKS) / claim.tolerance) ** 2 * (1 - chance) / chance


def _refusal(probe: Probe, error: Unsteerable) -> Exception:
    return probe.fault(f"the event is too rare to count, and `Below` cannot steer the sampler: {error}")
