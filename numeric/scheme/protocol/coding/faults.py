"""Find the edges of a graph that would make light codewords once its rows are merged into checks.

A block holds the rows of bits of one degree, a bit to a line. At a level of L checks, row r is
part of check r mod L. Each function returns a mask of the block's shape.
"""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from numeric.arrays import Indices


def twins(block: Indices, level: int) -> NDArray[np.bool_]:
    """Mark edges that would cancel: those that repeat a check of their own bit."""
    checks = block % level
    faults = np.zeros(checks.shape, dtype=bool)
    for a, b in combinations(range(checks.shape[1]), 2):
        faults[:, b] |= checks[:, a] == checks[:, b]
    return faults


def four_cycles(block: Indices, earlier: list[Indices], level: int) -> NDArray[np.bool_]:
    """Mark an edge of each bit that shares two of `level` checks with a bit before it."""
    keys = []
    for part in [*earlier, block]:
        a, b = np.triu_indices(part.shape[1], 1)
        one, other = part[:, a] % level, part[:, b] % level
        keys.append((np.minimum(one, other) * level + np.maximum(one, other)).ravel())
    edges = np.arange(block.size).reshape(block.shape)[:, b].ravel()
    repeated = np.ones(sum(map(len, keys)), dtype=bool)
    repeated[np.unique(np.concatenate(keys), return_index=True)[1]] = False
    faults = np.zeros(block.shape, dtype=bool)
    faults.flat[edges[repeated[repeated.size - edges.size :]]] = True
    return faults


def six_cycles(block: Indices, level: int) -> NDArray[np.bool_]:
    """Mark one edge of any three bits of degree 2 that join three checks in a ring."""
    low, high = np.sort(block % level, axis=1).T
    upwards = sparse.csr_array((np.ones(low.size, dtype=bool), (low, high)), shape=(level, level))
    faults = np.zeros(block.shape, dtype=bool)
    faults[:, 1] = upwards[low].multiply(upwards[high]).sum(axis=1) > 0
    return faults
