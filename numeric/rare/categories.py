"""Visiting every category of a small discrete draw, and sorting the categories by their effect.

A rare category in the middle of a list is a narrow notch in its standard normal variable, which no search finds. So
each category is tried on the same trials, and those that are rare or move the margin most are put in the tails.
"""

import math

import numpy as np
from scipy.special import ndtr

from numeric.arrays import Floats
from numeric.rare.margin import MarginFunction
from numeric.rare.quantiles import FURTHEST
from numeric.statistics.quantiles import normal_quantile

_FEWEST_TRIALS, _MOST_TRIALS = 12, 96
_MOST_NORMALS = 20_000_000
# Variables up to so many times as wide as the true ones show a category that matters only in a deep fade.
_WIDEST = 6
# A random step finds a category of this probability by itself.
_COMMON = 0.01
# The search over masked draws meets a combination of this probability by itself.
_MET = 1e-4


def _unsorted(probabilities: Floats, starts: Floats, z: Floats) -> Floats:
    """Move each category's interval of probability back to where the generator has it. This keeps z standard normal.

    The arguments are in the sorted order. Each tail is summed from its own end, so that a tiny probability there keeps
    its digits.
    """
    quantiles = np.empty_like(z)
    for side, step in ((z < 0, 1), (z >= 0, -1)):
        widths, tail = probabilities[::step], ndtr(-np.abs(z[side]))
        edges = np.append(0, np.cumsum(widths)[:-1])
        index = edges.searchsorted(tail, "right") - 1
        # Rounding must not carry a value into the next category.
        share = np.clip((tail - edges[index]) / widths[index], 1e-9, 1 - 1e-9)
        quantiles[side] = starts[::step][index] + widths[index] * (share if step > 0 else 1 - share)
    return normal_quantile(quantiles)


def with_sorted_categories(
    margin: MarginFunction, budget: int, rng: np.random.Generator
) -> tuple[MarginFunction, bool]:
    """Return the margin with sorted categories, and whether `budget` trials visited every rare category."""
    budget = min(budget, _MOST_NORMALS // margin.dimensions)
    # Two categories are both in a tail already.
    waiting = {index: kind.masses for index, kind in enumerate(margin.kinds) if len(kind.masses) > 2}
    size = int(np.clip(budget // (sum(map(len, waiting.values())) or 1), _FEWEST_TRIALS, _MOST_TRIALS))
    permutations = {}
    for coordinate in sorted(waiting, key=lambda coordinate: waiting[coordinate].min()):
        if (cost := size * len(waiting[coordinate])) <= budget:
            permutations[coordinate] = _permutation(margin, coordinate, size, rng)
            budget -= cost

    def run(z: Floats) -> Floats:
        z = z.copy()
        for coordinate, permutation in permutations.items():
            z[:, coordinate] = _unsorted(*permutation, z[:, coordinate])
        return margin(z)

    is_complete = all(masses.min() >= _COMMON for index, masses in waiting.items() if index not in permutations)
    return MarginFunction(run, margin.kinds, trials=margin.trials) if permutations else margin, is_complete


def could_hide_a_combination(margin: MarginFunction, seldom: list[int]) -> bool:
    """Categories are visited one draw at a time, so draws that matter only together seem to matter seldom or never."""
    discrete = [kind for coordinate in seldom if (kind := margin.kinds[coordinate]).rarest < 1]
    is_one_small_draw = len(discrete) == 1 and len(discrete[0].masses) > 0
    return not is_one_small_draw and math.prod(kind.rarest for kind in discrete) < _MET


def _permutation(margin: MarginFunction, coordinate: int, size: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    masses = margin.kinds[coordinate].masses
    starts = np.append(0, np.cumsum(masses)[:-1])
    widths = np.geomspace(1, _WIDEST, size)[:, None]
    z = np.tile(np.clip(widths * rng.standard_normal((size, margin.dimensions)), -FURTHEST, FURTHEST), (len(masses), 1))
    z[:, coordinate] = np.repeat(normal_quantile(starts + masses / 2), size)
    margins = margin(z).reshape(len(masses), size)
    # By the logarithm of their ranks, the lowest margins count most, whatever their scale.
    effects = np.log1p(np.sort(margins, axis=None).searchsorted(margins)).mean(axis=1)
    # Counted from its own end, the k-th category has at least 1/(k·(1 + ln K)) of the tail that it completes.
    lower, upper = np.array_split(np.argsort(effects, kind="stable"), 2)
    ends = [
        half[np.argsort(masses[half] * np.arange(1, len(half) + 1), kind="stable")] for half in (lower, upper[::-1])
    ]
    order = np.concatenate([ends[0], ends[1][::-1]])
    return masses[order], starts[order]
