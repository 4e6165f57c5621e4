"""A slowly converging tail, damped by exp(−(x/L)^8) and extrapolated to L = ∞ by Wynn's epsilon algorithm."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from numeric.expressions import tree
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node

REACH = tree.variable("reach")
"""L."""
_TERMS = 9


@lru_cache(maxsize=128)
def damped(body: Node, variable: Node) -> Node:
    ratio = tree.call("power", tree.divide(variable, REACH), tree.number(8))
    return tree.multiply(body, tree.call("exp", tree.negative(ratio)))


def undamped_limit(scope: Scope, total: Callable[[Scope], Numbers], first: float, doublings: int) -> Numbers:
    """At one point. `total` gives the damped sum or integral, in a scope that has a value for `REACH`."""
    totals: list[Numbers] = []
    limits: list[Numbers] = []
    best = scope.kind.failure("its tail does not settle").take(np.arange(1))
    for doubling in range(doublings):
        totals.append(total(scope.binding(REACH, np.arange(1), scope.kind.exact([first * 2.0**doubling]))))
        if np.isnan(totals[-1].sizes()[0]):
            break
        limits.append(_extrapolated(totals[-_TERMS:]))
        # The algorithm gives a limit to a growing sequence too.
        if len(limits) < 4 or _change(totals[-2:]) > max(_change(totals[-3:-1]) - 0.01, totals[-1].doubts()[0] + 2):
            continue
        error = max(_change(limits[-2:]), _change(limits[-3:-1]))
        found = limits[-1].widened(np.logaddexp([error], totals[-1].doubts()))
        best = best if best.doubts()[0] < found.doubts()[0] else found
        if error <= max(found.sizes()[0] + scope.log_tolerance, totals[-1].doubts()[0] + 2):
            break
    return best


def _change(pair: list[Numbers]) -> float:
    return float((pair[1].centres() - pair[0].centres()).sizes()[0])


def _extrapolated(totals: list[Numbers]) -> Numbers:
    """The last entry of the last even column, before any difference drowns in rounding."""
    one = totals[0].exact(1)
    before, column, best = [one - one] * len(totals), [each.centres() for each in totals], totals[-1].centres()
    for order in range(1, len(totals)):
        steps = [later - earlier for earlier, later in pairwise(column)]
        if not all(step.trusted()[0] and step.sizes()[0] > -np.inf for step in steps):
            break
        before, column = column, [(each + one / step).centres() for each, step in zip(before[1:], steps, strict=False)]
        best = best if order % 2 else column[-1]
    return best
