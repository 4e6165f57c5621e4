"""The rateless code: a stream of parity bits, every prefix of which is an LDPC syndrome.

The stream opens with the parity of a few large checks, the roots. Each further bit splits one
check in two by giving the parity of one half, until the checks are the rows of the graph. The
rest of the stream is bits of the word itself, those that are not pivots of a row.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Bits, Indices
from numeric.scheme.protocol.coding.bits import as_bits, xor_by_group
from numeric.scheme.protocol.coding.graph import Graph, draw_graph
from numeric.scheme.protocol.coding.triangle import triangulate

MAX_LENGTH = 1_000_000


@dataclass(frozen=True, eq=False)
class Checks:
    """What a prefix says: the bits of check c sum to `syndrome[c]`.

    Entry k puts `bit[k]` in `check[k]` and stems from the graph's edge `edge[k]`. Entries are
    in order of check.
    """

    check: Indices
    bit: Indices
    edge: Indices
    syndrome: Bits

    def violated(self, word: Bits) -> Bits:
        """A 1 for each check that `word` fails."""
        return xor_by_group(word[self.bit], self.check, self.syndrome.size) ^ self.syndrome


@dataclass(frozen=True, eq=False)
class RatelessCode:
    """An invertible linear map from n bits to n parity bits. Build it with `rateless_code`."""

    graph: Graph
    row_order: Indices
    pivots: Indices
    plain_bits: Indices

    @property
    def n(self) -> int:
        """The length of a word, and of its whole parity stream."""
        return self.graph.n

    def parity(self, bits: ArrayLike) -> Bits:
        """The whole parity stream of a word, in the order of disclosure."""
        word = as_bits(bits, "bits")
        if word.size != self.n:
            raise ValueError(f"the code takes words of {self.n} bits, not {word.size}")
        stream = xor_by_group(word[self.graph.bit], self.graph.row, self.graph.rows)
        half = self.graph.rows // 2
        while half >= self.graph.roots:
            stream[:half] ^= stream[half : 2 * half]
            half //= 2
        return np.concatenate([stream, word[self.plain_bits]])

    def checks(self, prefix: Bits) -> Checks:
        """The sparse checks that are equivalent to a prefix of the stream."""
        graph = self.graph
        count = min(prefix.size, graph.rows)
        syndrome = prefix.copy()
        level = graph.roots
        while level < count:
            halves = syndrome[level : min(2 * level, count)]
            syndrome[: halves.size] ^= halves
            level *= 2
        check = graph.row % level
        if level > graph.roots:
            check[check >= count] -= level // 2
        edge = np.flatnonzero(check < count)
        # Two edges of one bit in the same check cancel.
        keys, first, copies = np.unique(check[edge] * self.n + graph.bit[edge], return_index=True, return_counts=True)
        odd = copies % 2 == 1
        plain = np.arange(prefix.size - count)
        return Checks(
            check=np.concatenate([keys[odd] // self.n, count + plain]),
            bit=np.concatenate([keys[odd] % self.n, self.plain_bits[plain]]),
            edge=np.concatenate([edge[first[odd]], graph.bit.size + plain]),
            syndrome=syndrome,
        )

    def invert(self, stream: Bits) -> Bits:
        """The one word that has this whole parity stream, by substitution."""
        checks = self.checks(stream)
        starts = np.searchsorted(checks.check, np.arange(self.graph.rows + 1)).tolist()
        known = np.zeros(self.n, dtype=np.uint8)
        known[self.plain_bits] = stream[self.graph.rows :]
        word, members, syndrome = known.tolist(), checks.bit.tolist(), checks.syndrome.tolist()
        for row, pivot in zip(self.row_order.tolist(), self.pivots.tolist(), strict=True):
            word[pivot] = (syndrome[row] + sum(word[bit] for bit in members[starts[row] : starts[row + 1]])) & 1
        return np.array(word, dtype=np.uint8)


def rateless_code(n: int) -> RatelessCode:
    """The public code for words of n bits, the same on every machine.

    >>> rateless_code(1000).parity(np.ones(1000, dtype=np.uint8)).shape
    (1000,)
    """
    if isinstance(n, bool) or not isinstance(n, int | np.integer) or not 1 <= n <= MAX_LENGTH:
        raise ValueError(f"the word length must be a whole number from 1 to {MAX_LENGTH:,}, not {n!r}")
    return _build(int(n))


@lru_cache(maxsize=8)
def _build(n: int) -> RatelessCode:
    graph, row_order, pivots = triangulate(draw_graph(n))
    # Bits of high degree come first: knowing one helps the most checks.
    plain_bits = np.delete(np.arange(n), pivots)[::-1]
    for shared in (graph.bit, graph.row, row_order, pivots, plain_bits):
        shared.setflags(write=False)
    return RatelessCode(graph, row_order, pivots, plain_bits)
