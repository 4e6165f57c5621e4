"""Matrices as plain doubles with entrywise error bounds, and the rounding errors of their products."""

import math
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np

from numeric.arrays import Array, Floats
from numeric.expressions.arithmetic import extended_range
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.arithmetic.extended_range import U
from numeric.expressions.matrices.matrix import Matrix
from numeric.expressions.work import charge

# The largest entry is kept within 2^±100, and none is this far below it, so a product cannot leave the normal range.
_PLAIN_RANGE, NEGLIGIBLE = 100, 2.0**-300
_PRODUCTS_A_STEP = 30


class Doubles(NamedTuple):
    """The matrices (mid ± radius)·2^shift. Each array has an axis for points, rows and columns."""

    mid: Array
    magnitude: Floats
    radius: Floats
    shift: Floats
    dropped: Floats | float
    """The part of the radius that stands for negligible entries, which were set to 0."""


_CONVERTED: WeakKeyDictionary[Matrix, Doubles] = WeakKeyDictionary()


def doubles_of(matrix: Matrix) -> Doubles:
    """Return a matrix of extended-range floats as plain doubles, with one exponent at each point."""
    if matrix not in _CONVERTED:
        _CONVERTED[matrix] = _converted(matrix)
    return _CONVERTED[matrix]


def _converted(matrix: Matrix) -> Doubles:
    x, shape = cast(ExtendedArray, matrix.entries).x, matrix.shape
    mid, shift = x.mantissa.reshape(shape), np.zeros((shape[0], 1, 1))
    magnitude = np.abs(mid)
    is_zero, top = magnitude == 0, magnitude.max(axis=(1, 2), keepdims=True)
    if x.shift is not None or (np.abs(np.frexp(top)[1]) > _PLAIN_RANGE).any():
        x = extended_range.normalised(x)
        exponents = np.where(is_zero, -np.inf, x.shift.reshape(shape))
        shift = exponents.max(axis=(1, 2), keepdims=True)
        shift = np.where(np.isfinite(shift) & (np.abs(shift) > _PLAIN_RANGE), shift, 0.0)
        mid = x.mantissa.reshape(shape) * np.exp2(np.maximum(exponents - shift, -800))
        magnitude = np.abs(mid)
        top = magnitude.max(axis=(1, 2), keepdims=True)
    radius = magnitude * (x.error.reshape(shape) if np.ndim(x.error) else x.error)
    if not (small := (magnitude < NEGLIGIBLE * top) & ~is_zero).any():
        return Doubles(mid, magnitude, radius, shift, 0.0)
    dropped = small * (NEGLIGIBLE * top)
    return Doubles(np.where(small, 0, mid), np.where(small, 0, magnitude), radius + dropped, shift, dropped)


def as_extended(mid: Array, radius: Floats, shift: Floats) -> ExtendedArray:
    """Return (mid ± radius)·2^shift as a flat array."""
    shifts = np.broadcast_to(shift, mid.shape).ravel() if shift.any() else None
    return ExtendedArray(extended_range.with_abs_error(mid.ravel(), np.broadcast_to(radius, mid.shape).ravel(), shifts))


def gamma(terms: int, *factors: Array) -> float:
    """Return the worst rounding error of an inner product, relative to the inner product of the magnitudes."""
    return (3 if any(map(np.iscomplexobj, factors)) else 1.01) * (terms + 1) * U


def times(first: Array, second: Array) -> Array:
    """Return the matrix product, and count its work."""
    points, rows, columns = max(len(first), len(second)), first.shape[1], second.shape[2]
    per_entry = first.shape[2] * (1 if np.iscomplexobj(first) or np.iscomplexobj(second) else 0.25) / _PRODUCTS_A_STEP
    charge(500 + points * rows * columns * (1 + per_entry))
    return first @ second


def residual_bound(first: Array, second: Array, result: Array) -> Floats:
    """Return an entrywise bound on |first·second − result|, which is close to that difference itself.

    Each factor is split so that the product of the leading parts is exact (Ozaki's error-free splitting).
    """
    terms = first.shape[2]
    bits = (51 - math.ceil(math.log2(terms))) // 2
    first_high, second_high = _leading_part(first, 2, bits), _leading_part(second, 1, bits)
    first_low, second_low = first - first_high, second - second_high
    leading = times(first_high, second_high) - result
    residual = leading + (times(first_high, second_low) + times(first_low, second))
    rest = times(np.abs(first_high), np.abs(second_low)) + times(np.abs(first_low), np.abs(second))
    return np.abs(residual) * (1 + 4 * U) + 2 * U * np.abs(leading) + gamma(terms + 2, first, second) * rest


def _leading_part(values: Array, axis: int, bits: int) -> Array:
    """Round to whole multiples of a unit that is `bits` bits below the largest entry along an axis."""
    unit = np.ldexp(1.0, np.frexp(np.abs(values).max(axis=axis, keepdims=True))[1] - bits)
    return np.rint(values * (1 / unit)) * unit


def frobenius(values: Array) -> Floats:
    """Return the Frobenius norm at each point, with axes of length 1 for rows and columns."""
    return np.sqrt(total(np.abs(values) ** 2))


def total(values: Array) -> Array:
    """Return the sum of the entries at each point, with axes of length 1 for rows and columns."""
    return values.sum(axis=(1, 2), keepdims=True)
