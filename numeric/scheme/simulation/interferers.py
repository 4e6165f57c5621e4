"""The other users' leak into t, under a tilt that couples each one's beam to its sequence."""

import numpy as np
from scipy.special import softmax

from numeric.arrays import Complexes, Floats
from numeric.scheme.engines import matched
from numeric.scheme.engines.correlations import correlation_law, correlation_table
from numeric.scheme.engines.trials import batch_sizes
from numeric.scheme.link import power
from numeric.scheme.system import System


def draw_interferers(system: System, coupling: float, rng: np.random.Generator, size: int) -> tuple[Complexes, Floats]:
    """Return the leak that the reduced engine takes, and `push`, the sufficient statistic of the tilting."""
    sizes = batch_sizes(size, matched.ENGINE.batch(system, "statistic"))
    leak, push = map(np.concatenate, zip(*(_batch(system, coupling, rng, count) for count in sizes), strict=True))
    return leak, push


def log_coupling_ratio(system: System, coupling: float, push: Floats) -> Floats:
    return coupling * push - (system.K - 1) * correlation_table(system.data_symbols, coupling).log_normaliser


def coupling_for(system: System, push: float) -> float:
    """Return the coupling that gives this mean of `push`. The mean rises with it, so bisection finds it."""
    if not push:
        return 0.0
    correlations, logs = correlation_law(system.data_symbols)
    squares, each = system.data_symbols * correlations**2, abs(push) / (system.K - 1)
    low, high = 0.0, each
    for _ in range(30):
        middle = (low + high) / 2
        reached = middle * np.sum(softmax(logs + middle**2 * squares / 2) * squares)
        low, high = (middle, high) if reached < each else (low, middle)
    return float(np.copysign(low, push))


def _batch(system: System, coupling: float, rng: np.random.Generator, size: int) -> tuple[Complexes, Floats]:
    """Each beam's coordinate is made from a complex normal, whose real part the tilt couples to ρ."""
    correlations = correlation_table(system.data_symbols, coupling).draw(rng, system.K - 1, size)
    scaled = correlations * np.sqrt(system.data_symbols)
    normals = rng.standard_normal((system.K - 1, size, 2)).view(complex)[..., 0]
    normals.real += coupling * scaled
    squares = power(normals)
    scales = correlations * np.sqrt(matched.coordinate_share(squares / 2, system.M) / squares)
    real, imaginary = (np.einsum("kn,kn->n", scales, part) for part in (normals.real, normals.imag))
    return real + 1j * imaginary, np.einsum("kn,kn->n", scaled, normals.real)
