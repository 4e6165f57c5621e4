"""The second evaluation of an expression at one point: in the form in which it is written, and with another library."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np

from numeric.errors import BadInput
from numeric.expressions import work
from numeric.expressions.arithmetic.ball_array import BallArray, MpmathBallArray
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.arithmetic.mellin_barnes.integrand import MELLIN_BARNES
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL
from numeric.expressions.independent import fox_h, integrals, series
from numeric.expressions.inputs import Inputs
from numeric.expressions.precise import NoValue, precise_value
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Scope
from numeric.expressions.tree import OVER_A_RANGE, Node

Forms = list[tuple[Node, Inputs]]
"""One expression at one point: as it is written, and then as it is rewritten to keep its digits."""

_DENSE, _DENSEST = 8, 256
_CHECKED, _ALL_CHECKED = 8, 32
_NEGLIGIBLE = 1500
_POINTS_AT_ONCE = 100


@dataclass(frozen=True)
class _Rule:
    panels: int
    """How finely an integral or a series is sampled at first. One inside another is sampled sparsely."""

    def __call__(self, scope: Scope, node: Node) -> BoundedArray:
        if node.op in OVER_A_RANGE:
            calculus = integrals.integral if node.op == "integral" else series.sum_or_product
            if scope.is_uniform(node):
                return scope.once(lambda point: calculus(point, node, self.panels))
            panels = self.panels if scope.count < _POINTS_AT_ONCE / 4 else 1
            return scope.in_batches(lambda batch: calculus(batch, node, panels), _POINTS_AT_ONCE)
        if node.op in MELLIN_BARNES:
            return _mellin_barnes(scope, node)
        value = value_of(scope, node)
        is_from_scipy = scope.kind is ExtendedArray and node.op in SPECIAL
        if is_from_scipy and not scope.coarse and _is_contradicted(scope, node, value):
            return scope.kind.failure("two libraries differ")
        return value


def _mellin_barnes(scope: Scope, node: Node) -> BoundedArray:
    """Return Meijer G or Fox H by the second method. In a long array, that only checks the first at some places."""
    arguments = [scope[argument] for argument in node.args]
    if issubclass(scope.kind, BallArray):
        balls = (cast(BallArray, each).items for each in arguments)
        return scope.kind.each(partial(fox_h.value, node.op, node.data, scope.coarse), *balls)
    value = value_of(scope, node)
    if scope.coarse:
        return value
    log_abs = np.atleast_1d(value.significant_log_abs())
    # The far tail of an integral is out of the second method's reach, and adds nothing.
    if not len(places := np.flatnonzero(log_abs > max(log_abs.max(), -1e5) - _NEGLIGIBLE)):
        return value
    if len(places) > _ALL_CHECKED:
        places = places[np.linspace(0, len(places) - 1, _CHECKED).astype(np.intp)]
    with precision(128):
        given = (cast(ExtendedArray, each.take(places).midpoints()).as_balls().items for each in arguments)
        second = ExtendedArray.of(BallArray.each(partial(fox_h.value, node.op, node.data, False), *given))
    gap = value.take(places) - second
    agrees = (gap.log_abs() <= np.maximum(gap.log_error() + 2, second.log_abs() - 20)) & second.is_significant()
    return value if agrees.all() else scope.kind.failure("two methods differ")


def _is_contradicted(scope: Scope, node: Node, value: BoundedArray) -> bool:
    """Return whether Arb disagrees with SciPy at any of a few places spread over the array."""
    chosen = np.unique(np.linspace(0, 0 if value.is_scalar else scope.count - 1, _CHECKED).astype(np.intp))
    arguments = [scope[argument].take(chosen) for argument in node.args]
    fit = np.logical_and.reduce([(np.abs(each.log_abs()) < 700) | (each.log_abs() == -np.inf) for each in arguments])
    with precision(64):
        balls = [BallArray.exact(each.rounded()) for each in arguments]
        exact = ExtendedArray.of(BallArray.apply(node.op, balls, node.data, coarse=True))
    gap: BoundedArray = value.take(chosen) - exact
    return bool((fit & (gap.log_abs() > np.maximum(gap.log_error() + 2, exact.log_abs() - 20))).any())


def objection(forms: Forms, value: complex, allowed: float) -> str:
    """Return why a second evaluation does not confirm `value` to within `allowed`, or an empty string if it does."""
    bits = math.ceil(math.log2(max(abs(value) / allowed, 1e6))) + 2
    try:
        second = second_value(forms, allowed / 4, bits)
    except BadInput as error:
        return f"a second method could not confirm it ({error})"
    if abs(second - value) > allowed and forms[0][0].ops & OVER_A_RANGE:
        # Only finer sampling may overrule it: a coarser one could miss the same peak as the first evaluation.
        with suppress(NoValue):
            second = second_value(forms, allowed / 4, bits, thorough=True)
    if abs(second - value) <= allowed:
        return ""
    return f"a second method gives {second if second.imag else second.real:.8g}"


def second_value(forms: Forms, atol: float, bits: int, thorough: bool = False) -> complex:
    """Return the value to within the absolute tolerance `atol`, about `bits` bits, or raise `NoValue`."""
    (root, inputs), goal = forms[0], min(bits + 6, 44)
    for panels in [_DENSEST] if thorough else [_DENSE, 1] if root.ops & OVER_A_RANGE else []:
        steps = work.LIMIT / (10 if panels == _DENSE else 1)
        with suppress(work.BudgetExceeded), work.budget(steps) as budget, np.errstate(all="ignore"):
            for form, given in forms:
                value = Scope.of_inputs(_Rule(panels), ExtendedArray, 1, given.at(0), given.tables, goal).spread(form)
                if value.log_error()[0] <= math.log(atol):
                    return complex(value.rounded()[0])
        if budget.left < 0 and panels != _DENSE:
            raise NoValue("it takes more than the limit of work")

    def with_balls(kind: type[BallArray]) -> complex:
        with work.budget(work.LIMIT / 2), np.errstate(all="ignore"):
            rule = _Rule(_DENSEST if thorough else 1)
            return complex(precise_value(root, inputs.at(0), inputs.tables, bits, atol, rule, kind))

    if "integral" not in root.ops:
        with suppress(NoValue):
            return with_balls(MpmathBallArray)
    return with_balls(BallArray)
