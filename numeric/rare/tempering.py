"""A search that ignores the size of the margin, and so finds failure regions that the margin gives no sign of.

Trials from a much wider normal distribution fail by themselves. That distribution is then narrowed to the true one.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.special import logsumexp

from numeric.rare.margin import Failures, MarginFunction
from numeric.rare.markov import MarkovKernel, run_chains
from numeric.statistics.quantiles import normal_quantile

_BATCHES, _STEPS_A_STAGE = 8, 4


def search_by_tempering(margin: MarginFunction, rough: float, size: int, rng: np.random.Generator) -> Failures | None:
    """Start at the width that puts a half-space of the probability `rough` two standard deviations away."""
    system, width = margin.systems[-1], max(1.5, float(normal_quantile(min(rough, 0.5), upper=True)) / 2)
    particles, share = margin.collect_below(
        0, lambda: system.with_any_signs(width * rng.standard_normal((size, margin.dimensions)), rng), size, _BATCHES
    )
    if not share:
        return None
    log_probability, precision, kernel = math.log(share), width**-2, MarkovKernel(system)
    # A longer step would put its weight beyond the reach of the particles.
    longest = math.exp(min(0.3, math.sqrt(1.5 / margin.dimensions)))
    while precision < 1:
        before, precision = precision, min(1.0, precision * longest)
        squares = (system.of(particles.z) ** 2).sum(axis=1)
        logs = margin.dimensions / 2 * math.log(precision / before) - (precision - before) * squares / 2
        total = float(logsumexp(logs))
        log_probability += total - math.log(len(particles))
        evenly = (np.arange(size // 4) + rng.random()) / (size // 4)
        resampled = particles[np.cumsum(np.exp(logs - total))[:-1].searchsorted(evenly)]
        kernel = replace(kernel, width=precision**-0.5)
        (*_, particles), (kernel,) = run_chains(margin, resampled, 0, _STEPS_A_STAGE, rng, [kernel])
    return Failures(math.exp(log_probability), particles)
