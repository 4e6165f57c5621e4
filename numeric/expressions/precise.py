"""Values in ball arithmetic, at a precision that rises until enough of each is known."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from flint import acb, arb

from numeric.arrays import Indices
from numeric.errors import BadInput
from numeric.expressions import work
from numeric.expressions.arithmetic import ball
from numeric.expressions.arithmetic.ball import BLURRED, LN2, Ball, Unknown, Value
from numeric.expressions.arithmetic.balls import Balls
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
    """An expression has no value here, or none that could be made sure of."""

    def __init__(self, message: str, bound: float = math.inf) -> None:
        super().__init__(message)
        self.bound = bound
        """The most that its magnitude can be."""


class TooLarge(NoValue):
    """The value is known, and beyond a double."""


def precise_value(
    root: Node,
    inputs: Mapping[Node, Any],
    tables: Tables,
    wanted: int,
    slack: float = 0.0,
    rule: Rule = value_of,
    kind: type[Balls] = Balls,
    underflows: bool = True,
) -> Ball:
    """Known to `wanted` bits, or to within `slack`. If it `underflows`, a ball below every double is 0."""
    goal, bits = wanted + 10, max(128, 2 * wanted)
    meter, best, cause = work.current(), math.inf, BLURRED.cause
    while bits <= max(MOST_BITS, 4 * wanted):
        meter.starved = False
        try:
            with precision(bits):
                balls: Any = Scope.of_inputs(rule, kind, 1, inputs, tables, goal)[root]
                value = _tidied(balls.items.flat[0])
        except work.OutOfWork as exhausted:
            cause = str(exhausted)
            break
        if isinstance(value, Unknown):
            cause, lacking = value.cause, math.inf
            if value.final:
                break
        elif _is_known(value, wanted, slack):
            return value
        else:
            size, error = (ball.log_size(each) / LN2 for each in (value, value.rad()))
            if underflows and ball.is_wide(value) and error < BELOW_DOUBLES - (wanted > 53) * 4 * wanted:
                return arb(0, value.abs_upper())
            best = min(best, max(size, error) + 1)
            cause, lacking = BLURRED.cause, math.inf if ball.is_wide(value) else error - size + wanted
        cancels_entirely = lacking == math.inf and goal > wanted + _DEEPEST_CANCELLATION
        if cancels_entirely and "integral" in root.ops and not meter.starved:
            break
        if not meter.starved and root.ops & BINDERS:
            goal += int(min(lacking + 16, goal))
        bits = max(2 * bits, 2 * goal)
    bound = float(np.exp2(max(-2000, min(best, 2000))))
    raise NoValue(cause + (f"; its magnitude is below {max(bound, 1e-300):.0e}" if bound < 1e-9 else ""), bound)


def precise_values(root: Node, inputs: Inputs, indices: Indices, wanted: int, slack: float) -> dict[int, Ball]:
    """Of all points at once, which is much faster. Those that need more care are left out."""
    found: dict[int, Ball] = {}
    pending = np.arange(len(indices))
    with suppress(work.OutOfWork):
        for bits in _BITS_AT_ONCE:
            with precision(bits):
                given = inputs.take(indices[pending])
                balls: Any = Scope.of_inputs(value_of, Balls, len(pending), given, inputs.tables, wanted + 10).spread(
                    root
                )
                values = dict(zip(pending.tolist(), map(_tidied, balls.items.tolist()), strict=True))
            found |= {index: value for index, value in values.items() if _is_known(value, wanted, slack)}
            hopeful = (index for index, value in values.items() if not (isinstance(value, Unknown) and value.final))
            if not len(pending := np.array([index for index in hopeful if index not in found], dtype=np.intp)):
                break
    return found


def _is_known(value: Value, wanted: int, slack: float) -> bool:
    if type(value) in (Unknown, float):
        return type(value) is float
    return bool(value.rel_accuracy_bits() > wanted + 1 or (slack and value.rad() <= slack))


def _tidied(value: Value) -> Value:
    """An imaginary part within the error is none."""
    if type(value) is acb and abs(value.imag.mid()) <= value.rad():
        return ball.widened(value.real, value.rad())
    return ball.floating(value)
