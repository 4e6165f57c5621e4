"""Constellations of mean power 1, and the symbols that carry given bits."""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Array, Bits


@dataclass(frozen=True)
class Alphabet:
    """BPSK or a square QAM constellation."""

    bits: int
    """The number of bits in a symbol."""

    @property
    def constant_power(self) -> bool:
        """Whether all symbols have the same power, as in BPSK and QPSK."""
        return self.bits <= 2

    @property
    def points(self) -> Array:
        """All the points of the constellation."""
        patterns = (np.arange(2**self.bits)[:, None] >> np.arange(self.bits)) & 1
        return self.modulate(patterns.astype(np.uint8).ravel())

    def modulate(self, bits: Bits) -> Array:
        """Return the symbols.

        The first half of a symbol's bits choose its real part, and the rest its imaginary part.
        """
        signs = 1 - 2 * bits.view(np.int8)
        if self.bits == 1:
            return signs
        side = self.bits // 2
        levels = sum(signs[place::side] << place for place in range(side))
        return (levels * np.sqrt(1.5 / (2**self.bits - 1))).view(complex)


ALPHABETS = {"bpsk": Alphabet(1), "qpsk": Alphabet(2), "16qam": Alphabet(4), "64qam": Alphabet(6)}
