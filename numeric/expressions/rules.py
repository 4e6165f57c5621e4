"""The rules that give each kind of node its value."""

import math
from functools import partial

import numpy as np

from numeric.errors import BadInput
from numeric.expressions import branches
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.mpmath_functions import CONSTANTS
from numeric.expressions.calculus import derivatives, integrals, series
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.matrices.rules import scalar_of_matrix
from numeric.expressions.scope import Rule, Scope
from numeric.expressions.tree import MATRIX, OVER_A_RANGE, Node

# A sum or an integral takes hundreds of samples for each point.
_POINTS_AT_ONCE = 400


def value_of(scope: Scope, node: Node) -> BoundedArray:
    """Return the value of a node at the points of a scope."""
    if node.op in _RULES:
        return _RULES[node.op](scope, node)
    return scope.kind.apply(node.op, [scope[argument] for argument in node.args], node.data, scope.coarse)


def _over_a_range(scope: Scope, node: Node) -> BoundedArray:
    """Evaluate a sum, a product or an integral."""
    rule = partial(integrals.integral if node.op == "integral" else series.sum_or_product, node=node)
    if scope.is_uniform(node):
        return scope.once(rule)
    if scope.count <= _POINTS_AT_ONCE or series.is_short(scope, node):
        return rule(scope)
    return scope.in_batches(rule, _POINTS_AT_ONCE)


def _entry(scope: Scope, node: Node) -> BoundedArray:
    """Look up an entry of a vector or a matrix."""
    if scope.count > 1 and not node.variables:
        return scope.once(partial(_entry, node=node))
    return scope.tables[node.data].entries(scope.kind, [whole_numbers(scope.spread(index)) for index in node.args])


def _given(scope: Scope, node: Node) -> BoundedArray:
    """Call a Python function. Its values are assumed to be correct to double precision."""
    if scope.kind.bits() > 53 and scope.goal > 53:
        raise BadInput("digits is for closed forms; this quantity comes from a function or an integral in doubles")
    numbers = [scope[argument] for argument in node.args]
    for each in numbers:
        if not np.all(each.log_error() <= np.maximum(each.log_abs() - 27, -700)):
            return each + scope.kind.failure("an argument of a function in it is not known well enough", final=False)
    arguments = [each.rounded()[()] for each in numbers]
    values = np.asarray(node.data(*arguments))
    result = scope.kind.exact(values if not values.ndim else np.broadcast_to(values, scope.count))
    return result.widened(np.where(np.isfinite(values), result.log_abs() - 52 * math.log(2), -np.inf))


_RULES: dict[str, Rule] = {
    "number": lambda scope, node: scope.kind.number(node.data),
    "constant": lambda scope, node: scope.kind.from_mpmath(CONSTANTS[node.data]),
    "undefined": lambda scope, node: scope.kind.failure("it is undefined"),
    "add": lambda scope, node: scope.kind.add([scope[term] for term in node.args]),
    "multiply": lambda scope, node: scope.kind.multiply([scope[factor] for factor in node.args]),
    "entry": _entry,
    MATRIX: scalar_of_matrix,
    "given": _given,
    "compare": branches.compare,
    "all": branches.all_hold,
    "piecewise": branches.piecewise,
    "better": branches.better,
    **dict.fromkeys(OVER_A_RANGE, _over_a_range),
    "derivative": derivatives.derivative,
}
