"""Tilted laws for the variables behind the `gaussian` and `reduced` engines, with exact weights."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from numeric.scheme.engines import Trials, gaussian, matched
from numeric.scheme.engines.regression import beam_antennas
from numeric.scheme.simulation.interferers import coupling_for, draw_interferers, log_coupling_ratio
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.system import System

# Rows of a trial's statistics. The normals alternate real and imaginary parts, and so do the last two pairs:
# the normals' coordinate along the axis that moves the estimate, and where on that axis the estimate is 0.
_NORMALS, _ENERGY, _ACROSS, _PUSH, _MISS, _ALONG, _NULL = slice(0, 6), 6, 7, 8, 9, slice(10, 12), slice(12, 14)
_ROWS = 14


@dataclass(frozen=True)
class Space:
    system: System
    engine: str
    linear: bool
    """Whether to follow the estimate's axis, as a squeeze must. It has one if it is linear in the normals: w known."""


@dataclass(frozen=True)
class Tilt:
    """The defaults are the true law."""

    shifts: tuple[float, ...] = (0.0,) * 6
    energy_scale: float = 1.0
    across_scale: float = 1.0
    coupling: float = 0.0
    """Makes the other users' beams and sequences line up with Bob's together, as they do in a physical outage."""
    squeeze: float = 1.0
    """The variance along the estimate's axis. A precise estimate must nearly vanish to fail: a narrow target."""
    breadth: float = 1.0
    """Scales the noise of the imaginary parts. An outage's edge curves round the phase, which no shift follows."""
    depth: float = 1.0
    """Scales the noise along the real shifts. Deep in a tail, only the outages just beyond the edge count."""


def draw_tilted(space: Space, tilt: Tilt, rng: np.random.Generator, size: int) -> tuple[Trials, Any]:
    """Trials under the tilt, and their statistics."""
    system, statistics = space.system, np.zeros((_ROWS, size))
    statistics[_ENERGY] = tilt.energy_scale * rng.standard_gamma(beam_antennas(system), size)
    leak = np.zeros(size)
    if space.engine == "reduced":
        statistics[_ACROSS] = tilt.across_scale * rng.standard_gamma(system.M - 1, size)
        leak, statistics[_PUSH] = draw_interferers(system, tilt.coupling, rng, size)
    axis, slope = _estimate_axis(space)
    if slope and space.engine == "gaussian":
        statistics[_NULL][0] = np.sqrt(statistics[_ENERGY]) * (-_estimate_at_rest(space) / slope)
    elif slope:
        null = -Observer(system, _assembled(space, statistics, leak)).eve_estimate / slope
        statistics[_NULL] = null.real, null.imag
    noise = rng.standard_normal(out=statistics[_NORMALS])
    noise[1::2] *= tilt.breadth
    if tilt.depth < 1:
        way = _way_in(tilt)
        noise[::2] -= way[:, None] * ((1 - tilt.depth) * np.einsum("i,in->n", way, noise[::2]))
    if tilt.squeeze < 1:
        along = np.einsum("ip,in->pn", axis, noise)
        noise += np.einsum("ip,pn->in", axis, (tilt.squeeze**0.5 - 1) * along + (1 - tilt.squeeze) * statistics[_NULL])
    noise += np.array(tilt.shifts)[:, None]
    if slope:
        statistics[_ALONG] = np.einsum("ip,in->pn", axis, statistics[_NORMALS])
        statistics[_MISS] = (statistics[_ALONG][1] - statistics[_NULL][1]) ** 2
    return _assembled(space, statistics, leak), statistics


def log_density_ratio(space: Space, tilt: Tilt, statistics: Any) -> Any:
    """The logarithm of the tilted density over the true one."""
    system, shifts = space.system, np.array(tilt.shifts)
    logs = np.einsum("i,in->n", shifts, statistics[_NORMALS]) - np.sum(shifts**2) / 2
    gammas = (_ENERGY, beam_antennas(system), tilt.energy_scale), (_ACROSS, system.M - 1, tilt.across_scale)
    for row, shape, scale in gammas:
        if scale != 1:
            logs += statistics[row] * (1 - 1 / scale) - shape * math.log(scale)
    if tilt.coupling:
        logs += log_coupling_ratio(system, tilt.coupling, statistics[_PUSH])
    imaginary_noise = ((statistics[_NORMALS][1::2] - shifts[1::2, None]) ** 2).sum(axis=0) if tilt.breadth > 1 else 0
    if tilt.squeeze < 1:
        free = statistics[_ALONG] - np.einsum("ip,i->p", _estimate_axis(space)[0], shifts)[:, None]
        squeezed = free - (1 - tilt.squeeze) * statistics[_NULL]
        logs += (free**2 - squeezed**2 / tilt.squeeze).sum(axis=0) / 2 - np.log(tilt.squeeze)
        imaginary_noise += squeezed[1] ** 2 / tilt.squeeze - free[1] ** 2
    if tilt.depth < 1:
        way = _way_in(tilt)
        beyond = np.einsum("i,in->n", way, statistics[_NORMALS][::2]) - np.sum(way * shifts[::2])
        logs += beyond**2 * ((1 - tilt.depth**-2) / 2) - np.log(tilt.depth)
    if tilt.breadth > 1:
        logs += imaginary_noise * (1 - tilt.breadth**-2) / 2 - 3 * np.log(tilt.breadth)
    return logs


def tilt_with_means(space: Space, means: Any) -> Tilt:
    """The tilt under which the statistics have about these means."""
    system = space.system
    # The imaginary part shows the target's width: unlike the real part, no threshold has cut it short.
    # Twice that variance keeps the weights light-tailed.
    squeeze = float(min(1, 2 * means[_MISS]) or 1)
    shifts = means[_NORMALS] - (1 - squeeze) * np.einsum("ip,p->i", _estimate_axis(space)[0], means[_NULL])
    across_scale = float(means[_ACROSS] / (system.M - 1)) if means[_ACROSS] else 1.0
    coupling = coupling_for(system, means[_PUSH])
    return Tilt(tuple(shifts.tolist()), float(means[_ENERGY] / beam_antennas(system)), across_scale, coupling, squeeze)


def _way_in(tilt: Tilt) -> Any:
    real = np.array(tilt.shifts[::2])
    return real / np.sqrt(np.sum(real**2))


def _assembled(space: Space, statistics: Any, leak: Any) -> Trials:
    energy, normals = statistics[_ENERGY].copy(), np.stack([statistics[0:6:2], statistics[1:6:2]], axis=-1)
    if space.engine == "gaussian":
        return gaussian.assemble(space.system, energy, normals)
    return matched.assemble(space.system, energy, normals, statistics[_ACROSS], leak)


@lru_cache(maxsize=64)
def _estimate_axis(space: Space) -> tuple[Any, float]:
    """The unit directions of the normals that move the estimate's two parts, and by how much; found by trying."""
    probes = np.zeros((_ROWS, 4))
    probes[_ENERGY], probes[0:6:2, 1:] = space.system.M, np.eye(3)
    estimates = Observer(space.system, _assembled(space, probes, np.zeros(4))).eve_estimate.real
    slopes = (estimates[1:] - estimates[0]) * space.linear
    slope = float(np.sqrt(np.sum(slopes**2)))
    return np.kron(slopes[:, None] / (slope or 1), np.eye(2)), slope


@lru_cache(maxsize=64)
def _estimate_at_rest(space: Space) -> float:
    """With every normal 0 and a Gamma variable of 1. In the Gaussian model it grows as that one's root."""
    probe = np.zeros((_ROWS, 1))
    probe[_ENERGY] = 1
    return float(Observer(space.system, _assembled(space, probe, np.zeros(1))).eve_estimate.real[0])
