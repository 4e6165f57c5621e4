"""What Alice sends along the paths, and what arrives."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from numeric.arrays import Array, Bits
from numeric.scheme.link.alphabets import ALPHABETS
from numeric.scheme.link.draws import circular_normals, draw_bits
from numeric.scheme.link.levels import noise_variance
from numeric.scheme.link.paths import Paths
from numeric.scheme.system import System


@dataclass(frozen=True)
class Downlink:
    """What Alice transmits in each trial, and the paths along which it travels."""

    paths: Paths
    symbols: Any
    """(K, symbols, trials)."""
    noise: Any
    """(sources, symbols, trials): the artificial noise."""

    def heard_by(self, listener: int) -> Array:
        """Return a listener's signal, of shape (symbols, trials), before the receiver's own noise."""
        signal = _through(self.paths.gains[listener], self.symbols)
        return signal + _through(self.paths.jamming[listener], self.noise) if len(self.noise) else signal


def send_data(
    system: System, rng: np.random.Generator, paths: Paths, length: int, bits: Bits | None = None
) -> Downlink:
    """`length` symbols to each user in each block. The first user's carry `bits`, if those are given."""
    alphabet, (_, sources, size) = ALPHABETS[system.alphabet], paths.jamming.shape
    drawn = draw_bits(rng.bytes, system.K * length * size * alphabet.bits)
    symbols = alphabet.modulate(drawn).reshape(system.K, length, size)
    if bits is not None:
        symbols[0] = alphabet.modulate(bits)[:, None]
    return Downlink(paths, symbols, circular_normals(rng, sources, length, size))


def send_pilots(system: System, rng: np.random.Generator, paths: Paths) -> Downlink:
    """Each user gets a row of the DFT, so the first user's pilot is all ones."""
    _, sources, size = paths.jamming.shape
    rows = fft.fft(np.eye(system.K, system.N_p), axis=1)
    symbols = np.broadcast_to(rows[..., None], (*rows.shape, size))
    return Downlink(paths, symbols, circular_normals(rng, sources, system.N_p, size))


def add_noise(system: System, rng: np.random.Generator, signal: Array) -> Array:
    """Return the signal plus the receiver's thermal noise."""
    return signal + circular_normals(rng, *signal.shape, variance=noise_variance(system))


def _through(gains: Array, sent: Array) -> Array:
    if np.iscomplexobj(sent):
        return np.einsum("kn,kdn->dn", gains, sent)
    return np.einsum("kn,kdn->dn", gains.real, sent) + 1j * np.einsum("kn,kdn->dn", gains.imag, sent)
