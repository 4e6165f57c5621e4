"""Circular normals, and bits."""

from collections.abc import Callable

import numpy as np

from numeric.arrays import Array, Bits, Complexes


def circular_normals(rng: np.random.Generator, *shape: int, variance: float = 1.0) -> Complexes:
    """Return independent circularly symmetric complex Gaussians."""
    parts = rng.standard_normal((*shape, 2))
    parts *= np.sqrt(variance / 2)
    return parts.view(complex)[..., 0]


def correlated(known: Array, fresh: Array, correlation: float) -> Array:
    """Return a variable that has the given correlation with `known`. It has variance 1 if both inputs have."""
    return correlation * known + np.sqrt(1 - correlation**2) * fresh


def draw_bits(random_bytes: Callable[[int], bytes], count: int) -> Bits:
    """Return `count` random bits from a source of random bytes."""
    return np.unpackbits(np.frombuffer(random_bytes(-(-count // 8)), np.uint8), count=count)


def power(values: Array) -> Array:
    """Return the squared magnitude."""
    return values.real**2 + values.imag**2
