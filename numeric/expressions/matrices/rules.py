"""The rules that give each matrix node its value, and that make a scalar of a matrix."""

from collections.abc import Callable
from functools import partial, reduce
from typing import cast

import numpy as np

from numeric.arrays import Floats
from numeric.errors import BadInput
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.matrices import construction
from numeric.expressions.matrices import matrix as matrices
from numeric.expressions.matrices.balls import InBalls
from numeric.expressions.matrices.construction import same_everywhere
from numeric.expressions.matrices.doubles import InDoubles
from numeric.expressions.matrices.large import by_doubles
from numeric.expressions.matrices.matrix import Matrix, NoMatrix, Split, points_of, require_square, reserve
from numeric.expressions.scope import Scope
from numeric.expressions.tables import where_found, within
from numeric.expressions.tree import Node

# The steps of a higher power are not kept for a sharper error bound, as they would fill the memory.
_LONGEST_KEPT = 16
_ZERO = np.zeros((), dtype=np.intp)
_ABS_HINT = "; if this comes from Abs of a 1×1 product, which SymPy garbles, write Abs(Trace(product))"


def scalar_of_matrix(scope: Scope, node: Node) -> BoundedArray:
    """Return a trace, a determinant or an entry at each point of a scope."""
    if not scope.count:
        return scope.kind.exact(np.zeros(0))
    if _is_constant(scope, node):
        if (home := _home(scope, node)) is not scope:
            return home[node]
        if (value := by_doubles(scope, node)) is not None:
            return value
        scope = _at_one_point(scope)
    try:
        return _SCALARS[node.data.op](scope, node.data)
    except NoMatrix as cause:
        return scope.kind.failure(str(cause))
    except Split as split:
        groups = split.groups
    order = np.argsort(groups, kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    parts = [scalar_of_matrix(scope.subset(run), node).take(np.arange(len(run))) for run in runs]
    return scope.kind.concatenate(parts).take(np.argsort(order))


def matrix_at(scope: Scope, node: Node) -> Matrix:
    """Return the value of a matrix node. It may raise `NoMatrix`, and `Split` if the scope has several points."""
    is_constant = _is_constant(scope, node)
    home = _home(scope, node) if is_constant else scope
    if node not in home.matrices:
        home.matrices[node] = _MATRICES[node.op](_at_one_point(home) if is_constant else home, node)
    return cast(Matrix, home.matrices[node])


def _home(scope: Scope, node: Node) -> Scope:
    """Return the outermost scope in which a constant node has its value, so that all inner scopes share it."""
    while scope.parent and scope.variable not in node.variables:
        scope = scope.parent
    return scope


def _at_one_point(scope: Scope) -> Scope:
    return scope.subset(np.arange(1)) if scope.count > 1 else scope


def _is_constant(scope: Scope, node: Node) -> bool:
    return all(scope[variable].is_scalar for variable in node.variables)


def _algebra(scope: Scope, node: Node) -> InDoubles | InBalls:
    """The data of these nodes says whether they serve the second evaluation."""
    return InDoubles(scope.goal, node.data) if scope.kind is ExtendedArray else InBalls(node.data)


def _operands(scope: Scope, node: Node) -> list[Matrix]:
    return [matrix_at(scope, argument) for argument in node.args]


def _of_operands(function: Callable[..., Matrix]) -> Callable[[Scope, Node], Matrix]:
    return lambda scope, node: function(*_operands(scope, node))


def _product(algebra: InDoubles | InBalls, first: Matrix, second: Matrix) -> Matrix:
    if first.shape[2] != second.shape[1]:
        hint = _ABS_HINT * (first.shape[1:] == second.shape[1:] and 1 in first.shape[1:])
        raise BadInput(f"a {first.size} matrix cannot be multiplied by a {second.size} one{hint}")
    reserve(first.kind, (points_of([first, second]), first.shape[1], second.shape[2]))
    return algebra.product(first, second)


def _power(scope: Scope, node: Node) -> Matrix:
    base, algebra = matrix_at(scope, node.args[0]), _algebra(scope, node)
    order, exponent = require_square(base, "powers and no inverse"), scope[node.args[1]]
    halves = same_everywhere(whole_numbers(exponent + exponent))
    if not np.isfinite(halves):
        raise NoMatrix("the exponent of a matrix must be a whole multiple of 1/2")
    base, count = (algebra.square_root(base), int(halves)) if halves % 2 else (base, int(halves) // 2)
    base, count = (algebra.inverse(base), -count) if count < 0 else (base, count)
    result = base if count else matrices.identity(scope.kind, order)
    for bit in f"{count:b}"[1:]:
        result = _product(algebra, result, result)
        result = _product(algebra, result, base) if bit == "1" else result
        result = result if count <= _LONGEST_KEPT else result.without_history()
    return result


def _slice(scope: Scope, node: Node) -> Matrix:
    """The arguments are the matrix, and then the start, the stop and the step of its rows and of its columns."""
    whole = matrix_at(scope, node.args[0])
    limits = [np.atleast_1d(whole_numbers(scope[limit])) for limit in node.args[1:]]
    rows, columns = _selected(whole.shape[1], *limits[:3]), _selected(whole.shape[2], *limits[3:])
    shape = reserve(scope.kind, (max(whole.shape[0], len(rows), len(columns)), rows.shape[1], columns.shape[1]))
    firsts = np.arange(whole.shape[0])[:, None, None] * whole.shape[1]
    places = (firsts + rows[:, :, None]) * whole.shape[2] + columns[:, None, :]
    return whole.gathered(np.broadcast_to(places, shape).astype(np.intp))


def _selected(size: int, start: Floats, stop: Floats, step: Floats) -> Floats:
    """Return the indices of a slice at each point."""
    length = same_everywhere(np.where((start >= 0) & (stop <= size) & (step > 0), (stop - start) / step, np.nan))
    if not length > 0:
        raise NoMatrix("a slice in it is empty, or reaches beyond its matrix; entries count from 0")
    if length % 1:
        raise NoMatrix("the step of a slice must divide its range, or else SymPy drops its last entry")
    return start[:, None] + step[:, None] * np.arange(length)


def _sum(scope: Scope, node: Node) -> Matrix:
    """Add the terms of a finite sum one by one, so that only one of them is in memory."""
    body, lower, upper = node.args
    first, last = (same_everywhere(whole_numbers(scope[limit])) for limit in (lower, upper))
    if not -np.inf < first <= last < np.inf:
        raise NoMatrix("a sum of matrices must run upwards between whole numbers, and have at least one term")

    def term(index: int) -> Matrix:
        return matrix_at(scope.binding(node.data.variables[0], np.arange(scope.count), scope.kind.exact(index)), body)

    total = term(int(first))
    for index in range(int(first) + 1, int(last) + 1):
        total = matrices.added(total, term(index)).without_history()
    return total


def _diagonal_matrix(vector: Matrix) -> Matrix:
    if 1 not in vector.shape[1:]:
        raise BadInput(f"DiagMatrix takes a vector, and not a {vector.size} matrix")
    return matrices.on_diagonal(vector, max(vector.shape[1:]), max(vector.shape[1:]))


def _blocks(scope: Scope, node: Node) -> Matrix:
    parts = _operands(scope, node)
    return matrices.blocks([parts[start : start + node.data] for start in range(0, len(parts), node.data)])


def _at_points(values: BoundedArray, *operands: Matrix) -> BoundedArray:
    return values.take(_ZERO) if points_of(operands) == 1 else values


def _trace(scope: Scope, node: Node) -> BoundedArray:
    """Return the trace of a matrix, or of the product of two."""
    first, *rest = _operands(scope, node)
    second = rest[0] if rest else matrices.identity(scope.kind, require_square(first, "trace"))
    if first.shape[1:] != second.shape[:0:-1]:
        require_square(_product(_algebra(scope, node), first, second), "trace")
    return _at_points(_algebra(scope, node).trace_of_product(first, second), first, second)


def _determinant(scope: Scope, node: Node) -> BoundedArray:
    require_square(matrix := matrix_at(scope, node.args[0]), "determinant")
    return _at_points(_algebra(scope, node).determinant(matrix), matrix)


def _only_entry(scope: Scope, node: Node) -> BoundedArray:
    if (matrix := matrix_at(scope, node.args[0])).shape[1:] != (1, 1):
        raise BadInput(f"a {matrix.size} matrix stands where a number must; for a function of each entry use applyfunc")
    return _at_points(_algebra(scope, node).only_entry(matrix), matrix)


def _entry(scope: Scope, node: Node) -> BoundedArray:
    matrix = matrix_at(scope, node.args[0])
    points, rows, columns = matrix.shape
    row, column, point = np.broadcast_arrays(*(whole_numbers(scope[each]) for each in node.args[1:]), np.arange(points))
    found = within([row, column], [rows, columns])
    values = matrix.entries.take(np.where(found, (point * rows + row) * columns + column, 0).astype(np.intp))
    if scope.kind is ExtendedArray and len(found) == points:
        # As a trace, the entry gets the sharper error bound.
        chosen = (np.arange(columns)[:, None] == column[:, None, None]) & (np.arange(rows) == row[:, None, None])
        picker = Matrix(scope.kind.exact(chosen.ravel()), (points, columns, rows))
        sharper = _algebra(scope, node).trace_of_product(matrix, picker)
        values = sharper.where(sharper.log_error() < values.log_error(), values)
    values = where_found(values, found, f"a {matrix.size} matrix's entry ", [row, column])
    return values.take(_ZERO) if len(found) == 1 else values


_SCALARS: dict[str, Callable[[Scope, Node], BoundedArray]] = {
    "trace": _trace,
    "determinant": _determinant,
    "only_entry": _only_entry,
    "matrix_entry": _entry,
}
_MATRICES: dict[str, Callable[[Scope, Node], Matrix]] = {
    "matrix_symbol": construction.given,
    "matrix_identity": construction.identity,
    "matrix_of_scalars": construction.explicit,
    "matrix_function": construction.of_indices,
    "matrix_entrywise": partial(construction.entrywise, matrix_at),
    "matrix_add": _of_operands(matrices.added),
    "matrix_scale": _of_operands(matrices.scaled),
    "matrix_transpose": _of_operands(matrices.transposed),
    "matrix_conjugate": _of_operands(matrices.conjugated),
    "matrix_hadamard": _of_operands(lambda *factors: reduce(matrices.hadamard, factors)),
    "matrix_kronecker": _of_operands(lambda *factors: reduce(matrices.kronecker, factors)),
    "matrix_diagonal_of": _of_operands(matrices.diagonal_of),
    "matrix_diagonal": _of_operands(_diagonal_matrix),
    "matrix_diagonal_part": _of_operands(lambda a: matrices.on_diagonal(matrices.diagonal_of(a), *a.shape[1:])),
    "matrix_block_diagonal": _of_operands(matrices.block_diagonal),
    "matrix_blocks": _blocks,
    "matrix_product": lambda scope, node: _product(_algebra(scope, node), *_operands(scope, node)),
    "matrix_power": _power,
    "matrix_slice": _slice,
    "matrix_sum": _sum,
}
