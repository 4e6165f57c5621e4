"""Ways into the event through draws that never seem to matter, as a far stronger hop's do under a minimum.

With the other draws held where they give the largest margin, the idle ones show through much sooner. From there their
own margin leads to the event.
"""

import numpy as np
from numpy.typing import NDArray

from numeric.rare.charts import charts_for
from numeric.rare.influence import UNCHANGED
from numeric.rare.quantiles import FURTHEST
from numeric.rare.scouting import Found
from numeric.rare.space import Space
from numeric.rare.splitting import Unreached, ladder_to_event
from numeric.rare.walk import Cloud, Walk, joined, wander
from numeric.rare.weak import failures_with

_ENOUGH_HITS = 30


def way_through(space: Space, idle: NDArray[np.intp], size: int, budget: int, rng: np.random.Generator) -> Found | None:
    part, height = _held(space, idle, size, rng)
    hits, sent = _hits(part, height, size, budget, rng)
    if not len(hits):
        return None
    charts = charts_for(part.normal)
    path, _ = wander(part, hits[rng.integers(len(hits), size=size)], height, list(map(Walk, charts)), 30, rng)
    try:
        ladder = ladder_to_event(part, charts, size, part.trials + budget, rng, path[-1])
    except Unreached:
        return None
    failures = failures_with(space, idle, ladder.cloud.z, size, rng)
    return Found(len(hits) / sent * ladder.chance * len(failures) / size, failures) if len(failures) else None


def _held(space: Space, idle: NDArray[np.intp], size: int, rng: np.random.Generator) -> tuple[Space, float]:
    """The space of the idle draws alone, and the level below which they matter."""
    z = np.clip(FURTHEST / 3 * rng.standard_normal((size, space.dimensions)), -FURTHEST, FURTHEST)
    z[:, idle] = rng.standard_normal((size, len(idle)))
    margins = np.nan_to_num(space(z), nan=-np.inf, posinf=-np.inf)
    return space.restricted(idle, z[margins.argmax()]), float(margins.max()) * (1 - UNCHANGED)


def _hits(part: Space, height: float, size: int, budget: int, rng: np.random.Generator) -> tuple[Cloud, int]:
    found: list[Cloud] = []
    while not found or (part.trials < budget and sum(map(len, found)) < _ENOUGH_HITS):
        z = rng.standard_normal((size, part.dimensions))
        margins = part(z)
        found.append(Cloud(z, margins)[margins < height])
    return joined(found), part.trials
