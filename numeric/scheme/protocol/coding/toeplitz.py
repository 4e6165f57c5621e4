"""Toeplitz hashing over GF(2) through a floating-point FFT."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from numeric.arrays import Bits
from numeric.scheme.protocol.coding.bits import as_bits

# Rounding is right up to an error of 0.5; a million bits give about 1e-10.
ROUNDING_LIMIT = 0.01


def toeplitz_hash(bits: ArrayLike, seed_bits: ArrayLike, length: int) -> Bits:
    """Multiply `bits` by the Toeplitz matrix T[i, j] = seed_bits[i − j + len(bits) − 1] over GF(2).

    The seed holds len(bits) + length − 1 bits. Over a uniform seed, two different words
    have the same hash with probability 2^−length.

    >>> toeplitz_hash([1, 0, 1], [1, 0, 0, 1], 2)
    array([1, 1], dtype=uint8)
    """
    word, seed = as_bits(bits, "bits"), as_bits(seed_bits, "seed_bits")
    if isinstance(length, bool) or not isinstance(length, int | np.integer) or length < 0:
        raise ValueError(f"length must be a whole number, 0 or more, not {length!r}")
    if word.size == 0:
        raise ValueError("bits must not be empty")
    needed = word.size + int(length) - 1
    if seed.size != needed:
        raise ValueError(f"seed_bits must hold len(bits) + length - 1 = {needed} bits, not {seed.size}")
    if length == 0:
        return np.zeros(0, dtype=np.uint8)

    # A cyclic convolution as long as the seed wraps only into outputs that are discarded.
    size = fft.next_fast_len(needed, real=True)
    spectrum = fft.rfft(seed.astype(np.float64), size) * fft.rfft(word.astype(np.float64), size)
    sums = fft.irfft(spectrum, size)[word.size - 1 : needed]
    counts = np.rint(sums)
    error = np.max(np.abs(sums - counts))
    if not error < ROUNDING_LIMIT:
        raise FloatingPointError(f"the FFT is {error:.2g} away from whole numbers, too far to round safely")
    return (counts.astype(np.int64) & 1).astype(np.uint8)
