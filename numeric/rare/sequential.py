"""Sequential Monte Carlo down to the event, for the second search.

Unlike the first search's splitting, each run finds its own levels, and its Markov steps are never tuned.
"""

import math
from dataclasses import dataclass

import numpy as np

from numeric.rare.charts import charts_for
from numeric.rare.quantiles import Array
from numeric.rare.space import Space
from numeric.rare.splitting import LEAST_CHANCE

_SURVIVING, _STEPS, _MOST_STALLS = 0.3, 8, 5


@dataclass(frozen=True)
class Run:
    chance: float
    particles: Array
    """In the event. There are none if it was not reached, and the chance is then 0."""
    history: dict[float, Array]
    """The particles below each level."""


def sequential_run(space: Space, size: int, most_trials: float, pilot: Run | None, rng: np.random.Generator) -> Run:
    """The steps take their directions from the pilot's particles.

    Without a pilot they take them from the run's own, which biases its chance: fivefold in 64 dimensions.
    """
    history: dict[float, Array] = {}
    z = rng.standard_normal((size, space.dimensions))
    margins, chance, level, stalls = np.nan_to_num(space(z), nan=np.inf), 1.0, math.inf, 0
    while chance > LEAST_CHANCE and space.trials < most_trials and stalls < _MOST_STALLS:
        level = _next_level(margins, level)
        if not len(kept := np.flatnonzero(margins < level)):
            break
        chance, stalls = chance * len(kept) / size, (stalls + 1) * (len(kept) == size)
        chosen = rng.permutation(np.resize(rng.permutation(kept), size))
        history[level] = guides = z[chosen]
        if pilot and pilot.history:
            guides = pilot.history[min((each for each in pilot.history if each >= level), default=max(pilot.history))]
        z, margins = moved(space, z[chosen], margins[chosen], level, guides, rng)
        if level == 0:
            return Run(chance, z, history)
    return Run(0.0, z[:0], history)


def _next_level(margins: Array, level: float) -> float:
    quantile = float(np.sort(margins)[int(_SURVIVING * len(margins))])
    # Where the lowest margins are all equal, the level goes to the next one above them.
    if 0 <= quantile == margins.min():
        return float(margins[margins > quantile].min(initial=level))
    return max(quantile, 0.0)


def moved(
    space: Space, z: Array, margins: Array, level: float, guides: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """After Metropolis steps that keep the normal distribution below the level."""
    charts = charts_for(space.normal)
    for step in range(_STEPS):
        w = (chart := charts[step // 2 % len(charts)]).of(z)
        w, log_acceptance = _by_differences(w, chart.of(guides), rng) if step % 2 else _by_noise(w, rng)
        proposed, is_allowed = chart.back(w, z[:, chart.folded]), -rng.exponential(size=len(z)) < log_acceptance
        found = np.full(len(z), np.inf)
        found[is_allowed] = space(proposed[is_allowed])
        z, margins = np.where((found < level)[:, None], proposed, z), np.where(found < level, found, margins)
    return z, margins


def _by_differences(w: Array, guides: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Along the difference of two guides, which suits a thin region at any angle."""
    first, second = guides[rng.integers(len(guides), size=(2, len(w)))]
    proposed = w + (first - second) * 10 ** rng.uniform(-0.8, 0.3, (len(w), 1)) / math.sqrt(w.shape[1])
    return proposed, (w**2 - proposed**2).sum(axis=1) / 2


def _by_noise(w: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """A random share of the scores turns towards fresh ones, by a random angle."""
    shares = np.maximum(1.5 / w.shape[1], 10 ** rng.uniform(-1, 0.5, (len(w), 1)))
    angles = 10 ** rng.uniform(-1, 0.2, (len(w), 1))
    turned = w * np.cos(angles) + rng.standard_normal(w.shape) * np.sin(angles)
    return np.where(rng.random(w.shape) < shares, turned, w), np.zeros(len(w))
