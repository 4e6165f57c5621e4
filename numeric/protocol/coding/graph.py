"""The pseudo-random sparse graph between the bits of a word and the rows of its finest checks.

Only integer arithmetic, stable sorts and the raw PCG64 stream are used, so that every
machine and every NumPy version builds the same graph.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from numeric.protocol.coding.bits import Indices

# Bit degree and its share of the bits, in hundredths.
DEGREE_SHARES = {2: 28, 3: 50, 7: 12, 16: 10}
ROWS_PER_HUNDRED_BITS = 64
MAX_ROOTS = 32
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
    blocks, dealt = [], 0
    for degree, count in zip(DEGREE_SHARES, np.diff(bounds).tolist(), strict=True):
        # Dealing rows in turn gives each the same mix of bit degrees.
        sockets = np.arange(dealt, dealt + degree * count) % rows
        dealt += sockets.size
        block = sockets[_permutation(source, sockets.size)].reshape(count, degree)
        _repair(block, blocks, roots, rows, source)
        blocks.append(block)
    row = np.concatenate([block.ravel() for block in blocks])
    edges = np.unique(np.repeat(np.arange(n), degrees) * rows + row)
    return Graph(n, roots, rows, edges // rows, edges % rows)


def _shape(n: int) -> tuple[int, int]:
    target = max(1, n * ROWS_PER_HUNDRED_BITS // 100)
    splits = (target // MAX_ROOTS).bit_length()
    roots = -(-target >> splits)
    return roots, roots << splits


def _permutation(source: np.random.PCG64, size: int) -> Indices:
    return np.argsort(source.random_raw(size), kind="stable")


def _repair(block: Indices, earlier: list[Indices], roots: int, rows: int, source: np.random.PCG64) -> None:
    """Swap edges within `block` until none is faulty, or the rounds are spent."""
    sockets = block.reshape(-1)
    for _ in range(REPAIR_ROUNDS):
        faulty = np.flatnonzero(_faults(block, earlier, roots, rows))
        if faulty.size == 0:
            return
        partners = source.random_raw(faulty.size) % np.uint64(sockets.size)
        for a, b in zip(faulty.tolist(), partners.tolist(), strict=True):
            sockets[a], sockets[b] = sockets[b], sockets[a]


def _faults(block: Indices, earlier: list[Indices], roots: int, rows: int) -> np.ndarray:
    count, degree = block.shape
    faulty = np.zeros(block.shape, dtype=bool)
    level = roots
    while level < min(rows, degree * degree):
        level *= 2
    merged = block % level
    for a, b in combinations(range(degree), 2):
        faulty[:, b] |= merged[:, a] == merged[:, b]
    return faulty
