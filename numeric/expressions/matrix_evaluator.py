"""Evaluation of an expression whose value is a matrix: in doubles if their error bound allows, or else in balls.

An entry that cancels has no digits of its own, so errors are relative to the largest entry of the matrix.
"""

import math
from collections.abc import Callable
from typing import cast

import mpmath
import numpy as np
from flint import acb

from numeric.arrays import Array
from numeric.errors import BadInput
from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic
from numeric.expressions.arithmetic.ball_arithmetic import IMPRECISE, LN2
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.evaluator import TOLERANCE, Evaluated, as_mpmath
from numeric.expressions.inputs import Inputs
from numeric.expressions.matrices.doubles import MEASURING_GOAL
from numeric.expressions.matrices.matrix import Matrix, NoMatrix
from numeric.expressions.matrices.rules import matrix_at
from numeric.expressions.precise import MOST_BITS, NoValue, TooLarge
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Scope
from numeric.expressions.translation import Program
from numeric.expressions.tree import BINDERS

_DOUBLE_GOALS, _WANTED_BITS = (40, MEASURING_GOAL), 36
_LOG_SMALLEST, _LOG_LARGEST = math.log(1e-300), math.log(1e308)


def matrices_in_doubles(program: Program, inputs: Inputs, atol: float = 0.0) -> Evaluated:
    """Return the matrix at each point to ten digits, or to within `atol`. Raise `NoValue` if that fails."""
    underflows = []

    def at(index: int) -> Array:
        attempts = (_scope_value(program, inputs, index, ExtendedArray, goal) for goal in _DOUBLE_GOALS)
        accurate = (matrix for matrix in attempts if _is_accurate(matrix, math.log(TOLERANCE), atol))
        matrix = next(accurate, None) or _precisely(program, inputs, index, _WANTED_BITS, atol)
        with precision(64):
            largest, values = matrix.entries.log_abs().max(), _without_noise(matrix.entries)
        if _LOG_LARGEST < largest < math.inf:
            raise TooLarge(f"{inputs.place(index)}an entry is too large for a double; ask for `digits`")
        if -math.inf < largest < _LOG_SMALLEST:
            underflows.append(f"{inputs.place(index)}the matrix is too small for a double")
        return values.reshape(matrix.shape[1:])

    values = _stacked(at, inputs, work.LIMIT)
    return Evaluated(values if values.imag.any() else values.real.copy(), next(iter(underflows), ""))


def matrices_in_mpmath(program: Program, inputs: Inputs, digits: int) -> Array:
    """Return the matrix at each point as an array of mpmath numbers."""
    bits = math.ceil((digits + 1) * math.log2(10))

    def at(index: int) -> Array:
        matrix = _precisely(program, inputs, index, bits)
        with precision(bits + 10):
            items = [_rounded(item, bits) for item in cast(BallArray, matrix.entries).items]
        return np.array(items, dtype=object).reshape(matrix.shape[1:])

    return _stacked(at, inputs, work.LIMIT * max(1, bits / 100))


def _stacked(at: Callable[[int], Array], inputs: Inputs, steps: float) -> Array:
    if not inputs.count:
        raise BadInput("a matrix has no size at an empty array of points")
    found = []
    for index in range(inputs.count):
        try:
            with work.budget(steps), np.errstate(all="ignore"):
                found.append(at(index))
        except (work.BudgetExceeded, NoMatrix) as cause:
            raise NoValue(f"{inputs.place(index)}the expression cannot be evaluated: {cause}") from None
        if found[-1].shape != found[0].shape:
            raise BadInput("the matrix changes its size from point to point; evaluate each size on its own")
    return np.stack(found).reshape(inputs.shape + found[0].shape)


def _scope_value(program: Program, inputs: Inputs, index: int, kind: type[BoundedArray], goal: int) -> Matrix:
    return matrix_at(Scope.of_inputs(value_of, kind, 1, inputs.at(index), inputs.tables, goal), program.root)


def _is_accurate(matrix: Matrix, log_tolerance: float, atol: float) -> bool:
    logs, errors = matrix.entries.log_abs(), matrix.entries.log_error()
    largest = np.max(logs, where=np.isfinite(logs), initial=-np.inf)
    return bool(np.all(errors <= max(largest + log_tolerance, np.log(atol))))


def _precisely(program: Program, inputs: Inputs, index: int, wanted: int, atol: float = 0.0) -> Matrix:
    """Return the matrix in balls, at a precision that doubles until its largest entry has `wanted` bits."""
    goal, bits, bound, cause = wanted + 10, max(128, 2 * wanted), math.inf, IMPRECISE.cause
    while bits <= max(MOST_BITS, 4 * wanted):
        try:
            with precision(bits):
                matrix = _scope_value(program, inputs, index, BallArray, goal)
                unknown = ball_arithmetic.first_unknown(cast(BallArray, matrix.entries).items.tolist())
                if not unknown and _is_accurate(matrix, -wanted * LN2, atol):
                    return matrix
                bound = bound if unknown else min(bound, float(np.exp(matrix.entries.log_bound().max())))
        except work.BudgetExceeded as exhausted:
            cause = str(exhausted)
            break
        cause = (unknown or IMPRECISE).cause
        if (unknown and unknown.final) or bound < 1e-300:
            break
        goal, bits = goal * (2 if program.root.ops & BINDERS else 1), 2 * bits
    cause += f"; its entries are below {max(bound, 1e-300):.0e}" if bound < 1e-9 else ""
    raise NoValue(f"{inputs.place(index)}the expression cannot be evaluated: {cause}", bound)


def _without_noise(entries: BoundedArray) -> Array:
    """Return the entries as doubles, with 0 for each real or imaginary part that is within its error of 0."""
    values, errors = np.array(entries.rounded(), dtype=complex), np.exp(entries.log_error())
    for part in (values.real, values.imag):
        part[np.abs(part) <= errors] = 0
    return values


def _rounded(item: ball_arithmetic.Ball, bits: int) -> mpmath.mpf | mpmath.mpc:
    if type(item) is not float and not ball_arithmetic.is_exact(item):
        real, imaginary = (0 if part.contains(0) else part for part in (item.real, item.imag))
        item = ball_arithmetic.checked(acb(real, imaginary))
    return as_mpmath(item, bits)
