"""Choosing a Gaussian mixture that covers the failures found, including small groups of them."""

import math

import numpy as np

from numeric.arrays import Floats
from numeric.rare.margin import MarginFunction, Particles, joined
from numeric.rare.markov import run_chains
from numeric.rare.mixture import Mixture, blended, fitted, log_ratio

_MOST_DIMENSIONS = 300
_COUNTS = (1, 2, 4, 8, 16, 32)
_TRIALS_A_DIMENSION = 25
_PATCHES, _MOST_STEPS = 3, 12
# As multiples of the event's probability: the weight of a poorly covered trial, and the cost of one not covered.
_POOR, _UNCOVERED = 30, 2000
_GOOD_ENOUGH = 8


def proposal_for(
    margin: MarginFunction, pairs: list[tuple[Particles, Particles]], rough: float, size: int, rng: np.random.Generator
) -> Mixture:
    """Fit a mixture to pairs of independent sets of failures: one to fit, and one to test the fit on.

    `rough` is a rough estimate of the event's probability. The mixture is empty where none helps. It affects only the
    speed of the estimator, and not its mean.
    """
    if margin.dimensions > _MOST_DIMENSIONS:
        return []
    mixture: Mixture = []
    for particles, test in pairs:
        for _ in range(_PATCHES):
            poor, poor_test = (each[_weights(mixture, each.z, rough) > _POOR] for each in (particles, test))
            if not len(poor) or (share := len(poor_test) / (len(test) or 1)) < 0.005:
                break
            z = _spread_out(margin, poor, size, rng)
            patch = _best_fit(margin, z, poor_test.z[:: 1 + len(poor_test) // 2000], rough * share, rng)
            patched = blended(mixture, patch, min(0.5, math.sqrt(share))) if mixture and patch else patch
            if _cost(patched, test.z, rough) > 0.9 * _cost(mixture, test.z, rough):
                break
            mixture = patched
    return mixture


def _spread_out(margin: MarginFunction, particles: Particles, size: int, rng: np.random.Generator) -> Floats:
    """Return enough failures for a fit, from Markov chains that start at these particles."""
    path, kernels = run_chains(margin, particles.resampled(size // 8, rng), 0, 8, rng)
    # Short steps take longer to forget where they began.
    steps = len(kernels) * min(max(2, round(max(kernel.step_size for kernel in kernels) ** -2)), _MOST_STEPS)
    kept = []
    for _ in range(1 + max(4, math.ceil(_TRIALS_A_DIMENSION * margin.dimensions / (size // 8)))):
        path, kernels = run_chains(margin, path[-1], 0, steps, rng, kernels)
        kept.append(path[-1])
    return joined(kept[1:]).z


def _best_fit(margin: MarginFunction, z: Floats, test: Floats, rough: float, rng: np.random.Generator) -> Mixture:
    best: Mixture = []
    least = _cost(best, test, rough)
    views = {system: system.of(z) for system in margin.systems}
    for count in (count for count in _COUNTS if count == 1 or 6 * count * z.shape[1] < len(z)):
        for system, w in views.items():
            mixture = fitted(system, w, count, rng)
            if (cost := _cost(mixture, test, rough)) < 0.8 * least:
                best, least = mixture, cost
        if least < _GOOD_ENOUGH or (least < _POOR and count >= 4 * len(best)):
            break
    return best


def _weights(mixture: Mixture, z: Floats, rough: float) -> Floats:
    return np.exp(np.minimum(-log_ratio(mixture, z) - math.log(rough), math.log(_UNCOVERED)))


def _cost(mixture: Mixture, z: Floats, rough: float) -> float:
    """Return roughly the relative variance of one trial."""
    return float(_weights(mixture, z, rough).mean())
