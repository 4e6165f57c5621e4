"""Particles from the target, by sequential Monte Carlo from a wide proposal (Del Moral, Doucet and Jasra, 2006)."""

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.density import Density
from numeric.rare.generator import Unsteerable
from numeric.rare.margin import NOT_ROWWISE
from numeric.rare.means.chains import Chains
from numeric.rare.means.integrand import Integrand
from numeric.rare.subset_simulation import Unreached

NORMALS_AT_ONCE = 500_000
_FEWEST_HITS, _NORMALS_KEPT = 30, 8_000_000
_MOST_STAGES, _MOST_STEPS = 80, 24


def particles_from(
    integrand: Integrand, start: Density, size: int, trials: int, most_trials: float, rng: np.random.Generator
) -> Floats:
    """Return `size` particles, from `trials` draws of the start or as many more as it takes. May raise `Unreached`."""
    z, chains = _hits(integrand, start, trials, most_trials, rng), Chains(integrand, start, 0.0)
    for _ in range(_MOST_STAGES):
        _check_rowwise(integrand, z, rng)
        logs = integrand.log_sizes_at(z) - start.log_ratio(z)
        step = _longest_step(logs, 1 - chains.power, min(len(z) / 2, size))
        chains.power = 1.0 if step == 1 - chains.power else chains.power + step
        z = chains.moved(z[resampled(step * logs, size, rng)], _MOST_STEPS, rng)
        if chains.power == 1:
            return z
        if integrand.function.trials > most_trials:
            break
    raise Unreached("its search did not end within the trials")


def resampled(log_weights: Floats, size: int, rng: np.random.Generator) -> Indices:
    """Choose evenly by weight, so that no group of particles is lost by chance."""
    totals = np.cumsum(np.exp(log_weights - log_weights.max()))
    return totals.searchsorted((np.arange(size) + rng.random()) / size * totals[-1], "right").clip(max=len(totals) - 1)


def _hits(integrand: Integrand, start: Density, trials: int, most_trials: float, rng: np.random.Generator) -> Floats:
    """Return draws at which the target is not 0. Of too many for the memory, those of least weight are left out."""
    function, found = integrand.function, np.zeros((0, integrand.function.dimensions))
    size, room = min(trials, NORMALS_AT_ONCE // function.dimensions), _NORMALS_KEPT // function.dimensions
    logs, drawn = np.zeros(0), 0
    while drawn < trials or (len(found) < _FEWEST_HITS and function.trials < most_trials and drawn < 4 * trials):
        sizes = integrand.log_sizes_at(z := start.draw(size, rng))
        hit, drawn = np.isfinite(sizes), drawn + size
        found, logs = np.concatenate([found, z[hit]]), np.append(logs, sizes[hit] - start.log_ratio(z[hit]))
        if len(found) > room:
            # Gumbel noise makes this a draw by weight, without replacement.
            kept = np.sort(np.argsort(logs + rng.gumbel(size=len(logs)))[-room // 2 :])
            found, logs = found[kept], logs[kept]
    if not len(found):
        raise Unreached("it found no trial with another value, however far it steered the draws")
    return found


def _check_rowwise(integrand: Integrand, z: Floats, rng: np.random.Generator) -> None:
    """A sampler that normalises by a mean over its trials gives the particles other values among ordinary trials."""
    chosen = z[:: 1 + len(z) // 100]
    among = np.concatenate([chosen, rng.standard_normal((9 * len(chosen), z.shape[1]))])
    alone, mixed = integrand.log_sizes_at(chosen), integrand.log_sizes_at(among)[: len(chosen)]
    if np.mean(np.isfinite(alone) & np.isclose(alone, mixed, rtol=0, atol=1e-3)) < 0.97:
        raise Unsteerable(NOT_ROWWISE)


def _longest_step(logs: Floats, most: float, effective_size: float) -> float:
    """Return the largest power of the weights, up to `most`, that leaves this effective sample size."""
    for step in most * np.geomspace(1, 1e-6, 60):
        weights = np.exp(step * (np.maximum(logs, -1e300) - logs.max()))
        if weights.sum() ** 2 >= effective_size * (weights @ weights):
            break
    return float(step)
