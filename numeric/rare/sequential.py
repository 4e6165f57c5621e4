"""Sequential Monte Carlo down to the event, for the second search.

Unlike the first search's splitting, each run finds its own levels, and its Markov steps are never tuned.
"""

import math
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.rare.margin import MarginFunction, Particles
from numeric.rare.subset_simulation import LEAST_PROBABILITY

_SURVIVING, _STEPS, _MOST_STALLS = 0.3, 8, 5


@dataclass(frozen=True)
class SequentialRun:
    probability: float
    particles: Floats
    """The particles in the failure region. There are none if it was not reached, and the probability is then 0."""
    history: dict[float, Floats]
    """The particles below each level."""


def sequential_run(
    margin: MarginFunction, size: int, most_trials: float, pilot: SequentialRun | None, rng: np.random.Generator
) -> SequentialRun:
    """Descend to the failure region once. The steps take their directions from the pilot's particles.

    Without a pilot they take them from the run's own, which biases its estimate: fivefold in 64 dimensions.
    """
    history: dict[float, Floats] = {}
    start, probability, level, stalls = margin.sample(size, rng), 1.0, math.inf, 0
    particles = Particles(start.z, np.nan_to_num(start.margins, nan=np.inf))
    while probability > LEAST_PROBABILITY and margin.trials < most_trials and stalls < _MOST_STALLS:
        level = _next_level(particles.margins, level)
        if not len(kept := np.flatnonzero(particles.margins < level)):
            break
        probability, stalls = probability * len(kept) / size, (stalls + 1) * (len(kept) == size)
        chosen = rng.permutation(np.resize(rng.permutation(kept), size))
        history[level] = guides = particles.z[chosen]
        if pilot and pilot.history:
            guides = pilot.history[min((each for each in pilot.history if each >= level), default=max(pilot.history))]
        particles = moved(margin, particles[chosen], level, guides, rng)
        if level == 0:
            return SequentialRun(probability, particles.z, history)
    return SequentialRun(0.0, start.z[:0], history)


def _next_level(margins: Floats, level: float) -> float:
    quantile = float(np.sort(margins)[int(_SURVIVING * len(margins))])
    # Where the lowest margins are all equal, the level goes to the next one above them.
    if 0 <= quantile == margins.min():
        return float(margins[margins > quantile].min(initial=level))
    return max(quantile, 0.0)


def moved(
    margin: MarginFunction, start: Particles, level: float, guides: Floats, rng: np.random.Generator
) -> Particles:
    """Return the particles after Metropolis steps that preserve the normal distribution below the level."""
    for step in range(_STEPS):
        w = (system := margin.systems[step // 2 % len(margin.systems)]).of(z := start.z)
        w, log_acceptance = by_differences(w, system.of(guides), rng) if step % 2 else by_noise(w, rng)
        proposed, is_allowed = system.back(w, z[:, system.folded]), -rng.exponential(size=len(z)) < log_acceptance
        found = np.full(len(z), np.inf)
        found[is_allowed] = margin(proposed[is_allowed])
        start = start.moved_to(Particles(proposed, found), level)
    return start


def by_differences(w: Floats, guides: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Propose a step along the difference of two guides, which suits a thin region at any angle."""
    first, second = guides[rng.integers(len(guides), size=(2, len(w)))]
    proposed = w + (first - second) * 10 ** rng.uniform(-0.8, 0.3, (len(w), 1)) / math.sqrt(w.shape[1])
    return proposed, (w**2 - proposed**2).sum(axis=1) / 2


def by_noise(w: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Propose to turn a random share of the variables towards fresh ones, by a random angle."""
    shares = np.maximum(1.5 / w.shape[1], 10 ** rng.uniform(-1, 0.5, (len(w), 1)))
    angles = 10 ** rng.uniform(-1, 0.2, (len(w), 1))
    turned = w * np.cos(angles) + rng.standard_normal(w.shape) * np.sin(angles)
    return np.where(rng.random(w.shape) < shares, turned, w), np.zeros(len(w))
