"""The paper's model: the true gains, under white Gaussian interference of fixed variance.

The coefficients come from the signal model and not from the catalogue, which they are there to check.
"""

import math
from typing import Any

import numpy as np

from numeric.arrays import Floats, Reals
from numeric.scheme.engines.regression import beam_antennas, regression, true_levels
from numeric.scheme.engines.trials import Detail, Engine, Trials
from numeric.scheme.link import ALPHABETS, noise_in_statistic, power
from numeric.scheme.system import System


def draw(system: System, rng: np.random.Generator, size: int, detail: Detail = "statistic") -> Trials:
    """Simulate `size` blocks in the paper's Gaussian model."""
    energy, normals = rng.standard_gamma(beam_antennas(system), size), rng.standard_normal((3, size, 2))
    alphabet, symbol_energy = ALPHABETS[system.alphabet], None
    if not alphabet.constant_power:
        powers, counts = np.unique(power(alphabet.points).round(14), return_counts=True)
        symbol_energy = (rng.multinomial(system.data_symbols, counts / counts.sum(), size) * powers).sum(axis=1)
    return assemble(system, energy, normals, detail, symbol_energy)


def assemble(
    system: System, energy: Floats, normals: Floats, detail: Detail = "statistic", symbol_energy: Floats | None = None
) -> Trials:
    """Build trials from the Gamma variables behind ζ and normals of shape (3, trials, 2). Both are overwritten."""
    levels = true_levels(system)
    noise = noise_in_statistic(system, levels[0], system.data_symbols if symbol_energy is None else symbol_energy)
    zeta, g, g_eve, t = along_beam(system, energy, normals, noise)
    at_bob, at_eve = (np.full(len(zeta), each.on_data) if detail == "powers" else None for each in levels)
    return Trials(zeta, t, g, g_eve, at_bob, at_eve, symbol_energy)


def along_beam(system: System, energy: Floats, normals: Floats, white_variance: Reals) -> tuple[Any, Any, Any, Any]:
    """ζ, g, gᵉ, and g plus white noise. Works in place, for speed."""
    left, M = regression(system), system.M
    zeta = np.sqrt(np.multiply(energy, left.pilot_variance, out=energy), out=energy)
    bob, eve, statistic = normals
    bob *= math.sqrt(left.bob_variance / (2 * M))
    eve *= math.sqrt(left.eve_rest / (2 * M))
    eve += left.eve_slope * bob
    mean = zeta * (math.sqrt(system.c / M) / left.pilot_variance)
    bob[:, 0] += mean * left.bob_weight
    eve[:, 0] += mean * left.eve_weight
    statistic *= np.sqrt(white_variance / 2)[..., None]
    statistic += bob
    g, g_eve, t = normals.view(complex)[..., 0]
    return zeta, g, g_eve, t


ENGINE = Engine(draw, batch=lambda system, detail: 8192, work=lambda system, detail: 7)
