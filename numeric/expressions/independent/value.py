"""The second value of an expression at one point: as it is written, and from another library."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from numeric.errors import BadInput
from numeric.expressions import work
from numeric.expressions.arithmetic.balls import Balls, MpmathBalls
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.doubles import Doubles
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.arithmetic.special import SPECIAL
from numeric.expressions.independent import integrals, series
from numeric.expressions.inputs import Inputs
from numeric.expressions.precise import NoValue, precise_value
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Scope
from numeric.expressions.tree import OVER_A_RANGE, Node

Forms = list[tuple[Node, Inputs]]
"""One expression at one point: as it is written, and then as it is rewritten to keep its digits."""

_DENSE, _DENSEST = 8, 256
_CHECKED = 8
_POINTS_AT_ONCE = 100


@dataclass(frozen=True)
class _Rule:
    panels: int
    """How finely an integral or a series is sampled at first. One inside another is sampled sparsely."""

    def __call__(self, scope: Scope, node: Node) -> Numbers:
        if node.op in OVER_A_RANGE:
            calculus = integrals.integral if node.op == "integral" else series.sum_or_product
            if scope.is_uniform(node):
                return scope.once(lambda point: calculus(point, node, self.panels))
            panels = self.panels if scope.count < _POINTS_AT_ONCE / 4 else 1
            return scope.in_batches(lambda batch: calculus(batch, node, panels), _POINTS_AT_ONCE)
        value = value_of(scope, node)
        if scope.kind is Doubles and node.op in SPECIAL and not scope.scouting and _is_contradicted(scope, node, value):
            return scope.kind.failure("two libraries differ")
        return value


def _is_contradicted(scope: Scope, node: Node, value: Numbers) -> bool:
    """Whether Arb differs from SciPy, at a few places spread over the array."""
    chosen = np.unique(np.linspace(0, 0 if value.is_scalar else scope.count - 1, _CHECKED).astype(np.intp))
    arguments = [scope[argument].take(chosen) for argument in node.args]
    fit = np.logical_and.reduce([(np.abs(each.sizes()) < 700) | (each.sizes() == -np.inf) for each in arguments])
    with precision(64):
        exact = Doubles.of(Balls.apply(node.op, [Balls.exact(each.rounded()) for each in arguments], node.data, True))
    gap: Numbers = value.take(chosen) - exact
    return bool((fit & (gap.sizes() > np.maximum(gap.doubts() + 2, exact.sizes() - 20))).any())


def objection(forms: Forms, value: complex, allowed: float) -> str:
    """Why `value`, the first evaluation, is not confirmed to within `allowed`; empty if it is."""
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


def second_value(forms: Forms, slack: float, bits: int, thorough: bool = False) -> complex:
    """To within `slack`, which is about so many `bits` of the value; or else `NoValue`."""
    (root, inputs), goal = forms[0], min(bits + 6, 44)
    for panels in [_DENSEST] if thorough else [_DENSE, 1] if root.ops & OVER_A_RANGE else []:
        steps = work.LIMIT / (10 if panels == _DENSE else 1)
        with suppress(work.OutOfWork), work.metered(steps) as meter, np.errstate(all="ignore"):
            for form, given in forms:
                value = Scope.of_inputs(_Rule(panels), Doubles, 1, given.at(0), given.tables, goal).spread(form)
                if value.doubts()[0] <= math.log(slack):
                    return complex(value.rounded()[0])
        if meter.left < 0 and panels != _DENSE:
            raise NoValue("it takes more than the limit of work")

    def with_balls(kind: type[Balls]) -> complex:
        with work.metered(work.LIMIT / 2), np.errstate(all="ignore"):
            rule = _Rule(_DENSEST if thorough else 1)
            return complex(precise_value(root, inputs.at(0), inputs.tables, bits, slack, rule, kind))

    if "integral" not in root.ops:
        with suppress(NoValue):
            return with_balls(MpmathBalls)
    return with_balls(Balls)
