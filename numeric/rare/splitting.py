"""Down to the event by levels of the margin: a pilot fixes them, and families of trials then descend them.

Subset simulation (Au and Beck, 2001), in the form with fixed levels that makes each family an independent, unbiased
estimate (Botev and Kroese, 2012).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from numeric.rare.charts import Chart
from numeric.rare.space import Space
from numeric.rare.walk import Cloud, Walk, joined, wander

_SHARE_A_LEVEL = 0.2
_MEMORY, _MOST_STEPS = 0.35, 16
LEAST_CHANCE = 1e-100


class Unreached(Exception):
    """There is no sound way down to the event. The message says why."""


@dataclass(frozen=True)
class Rung:
    level: float
    copies: int
    """How many trials each one below the level becomes: itself, and those along its walk."""
    walks: Sequence[Walk]
    steps: int
    """Between one copy and the next."""


@dataclass(frozen=True)
class Ladder:
    rungs: list[Rung]
    chance: float
    """A rough estimate."""
    cloud: Cloud
    """Trials in the event."""
    walks: Sequence[Walk]


def ladder_to_event(
    space: Space, charts: list[Chart], size: int, most_trials: int, rng: np.random.Generator, start: Cloud | None = None
) -> Ladder:
    cloud, walks, chance = start or ordinary_trials(space, size, rng), [Walk(chart) for chart in charts], 1.0
    rungs: list[Rung] = []
    steps = 2
    while True:
        level = next_level(cloud)
        seeds = cloud[cloud.margins < level]
        if not len(seeds):
            raise Unreached(
                f"the values stop falling short of the threshold, at a chance of about {chance:.0e}; either the event "
                "cannot happen, or the values are flat there and give no sign of how near it is"
            )
        chance *= len(seeds) / len(cloud)
        if level == 0:
            return Ladder(rungs, chance, seeds, walks)
        if chance < LEAST_CHANCE or space.trials > most_trials:
            limit = "the search ends" if chance < LEAST_CHANCE else "it takes a larger `max_trials` to go on"
            raise Unreached(f"the event was not reached at a chance of about {chance:.0e}, where {limit}")
        copies = max(2, round(size / len(seeds)))
        path, walks = wander(space, seeds, level, walks, (copies - 1) * steps, rng)
        rungs.append(Rung(level, copies, walks, steps))
        path = [seeds, *path][::steps]
        cloud, steps = joined(path), _steps_to_forget(path[-2], path[-1], steps)


def descend(space: Space, ladder: Ladder, size: int, rng: np.random.Generator) -> tuple[Cloud, NDArray[np.intp], float]:
    """The trials that reach the event, the family of each among `size`, and the chance that each stands for."""
    undefined = space.undefined
    cloud, families, weight = ordinary_trials(space, size, rng), np.arange(size), 1.0
    for rung in ladder.rungs:
        kept = cloud.margins < rung.level
        # A way in that the pilot missed makes the crowd swell. Thinning it at random leaves the mean as it is.
        if (crowding := int(kept.sum()) * rung.copies / size) > 2:
            kept &= rng.random(len(kept)) < 1 / crowding
            weight *= crowding
        path = [walkers := cloud[kept]]
        if not kept.any():
            return walkers, families[kept], weight
        for index in range(1, (rung.copies - 1) * rung.steps + 1):
            walkers, _ = rung.walks[index % len(rung.walks)].step(space, walkers, rung.level, rng)
            path += [walkers] * (index % rung.steps == 0)
        cloud, families, weight = joined(path), np.tile(families[kept], rung.copies), weight / rung.copies
    if space.undefined > undefined:
        raise Unreached(
            "on the way to the event the sampler returned nan or raised an error, so some of it could be missed"
        )
    inside = cloud.margins < 0
    return cloud[inside], families[inside], weight


def ordinary_trials(space: Space, size: int, rng: np.random.Generator) -> Cloud:
    z = rng.standard_normal((size, space.dimensions))
    return Cloud(z, space(z))


def _steps_to_forget(before: Cloud, after: Cloud, steps: int) -> int:
    """If the copies keep their order, the same few families lead at every level, and the variance runs away."""
    low = [cloud.margins <= np.median(before.margins) for cloud in (before, after)]
    memory = 1 - float((low[0] != low[1]).mean()) / max(2 * float(low[0].var()), 1e-9)
    wanted = steps * math.log(_MEMORY) / math.log(min(max(memory, 0.01), 0.99))
    return min(max(1, round(wanted)), 2 * steps, _MOST_STEPS)


def next_level(cloud: Cloud) -> float:
    margins = cloud.margins
    level = float(np.sort(margins)[int(_SHARE_A_LEVEL * len(margins))])
    # Where many values are equal, the level goes above them if that is still a step down.
    if level > 0 and (margins < level).mean() < _SHARE_A_LEVEL / 2 and (margins <= level).mean() < 0.7:
        return float(np.nextafter(level, np.inf))
    return max(level, 0.0)
