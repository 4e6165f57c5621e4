"""Evaluation in ball arithmetic, at a precision that rises until the value is accurate enough."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from flint import acb, arb

from numeric.arrays import Indices
from numeric.errors import BadInput
from numeric.expressions import work
from numeric.expressions.arithmetic import ball_arithmetic
from numeric.expressions.arithmetic.ball_arithmetic import IMPRECISE, LN2, Ball, Unknown, Value
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.inputs import Inputs
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Rule, Scope, Tables
from numeric.expressions.tree import BINDERS, Node

MOST_BITS = 16_384
_BITS_AT_ONCE = (128, 256, 512, 1024, 2048)
BELOW_DOUBLES = -1080
# In bits. An integral that cancels further is most likely 0, and ever finer rules cannot show that.
_DEEPEST_CANCELLATION = 140


class NoValue(BadInput, ArithmeticError):
    """The expression has no value at this point, or none whose accuracy could be verified."""

    def __init__(self, message: str, bound: float = math.inf) -> None:
        super().__init__(message)
        self.bound = bound
        """An upper bound on the magnitude of the value."""


class TooLarge(NoValue):
    """The value is known, but too large for a double."""


def precise_value(
    root: Node,
    inputs: Mapping[Node, Any],
    tables: Tables,
    wanted: int,
    atol: float = 0.0,
    rule: Rule = value_of,
    kind: type[BallArray] = BallArray,
    underflows: bool = True,
) -> Ball:
    """Return the value at one point to `wanted` bits, or to within the absolute tolerance `atol`.

    With `underflows`, a ball around 0 that is smaller than every double is accepted too. Raises `NoValue` otherwise.
    """
    goal, bits = wanted + 10, max(128, 2 * wanted)
    budget, best, cause = work.current(), math.inf, IMPRECISE.cause
    while bits <= max(MOST_BITS, 4 * wanted):
        budget.needs_precision = False
        try:
            with precision(bits):
                balls: Any = Scope.of_inputs(rule, kind, 1, inputs, tables, goal)[root]
                value = _real_if_close(balls.items.flat[0])
        except work.BudgetExceeded as exhausted:
            cause = str(exhausted)
            break
        if isinstance(value, Unknown):
            cause, lacking = value.cause, math.inf
            if value.final:
                break
        elif _is_known(value, wanted, atol):
            return value
        else:
            size, error = (ball_arithmetic.log_abs(each) / LN2 for each in (value, value.rad()))
            if underflows and ball_arithmetic.is_wide(value) and error < BELOW_DOUBLES - (wanted > 53) * 4 * wanted:
                return arb(0, value.abs_upper())
            best = min(best, max(size, error) + 1)
            cause, lacking = IMPRECISE.cause, math.inf if ball_arithmetic.is_wide(value) else error - size + wanted
        cancels_entirely = lacking == math.inf and goal > wanted + _DEEPEST_CANCELLATION
        if cancels_entirely and "integral" in root.ops and not budget.needs_precision:
            break
        if not budget.needs_precision and root.ops & BINDERS:
            goal += int(min(lacking + 16, goal))
        bits = max(2 * bits, 2 * goal)
    bound = float(np.exp2(max(-2000, min(best, 2000))))
    raise NoValue(cause + (f"; its magnitude is below {max(bound, 1e-300):.0e}" if bound < 1e-9 else ""), bound)


def precise_values(root: Node, inputs: Inputs, indices: Indices, wanted: int, atol: float) -> dict[int, Ball]:
    """Return the values at many points together, which is much faster than one by one.

    The keys are positions in `indices`. Points that need more precision or work are left out.
    """
    found: dict[int, Ball] = {}
    pending = np.arange(len(indices))
    with suppress(work.BudgetExceeded):
        for bits in _BITS_AT_ONCE:
            with precision(bits):
                given = inputs.take(indices[pending])
                balls: Any = Scope.of_inputs(
                    value_of, BallArray, len(pending), given, inputs.tables, wanted + 10
                ).spread(root)
                values = dict(zip(pending.tolist(), map(_real_if_close, balls.items.tolist()), strict=True))
            found |= {index: value for index, value in values.items() if _is_known(value, wanted, atol)}
            hopeful = (index for index, value in values.items() if not (isinstance(value, Unknown) and value.final))
            if not len(pending := np.array([index for index in hopeful if index not in found], dtype=np.intp)):
                break
    return found


def _is_known(value: Value, wanted: int, atol: float) -> bool:
    if type(value) in (Unknown, float):
        return type(value) is float
    return bool(value.rel_accuracy_bits() > wanted + 1 or (atol and value.rad() <= atol))


def _real_if_close(value: Value) -> Value:
    """Drop an imaginary part that is smaller than the error bound."""
    if type(value) is acb and abs(value.imag.mid()) <= value.rad():
        return ball_arithmetic.widened(value.real, value.rad())
    return ball_arithmetic.as_ball(value)
