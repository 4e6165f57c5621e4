"""A matrix at each point of a scope, and the operations that work entry by entry in any number system."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from numeric.arrays import Indices
from numeric.errors import BadInput
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.work import charge

Shape = tuple[int, int, int]
"""The numbers of points, rows and columns. A matrix that is the same at all points has one point."""

ENTRIES_AT_ONCE = 2**18
MOST_ENTRIES = 2**22


class NoMatrix(Exception):
    """The matrix has no value at any of the scope's points. The message gives the cause."""


class Split(Exception):
    """The scope's points must be evaluated in groups, because their matrices differ in size or take too much memory."""

    def __init__(self, groups: Indices) -> None:
        super().__init__()
        self.groups = groups
        """The number of each point's group."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """A matrix at each point, with a bound on the error of each entry."""

    entries: BoundedArray
    """A flat array, by point, row and column."""
    shape: Shape
    op: str = ""
    """The operation that made this matrix of its `operands`, if `sensitivity` can follow errors through it."""
    operands: tuple["Matrix", ...] = ()
    serial: int = field(default_factory=count().__next__)
    """It is greater than that of any operand."""

    @property
    def kind(self) -> type[BoundedArray]:
        """The number system."""
        return type(self.entries)

    @property
    def size(self) -> str:
        """The numbers of rows and columns, for a message."""
        return f"{self.shape[1]}×{self.shape[2]}"

    def without_history(self) -> "Matrix":
        """Return the same matrix without its operands, which frees their memory."""
        return Matrix(self.entries, self.shape)

    def places(self) -> Indices:
        """Return the index of each entry in `entries`, by point, row and column."""
        return np.arange(math.prod(self.shape)).reshape(self.shape)

    def gathered(self, places: Indices) -> "Matrix":
        """Return the matrix of the entries at `places`, which has an axis for points, rows and columns."""
        points, rows, columns = places.shape
        return Matrix(self.entries.take(places.ravel()), (points, rows, columns))

    def spread(self, shape: Shape) -> BoundedArray:
        """Return the entries, broadcast to a shape."""
        return self.entries if shape == self.shape else self.gathered(np.broadcast_to(self.places(), shape)).entries


def reserve(kind: type[BoundedArray], shape: Shape) -> Shape:
    """Count the work of making a matrix of this shape, before any memory is taken for it."""
    points, rows, columns = shape
    if rows * columns > MOST_ENTRIES:
        raise NoMatrix(f"a {rows}×{columns} matrix in it has more than the limit of {MOST_ENTRIES:,} entries")
    # A ball takes about ten times the memory of a double.
    most = max(1, ENTRIES_AT_ONCE // (rows * columns * (1 if kind.bits() == 53 else 8)))
    if points > most:
        raise Split(np.arange(points) // most)
    charge(kind.cost(points * rows * columns) + 2000)
    return shape


def points_of(matrices: Sequence[Matrix]) -> int:
    """Return the number of points of a result made of these matrices."""
    return max(each.shape[0] for each in matrices)


def require_square(matrix: Matrix, noun: str) -> int:
    """Return the order of a square matrix, or raise `BadInput`."""
    if matrix.shape[1] != matrix.shape[2]:
        raise BadInput(f"a {matrix.size} matrix has no {noun}, as it is not square")
    return matrix.shape[1]


def common_shape(matrices: Sequence[Matrix], noun: str) -> Shape:
    """Return the shape of an entrywise result, or raise `BadInput` if the sizes differ."""
    first = matrices[0]
    for other in matrices:
        if other.shape[1:] != first.shape[1:]:
            raise BadInput(f"a {first.size} and a {other.size} matrix have no {noun}")
    return reserve(first.kind, (points_of(matrices), *first.shape[1:]))


def identity(kind: type[BoundedArray], order: int) -> Matrix:
    """Return the identity matrix."""
    shape = reserve(kind, (1, order, order))
    return Matrix(kind.exact(np.array([0.0, 1.0])).take(np.eye(order, dtype=np.intp).ravel()), shape)


def added(*terms: Matrix) -> Matrix:
    """Return the sum."""
    shape = common_shape(terms, "sum")
    charge(terms[0].kind.cost(math.prod(shape)) * (len(terms) - 1))
    return Matrix(terms[0].kind.add([term.spread(shape) for term in terms]), shape, "add", terms)


def scaled(factor: Matrix, matrix: Matrix) -> Matrix:
    """Return the matrix times a scalar, which is given as a 1×1 matrix."""
    shape = reserve(matrix.kind, (points_of([factor, matrix]), *matrix.shape[1:]))
    scalar = factor.entries.take(np.zeros((), dtype=np.intp)) if factor.shape[0] == 1 else factor.spread(shape)
    return Matrix(scalar * matrix.spread(shape), shape, "scale", (factor, matrix))


def transposed(matrix: Matrix) -> Matrix:
    """Return the transpose."""
    reserve(matrix.kind, matrix.shape)
    found = matrix.gathered(matrix.places().mT)
    return replace(found, op="transpose", operands=(matrix,))


def conjugated(matrix: Matrix) -> Matrix:
    """Return the complex conjugate of each entry."""
    shape = reserve(matrix.kind, matrix.shape)
    return Matrix(matrix.kind.apply("conjugate", [matrix.entries]), shape, "conjugate", (matrix,))


def hadamard(first: Matrix, second: Matrix) -> Matrix:
    """Return the entrywise product."""
    shape = common_shape([first, second], "Hadamard product")
    return Matrix(first.spread(shape) * second.spread(shape), shape, "hadamard", (first, second))


def kronecker(first: Matrix, second: Matrix) -> Matrix:
    """Return the Kronecker product."""
    points, rows, columns = points_of([first, second]), *(first.shape[k] * second.shape[k] for k in (1, 2))
    shape = reserve(first.kind, (points, rows, columns))
    left, right = np.broadcast_arrays(first.places()[:, :, None, :, None], second.places()[:, None, :, None, :])
    return Matrix(first.entries.take(left.ravel()) * second.entries.take(right.ravel()), shape)


def diagonal_of(matrix: Matrix) -> Matrix:
    """Return the diagonal as a column."""
    return matrix.gathered(np.diagonal(matrix.places(), axis1=1, axis2=2)[:, :, None])


def on_diagonal(vector: Matrix, rows: int, columns: int) -> Matrix:
    """Return the matrix that has the entries of a row or a column on its diagonal, and 0 elsewhere."""
    shape = reserve(vector.kind, (vector.shape[0], rows, columns))
    places, steps = np.full(shape, -1), np.arange(min(rows, columns))
    places[:, steps, steps] = vector.places().reshape(shape[0], -1)
    return _assembled([vector], places)


def blocks(rows: Sequence[Sequence[Matrix]]) -> Matrix:
    """Return the matrix that is made of rows of blocks."""
    parts = [block for row in rows for block in row]
    heights, widths = [row[0].shape[1] for row in rows], [block.shape[2] for block in rows[0]]
    if [block.shape[1:] for block in parts] != [(height, width) for height in heights for width in widths]:
        raise BadInput(f"blocks of the sizes {', '.join(block.size for block in parts[:12])} do not fit together")
    points, *_ = reserve(parts[0].kind, (points_of(parts), sum(heights), sum(widths)))
    places = iter(_places_when_joined(parts, points))
    return _assembled(parts, np.block([[next(places) for _ in row] for row in rows]))


def block_diagonal(*parts: Matrix) -> Matrix:
    """Return the matrix that has these blocks along its diagonal, and 0 elsewhere."""
    rows, columns = (sum(part.shape[axis] for part in parts) for axis in (1, 2))
    places, row, column = np.full(reserve(parts[0].kind, (points_of(parts), rows, columns)), -1), 0, 0
    for block in _places_when_joined(parts, len(places)):
        places[:, row : row + block.shape[1], column : column + block.shape[2]] = block
        row, column = row + block.shape[1], column + block.shape[2]
    return _assembled(parts, places)


def _places_when_joined(parts: Sequence[Matrix], points: int) -> list[Indices]:
    starts = np.cumsum([0, *(math.prod(part.shape) for part in parts[:-1])])
    return [
        np.broadcast_to(part.places() + start, (points, *part.shape[1:]))
        for part, start in zip(parts, starts, strict=True)
    ]


def _assembled(parts: Sequence[Matrix], places: Indices) -> Matrix:
    """Join the parts' entries end to end, and pick those at `places`. The place −1 gives 0."""
    kind = parts[0].kind
    joined = kind.concatenate([*(part.entries for part in parts), kind.exact(np.zeros(1))])
    return Matrix(joined, (1, 1, 1)).gathered(places)
