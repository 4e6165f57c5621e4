"""Bit strings: their type, their validation and their sums over GF(2)."""

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Bits, Indices


def as_bits(values: ArrayLike, name: str) -> Bits:
    """Return `values` as a bit string, or raise a ValueError that calls it `name`."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {array.shape}")
    if array.dtype.kind not in "biuf" or not np.all((array == 0) | (array == 1)):
        raise ValueError(f"{name} must hold only 0 and 1")
    return array.astype(np.uint8)


def xor_by_group(bits: Bits, groups: Indices, count: int) -> Bits:
    """Sum `bits` over GF(2) within each of `count` groups."""
    return (np.bincount(groups[bits == 1], minlength=count) & 1).astype(np.uint8)
