"""The rules that make a matrix of scalars: a user's array, a list of entries, or a function of the indices."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from numeric.arrays import Floats
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.matrices import matrix as matrices
from numeric.expressions.matrices.matrix import Matrix, NoMatrix, Shape, Split, common_shape, reserve
from numeric.expressions.scope import Scope, batches
from numeric.expressions.tree import Node
from numeric.expressions.work import charge

_ENTRIES_AT_ONCE = 65_536
# As many terms of an inner sum as `calculus.breakpoints` scans.
_MOST_SCANNED = 300


def same_everywhere(values: Floats) -> float:
    """Return a size or an exponent, or raise `Split` if it differs from point to point."""
    different, groups = np.unique(values, return_inverse=True)
    if len(different) > 1:
        raise Split(groups)
    return float(different[0])


def given(scope: Scope, node: Node) -> Matrix:
    """Return the user's array. The node's arguments are its sizes, and its data is its name."""
    shape, table = reserve(scope.kind, (1, *_sizes(scope, node.args))), scope.tables[node.data]
    # Reading a double as the decimal that it stands for is slow.
    charge(scope.kind.cost(math.prod(shape)) * (3 if scope.kind.bits() > 53 else 0))
    if table.array is not None and table.array.shape == shape[1:] and not table.singles:
        return Matrix(scope.kind.from_input(table.array.ravel()), shape)
    return Matrix(table.entries(scope.kind, list(np.indices(shape[1:], dtype=float).reshape(2, -1))), shape)


def identity(scope: Scope, node: Node) -> Matrix:
    """Return the identity matrix whose order is the node's argument."""
    return matrices.identity(scope.kind, _sizes(scope, node.args * 2)[0])


def explicit(scope: Scope, node: Node) -> Matrix:
    """Return the matrix whose entries are the node's arguments, row by row. Its data is the number of columns."""
    values = {entry: scope[entry] for entry in node.args}
    points = 1 if all(value.is_scalar for value in values.values()) else scope.count
    shape = reserve(scope.kind, (points, len(node.args) // node.data, node.data))
    joined = scope.kind.concatenate([value.take(np.arange(points)) for value in values.values()])
    starts = {entry: place * points for place, entry in enumerate(values)}
    places = np.arange(points)[:, None] + np.array([starts[entry] for entry in node.args])
    return Matrix(joined.take(places.ravel()), shape)


def of_indices(scope: Scope, node: Node) -> Matrix:
    """Return the matrix whose entry is a function of its row and column. The arguments are (entry, rows, columns)."""
    rows, columns = _sizes(scope, node.args[1:])
    shape = reserve(scope.kind, (_points(scope, node.args[0].variables - set(node.data.variables)), rows, columns))
    row, column = np.indices((rows, columns)).reshape(2, -1)
    sources = np.arange(rows * columns)
    if node.data.is_toeplitz:
        _, firsts, sources = np.unique(row - column, return_index=True, return_inverse=True)
        row, column = row[firsts], column[firsts]
    indices = [scope.kind.exact(np.tile(index, shape[0])) for index in (row, column)]
    values = _sampled(scope, node, (shape[0], 1, len(row)), indices)
    return Matrix(values.take((np.arange(shape[0])[:, None] * len(row) + sources).ravel()), shape)


def entrywise(matrix_at: Callable[[Scope, Node], Matrix], scope: Scope, node: Node) -> Matrix:
    """Return a function of the entries of some matrices. The arguments are the function's body and those matrices."""
    operands = [matrix_at(scope, operand) for operand in node.args[1:]]
    points, rows, columns = common_shape(operands, "entrywise power")
    points = max(points, _points(scope, node.args[0].variables - set(node.data.variables)))
    shape = reserve(scope.kind, (points, rows, columns))
    return Matrix(_sampled(scope, node, shape, [operand.spread(shape) for operand in operands]), shape)


def _sampled(scope: Scope, node: Node, shape: Shape, values: Sequence[BoundedArray]) -> BoundedArray:
    """Evaluate the node's first argument at each entry, where the variables that it binds have the given values."""
    if node.data.total and np.any(scope[node.data.total.args[2]].rounded() >= _MOST_SCANNED):
        raise NoMatrix(f"an integral or a series cannot search more than {_MOST_SCANNED} entries of a matrix for peaks")
    parts = []
    for run in batches(math.prod(shape), _ENTRIES_AT_ONCE):
        inner, origins = scope, run // (shape[1] * shape[2])
        for variable, value in zip(node.data.variables, values, strict=True):
            inner, origins = inner.binding(variable, origins, value.take(run)), np.arange(len(run))
        parts.append(inner.spread(node.args[0]))
    return scope.kind.concatenate(parts)


def _points(scope: Scope, variables: frozenset[Node]) -> int:
    return 1 if all(scope[variable].is_scalar for variable in variables) else scope.count


def _sizes(scope: Scope, nodes: Sequence[Node]) -> tuple[int, int]:
    rows, columns = (same_everywhere(whole_numbers(scope[node])) for node in nodes)
    if not (1 <= rows < math.inf and 1 <= columns < math.inf):
        raise NoMatrix("the numbers of rows and columns of a matrix must be whole, and at least 1")
    return int(rows), int(columns)
