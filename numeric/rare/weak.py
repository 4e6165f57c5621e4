"""Searches over the draws of weak influence, such as the place of an interferer that is nearly always far away.

Subset simulation over all draws follows the strong ones, and never approaches a failure region that the weak ones lead
to. With the strong draws held fixed, even a tiny change in the margin shows the way.
"""

import math

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.influence import UNCHANGED
from numeric.rare.margin import Failures, MarginFunction, Particles, joined
from numeric.rare.markov import Kernels, run_chains
from numeric.rare.quantiles import FURTHEST
from numeric.rare.subset_simulation import Unreached, next_level, pilot_run

_FEWEST_FAILURES, _FEWEST_PARTICLES, _STEPS = 10, 1000, 4
_FEWEST_SEEDS, _MOST_SWEEPS, _ENOUGH_HITS = 100, 20, 30
# For each particle, and for both runs of the search together.
_TRIALS_A_DECADE = 17


def with_others_ordinary(margin: MarginFunction, free: Indices, rng: np.random.Generator) -> MarginFunction:
    """Return the margin as a function of the free draws, with the others held as in a trial of median margin."""
    trials = margin.sample(101, rng)
    return margin.restricted(free, trials.z[np.argsort(trials.margins)[len(trials) // 2]])


def failures_with(
    margin: MarginFunction, free: Indices, values: Floats, size: int, rng: np.random.Generator
) -> Particles:
    """Return those of `size` trials that fail, when the free draws take these values and the others are drawn anew."""
    z = rng.standard_normal((size, margin.dimensions))
    z[:, free] = values[rng.integers(len(values), size=size)]
    return margin.at(z).below(0)


def search_weak_draws(
    margin: MarginFunction, weak: Indices, least: float, size: int, budget: int, rng: np.random.Generator
) -> Failures | None:
    """Run subset simulation over the weak draws alone, down to the probability `least`.

    The weak draws need not cause a failure by themselves, so the strong ones are drawn anew at each level. The level
    that accounts for the largest probability of failure is returned.
    """
    # A search that was cut short would prove nothing, so a small budget takes particles away and no levels.
    size = int(max(_FEWEST_PARTICLES, min(size, budget / (_TRIALS_A_DECADE * -np.log10(least)))))
    part, found, probability, level = with_others_ordinary(margin, weak, rng), [], 1.0, math.inf
    particles = part.sample(size, rng)
    kernels: Kernels = ()
    while probability > least and level != 0 and len(seeds := particles.below(level := next_level(particles))):
        probability *= len(seeds) / len(particles)
        path, kernels = run_chains(part, seeds.resampled(size, rng), level, _STEPS, rng, kernels)
        particles = _spread_over_categories(part, path[-1], level, rng)
        if len(failures := failures_with(margin, weak, particles.z, size, rng)) >= _FEWEST_FAILURES:
            found.append(Failures(probability * len(failures) / size, failures))
    return max(found, key=lambda each: each.probability, default=None)


def _spread_over_categories(
    margin: MarginFunction, last: Particles, level: float, rng: np.random.Generator
) -> Particles:
    """Draw one variable of each particle anew, because small steps seldom reach another category of a discrete draw.

    Where margins are tied, the next level may hold hardly any particles, so this repeats until it holds enough.
    """
    sweeps = []
    for _ in range(_MOST_SWEEPS):
        z = last.z.copy()
        z[np.arange(len(z)), rng.integers(margin.dimensions, size=len(z))] = rng.standard_normal(len(z))
        sweeps.append(last := last.moved_to(margin.at(z), level))
        if len((particles := joined(sweeps)).below(next_level(particles))) >= _FEWEST_SEEDS:
            break
    return particles


def search_masked_draws(
    margin: MarginFunction, masked: Indices, size: int, budget: int, rng: np.random.Generator
) -> Failures | None:
    """Search the draws that never changed the margin, such as those of a far stronger hop under a minimum.

    They begin to matter much sooner when the other draws are held where the margin is largest.
    """
    z = np.clip(FURTHEST / 3 * rng.standard_normal((size, margin.dimensions)), -FURTHEST, FURTHEST)
    z[:, masked] = rng.standard_normal((size, len(masked)))
    margins = np.nan_to_num(margin(z), nan=-np.inf, posinf=-np.inf)
    part, level = margin.restricted(masked, z[margins.argmax()]), float(margins.max()) * (1 - UNCHANGED)
    hits, share = part.collect_below(
        level, lambda: rng.standard_normal((size, len(masked))), _ENOUGH_HITS, budget / size
    )
    if not share:
        return None
    path, _ = run_chains(part, hits.resampled(size, rng), level, 30, rng)
    try:
        found, _ = pilot_run(part, path[-1], size, part.trials + budget, rng)
    except Unreached:
        return None
    failures = failures_with(margin, masked, found.particles.z, size, rng)
    return Failures(share * found.probability * len(failures) / size, failures) if len(failures) else None
