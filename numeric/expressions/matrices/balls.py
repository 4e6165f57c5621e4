"""Linear algebra in ball arithmetic, by Arb. Small matrices of rational numbers stay exact."""

import math
import operator
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import scipy.linalg
from flint import acb, acb_mat, arb, arb_mat, ctx, fmpq, fmpq_mat

from numeric.arrays import Array
from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic.ball_arithmetic import Unknown, Value
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.matrices.doubles import least_eigenvalue
from numeric.expressions.matrices.matrix import Matrix, Shape, points_of

ArbMatrix = Any
"""An `fmpq_mat`, an `arb_mat` or an `acb_mat`."""

_LARGEST_EXACT, _LONGEST_EXACT = 16, 1000
_SINGULAR = Unknown("a matrix in it is singular, and has no inverse")
_NEARLY_SINGULAR = Unknown("a matrix in it is singular, or too nearly so to be inverted within the limits", final=False)
_NO_ROOT = Unknown("a matrix under a square root is not positive definite, or is too nearly singular")
_INFINITE = Unknown("a matrix in it has an infinite entry")


@dataclass(frozen=True)
class InBalls:
    """The operations of linear algebra on matrices of balls."""

    independent: bool
    """Whether to factorise by QR first, as the second evaluation does, so that Arb is given another matrix."""

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        shape = (points_of([first, second]), first.shape[1], second.shape[2])
        return self._at_each_point(_times, shape, first, second)

    def inverse(self, matrix: Matrix) -> Matrix:
        return self._at_each_point(self._inverse, matrix.shape, matrix)

    def trace_of_product(self, first: Matrix, second: Matrix) -> BoundedArray:
        def trace(a: ArbMatrix, b: ArbMatrix) -> Value:
            return ball.checked(sum(map(operator.mul, a.entries(), b.transpose().entries())))

        return self._at_each_point(trace, (points_of([first, second]), 1, 1), first, second).entries

    def only_entry(self, matrix: Matrix) -> BoundedArray:
        return matrix.entries

    def determinant(self, matrix: Matrix) -> BoundedArray:
        return self._at_each_point(self._determinant, (matrix.shape[0], 1, 1), matrix).entries

    def square_root(self, matrix: Matrix) -> Matrix:
        return self._at_each_point(_square_root, matrix.shape, matrix)

    def _inverse(self, matrix: ArbMatrix) -> ArbMatrix | Unknown:
        _charge(matrix, matrix.nrows(), 4)
        try:
            if not self.independent:
                return matrix.inv()
            rotation = _rotation(matrix)
            return _times(rotation, matrix).solve(rotation)
        except ZeroDivisionError:
            if type(matrix) is fmpq_mat:
                return _SINGULAR
            work.current().likely_cause = _NEARLY_SINGULAR.cause
            work.current().needs_precision = True
            return _NEARLY_SINGULAR

    def _determinant(self, matrix: ArbMatrix) -> Value:
        _charge(matrix, matrix.nrows(), 4 * (1 + self.independent))
        if not self.independent:
            return ball.checked(matrix.det())
        rotation = _rotation(matrix)
        return ball.checked(_times(rotation, matrix).det() / rotation.det())

    def _at_each_point(self, function: Callable[..., Any], shape: Shape, *operands: Matrix) -> Matrix:
        """Apply a function of Arb's matrices, which returns a matrix, a number or a failure."""
        converted = [self._converted(operand) for operand in operands]
        items: list[Value] = []
        for point in range(shape[0]):
            arguments = [each[point % len(each)] for each in converted]
            result = ball.first_unknown(arguments) or function(*arguments)
            is_matrix = type(result) in (fmpq_mat, arb_mat, acb_mat)
            items += map(ball.checked, result.entries()) if is_matrix else [result] * (shape[1] * shape[2])
        return Matrix(operands[0].kind(np.fromiter(items, dtype=object, count=len(items))), shape)  # type: ignore[call-arg]

    def _converted(self, matrix: Matrix) -> list[ArbMatrix | Unknown]:
        points, rows, columns = matrix.shape
        work.charge(matrix.kind.cost(math.prod(matrix.shape)) / 2 + 1000 * points)
        found: list[ArbMatrix | Unknown] = []
        for items in cast(BallArray, matrix.entries).items.reshape(points, -1).tolist():
            types = set(map(type, items))
            if types & {Unknown, float}:
                found.append(ball.first_unknown(items) or _INFINITE)
            elif types == {fmpq} and not self.independent and _is_short(items, max(rows, columns)):
                found.append(fmpq_mat(rows, columns, items))
            else:
                found.append((acb_mat if acb in types else arb_mat)(rows, columns, items))
        return found


def _is_short(items: list[fmpq], order: int) -> bool:
    """Return whether exact arithmetic stays cheap: it works over the entries' common denominator."""
    if order > _LARGEST_EXACT or max(item.height_bits() for item in items) > _LONGEST_EXACT:
        return False
    return math.lcm(*(int(item.q) for item in items)).bit_length() <= _LONGEST_EXACT


def _charge(matrix: ArbMatrix, columns: int, products: int = 1) -> None:
    """Count the work of some products of this matrix with one that has so many columns."""
    per_term = (1.5 if type(matrix) is acb_mat else 0.5) * (1 + (ctx.prec / 200) ** 1.6)
    work.charge(products * matrix.nrows() * columns * (matrix.ncols() + 50) * per_term)


def _times(first: ArbMatrix, second: ArbMatrix) -> ArbMatrix:
    if type(first) is not type(second):
        first, second = (arb_mat(each) if type(each) is fmpq_mat else each for each in (first, second))
    if type(first) is not type(second):
        first, second = acb_mat(first), acb_mat(second)
    _charge(first, second.ncols())
    return first * second


def _rounded(matrix: ArbMatrix) -> tuple[Array, arb]:
    """Return the midpoints as doubles, in units of a power of 4 that brings the largest near 1; and that unit."""
    entries = matrix.entries()
    work.charge(100 * len(entries))
    largest = max(abs(entry).mid() for entry in entries)
    unit = arb(4) ** round(ball.log_abs(largest) / math.log(4)) if largest > 0 else arb(1)
    values = np.array([(entry / unit).mid() for entry in entries], dtype=complex if type(matrix) is acb_mat else float)
    return values.reshape(matrix.nrows(), matrix.ncols()), unit


def _like(model: ArbMatrix, values: Array) -> ArbMatrix:
    return type(model)(values.tolist())


def _rotation(matrix: ArbMatrix) -> ArbMatrix:
    """Return Qᴴ from a QR factorisation in doubles. It makes the matrix triangular but for rounding."""
    return _like(matrix, np.linalg.qr(_rounded(matrix)[0])[0].conj().T)


def _square_root(matrix: ArbMatrix) -> ArbMatrix | Unknown:
    """Refine a root in doubles by Newton's method, and bound its error as `InDoubles.square_root` does."""
    matrix = arb_mat(matrix) if type(matrix) is fmpq_mat else matrix
    values, unit = _rounded(matrix)
    _charge(matrix, matrix.nrows())
    with warnings.catch_warnings(action="ignore"):
        start = np.asarray(scipy.linalg.sqrtm(values), dtype=complex)
    start = start if np.iscomplexobj(values) else start.real
    if not np.isfinite(start).all() or not least_eigenvalue(start[None]).item() > 0:
        # At a higher precision the matrix itself may come out otherwise.
        is_rough = max(entry.rad() for entry in matrix.entries()) > unit * 2.0**-60
        return ball.IMPRECISE if is_rough else _NO_ROOT
    matrix, root, best = matrix / unit, _like(matrix, start), None
    while True:
        residual = matrix - _times(root, root)
        norm = sum(abs(entry).upper() ** 2 for entry in residual.entries()).sqrt().upper()
        if best is not None and not norm < best[0] / 2:
            break
        best = norm, root
        step, step_unit = _rounded(residual)
        root = (root + _like(matrix, scipy.linalg.solve_sylvester(start, start, step)) * step_unit).mid()
    norm, root = best
    values, root_unit = _rounded(root)
    least = least_eigenvalue(values[None]).item() * root_unit
    if not (least > 0 and norm < least**2 / 2):
        return Unknown(_NO_ROOT.cause, final=ctx.prec > 1000)
    entries = [ball.widened(entry, norm / least) for entry in root.entries()]
    return type(root)(root.nrows(), root.ncols(), entries) * unit.sqrt()
