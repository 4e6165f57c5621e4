"""A second way to the event, which pays no heed to the margin, and so finds ways in that the margin hides.

Trials from a much wider law fall into the event by themselves. That law is then narrowed to the true one, step by step.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp

from numeric.rare.charts import Chart
from numeric.rare.quantiles import Array
from numeric.rare.space import Space
from numeric.rare.walk import Cloud, Walk, joined, wander
from numeric.statistics.quantiles import normal_quantile

_SCOUTING_BATCHES, _STEPS_A_STAGE = 8, 4


@dataclass(frozen=True)
class Found:
    chance: float
    """A rough estimate for the parts of the event that the scouts fell into."""
    cloud: Cloud


def scout(space: Space, chart: Chart, chance: float, size: int, rng: np.random.Generator) -> Found | None:
    """With the width at which a half-space of this `chance` is two standard deviations away."""
    width = max(1.5, float(normal_quantile(min(chance, 0.5), upper=True)) / 2)
    hits, sent = _hits(space, chart, width, size, rng)
    return _narrowed(space, hits, len(hits) / sent, Walk(chart, width=width), size // 4, rng) if len(hits) else None


def _hits(space: Space, chart: Chart, width: float, size: int, rng: np.random.Generator) -> tuple[Cloud, int]:
    found: list[Cloud] = []
    while len(found) < _SCOUTING_BATCHES and sum(map(len, found)) < size:
        z = chart.with_any_signs(width * rng.standard_normal((size, space.dimensions)), rng)
        margins = space(z)
        found.append(Cloud(z, margins)[margins < 0])
    return joined(found), len(found) * size


def _narrowed(space: Space, cloud: Cloud, share: float, walk: Walk, size: int, rng: np.random.Generator) -> Found:
    log_chance, sharpness = math.log(share), walk.width**-2
    # No step may be so long that its weights would spread beyond the reach of the cloud, however few it holds.
    longest = math.exp(min(0.3, math.sqrt(1.5 / space.dimensions)))
    while sharpness < 1:
        before, sharpness = sharpness, min(1.0, sharpness * longest)
        squares: Array = (walk.chart.of(cloud.z) ** 2).sum(axis=1)
        logs = space.dimensions / 2 * math.log(sharpness / before) - (sharpness - before) * squares / 2
        total = float(logsumexp(logs))
        log_chance += total - math.log(len(cloud))
        evenly = (np.arange(size) + rng.random()) / size
        cloud = cloud[np.cumsum(np.exp(logs - total))[:-1].searchsorted(evenly)]
        path, (walk,) = wander(space, cloud, 0, [replace(walk, width=sharpness**-0.5)], _STEPS_A_STAGE, rng)
        cloud = path[-1]
    return Found(math.exp(log_chance), cloud)
