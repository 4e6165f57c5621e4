"""The other users' leak into t, under a tilt that couples each one's beam to its sequence."""

from typing import Any

import numpy as np
from scipy.special import softmax

from numeric.scheme.engines import matched
from numeric.scheme.engines.correlations import correlation_law, correlation_table
from numeric.scheme.engines.trials import batch_sizes
from numeric.scheme.link.draws import power
from numeric.scheme.system import System


def draw_interferers(system: System, coupling: float, rng: np.random.Generator, size: int) -> tuple[Any, Any]:
    """The leak that the reduced engine takes, and the push: the statistic that the tilt is exponential in."""
    parts = [
        _batch(system, coupling, rng, count) for count in batch_sizes(size, matched.ENGINE.batch(system, "statistic"))
    ]
    leak, push = map(np.concatenate, zip(*parts, strict=True))
    return leak, push


def log_coupling_ratio(system: System, coupling: float, push: Any) -> Any:
    return coupling * push - (system.K - 1) * correlation_table(system.data_symbols, coupling).log_normaliser


def coupling_for(system: System, push: float) -> float:
    """Bisection: the mean push rises with the coupling."""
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


def _batch(system: System, coupling: float, rng: np.random.Generator, size: int) -> tuple[Any, Any]:
    """Each beam's coordinate is made from a complex normal, whose real part the tilt couples to ρ."""
    correlations = correlation_table(system.data_symbols, coupling).draw(rng, system.K - 1, size)
    scores = correlations * np.sqrt(system.data_symbols)
    normals = rng.standard_normal((system.K - 1, size, 2)).view(complex)[..., 0]
    normals.real += coupling * scores
    squares = power(normals)
    scales = correlations * np.sqrt(matched.coordinate_share(squares / 2, system.M) / squares)
    real, imaginary = (np.einsum("kn,kn->n", scales, part) for part in (normals.real, normals.imag))
    return real + 1j * imaginary, np.einsum("kn,kn->n", scores, normals.real)
