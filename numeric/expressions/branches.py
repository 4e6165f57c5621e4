"""Comparisons and piecewise expressions.

A condition is the number 1 if it holds and 0 if it does not. It is ½ ± ½ if rounding errors leave it undecided.
"""

import math
from fractions import Fraction

import numpy as np

from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node


def compare(scope: Scope, node: Node) -> BoundedArray:
    """Return the truth value of a relation between two numbers."""
    left, right = (scope[side] for side in node.args)
    order = left.compare(right)
    holds = scope.kind.exact(sum(order == sign for sign in node.data))
    if not np.isnan(order).any():
        return holds
    gap = left - right
    is_complex = scope.kind.apply("im", [gap]).log_abs() > gap.log_error()
    undecided = scope.kind.exact(0.5).widened(math.log(0.5))
    if set(node.data) in ({0}, {-1, 1}):
        of_complex = scope.kind.exact(0 not in node.data)
    else:
        of_complex = scope.kind.failure("it asks which of two complex numbers is the greater")
    return holds.where(~np.isnan(order), gap.where(np.isnan(gap.log_abs()), of_complex.where(is_complex, undecided)))


def all_hold(scope: Scope, node: Node) -> BoundedArray:
    """Return the logical AND of conditions. A false one decides it, even where another has no value."""
    conditions = [scope[condition] for condition in node.args]
    fails = np.logical_or.reduce(np.broadcast_arrays(*(each.signs() == 0 for each in conditions)))
    return scope.kind.exact(0).where(fails, scope.kind.multiply(conditions))


def piecewise(scope: Scope, node: Node) -> BoundedArray:
    """Return the value of the first case whose condition holds. Each case is evaluated only where it is needed."""
    return _choice(scope, node.args)


def _choice(scope: Scope, cases: tuple[Node, ...]) -> BoundedArray:
    if not cases:
        return scope.kind.failure("no case of a Piecewise applies")
    value, condition = cases[:2]
    truth = scope[condition]
    sure, rounded = truth.is_significant(), truth.rounded()
    holds, fails = sure & (rounded == 1), sure & (rounded == 0)
    if holds.all():
        return scope[value]
    if fails.all():
        return _choice(scope, cases[2:])
    holds, fails = (np.broadcast_to(mask, scope.count) for mask in (holds, fails))
    first_needed, rest_needed = np.flatnonzero(~fails), np.flatnonzero(~holds)
    zero = scope.kind.number(Fraction(0))
    first = scatter(scope.subset(first_needed)[value], first_needed, zero, scope.count)
    rest = scatter(_choice(scope.subset(rest_needed), cases[2:]), rest_needed, zero, scope.count)
    result = first.where(holds, rest)
    if (holds | fails).all():
        return result
    # Where the two cases have the same value, an undecided condition does no harm.
    blend = rest + truth * (first - rest)
    imprecise = scope.kind.failure("a condition of it is undecided at every precision tried", final=False)
    return result.where(holds | fails, imprecise.where(np.isnan(blend.log_abs()) & ~np.isnan(truth.log_abs()), blend))


def better(scope: Scope, node: Node) -> BoundedArray:
    """Return the first of two equivalent forms, or the second at the points where that is more accurate."""
    first = scope[node.args[0]]
    log_error = first.log_error()
    poor = log_error > first.log_abs() - (scope.kind.bits() - 9) * math.log(2)
    if not poor.any():
        return first
    wanted = np.flatnonzero(np.broadcast_to(poor, scope.count))
    other = node.args[1]
    second = scope[other] if first.is_scalar else scatter(scope.subset(wanted)[other], wanted, first, scope.count)
    return second.where(second.log_error() < log_error, first)
