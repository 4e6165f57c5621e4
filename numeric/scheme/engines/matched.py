"""The distribution of a block under the matched filter, from O(K) variables a trial. docs/methods.md derives it."""

from dataclasses import replace

import numpy as np

from numeric.arrays import Array
from numeric.scheme.engines.correlations import draw_correlations
from numeric.scheme.engines.gaussian import along_beam
from numeric.scheme.engines.regression import regression, true_levels
from numeric.scheme.engines.trials import Detail, Engine, Trials
from numeric.scheme.link import Levels, circular_normals, data_weight, noise_in_statistic, noise_variance, power
from numeric.scheme.system import System


def draw(system: System, rng: np.random.Generator, size: int, detail: Detail) -> Trials:
    """Simulate `size` blocks. The statistic t is exact for symbols of constant power, without artificial noise."""
    others = (system.K - 1, size)
    energy, normals = rng.standard_gamma(system.M, size), rng.standard_normal((3, size, 2))
    across = rng.standard_gamma(system.M - 1, size)
    shares = coordinate_share(rng.standard_exponential(others), system.M)
    # Only t needs these, but to leave them undrawn would change the results that users have for their seeds.
    angles, correlations = _phases(rng, others), draw_correlations(system, rng, *others)
    if detail == "statistic":
        return assemble(system, energy, normals, across, _leak(shares, correlations, angles))
    trials = replace(assemble(system, energy, normals, across, 0.0), t=None)
    return _with_powers(system, rng, trials, across, shares) if detail == "powers" else trials


def _leak(shares: Array, correlations: Array, angles: Array) -> Array:
    amplitudes = np.sqrt(shares)
    amplitudes *= correlations
    real, imaginary = (np.einsum("kn,kn->n", amplitudes, part(angles).astype(float)) for part in (np.cos, np.sin))
    return real + 1j * imaginary


def assemble(system: System, energy: Array, normals: Array, across: Array, leak: complex | Array) -> Trials:
    """`across` is Gamma(M − 1); `leak` sums each other beam's coordinate along h times its correlation with q."""
    thermal, length = noise_variance(system), system.data_symbols
    zeta, g, g_eve, t = along_beam(
        system, energy, normals, noise_in_statistic(system, Levels(thermal, thermal), length)
    )
    return Trials(zeta, t + data_weight(system, length) * np.sqrt(_channel_power(system, g, across)) * leak, g, g_eve)


def coordinate_share(exponentials: Array, dimension: int) -> Array:
    """The squared size of one coordinate of a uniform complex unit vector: Beta(1, dimension − 1)."""
    if dimension <= 1:
        return np.ones_like(exponentials)
    shares = exponentials * (-1 / (dimension - 1))
    # Twice as fast as expm1, and good to 1e-9 of a typical share at the largest M.
    return np.subtract(1, np.exp(shares, out=shares), out=shares)


def _phases(rng: np.random.Generator, shape: tuple[int, int]) -> Array:
    """Single precision is several times faster here, and moves a phase by less than 1e-6."""
    angles = rng.random(shape, dtype=np.float32)
    angles *= np.float32(2 * np.pi)
    return angles


def _channel_power(system: System, g: Array, across: Array) -> Array:
    """‖h‖²/M."""
    return power(g) + regression(system).bob_variance / system.M * across


def _with_powers(system: System, rng: np.random.Generator, trials: Trials, across: Array, shares: Array) -> Trials:
    """Add both interference powers, averaged over symbols and noise. Eve's needs hᵉ along and across h."""
    M, size, left = system.M, len(across), regression(system)
    bob_power = _channel_power(system, trials.g, across)
    # Coordinates over √M: on the beam, on the rest of h, and the power of hᵉ outside that plane.
    bob_second = np.sqrt(left.bob_variance / M * across)
    eve_second = left.eve_slope * bob_second + circular_normals(rng, size, variance=(M > 1) * left.eve_rest / M)
    eve_outside = rng.standard_gamma(max(M - 2, 0), size) * (left.eve_rest / M)
    along = power(trials.g.conj() * trials.g_eve + bob_second * eve_second) / bob_power
    apart = power(trials.g * eve_second - bob_second * trials.g_eve) / bob_power + eve_outside
    second_shares = (1 - shares) * coordinate_share(rng.standard_exponential(shares.shape), M - 1)
    cosines = np.cos(_phases(rng, shares.shape)).astype(float)
    cross = np.einsum("kn,kn->n", np.sqrt(shares * second_shares), cosines)
    total = shares.sum(axis=0)
    at_eve = along * total + apart * second_shares.sum(axis=0) + 2 * np.sqrt(along * apart) * cross
    bob_noise, eve_noise = (levels.on_pilots for levels in true_levels(system))
    at_bob = bob_power * total + bob_noise
    return replace(trials, interference_bob=at_bob, interference_eve=at_eve + eve_noise)


ENGINE = Engine(draw, lambda system, detail: max(1, 2**15 // (system.K + 7)), lambda system, detail: 10 + 2 * system.K)
