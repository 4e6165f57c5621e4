"""Failure regions that draws of weak influence lead to, such as the place of an interferer that is nearly always far.

Subset simulation over all draws follows the strong ones, and never approaches such a region. With those held at
ordinary values, even a tiny change in the margin shows the way.
"""

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.charts import charts_for
from numeric.rare.scouting import Found
from numeric.rare.space import Space
from numeric.rare.splitting import next_level, ordinary_trials
from numeric.rare.walk import Cloud, Walk, joined, wander

# A draw is weak beside another if it changes the margin by less than this share of what the other does.
_WEAK = 0.03
_FEWEST_FAILURES, _FEWEST_PARTICLES, _STEPS = 10, 1000, 4
_FEWEST_SEEDS, _MOST_SWEEPS = 100, 20
# For each particle, and for both runs of the search together.
_TRIALS_A_DECADE = 17


def weak_groups(*tables: Floats) -> list[Indices]:
    """From each table of changes, return up to three nested groups of ever weaker draws.

    The groups are nested because a weak draw can hide a still weaker one.
    """
    found: dict[tuple[int, ...], Indices] = {}
    for changes in tables:
        influence, groups = np.median(changes, axis=1), [np.arange(len(changes))]
        while 0 < len(weaker := np.flatnonzero(influence < _WEAK * influence[groups[-1]].max())) < len(groups[-1]):
            groups.append(weaker)
        found |= {tuple(group): group for group in groups[1:3] + groups[3:][-1:]}
    return list(found.values())


def with_others_ordinary(space: Space, free: Indices, rng: np.random.Generator) -> Space:
    """Return the space of the free draws, with the others held as in a trial of median margin."""
    z = rng.standard_normal((101, space.dimensions))
    return space.restricted(free, z[np.argsort(space(z))[len(z) // 2]])


def failures_with(space: Space, free: Indices, values: Floats, size: int, rng: np.random.Generator) -> Cloud:
    """Return those of `size` trials that fail, when the free draws take these values and the others are drawn anew."""
    z = rng.standard_normal((size, space.dimensions))
    z[:, free] = values[rng.integers(len(values), size=size)]
    margins = space(z)
    return Cloud(z, margins)[margins < 0]


def search_weak_draws(
    space: Space, weak: Indices, least: float, size: int, budget: int, rng: np.random.Generator
) -> Found | None:
    """Run subset simulation over the weak draws alone, down to the probability `least`.

    The weak draws need not cause a failure by themselves, so the strong ones are drawn anew at each level. The level
    that accounts for the largest probability of failure is returned.
    """
    # A search that was cut short would prove nothing, so a small budget takes particles away and no levels.
    size = int(np.clip(budget / (_TRIALS_A_DECADE * -np.log10(least)), _FEWEST_PARTICLES, max(size, _FEWEST_PARTICLES)))
    part, found, chance = with_others_ordinary(space, weak, rng), [], 1.0
    cloud, walks = ordinary_trials(part, size, rng), [Walk(chart) for chart in charts_for(part.normal)]
    while chance > least:
        level = next_level(cloud)
        if not len(seeds := cloud[cloud.margins < level]):
            break
        chance *= len(seeds) / len(cloud)
        path, walks = wander(part, seeds[rng.integers(len(seeds), size=size)], level, walks, _STEPS, rng)
        cloud = _spread_over_categories(part, path[-1], level, rng)
        if len(failures := failures_with(space, weak, cloud.z, size, rng)) >= _FEWEST_FAILURES:
            found.append(Found(chance * len(failures) / size, failures))
        if level == 0:
            break
    return max(found, key=lambda each: each.chance, default=None)


def _spread_over_categories(space: Space, cloud: Cloud, level: float, rng: np.random.Generator) -> Cloud:
    """Where margins are tied, the next level may hold hardly any particles. Gather more until it holds enough."""
    sweeps = [cloud := _with_one_redrawn(space, cloud, level, rng)]
    while len(sweeps) < _MOST_SWEEPS and (cloud.margins < next_level(cloud)).sum() < _FEWEST_SEEDS:
        sweeps.append(_with_one_redrawn(space, sweeps[-1], level, rng))
        cloud = joined(sweeps)
    return cloud


def _with_one_redrawn(space: Space, cloud: Cloud, level: float, rng: np.random.Generator) -> Cloud:
    """Draw one variable of each particle anew, because small steps seldom reach another category of a discrete draw."""
    z = cloud.z.copy()
    z[np.arange(len(z)), rng.integers(space.dimensions, size=len(z))] = rng.standard_normal(len(z))
    margins = space(z)
    is_kept = margins < level
    return Cloud(np.where(is_kept[:, None], z, cloud.z), np.where(is_kept, margins, cloud.margins))
