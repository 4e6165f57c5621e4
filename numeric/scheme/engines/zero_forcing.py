"""The law under zero forcing, from the other users' Gram matrix and O(K) variables. docs/methods.md derives it."""

from typing import Any

import numpy as np

from numeric.arrays import Floats
from numeric.scheme.engines import gaussian
from numeric.scheme.engines.correlations import draw_correlations
from numeric.scheme.engines.regression import beam_antennas, regression
from numeric.scheme.engines.span import bartlett
from numeric.scheme.engines.trials import Detail, Engine, Trials
from numeric.scheme.link.alphabets import ALPHABETS
from numeric.scheme.link.draws import draw_bits, power
from numeric.scheme.link.levels import Levels, jamming_power, noise_variance
from numeric.scheme.link.receiver import data_weight, noise_in_statistic
from numeric.scheme.system import System

_SHARED_BY = 512


def draw(system: System, rng: np.random.Generator, size: int, detail: Detail) -> Trials:
    """Simulate `size` blocks. The statistic t is exact for symbols of constant power.

    If t is not wanted, the Gaussian engine already has the right gains and mean powers.
    """
    if detail != "statistic":
        return gaussian.draw(system, rng, size, detail)
    left, M, length = regression(system), system.M, system.data_symbols
    energy, normals = rng.standard_gamma(beam_antennas(system), size), rng.standard_normal((3, size, 2))
    along_own, across_own = _leak(system, rng, energy)
    surprise = normals[0].copy().view(complex)[:, 0] * np.sqrt(left.bob_variance / (2 * M))
    noise: Any = noise_variance(system)
    if system.noise_share:
        spare = M - system.K
        noise += jamming_power(system) * left.bob_variance / M * rng.standard_gamma(spare, size) / spare
    weight = data_weight(system, length)
    white = noise_in_statistic(system, Levels(noise, noise), length) + weight**2 * left.bob_variance / M * across_own
    zeta, g, g_eve, t = gaussian.along_beam(system, energy, normals, white)
    return Trials(zeta, t + weight * surprise * along_own, g, g_eve)


def sharing(system: System) -> int:
    """How many trials use one Gram matrix: more than one only where it hardly varies in what reaches t."""
    return _SHARED_BY if system.K >= 32 and system.M >= 2 * system.K else 1


def _leak(system: System, rng: np.random.Generator, energy: Floats) -> tuple[Any, Any]:
    """Of the sum of the other beams, each times its correlation with q: its part on Bob's beam, and power across."""
    others, size = system.K - 1, len(energy)
    each = min(sharing(system), size)
    groups = -(-size // each)
    # The inverse of the others' Gram matrix is rootᴴ·root.
    root = np.linalg.inv(np.moveaxis(bartlett(rng, others, system.M, groups), -1, 0))
    # Single precision is twice as fast, and enough for the well-conditioned matrices that are shared.
    real: Any = np.float32 if sharing(system) > 1 else np.float64
    root = root.astype(np.result_type(real, 1j))
    scales: Any = np.sqrt(0.5 / np.resize(energy, (groups, each, 1))).astype(real)
    slopes = (rng.standard_normal((groups, each, 2 * others), real) * scales).view(root.dtype) @ root
    weights = draw_correlations(system, rng, groups, each, others).astype(real)
    # With fresh signs, the leak's power has the same mean whatever the matrix is.
    weights *= ALPHABETS["bpsk"].modulate(draw_bits(rng.bytes, weights.size)).reshape(weights.shape)
    weights /= np.sqrt(power(slopes) + power(root).sum(axis=1, keepdims=True))
    along = np.einsum("gnk,gnk->gn", slopes, weights)
    across = np.einsum("gnk,gnk->gn", weights @ np.ascontiguousarray((root.conj().mT @ root).real), weights)
    return along.ravel()[:size], across.ravel()[:size].astype(float)


def _work(system: System, detail: Detail) -> int:
    return 10 + (3 * system.K + 4 * system.K**2 // sharing(system)) * (detail == "statistic")


def _batch(system: System, detail: Detail) -> int:
    return max(sharing(system), 2**16 // _work(system, detail))


ENGINE = Engine(draw, _batch, _work)
