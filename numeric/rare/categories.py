"""Visiting every category of a small discrete draw, and sorting the categories by their effect.

A rare category in the middle of a list is a narrow notch in its score, which no search finds. So each category is
tried on the same trials, and those that are rare or move the margin most are put in the tails of the score.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from numeric.rare.quantiles import FURTHEST, Array
from numeric.rare.space import Space
from numeric.statistics.quantiles import normal_quantile

_FEWEST_TRIALS, _MOST_TRIALS = 12, 96
_MOST_SCORES = 20_000_000
# Scores up to so many times as wide as the true ones show a category that matters only in a deep fade.
_WIDEST = 6
# A random step finds a category of this chance by itself.
_COMMON = 0.01
# The search through idle draws meets a combination of this chance by itself.
_MET = 1e-4


@dataclass(frozen=True)
class _Permutation:
    """Moves each category's interval of probability to a new place. That keeps a score standard normal."""

    chances: Array
    starts: Array
    """Of the intervals, as the generator has them. Both arrays are in the new order."""

    def restored(self, z: Array) -> Array:
        """Each tail is summed from its own end, so that a tiny chance there keeps its digits."""
        quantiles = np.empty_like(z)
        for side, step in ((z < 0, 1), (z >= 0, -1)):
            chances, starts, tail = self.chances[::step], self.starts[::step], ndtr(-np.abs(z[side]))
            edges = np.append(0, np.cumsum(chances)[:-1])
            index = edges.searchsorted(tail, "right") - 1
            # Rounding must not carry a score into the next category.
            share = np.clip((tail - edges[index]) / chances[index], 1e-9, 1 - 1e-9)
            quantiles[side] = starts[index] + chances[index] * (share if step > 0 else 1 - share)
        return normal_quantile(quantiles)


def with_sorted_categories(space: Space, budget: int, rng: np.random.Generator) -> tuple[Space, bool]:
    """The same sampler, and whether `budget` trials were enough to visit every rare category."""
    budget = min(budget, _MOST_SCORES // space.dimensions)
    # Two categories are both in a tail already.
    waiting = {
        index: use.chances for index, use in enumerate(space.uses) if use.chances is not None and len(use.chances) > 2
    }
    size = int(np.clip(budget // (sum(map(len, waiting.values())) or 1), _FEWEST_TRIALS, _MOST_TRIALS))
    permutations = {}
    for coordinate in sorted(waiting, key=lambda coordinate: waiting[coordinate].min()):
        if (cost := size * len(waiting[coordinate])) <= budget:
            permutations[coordinate] = _permutation(space, coordinate, waiting.pop(coordinate), size, rng)
            budget -= cost

    def run(z: Array) -> Array:
        z = z.copy()
        for coordinate, permutation in permutations.items():
            z[:, coordinate] = permutation.restored(z[:, coordinate])
        return space(z)

    is_complete = all(chances.min() >= _COMMON for chances in waiting.values())
    return Space(run, space.uses, trials=space.trials) if permutations else space, is_complete


def could_hide_a_combination(space: Space, idle: list[int]) -> bool:
    """Categories are visited one draw at a time, so draws that matter only together seem to matter seldom or never."""
    discrete = [use for coordinate in idle if (use := space.uses[coordinate]).rarest < 1]
    is_one_small_draw = len(discrete) == 1 and discrete[0].chances is not None
    return not is_one_small_draw and math.prod(use.rarest for use in discrete) < _MET


def _permutation(space: Space, coordinate: int, chances: Array, size: int, rng: np.random.Generator) -> _Permutation:
    starts = np.append(0, np.cumsum(chances)[:-1])
    widths = np.geomspace(1, _WIDEST, size)[:, None]
    z = np.tile(np.clip(widths * rng.standard_normal((size, space.dimensions)), -FURTHEST, FURTHEST), (len(chances), 1))
    z[:, coordinate] = np.repeat(normal_quantile(starts + chances / 2), size)
    margins = space(z).reshape(len(chances), size)
    # By the logarithm of their ranks, the lowest margins count most, whatever their scale.
    effects = np.log1p(np.sort(margins, axis=None).searchsorted(margins)).mean(axis=1)
    # Counted from its own end, the k-th category has at least 1/(k·(1 + ln K)) of the tail that it completes.
    lower, upper = np.array_split(np.argsort(effects, kind="stable"), 2)
    lower, upper = (
        half[np.argsort(chances[half] * np.arange(1, len(half) + 1), kind="stable")] for half in (lower, upper[::-1])
    )
    order = np.concatenate([lower, upper[::-1]])
    return _Permutation(chances[order], starts[order])
