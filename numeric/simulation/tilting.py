"""Exponential tilts of the variables behind the `gaussian` and `reduced` engines, with exact weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import softmax

from numeric.engines import Trials, gaussian, reduced
from numeric.engines.correlations import correlation_law, correlation_table
from numeric.engines.trials import power
from numeric.system import System

# Rows of the sufficient statistics: six normals, the two Gamma variables, and the interferers' joint push.
_NORMALS, _ENERGY, _ACROSS, _PUSH = slice(0, 6), 6, 7, 8


@dataclass(frozen=True)
class Tilt:
    """The defaults are the true law."""

    shifts: tuple[float, ...] = (0.0,) * 6
    energy_scale: float = 1.0
    across_scale: float = 1.0
    coupling: float = 0.0
    """Makes the other users' beams and sequences line up with Bob's together, as they do in a physical outage."""


def draw_tilted(system: System, engine: str, tilt: Tilt, rng: np.random.Generator, size: int) -> tuple[Trials, Any]:
    """Trials under the tilt, and their sufficient statistics."""
    statistics = np.zeros((9, size))
    statistics[_NORMALS] = rng.standard_normal((6, size)) + np.reshape(tilt.shifts, (6, 1))
    statistics[_ENERGY] = tilt.energy_scale * rng.standard_gamma(system.M, size)
    energy, normals = (statistics[_ENERGY].copy(), statistics[_NORMALS].reshape(3, 2, size).transpose(0, 2, 1).copy())
    if engine == "gaussian":
        return gaussian.assemble(system, energy, normals), statistics
    statistics[_ACROSS] = tilt.across_scale * rng.standard_gamma(system.M - 1, size)
    step = reduced.ENGINE.batch(system)
    parts = [_interferers(system, tilt.coupling, rng, min(step, size - start)) for start in range(0, size, step)]
    leak, statistics[_PUSH] = (np.concatenate(part) for part in zip(*parts, strict=True))
    return reduced.assemble(system, energy, normals, statistics[_ACROSS], leak), statistics


def log_density_ratio(system: System, tilt: Tilt, statistics: Any) -> Any:
    """The logarithm of the tilted density over the true one."""
    shifts = np.array(tilt.shifts)
    logs = np.einsum("i,in->n", shifts, statistics[_NORMALS]) - np.sum(shifts**2) / 2
    for row, shape, scale in ((_ENERGY, system.M, tilt.energy_scale), (_ACROSS, system.M - 1, tilt.across_scale)):
        logs += statistics[row] * (1 - 1 / scale) - shape * np.log(scale)
    if tilt.coupling:
        normaliser = correlation_table(system.N_d, tilt.coupling).log_normaliser
        logs += tilt.coupling * statistics[_PUSH] - (system.K - 1) * normaliser
    return logs


def tilt_with_means(system: System, means: Any) -> Tilt:
    """The tilt under which the sufficient statistics have these means."""
    across_scale = means[_ACROSS] / (system.M - 1) if means[_ACROSS] else 1.0
    coupling = _coupling_for(system.N_d, means[_PUSH] / (system.K - 1)) if means[_PUSH] else 0.0
    return Tilt(tuple(means[_NORMALS].tolist()), float(means[_ENERGY] / system.M), float(across_scale), coupling)


def _interferers(system: System, coupling: float, rng: np.random.Generator, size: int) -> tuple[Any, Any]:
    """Each beam's coordinate is made from a complex normal, whose real part the tilt couples to ρ."""
    correlations = correlation_table(system.N_d, coupling).draw(rng, system.K - 1, size)
    scores = correlations * np.sqrt(system.N_d)
    normals = rng.standard_normal((system.K - 1, size, 2)).view(complex)[..., 0]
    normals.real += coupling * scores
    squares = power(normals)
    scales = correlations * np.sqrt(reduced.coordinate_share(squares / 2, system.M) / squares)
    return (scales * normals).sum(axis=0), (scores * normals.real).sum(axis=0)


def _coupling_for(N_d: int, push: float) -> float:
    """Bisection: the mean push of one interferer rises with the coupling."""
    correlations, logs = correlation_law(N_d)
    squares = N_d * correlations**2
    low, high = 0.0, abs(push)
    for _ in range(30):
        middle = (low + high) / 2
        reached = middle * np.sum(softmax(logs + middle**2 * squares / 2) * squares)
        low, high = (middle, high) if reached < abs(push) else (low, middle)
    return float(np.copysign(low, push))
