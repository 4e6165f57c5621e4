"""The vectors and matrices in a point. A large one is converted only once, and is shown and stored as a summary."""

import hashlib
import re
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from numeric.arrays import Array

MOST_STORED = 400
"""The most entries of an array that is stored in full."""
_SUMMARY = re.compile(r"(\d+(?:×\d+)*)(?:-entry vector| matrix| array) #[0-9a-f]{8}")


class LargeArray(tuple[Any, ...]):
    """Nested tuples, as any array in a point is, that keep the array which they were made of."""

    array: Array

    def __new__(cls, array: Array) -> "LargeArray":
        self = super().__new__(cls, nested(array.tolist()))
        self.array = array.copy()
        self.array.flags.writeable = False
        return self

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.array, dtype=dtype, copy=copy)

    def __reduce__(self) -> tuple[type, tuple[Array]]:
        return LargeArray, (self.array,)

    def __repr__(self) -> str:
        return self.summary

    @cached_property
    def summary(self) -> str:
        return summary_of(self.array)


class Summary(str):
    """What stands for a large array in a stored point. The point's random numbers still depend on its entries."""

    source: LargeArray

    def in_full(self) -> object:
        return as_lists(self.source)


def summary_of(entries: ArrayLike) -> str:
    """The size, and a hash that tells different arrays apart."""
    array = np.array(entries, dtype="<c16")
    noun = {1: "-entry vector", 2: " matrix"}.get(array.ndim, " array")
    # Adding 0 turns −0.0 into 0.0.
    content = (array + 0).tobytes()
    return f"{'×'.join(map(str, array.shape))}{noun} #{hashlib.sha256(content).hexdigest()[:8]}"


def shape_of(value: object) -> tuple[int, ...]:
    """Of an entry of a point, whether it is stored or not. A number or a text has the shape ()."""
    if isinstance(value, str):
        return tuple(map(int, match[1].split("×"))) if (match := _SUMMARY.fullmatch(value)) else ()
    return (len(value), *shape_of(value[0] if value else 0)) if isinstance(value, list | tuple) else ()


def stored(value: object) -> object:
    if not isinstance(value, LargeArray):
        return as_lists(value)
    summary = Summary(value.summary)
    summary.source = value
    return summary


def as_lists(value: object) -> object:
    """As JSON holds it: lists, and text for a complex number."""
    if isinstance(value, tuple):
        return [as_lists(item) for item in value]
    return str(value).strip("()") if isinstance(value, complex) else value


def nested(value: Any) -> Any:
    """Python's own numbers, in tuples."""
    if isinstance(value, list):
        return tuple(map(nested, value))
    if isinstance(value, int | float | complex):
        return value
    return int(value) if value.denominator == 1 else float(value)
