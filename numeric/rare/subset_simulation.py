"""Subset simulation (Au and Beck, 2001), which reaches the failure region through ever lower levels of the margin.

A pilot run fixes the levels. Splitting then descends them, and each first trial with its descendants, called a family,
gives an independent and unbiased estimate (Botev and Kroese, 2012).
"""

import math
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.margin import Failures, MarginFunction, Particles, joined
from numeric.rare.markov import Kernels, run_chains

_SHARE_A_LEVEL, _TIED = 0.2, 0.9
_CORRELATION, _MOST_STEPS = 0.35, 16
LEAST_PROBABILITY = 1e-100


class Unreached(Exception):
    """The failure region cannot be reached soundly. The message says why."""


@dataclass(frozen=True)
class SplittingStage:
    """Each particle below `level` becomes `copies` particles, which lie `steps` steps apart on its Markov chain."""

    level: float
    copies: int
    kernels: Kernels
    steps: int


def pilot_run(
    margin: MarginFunction, particles: Particles, size: int, most_trials: int, rng: np.random.Generator
) -> tuple[Failures, list[SplittingStage]]:
    """Descend from these particles to the failure region, with about `size` particles at each level."""
    stages: list[SplittingStage] = []
    probability, steps = 1.0, 2
    while len(seeds := particles.below(level := next_level(particles))):
        probability *= len(seeds) / len(particles)
        if level == 0:
            return Failures(probability, seeds), stages
        if probability < LEAST_PROBABILITY or margin.trials > most_trials:
            limit = "the search ends" if probability < LEAST_PROBABILITY else "it takes a larger `max_trials` to go on"
            raise Unreached(f"the event was not reached at a probability of about {probability:.0e}, where {limit}")
        copies = max(2, round(size / len(seeds)))
        path, kernels = run_chains(
            margin, seeds, level, (copies - 1) * steps, rng, stages[-1].kernels if stages else ()
        )
        stages.append(SplittingStage(level, copies, kernels, steps))
        particles, steps = joined(path[::steps]), _steps_to_decorrelate(path[-1 - steps], path[-1], steps)
    raise Unreached(
        f"the values stop falling short of the threshold, at a probability of about {probability:.0e}; either the "
        "event cannot happen, or the values are flat there and give no sign of how near it is"
    )


def split(
    margin: MarginFunction, stages: list[SplittingStage], size: int, rng: np.random.Generator
) -> tuple[Particles, Indices, float]:
    """Start `size` families. Return the failures, the family of each, and the probability that each stands for."""
    undefined = margin.undefined
    particles, families, weight = margin.sample(size, rng), np.arange(size), 1.0
    for stage in stages:
        kept = particles.margins < stage.level
        # A failure region that the pilot missed multiplies the particles. Random thinning leaves the mean as it is.
        if (growth := int(kept.sum()) * stage.copies / size) > 2:
            kept &= rng.random(len(kept)) < 1 / growth
            weight *= growth
        path = [chains := particles[kept]]
        if not kept.any():
            return chains, families[kept], weight
        for index in range(1, (stage.copies - 1) * stage.steps + 1):
            chains, _ = stage.kernels[index % len(stage.kernels)].step(margin, chains, stage.level, rng)
            path += [chains] * (index % stage.steps == 0)
        particles, families, weight = joined(path), np.tile(families[kept], stage.copies), weight / stage.copies
    if margin.undefined > undefined:
        raise Unreached("near the event the sampler returned nan or raised an error, so some of it could be missed")
    return particles.below(0), families[particles.margins < 0], weight


def _steps_to_decorrelate(before: Particles, after: Particles, steps: int) -> int:
    """If the copies keep their order, the same few families lead at every level, and the variance grows fast."""
    low = [each.margins <= np.median(before.margins) for each in (before, after)]
    correlation = 1 - float((low[0] != low[1]).mean()) / max(2 * float(low[0].var()), 1e-9)
    wanted = steps * math.log(_CORRELATION) / math.log(min(max(correlation, 0.01), 0.99))
    return min(max(1, round(wanted)), 2 * steps, _MOST_STEPS)


def is_tied(margins: Floats) -> bool:
    """Margins that are nearly all equal, such as a count of rare errors, show no way down to the event."""
    return bool(np.unique(margins, return_counts=True)[1].max() > _TIED * len(margins))


def next_level(particles: Particles) -> float:
    margins = particles.margins
    level = float(np.sort(margins)[int(_SHARE_A_LEVEL * len(margins))])
    # Where many values are equal, the level goes above them if that is still a step down.
    if level > 0 and (margins < level).mean() < _SHARE_A_LEVEL / 2 and (margins <= level).mean() < 0.7:
        return float(np.nextafter(level, np.inf))
    return max(level, 0.0)
