"""Linear algebra in ball arithmetic, by Arb. Small matrices of rational numbers stay exact."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from flint import acb, acb_mat, arb_mat, fmpq, fmpq_mat

from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic.ball_arithmetic import Unknown, Value
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.matrices.arb_matrices import ArbMatrix, charge_products, like, rounded, times
from numeric.expressions.matrices.matrix import Matrix, Shape, points_of
from numeric.expressions.matrices.roots import square_root

_LARGEST_EXACT, _LONGEST_EXACT = 16, 1000
_SINGULAR = Unknown("a matrix in it is singular, and has no inverse")
_NEARLY_SINGULAR = Unknown(
    "a matrix in it is singular, or too nearly so for the limits of precision and work", final=False
)
_INFINITE = Unknown("a matrix in it has an infinite entry")


@dataclass(frozen=True)
class InBalls:
    """The operations of linear algebra on matrices of balls."""

    independent: bool
    """Whether to factorise by QR first, as the second evaluation does, so that Arb is given another matrix."""

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        shape = (points_of([first, second]), first.shape[1], second.shape[2])
        return self._at_each_point(times, shape, first, second)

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
        return self._at_each_point(square_root, matrix.shape, matrix)

    def _inverse(self, matrix: ArbMatrix) -> ArbMatrix | Unknown:
        charge_products(matrix, matrix.nrows(), 4)
        try:
            if not self.independent:
                return matrix.inv()
            rotation = _rotation(matrix)
            return times(rotation, matrix).solve(rotation)
        except ZeroDivisionError:
            if type(matrix) is fmpq_mat:
                return _SINGULAR
            work.current().likely_cause = _NEARLY_SINGULAR.cause
            work.current().needs_precision = True
            return _NEARLY_SINGULAR

    def _determinant(self, matrix: ArbMatrix) -> Value:
        charge_products(matrix, matrix.nrows(), 4 * (1 + self.independent))
        if self.independent:
            rotation = _rotation(matrix)
            value = ball.checked(times(rotation, matrix).det() / rotation.det())
        else:
            value = ball.checked(matrix.det())
        if ball.is_wide(value):
            work.current().likely_cause = _NEARLY_SINGULAR.cause
        return value

    def _at_each_point(self, function: Callable[..., Any], shape: Shape, *operands: Matrix) -> Matrix:
        """Apply a function of Arb's matrices, which returns a matrix, a number or a failure."""
        converted = [self._converted(operand) for operand in operands]
        items: list[Value] = []
        for point in range(shape[0]):
            arguments = [each[point % len(each)] for each in converted]
            result: Any = ball.first_unknown(arguments) or function(*arguments)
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


def _rotation(matrix: ArbMatrix) -> ArbMatrix:
    """Return Qᴴ from a QR factorisation in doubles. It makes the matrix triangular but for rounding."""
    return like(matrix, np.linalg.qr(rounded(matrix)[0])[0].conj().T)
