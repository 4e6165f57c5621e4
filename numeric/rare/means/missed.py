"""Looking for regions that the search from wide proposals has missed, and telling where one could still lie."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from numeric.arrays import Floats
from numeric.rare.categories import could_hide_a_combination
from numeric.rare.estimator import RareEvent
from numeric.rare.generator import Unsteerable
from numeric.rare.margin import margin_function_of
from numeric.rare.means.integrand import Integrand
from numeric.rare.means.tracing import last_margins
from numeric.rare.subset_simulation import Unreached, is_tied

Sampler = Callable[[np.random.Generator, int], object]

_ORDINARY_TRIALS, _AGREEMENT, _MOST_TRIALS = 500, 0.99, 4_000_000
_FIRST_TRIED, _MOST_TRIED, _CHANGE = 100, 2000, 0.01
# Plain trials meet a combination of discrete draws that is this likely.
_MET = 1e-4


@dataclass(frozen=True)
class Guided:
    """What the searches of `Below` found along an event's margin."""

    regions: list[Floats]
    has_idle_draws: bool


def guided_search(
    sampler: Sampler, integrand: Integrand, known: Floats, most_trials: float, rng: np.random.Generator
) -> Guided | None:
    """Return None unless the sampler ends in a comparison that explains its values, at the `known` particles too."""
    function, sign, margin = integrand.function, 1 - 2 * integrand.centre[0], None
    try:
        traced = partial(last_margins, sampler)
        margin = margin_function_of(lambda steered, size: sign * traced(steered, size), rng, function.batch)
        ordinary = rng.standard_normal((_ORDINARY_TRIALS, function.dimensions))
        if is_tied(margin(ordinary)):
            return None
        for z in (ordinary, known[:_ORDINARY_TRIALS]):
            if len(z) and np.mean((margin(z) < 0) == np.isfinite(integrand.log_sizes_at(z))) < _AGREEMENT:
                return None
        event = RareEvent(margin, round(min(most_trials, _MOST_TRIALS)), rng)
    except (Unsteerable, Unreached):
        return None
    finally:
        function.trials += margin.trials if margin else 0
    flat = [index for index in event.flat if not function.kinds[index].discrete]
    is_idle = _could_hold_a_fade(integrand, flat) or could_hide_a_combination(margin, event.seldom)
    return Guided([each.z[np.isfinite(integrand.log_sizes_at(each.z))] for each in event.regions], is_idle)


def has_idle_draws(integrand: Integrand, z: Floats, rng: np.random.Generator) -> bool:
    """Whether draws that never matter at these particles could hold a region that no search finds."""
    z = rng.permutation(z)[:_MOST_TRIED]
    logs = integrand.log_sizes_at(z)

    def matters(index: int, count: int) -> bool:
        redrawn = z[:count].copy()
        redrawn[:, index] = rng.standard_normal(len(redrawn))
        with np.errstate(invalid="ignore"):
            return bool((np.abs(integrand.log_sizes_at(redrawn) - logs[:count]) > _CHANGE).any())

    kinds, idle = integrand.function.kinds, []
    for index in range(len(kinds)):
        if not matters(index, _FIRST_TRIED) and not matters(index, _MOST_TRIED):
            idle.append(index)
            continuous = [each for each in idle if not kinds[each].discrete]
            if _could_hold_a_fade(integrand, continuous) or math.prod(kinds[each].rarest for each in idle) < _MET:
                return True
    return False


def _could_hold_a_fade(integrand: Integrand, continuous: list[int]) -> bool:
    """A fade takes two draws, or the phase of a second ray. One alone may be the unused half of a complex noise."""
    return len(continuous) > 1 or any(integrand.function.kinds[index].uniform for index in continuous)
