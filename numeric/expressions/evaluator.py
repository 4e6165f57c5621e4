"""Evaluation over arrays: in doubles where their error bound is small enough, and in ball arithmetic elsewhere."""

import cmath
import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, cast
from weakref import WeakKeyDictionary

import mpmath
import numpy as np
from numpy.typing import NDArray

from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic, extended_range
from numeric.expressions.arithmetic.ball_arithmetic import Ball
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.context import MpNumber, mp, precision
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.inputs import Inputs
from numeric.expressions.matrices.matrix import ENTRIES_AT_ONCE
from numeric.expressions.precise import NoValue, TooLarge, precise_value, precise_values
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Rule, Scope
from numeric.expressions.translation import Program
from numeric.expressions.tree import BINDERS, MATRIX, OVER_A_RANGE, Node, parts_with

TOLERANCE = 2.5e-11
"""The largest relative error: ten correct digits, with a factor of two to spare."""
_DOUBLE_GOAL, _WANTED_BITS = 40, 36
_BLOCK, _BLOCK_WITH_CALCULUS = 16_384, 400
_STEPS_A_POINT = 2e6
_SMALLEST = 1e-312
_CONSTANTS: WeakKeyDictionary[Node, BoundedArray] = WeakKeyDictionary()
_NOT_KEPT = BINDERS | {"given", "entry", MATRIX}


@dataclass(frozen=True)
class Evaluated:
    """The values of an expression at all points."""

    values: Any
    underflow: str = ""
    """Describes the first value that is too small for a double, if there is one."""


def in_doubles(program: Program, inputs: Inputs, atol: float = 0.0) -> Evaluated:
    """Return each value to ten digits, or to within the absolute tolerance `atol`. Raise `NoValue` if that fails."""
    block = _block_size(program, inputs)
    parts, underflow = [], ""
    for start in range(0, max(inputs.count, 1), block):
        stop = min(inputs.count, start + block)
        values, inaccurate, tiny = _block(program, inputs, start, stop, atol)
        found: dict[Any, tuple[complex, bool]] = {}
        settled = _in_one_pass(program, inputs, start + inaccurate, atol)
        for place, index in enumerate(inaccurate.tolist()):
            if place in settled:
                value, is_tiny = _as_double(settled[place], inputs, start + index)
            else:
                if (key := tuple(inputs.at(start + index).values())) not in found:
                    found[key] = _one_value(program, inputs, start + index, atol, alone=stop - start > 1)
                value, is_tiny = found[key]
            tiny = [min([*tiny, index])] if is_tiny else tiny
            values = values.astype(complex) if value.imag and values.dtype != complex else values
            values[index] = value if values.dtype == complex else value.real
        if len(tiny) and not atol and not underflow:
            underflow = f"{inputs.place(start + min(tiny))}the value is too small for a double"
        parts.append(values)
    result = parts[0] if len(parts) == 1 else np.concatenate(parts)
    if result.dtype == complex and MATRIX in program.root.ops:
        # A matrix that is Hermitian but for rounding leaves a trace of an imaginary part, below the tenth digit.
        result.imag[np.abs(result.imag) <= TOLERANCE * np.abs(result.real)] = 0
    # A real formula may pass through complex numbers.
    if result.dtype == complex and not result.imag.any() and not any(map(np.iscomplexobj, inputs.columns.values())):
        result = result.real.copy()
    return Evaluated(result.reshape(inputs.shape)[()], underflow)


def in_mpmath(program: Program, inputs: Inputs, digits: int) -> Any:
    """Return each value as an mpmath number with `digits` digits, whatever mpmath's global precision is."""
    bits = math.ceil((digits + 1) * math.log2(10))
    results = np.empty(inputs.count, dtype=object)
    for index in range(inputs.count):
        results[index] = as_mpmath(_precisely(program, inputs, index, bits, 0.0, underflows=False), bits)
    return results.reshape(inputs.shape)[()]


def as_mpmath(value: Ball, bits: int) -> MpNumber:
    """Round a ball's midpoint to so many bits, as a number of mpmath's global context."""
    with precision(bits):
        rounded = +ball_arithmetic.to_mpmath(value)
    return mpmath.mp.make_mpc(rounded._mpc_) if isinstance(rounded, mp.mpc) else mpmath.mp.make_mpf(rounded._mpf_)


def _block_size(program: Program, inputs: Inputs) -> int:
    block = _BLOCK_WITH_CALCULUS if "integral" in program.root.ops else _BLOCK
    if MATRIX not in program.root.ops:
        return block
    swept = (variable for variable, column in inputs.columns.items() if column.ndim)
    if len({part for variable in swept for part in parts_with(program.root, variable) if part.op == MATRIX}) < 2:
        return block
    # Traces that vary from point to point share their matrices only if those of a whole block fit in memory.
    sizes = [table.array.size for table in inputs.tables.values() if table.array is not None]
    return min(block, max(4, ENTRIES_AT_ONCE // max(sizes, default=1)))


def _block(program: Program, inputs: Inputs, start: int, stop: int, atol: float) -> tuple[Any, NDArray[np.intp], Any]:
    """Evaluate a range of points in doubles. Return the values, and the indices of inaccurate and underflowing ones."""
    count = stop - start
    if not count:
        return np.zeros(0), np.zeros(0, dtype=np.intp), ()
    rule = _with_precise_scalars(inputs) if count > 1 else value_of
    try:
        with work.budget(work.LIMIT + _STEPS_A_POINT * (count - 1)), np.errstate(all="ignore"):
            given = inputs.take(slice(start, stop))
            scope = Scope.of_inputs(rule, ExtendedArray, count, given, inputs.tables, _DOUBLE_GOAL)
            return _classify(cast(ExtendedArray, scope[program.root]), count, atol)
    except work.BudgetExceeded as cause:
        if count > 1:
            return np.zeros(count), np.arange(count), ()
        raise NoValue(f"{inputs.place(start)}the expression cannot be evaluated: {cause}") from None


def _classify(result: ExtendedArray, count: int, atol: float) -> tuple[Any, NDArray[np.intp], Any]:
    x = result.x
    values = np.full(count, extended_range.plain(x))
    if values.dtype == complex:
        values.imag[np.abs(values.imag) <= x.error * np.abs(values.real)] = 0
    if x.shift is None and extended_range.largest(x.error) <= TOLERANCE and np.isfinite(values).all():
        return values, np.zeros(0, dtype=np.intp), ()
    log_bound = np.broadcast_to(result.log_bound(), count)
    tiny = (log_bound < math.log(_SMALLEST)) & (log_bound > -np.inf) & result.is_significant()
    tiny |= (log_bound < -1e6) & (log_bound > -np.inf)
    exact_infinity = np.isinf(x.mantissa) & (x.error < 1)
    good = ((x.error <= TOLERANCE) & np.isfinite(values)) | exact_infinity | tiny
    if atol:
        good |= (result.log_error() <= math.log(atol)) & np.isfinite(values)
    return values, np.flatnonzero(~good), np.flatnonzero(tiny)


def _with_precise_scalars(inputs: Inputs) -> Rule:
    """Return a rule that recomputes an inaccurate scalar subexpression in ball arithmetic.

    Otherwise one inaccurate coefficient would send every point to ball arithmetic.
    """
    scalars = inputs.scalars()

    def rule(scope: Scope, node: Node) -> BoundedArray:
        is_constant = not node.variables and not scope.coarse and node.ops.isdisjoint(_NOT_KEPT)
        if is_constant and node in _CONSTANTS:
            return _CONSTANTS[node]
        value = refined(cast(ExtendedArray, value_of(scope, node)), node)
        if is_constant and value.is_scalar:
            _CONSTANTS[node] = value
        return value

    def refined(value: ExtendedArray, node: Node) -> ExtendedArray:
        # Balls are costly for matrices, so those get one attempt, at their own node and only where it is needed.
        allowed, share = (TOLERANCE, 2) if node.op == MATRIX else (1e-12, 20)
        is_poor = value.is_scalar and (not value.x.error < allowed or value.x.mantissa != value.x.mantissa)
        is_costly = node.ops & {"integral", "given"} or (node.op != MATRIX and MATRIX in node.ops)
        if is_poor and node.variables <= scalars.keys() and not is_costly:
            point = {each: scalars[each] for each in node.variables}
            with suppress(NoValue), work.budget(work.LIMIT / share):
                precise = precise_value(node, point, inputs.tables, 53)
                with precision(64):
                    return ExtendedArray.of(BallArray(np.array(precise, dtype=object)))
        return value

    return rule


def _one_value(program: Program, inputs: Inputs, index: int, atol: float, alone: bool) -> tuple[complex, bool]:
    """Return the value at one point, and whether it underflows.

    With `alone`, doubles are tried again first, because the point's block may only have exceeded its work budget.
    """
    if alone and program.root.ops & {*OVER_A_RANGE, MATRIX}:
        values, inaccurate, tiny = _block(program, inputs, index, index + 1, atol)
        if not len(inaccurate):
            return complex(values[0]), bool(len(tiny))
    return _as_double(_precisely(program, inputs, index, _WANTED_BITS, atol), inputs, index)


def _in_one_pass(program: Program, inputs: Inputs, indices: NDArray[np.intp], atol: float) -> dict[int, Ball]:
    """Return the values that one pass of ball arithmetic over all the points gives, by position in `indices`."""
    if len(indices) < 2 or "integral" in program.root.ops:
        return {}
    with work.budget(work.LIMIT / 10 + _STEPS_A_POINT * len(indices)), np.errstate(all="ignore"):
        return precise_values(program.root, inputs, indices, _WANTED_BITS, atol)


def _as_double(value: Ball, inputs: Inputs, index: int) -> tuple[complex, bool]:
    double = complex(value)
    if not cmath.isfinite(double) and type(value) is not float:
        raise TooLarge(
            f"{inputs.place(index)}the value is too large for a double; ask for its logarithm, or for `digits`"
        )
    return double, abs(double) < _SMALLEST and ball_arithmetic.log_abs(value) > -math.inf


def _precisely(program: Program, inputs: Inputs, index: int, bits: int, atol: float, underflows: bool = True) -> Ball:
    try:
        with work.budget(work.LIMIT * max(1, bits / 100)), np.errstate(all="ignore"):
            return precise_value(program.root, inputs.at(index), inputs.tables, bits, atol, underflows=underflows)
    except NoValue as error:
        raise NoValue(f"{inputs.place(index)}the expression cannot be evaluated: {error}", error.bound) from None
