"""Ordered-statistics decoding: solve the checks for the least reliable bits, then search nearby."""

from collections.abc import Iterator

import numpy as np

from numeric.arrays import Bits
from numeric.scheme.protocol.coding.code import Checks
from numeric.scheme.protocol.coding.propagation import Soft

# Only this many of the least reliable bits may change.
WINDOW = 1024
# Every single free bit is flipped, and every pair among this many of the least reliable.
PAIRED = 40


def likely_words(checks: Checks, llr: Soft, belief: Soft) -> Iterator[Bits]:
    """Yield words near the signs of `belief` that satisfy `checks`, the likeliest under `llr` first."""
    guess = (belief < 0).astype(np.uint8)
    window = np.argsort(np.abs(belief), kind="stable")[:WINDOW]
    column = np.full(llr.size, -1)
    column[window] = np.arange(window.size)
    inside = column[checks.bit] >= 0
    system = np.zeros((checks.syndrome.size, window.size + 1), dtype=np.uint8)
    system[checks.check[inside], column[checks.bit[inside]]] = 1
    system[:, -1] = checks.violated(guess)

    system = row_reduce(system)
    leading = system.argmax(axis=1)
    if window.size in leading:
        return
    is_free = np.ones(window.size, dtype=bool)
    is_free[leading] = False
    solved, free = window[leading], window[is_free]
    guess[solved] ^= system[:, -1]
    # A last, empty column stands for flipping nothing.
    effects = system[:, np.append(is_free, True)]
    effects[:, -1] = 0

    flip_cost = np.where(guess == 1, -llr, llr)
    single = np.append(flip_cost[free], 0) + np.einsum("r,rf->f", flip_cost[solved], effects)
    a, b = np.triu_indices(min(PAIRED, free.size), 1)
    head = effects[:, :PAIRED].astype(np.float32)
    overlap = (head.T * flip_cost[solved]) @ head
    costs = np.concatenate([single, single[a] + single[b] - 2 * overlap[a, b]])
    first = np.concatenate([np.arange(single.size), a])
    second = np.concatenate([np.full(single.size, free.size), b])
    for choice in np.argsort(costs):
        word = guess.copy()
        for flip in (first[choice], second[choice]):
            word[free[flip : flip + 1]] ^= 1
            word[solved] ^= effects[:, flip]
        yield word


def row_reduce(matrix: Bits) -> Bits:
    """The nonzero rows of the reduced row echelon form over GF(2), in no particular order."""
    packed = np.packbits(matrix, axis=1, bitorder="little")
    rows = [int.from_bytes(row.tobytes(), "little") for row in packed]
    for index in range(len(rows)):
        pivot_row = rows[index]
        leading = pivot_row & -pivot_row
        rows = [row ^ pivot_row if row & leading else row for row in rows]
        rows[index] = pivot_row
    width = packed.shape[1]
    reduced = np.frombuffer(b"".join(row.to_bytes(width, "little") for row in rows if row), dtype=np.uint8)
    return np.unpackbits(reduced.reshape(-1, width), axis=1, count=matrix.shape[1], bitorder="little")
