"""The types of NumPy arrays, as annotations name them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
"""An array of booleans, or of real or complex numbers."""
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Bits = NDArray[np.uint8]
Mask = NDArray[np.bool_]
Reals = float | Floats
"""A real number, or an array of them."""


def as_doubles(values: ArrayLike) -> Any:
    """Return real or complex doubles, as an array or a NumPy scalar.

    Integers would overflow silently, and Python's own floats would raise an error on 1/0.
    """
    array = np.asarray(values)
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)[()]
