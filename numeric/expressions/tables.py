"""The vectors and matrices that a user gives. They are indexed, and do not broadcast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from numeric.arrays import Array, Floats
from numeric.expressions.arithmetic.bounded_array import BoundedArray


@dataclass(frozen=True, eq=False)
class Table:
    """An array, single entries such as "a[2]", or both. A single entry takes precedence."""

    name: str
    array: Array | None
    singles: Mapping[tuple[int, ...], Any] = field(default_factory=dict)

    def entries(self, kind: type[BoundedArray], indices: Sequence[Floats]) -> BoundedArray:
        """Return the entries at some places, given an array of indices for each axis."""
        count = len(indices[0])
        found, values = np.zeros(count, dtype=bool), np.zeros(count)
        if self.array is not None and self.array.ndim == len(indices) and self.array.size:
            found = within(indices, self.array.shape)
            values = self.array[tuple(np.where(found, index, 0).astype(np.intp) for index in indices)]
        if self.singles:
            places = list(zip(*(index.tolist() for index in indices), strict=True))
            found = found | np.array([place in self.singles for place in places], dtype=bool)
            values = np.array(list(map(self.singles.get, places, values.tolist())))
        return where_found(kind.from_input(values), found, self.name, indices)


Tables = Mapping[str, Table]


def within(indices: Sequence[Floats], shape: Sequence[int]) -> Array:
    """Return where the indices are those of an entry in an array of this shape."""
    return np.logical_and.reduce([(index >= 0) & (index < size) for index, size in zip(indices, shape, strict=True)])


def where_found(values: BoundedArray, found: Array, name: str, indices: Sequence[Floats]) -> BoundedArray:
    """Return the values, with a failure wherever an entry was not found."""
    if found.all():
        return values
    missing = ", ".join(f"{index[found.argmin()]:g}" for index in indices)
    return values.where(found, values.failure(f"{name}[{missing}] has no value; entries count from 0"))
