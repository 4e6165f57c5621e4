"""A slowly converging tail, damped by exp(−(x/L)^8) and extrapolated to L = ∞ by Wynn's epsilon algorithm."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from numeric.expressions import tree
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node

REACH = tree.variable("reach")
"""The damping length L, as a variable."""
_TERMS = 9


@lru_cache(maxsize=128)
def damped(body: Node, variable: Node) -> Node:
    """Return the body times the damping factor."""
    ratio = tree.call("power", tree.divide(variable, REACH), tree.number(8))
    return tree.multiply(body, tree.call("exp", tree.negative(ratio)))


def undamped_limit(scope: Scope, total: Callable[[Scope], BoundedArray], first: float, doublings: int) -> BoundedArray:
    """Return the limit at one point as L doubles from `first`.

    `total` gives the damped sum or integral, in a scope that has a value for `REACH`.
    """
    totals: list[BoundedArray] = []
    limits: list[BoundedArray] = []
    best = scope.kind.failure("its tail does not settle").take(np.arange(1))
    for doubling in range(doublings):
        totals.append(total(scope.binding(REACH, np.arange(1), scope.kind.exact([first * 2.0**doubling]))))
        if np.isnan(totals[-1].log_abs()[0]):
            break
        limits.append(_extrapolated(totals[-_TERMS:]))
        # The algorithm gives a limit to a growing sequence too.
        if len(limits) < 4 or _change(totals[-2:]) > max(_change(totals[-3:-1]) - 0.01, totals[-1].log_error()[0] + 2):
            continue
        error = max(_change(limits[-2:]), _change(limits[-3:-1]))
        found = limits[-1].widened(np.logaddexp([error], totals[-1].log_error()))
        best = best if best.log_error()[0] < found.log_error()[0] else found
        if error <= max(found.log_abs()[0] + scope.log_tolerance, totals[-1].log_error()[0] + 2):
            break
    return best


def _change(pair: list[BoundedArray]) -> float:
    return float((pair[1].midpoints() - pair[0].midpoints()).log_abs()[0])


def _extrapolated(totals: list[BoundedArray]) -> BoundedArray:
    """Return the last entry of the last even column of Wynn's table, before any difference is lost in rounding."""
    one = totals[0].exact(1)
    before, column, best = [one - one] * len(totals), [each.midpoints() for each in totals], totals[-1].midpoints()
    for order in range(1, len(totals)):
        steps = [later - earlier for earlier, later in pairwise(column)]
        if not all(step.is_significant()[0] and step.log_abs()[0] > -np.inf for step in steps):
            break
        following = [(each + one / step).midpoints() for each, step in zip(before[1:], steps, strict=False)]
        before, column = column, following
        best = best if order % 2 else column[-1]
    return best
