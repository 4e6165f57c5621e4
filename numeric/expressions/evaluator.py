"""An expression over arrays: in doubles where their error bound allows, and in balls at the other points."""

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
from numeric.expressions.arithmetic import ball, scaled
from numeric.expressions.arithmetic.ball import Ball
from numeric.expressions.arithmetic.balls import Balls
from numeric.expressions.arithmetic.context import mp, precision
from numeric.expressions.arithmetic.doubles import Doubles
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.inputs import Inputs
from numeric.expressions.precise import NoValue, TooLarge, precise_value, precise_values
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Rule, Scope
from numeric.expressions.translation import Program
from numeric.expressions.tree import BINDERS, OVER_A_RANGE, Node

TOLERANCE = 2.5e-11
"""Ten correct digits, with a factor of two to spare."""
_DOUBLE_GOAL, _WANTED_BITS = 40, 36
_BLOCK, _BLOCK_WITH_CALCULUS = 16_384, 400
_STEPS_A_POINT = 2e6
_SMALLEST = 1e-312
_CONSTANTS: WeakKeyDictionary[Node, Numbers] = WeakKeyDictionary()
_NOT_KEPT = BINDERS | {"given", "entry"}


@dataclass(frozen=True)
class Evaluated:
    values: Any
    underflow: str = ""
    """Describes the first value that is too small for a double, if there is one."""


def in_doubles(program: Program, inputs: Inputs, slack: float = 0.0) -> Evaluated:
    """Each value to ten digits, or to within `slack`; or else `NoValue`."""
    block = _BLOCK_WITH_CALCULUS if "integral" in program.root.ops else _BLOCK
    parts, underflow = [], ""
    for start in range(0, max(inputs.count, 1), block):
        stop = min(inputs.count, start + block)
        values, doubtful, tiny = _block(program, inputs, start, stop, slack)
        found: dict[Any, tuple[complex, bool]] = {}
        together = _together(program, inputs, start + doubtful, slack)
        for place, index in enumerate(doubtful.tolist()):
            if place in together:
                value, is_tiny = _as_double(together[place], inputs, start + index)
            else:
                if (key := tuple(inputs.at(start + index).values())) not in found:
                    found[key] = _one_value(program, inputs, start + index, slack, alone=stop - start > 1)
                value, is_tiny = found[key]
            tiny = [min([*tiny, index])] if is_tiny else tiny
            values = values.astype(complex) if value.imag and values.dtype != complex else values
            values[index] = value if values.dtype == complex else value.real
        if len(tiny) and not slack and not underflow:
            underflow = f"{inputs.place(start + min(tiny))}the value is too small for a double"
        parts.append(values)
    joined = parts[0] if len(parts) == 1 else np.concatenate(parts)
    # A real formula may pass through complex numbers.
    if joined.dtype == complex and not joined.imag.any() and not any(map(np.iscomplexobj, inputs.columns.values())):
        joined = joined.real.copy()
    return Evaluated(joined.reshape(inputs.shape)[()], underflow)


def in_mpmath(program: Program, inputs: Inputs, digits: int) -> Any:
    """mpmath's own numbers, which keep their digits whatever its global precision is."""
    bits = math.ceil((digits + 1) * math.log2(10))
    results = np.empty(inputs.count, dtype=object)
    for index in range(inputs.count):
        value = _precisely(program, inputs, index, bits, 0.0, underflows=False)
        with precision(bits):
            rounded = +ball.to_mpmath(value)
        is_complex = isinstance(rounded, mp.mpc)
        results[index] = mpmath.mp.make_mpc(rounded._mpc_) if is_complex else mpmath.mp.make_mpf(rounded._mpf_)
    return results.reshape(inputs.shape)[()]


def _block(program: Program, inputs: Inputs, start: int, stop: int, slack: float) -> tuple[Any, NDArray[np.intp], Any]:
    """The values, which of them are in doubt, and which underflow."""
    count = stop - start
    if not count:
        return np.zeros(0), np.zeros(0, dtype=np.intp), ()
    rule = _mending(inputs) if count > 1 else value_of
    try:
        with work.metered(work.LIMIT + _STEPS_A_POINT * (count - 1)), np.errstate(all="ignore"):
            scope = Scope.of_inputs(rule, Doubles, count, inputs.take(slice(start, stop)), inputs.tables, _DOUBLE_GOAL)
            return _sorted_out(cast(Doubles, scope[program.root]), count, slack)
    except work.OutOfWork as cause:
        if count > 1:
            return np.zeros(count), np.arange(count), ()
        raise NoValue(f"{inputs.place(start)}the expression cannot be evaluated: {cause}") from None


def _sorted_out(result: Doubles, count: int, slack: float) -> tuple[Any, NDArray[np.intp], Any]:
    x = result.x
    values = np.full(count, scaled.plain(x))
    if values.dtype == complex:
        values.imag[np.abs(values.imag) <= x.error * np.abs(values.real)] = 0
    if x.shift is None and scaled.largest(x.error) <= TOLERANCE and np.isfinite(values).all():
        return values, np.zeros(0, dtype=np.intp), ()
    ceilings = np.broadcast_to(result.ceilings(), count)
    tiny = (ceilings < math.log(_SMALLEST)) & (ceilings > -np.inf) & result.trusted()
    tiny |= (ceilings < -1e6) & (ceilings > -np.inf)
    exact_infinity = np.isinf(x.mantissa) & (x.error < 1)
    good = ((x.error <= TOLERANCE) & np.isfinite(values)) | exact_infinity | tiny
    if slack:
        good |= (result.doubts() <= math.log(slack)) & np.isfinite(values)
    return values, np.flatnonzero(~good), np.flatnonzero(tiny)


def _mending(inputs: Inputs) -> Rule:
    """A rule that takes a poor coefficient from ball arithmetic once, where otherwise every point would go there."""
    scalars = inputs.scalars()

    def rule(scope: Scope, node: Node) -> Numbers:
        is_constant = not node.variables and not scope.scouting and node.ops.isdisjoint(_NOT_KEPT)
        if is_constant and node in _CONSTANTS:
            return _CONSTANTS[node]
        value = mended(cast(Doubles, value_of(scope, node)), node)
        if is_constant and value.is_scalar:
            _CONSTANTS[node] = value
        return value

    def mended(value: Doubles, node: Node) -> Doubles:
        is_poor = value.is_scalar and (not value.x.error < 1e-12 or value.x.mantissa != value.x.mantissa)
        if is_poor and node.variables <= scalars.keys() and not node.ops & {"integral", "given"}:
            point = {each: scalars[each] for each in node.variables}
            with suppress(NoValue), work.metered(work.LIMIT / 20):
                precise = precise_value(node, point, inputs.tables, 53)
                with precision(64):
                    return Doubles.of(Balls(np.array(precise, dtype=object)))
        return value

    return rule


def _one_value(program: Program, inputs: Inputs, index: int, slack: float, alone: bool) -> tuple[complex, bool]:
    """With whether it underflows. A point may get on `alone` where its block ran out of work."""
    if alone and program.root.ops & OVER_A_RANGE:
        values, doubtful, tiny = _block(program, inputs, index, index + 1, slack)
        if not len(doubtful):
            return complex(values[0]), bool(len(tiny))
    return _as_double(_precisely(program, inputs, index, _WANTED_BITS, slack), inputs, index)


def _together(program: Program, inputs: Inputs, indices: NDArray[np.intp], slack: float) -> dict[int, Ball]:
    """By their places among `indices`, the points that ball arithmetic settles in one pass over them all."""
    if len(indices) < 2 or "integral" in program.root.ops:
        return {}
    with work.metered(work.LIMIT / 10 + _STEPS_A_POINT * len(indices)), np.errstate(all="ignore"):
        return precise_values(program.root, inputs, indices, _WANTED_BITS, slack)


def _as_double(value: Ball, inputs: Inputs, index: int) -> tuple[complex, bool]:
    double = complex(value)
    if not cmath.isfinite(double) and type(value) is not float:
        raise TooLarge(
            f"{inputs.place(index)}the value is too large for a double; ask for its logarithm, or for `digits`"
        )
    return double, abs(double) < _SMALLEST and ball.log_size(value) > -math.inf


def _precisely(program: Program, inputs: Inputs, index: int, bits: int, slack: float, underflows: bool = True) -> Ball:
    try:
        with work.metered(work.LIMIT * max(1, bits / 100)), np.errstate(all="ignore"):
            return precise_value(program.root, inputs.at(index), inputs.tables, bits, slack, underflows=underflows)
    except NoValue as error:
        raise NoValue(f"{inputs.place(index)}the expression cannot be evaluated: {error}", error.bound) from None
