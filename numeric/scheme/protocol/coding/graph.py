"""The pseudo-random sparse graph between the bits of a word and the rows of its finest checks.

Only integer arithmetic, stable sorts and the raw PCG64 stream are used, so that every
machine and every NumPy version builds the same graph.
"""

from dataclasses import dataclass
from math import comb, isqrt

import numpy as np

from numeric.arrays import Indices
from numeric.scheme.protocol.coding.faults import four_cycles, six_cycles, twins

# Bit degree and its share of the bits, in hundredths. One mix serves every rate: more of degree 2
# would help poor channels and make propagation unstable on good ones.
DEGREE_SHARES = {2: 41, 3: 40, 6: 10, 24: 9}
# The finest checks just suffice for an entropy of half a bit a symbol.
ROWS_PER_HUNDRED_BITS = 58
MAX_ROOTS = 32
# Four-cycles are removed among bits up to this degree, where they make light codewords.
LOW_DEGREE = 3
REPAIR_ROUNDS = 60


@dataclass(frozen=True, eq=False)
class Graph:
    """Edge e joins bit `bit[e]` to row `row[e]`; `rows` is `roots` times a power of two."""

    n: int
    roots: int
    rows: int
    bit: Indices
    row: Indices


def draw_graph(n: int) -> Graph:
    """Draw the graph for words of n bits, its edges in order of bit."""
    source = np.random.PCG64(n)
    roots, rows = _shape(n)
    bounds = np.cumsum([0, *DEGREE_SHARES.values()]) * n // 100
    degrees = np.repeat(list(DEGREE_SHARES), np.diff(bounds))
    blocks: list[Indices] = []
    dealt = 0
    for degree, count in zip(DEGREE_SHARES, np.diff(bounds).tolist(), strict=True):
        # Dealing rows in turn gives each the same mix of bit degrees.
        sockets = np.arange(dealt, dealt + degree * count) % rows
        dealt += sockets.size
        block = sockets[_permutation(source, sockets.size)].reshape(count, degree)
        _repair(block, blocks, roots, rows, source)
        blocks.append(block)
    row = np.concatenate([block.ravel() for block in blocks])
    # A short word has too few rows for every edge of a bit to be distinct.
    edges = np.sort(np.repeat(np.arange(n), degrees) * rows + row)
    edges = edges[np.diff(edges, prepend=-1) > 0]
    return Graph(n, roots, rows, edges // rows, edges % rows)


def _shape(n: int) -> tuple[int, int]:
    """The numbers of roots and of rows."""
    target = max(1, n * ROWS_PER_HUNDRED_BITS // 100)
    splits = (target // MAX_ROOTS).bit_length()
    roots = -(-target >> splits)
    return roots, roots << splits


def _permutation(source: np.random.PCG64, size: int) -> Indices:
    return np.argsort(source.random_raw(size), kind="stable")


def _repair(block: Indices, earlier: list[Indices], roots: int, rows: int, source: np.random.PCG64) -> None:
    """Swap edges within `block` until none is faulty, or the rounds are spent."""
    degree = block.shape[1]
    pairs = sum(len(part) * comb(part.shape[1], 2) for part in [*earlier, block])
    # Each fault is banned from the fewest checks at which random swaps clear it quickly.
    twin_level = _level(degree * degree, roots, rows)
    cycle_level = _level(max(isqrt(4 * degree * pairs), rows // 64), roots, rows)
    sockets = block.reshape(-1)
    for _ in range(REPAIR_ROUNDS):
        faults = twins(block, twin_level)
        if degree <= LOW_DEGREE:
            faults |= four_cycles(block, earlier, cycle_level)
        if degree == 2:
            faults |= six_cycles(block, _level(rows // 4, roots, rows))
        faulty = np.flatnonzero(faults)
        if faulty.size == 0:
            return
        partners = source.random_raw(faulty.size) % np.uint64(sockets.size)
        for a, b in zip(faulty.tolist(), partners.tolist(), strict=True):
            sockets[a], sockets[b] = sockets[b], sockets[a]


def _level(at_least: int, roots: int, rows: int) -> int:
    """The first of roots, 2·roots, 4·roots, … rows that reaches `at_least`."""
    level = roots
    while level < min(rows, at_least):
        level *= 2
    return level
