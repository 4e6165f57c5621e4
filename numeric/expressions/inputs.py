"""The values that a user gives for an expression's symbols, validated and broadcast to flat arrays."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Complex, Rational
from typing import Any

import numpy as np
import sympy as sp

from numeric.arrays import Array, Indices
from numeric.errors import BadInput, excerpt
from numeric.expressions.algebra import as_typed
from numeric.expressions.matrices.shapes import fitted, inferred_sizes
from numeric.expressions.tables import Table, Tables
from numeric.expressions.translation import Program
from numeric.expressions.tree import Node
from numeric.ranges import common_shape


@dataclass(frozen=True)
class Inputs:
    """The value of each variable at each point, and the entries of each vector or matrix."""

    columns: dict[Node, Any]
    """A flat or zero-dimensional array for each variable. Its dtype is object if doubles would lose digits."""
    tables: Tables
    shape: tuple[int, ...]

    @property
    def count(self) -> int:
        """The number of points."""
        return math.prod(self.shape)

    def spread_to(self, shape: tuple[int, ...]) -> "Inputs":
        """Return the same inputs, broadcast to a larger shape."""
        arrays = {node: column.reshape(self.shape) if column.ndim else column for node, column in self.columns.items()}
        return Inputs({node: _flat(array, shape) for node, array in arrays.items()}, self.tables, shape)

    def take(self, points: slice | Indices) -> dict[Node, Array]:
        """Return each variable's values at some of the points."""
        return {node: column[points] if column.ndim else column for node, column in self.columns.items()}

    def at(self, index: int) -> dict[Node, Any]:
        """Return each variable's value at one point."""
        return {node: column.item(index if column.ndim else 0) for node, column in self.columns.items()}

    def scalars(self) -> dict[Node, Any]:
        """Return the variables that have the same value at all points."""
        return {node: column.item() for node, column in self.columns.items() if not column.ndim}

    def place(self, index: int) -> str:
        """Return the words that locate a point in an error message. They are empty if there is only one point."""
        varying = [f"{node.data} = {column.item(index)}" for node, column in self.columns.items() if column.ndim]
        return f"at {', '.join(varying)} " if varying else ""


def inputs_for(program: Program, values: Mapping[str, Any]) -> Inputs:
    """Return the inputs that a program needs. Values that it does not use are ignored."""
    tables = {name: _table(name, values) for name in sorted(program.tables)}
    if program.symbols:
        given = ((symbol, tables[symbol.name].array) for symbol in sorted(program.symbols, key=str))
        matrices = {symbol: fitted(symbol, array) for symbol, array in given if array is not None}
        tables |= {symbol.name: replace(tables[symbol.name], array=array) for symbol, array in matrices.items()}
        sizes = {name: as_numbers(name, values[name]) for name in size_names(program) & values.keys()}
        values = {**values, **inferred_sizes(matrices, sizes)}
    for name in sorted(program.inputs.keys() - values.keys()):
        raise BadInput(f"the expression's symbol '{name}' has no value")
    arrays = {name: as_numbers(name, values[name]) for name in program.inputs}
    shape = common_shape(arrays)
    columns = {program.inputs[name]: _flat(array, shape) for name, array in arrays.items()}
    return Inputs(columns, tables, shape)


def size_names(program: Program) -> set[str]:
    """Return the names of the symbols in the sizes of a program's matrices."""
    return {each.name for symbol in program.symbols for size in symbol.shape for each in size.free_symbols}


def _flat(array: Array, shape: tuple[int, ...]) -> Array:
    return (array if array.shape == shape else np.broadcast_to(array, shape)).reshape(-1) if array.ndim else array


def as_numbers(name: str, value: object) -> Array:
    """Return a user's value as a numerical array, or raise `BadInput`. Fractions stay exact."""
    if np.ma.is_masked(value):
        raise BadInput(f"{name} has masked entries; leave them out, or fill them")
    try:
        array = np.asarray(value)
    except ValueError:
        raise BadInput(f"{name} must be a number or an array of them, not {excerpt(value)}") from None
    if array.dtype == object:
        items = [_plain_number(name, item) for item in array.flat]
        has_fractions = any(isinstance(item, Fraction) for item in items)
        array = np.array(items, dtype=object if has_fractions else None).reshape(array.shape)
    elif array.dtype.kind not in "biufc":
        raise BadInput(f"{name} must be a number or an array of them, not {excerpt(value)}")
    elif array.dtype.kind == "b":
        array = array.astype(float)
    if array.dtype.kind in "fc" and np.isnan(array).any():
        raise BadInput(f"{name} must be a number, not nan")
    return array


def _plain_number(name: str, item: object) -> Any:
    if isinstance(item, sp.Float):
        item = as_typed(item)
    if isinstance(item, Rational):
        return Fraction(int(item.numerator), int(item.denominator))
    if isinstance(item, Complex) or (isinstance(item, sp.Expr) and item.is_number):
        number = complex(item)
        if number == number:
            return number if number.imag else number.real
    raise BadInput(f"{name} must be a number or an array of them, not {excerpt(item)}")


def _table(name: str, values: Mapping[str, Any]) -> Table:
    """Return the entries by index, from a vector or a matrix called `name` and from single entries such as "a[2]"."""
    array = as_numbers(name, values[name]) if name in values else None
    if array is not None and not array.ndim:
        raise BadInput(f"{name} is indexed, so it must be a vector or a matrix, not {excerpt(values[name])}")
    singles: dict[tuple[int, ...], Any] = {}
    for key, value in values.items():
        if match := re.fullmatch(rf"{re.escape(name)}\[(-?\d+(?:, ?-?\d+)*)\]", key):
            if (entry := as_numbers(key, value)).ndim:
                raise BadInput(f"{key} must be a single number, not {excerpt(value)}")
            singles[tuple(map(int, match[1].split(",")))] = entry.item()
    if not singles and (array is None or not array.size):
        raise BadInput(f"the expression's symbol '{name}' has no value")
    return Table(name, array, singles)
