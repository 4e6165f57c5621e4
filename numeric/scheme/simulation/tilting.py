"""Exponentially tilted distributions for the `gaussian` and `reduced` engines, with exact likelihood ratios."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from numeric.arrays import Array, Floats
from numeric.scheme.engines import Trials, gaussian, matched
from numeric.scheme.engines.regression import beam_antennas
from numeric.scheme.simulation.interferers import coupling_for, draw_interferers, log_coupling_ratio
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.system import System

# Rows of a trial's statistics. The normals alternate real and imaginary parts, and so do the last two pairs:
# the normals' coordinate along the axis that moves the estimate, and where on that axis the estimate is 0.
_NORMALS, _ENERGY, _ACROSS, _PUSH, _OFFSET, _ALONG, _NULL = slice(0, 6), 6, 7, 8, 9, slice(10, 12), slice(12, 14)
_ROWS = 14


@dataclass(frozen=True)
class OutageModel:
    system: System
    engine: str
    linear: bool
    """Whether to follow the estimate's axis, as a squeeze must. It has one if it is linear in the normals: w known."""


@dataclass(frozen=True)
class TiltedDistribution:
    """One component of the proposal. The defaults give the true distribution."""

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


def draw_tilted(
    model: OutageModel, tilted: TiltedDistribution, rng: np.random.Generator, size: int
) -> tuple[Trials, Floats]:
    """Return trials from the tilted distribution, and their sufficient statistics."""
    system, statistics = model.system, np.zeros((_ROWS, size))
    statistics[_ENERGY] = tilted.energy_scale * rng.standard_gamma(beam_antennas(system), size)
    leak: Array = np.zeros(size)
    if model.engine == "reduced":
        statistics[_ACROSS] = tilted.across_scale * rng.standard_gamma(system.M - 1, size)
        leak, statistics[_PUSH] = draw_interferers(system, tilted.coupling, rng, size)
    axis, slope = _estimate_axis(model)
    if slope and model.engine == "gaussian":
        statistics[_NULL][0] = np.sqrt(statistics[_ENERGY]) * (-_estimate_at_rest(model) / slope)
    elif slope:
        null = -Observer(system, _assembled(model, statistics, leak)).eve_estimate / slope
        statistics[_NULL] = null.real, null.imag
    noise = rng.standard_normal(out=statistics[_NORMALS])
    noise[1::2] *= tilted.breadth
    if tilted.depth < 1:
        unit = _shift_direction(tilted)
        noise[::2] -= unit[:, None] * ((1 - tilted.depth) * np.einsum("i,in->n", unit, noise[::2]))
    if tilted.squeeze < 1:
        along = np.einsum("ip,in->pn", axis, noise)
        noise += np.einsum(
            "ip,pn->in", axis, (tilted.squeeze**0.5 - 1) * along + (1 - tilted.squeeze) * statistics[_NULL]
        )
    noise += np.array(tilted.shifts)[:, None]
    if slope:
        statistics[_ALONG] = np.einsum("ip,in->pn", axis, statistics[_NORMALS])
        statistics[_OFFSET] = (statistics[_ALONG][1] - statistics[_NULL][1]) ** 2
    return _assembled(model, statistics, leak), statistics


def log_density_ratio(model: OutageModel, tilted: TiltedDistribution, statistics: Floats) -> Floats:
    """Return the logarithm of the tilted density over the true one."""
    system, shifts = model.system, np.array(tilted.shifts)
    logs = np.einsum("i,in->n", shifts, statistics[_NORMALS]) - np.sum(shifts**2) / 2
    gammas = (_ENERGY, beam_antennas(system), tilted.energy_scale), (_ACROSS, system.M - 1, tilted.across_scale)
    for row, shape, scale in gammas:
        if scale != 1:
            logs += statistics[row] * (1 - 1 / scale) - shape * math.log(scale)
    if tilted.coupling:
        logs += log_coupling_ratio(system, tilted.coupling, statistics[_PUSH])
    imaginary_noise = ((statistics[_NORMALS][1::2] - shifts[1::2, None]) ** 2).sum(axis=0) if tilted.breadth > 1 else 0
    if tilted.squeeze < 1:
        free = statistics[_ALONG] - np.einsum("ip,i->p", _estimate_axis(model)[0], shifts)[:, None]
        squeezed = free - (1 - tilted.squeeze) * statistics[_NULL]
        logs += (free**2 - squeezed**2 / tilted.squeeze).sum(axis=0) / 2 - np.log(tilted.squeeze)
        imaginary_noise += squeezed[1] ** 2 / tilted.squeeze - free[1] ** 2
    if tilted.depth < 1:
        unit = _shift_direction(tilted)
        beyond = np.einsum("i,in->n", unit, statistics[_NORMALS][::2]) - np.sum(unit * shifts[::2])
        logs += beyond**2 * ((1 - tilted.depth**-2) / 2) - np.log(tilted.depth)
    if tilted.breadth > 1:
        logs += imaginary_noise * (1 - tilted.breadth**-2) / 2 - 3 * np.log(tilted.breadth)
    return logs


def tilted_with_means(model: OutageModel, means: Floats) -> TiltedDistribution:
    """Return the tilted distribution under which the statistics have about these means."""
    system = model.system
    # The imaginary part shows the target's width: unlike the real part, no threshold has cut it short.
    # Twice that variance keeps the weights light-tailed.
    squeeze = float(min(1, 2 * means[_OFFSET]) or 1)
    shifts = means[_NORMALS] - (1 - squeeze) * np.einsum("ip,p->i", _estimate_axis(model)[0], means[_NULL])
    across_scale = float(means[_ACROSS] / (system.M - 1)) if means[_ACROSS] else 1.0
    coupling = coupling_for(system, means[_PUSH])
    return TiltedDistribution(
        tuple(shifts.tolist()), float(means[_ENERGY] / beam_antennas(system)), across_scale, coupling, squeeze
    )


def _shift_direction(tilted: TiltedDistribution) -> Floats:
    real = np.array(tilted.shifts[::2])
    return real / np.sqrt(np.sum(real**2))


def _assembled(model: OutageModel, statistics: Floats, leak: Array) -> Trials:
    energy, normals = statistics[_ENERGY].copy(), np.stack([statistics[0:6:2], statistics[1:6:2]], axis=-1)
    if model.engine == "gaussian":
        return gaussian.assemble(model.system, energy, normals)
    return matched.assemble(model.system, energy, normals, statistics[_ACROSS], leak)


@lru_cache(maxsize=64)
def _estimate_axis(model: OutageModel) -> tuple[Floats, float]:
    """Return the unit directions of the normals that move the estimate's two parts, and the slope along them."""
    inputs = np.zeros((_ROWS, 4))
    inputs[_ENERGY], inputs[0:6:2, 1:] = model.system.M, np.eye(3)
    estimates = Observer(model.system, _assembled(model, inputs, np.zeros(4))).eve_estimate.real
    slopes = (estimates[1:] - estimates[0]) * model.linear
    slope = float(np.sqrt(np.sum(slopes**2)))
    return np.kron(slopes[:, None] / (slope or 1), np.eye(2)), slope


@lru_cache(maxsize=64)
def _estimate_at_rest(model: OutageModel) -> float:
    """Return the estimate when every normal is 0 and the gamma variable is 1.

    In the Gaussian model it grows as the square root of that variable.
    """
    origin = np.zeros((_ROWS, 1))
    origin[_ENERGY] = 1
    return float(Observer(model.system, _assembled(model, origin, np.zeros(1))).eve_estimate.real[0])
