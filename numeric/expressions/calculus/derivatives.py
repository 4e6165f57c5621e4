"""Derivatives: symbolic where SymPy finds them, and by finite differences elsewhere."""

import math

import numpy as np

from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import OVER_A_RANGE, Node

HIGHEST_ORDER = 40


def derivative(scope: Scope, node: Node) -> BoundedArray:
    """Return the value of a derivative, whose order may differ from point to point."""
    orders = whole_numbers(scope.spread(node.args[2]))
    result = scope.kind.failure(f"the order of a derivative must be a whole number from 0 to {HIGHEST_ORDER}")
    for order in np.unique(orders[(orders >= 0) & (orders <= HIGHEST_ORDER)]).astype(int).tolist():
        chosen = np.flatnonzero(orders == order)
        places = scope.spread(node.args[1]).take(chosen)
        if (formula := node.data.derivative(order)) is not None:
            values = scope.sample(formula, node.data.variable, chosen, places)
        else:
            values = _by_differences(scope.subset(chosen), node, places, order)
        result = scatter(values, chosen, result, scope.count)
    return result


def _by_differences(scope: Scope, node: Node, places: BoundedArray, order: int) -> BoundedArray:
    """Return the central difference. Shifted differences and a doubled step estimate its error, and reveal a kink."""
    kind, body = scope.kind, node.args[0]
    bits = scope.goal if body.ops & OVER_A_RANGE else kind.bits()
    log_abs = np.where(places.is_significant() & np.isfinite(places.log_abs()), places.log_abs(), 0.0)
    step = kind.apply("power", [kind.exact(2), kind.exact(np.floor(log_abs / math.log(2)) - bits // (order + 2))])
    everywhere = np.arange(scope.count)
    values: dict[float, BoundedArray] = {}

    def difference(centre: float, stride: int) -> BoundedArray:
        terms = []
        for index in range(order + 1):
            offset = centre + stride * (order / 2 - index)
            if offset not in values:
                values[offset] = scope.sample(body, node.data.variable, everywhere, places + step * kind.exact(offset))
            terms.append(values[offset] * kind.exact((-1) ** index * math.comb(order, index)))
        return kind.add(terms) * kind.apply("power", [step * kind.exact(stride), kind.exact(-order)])

    central = difference(0, 1)
    if not order:
        return central
    # For a smooth function the gap between the two sides doubles with the step. At a kink it does not.
    sides = [difference(stride, stride) - difference(-stride, stride) for stride in (1, 2)]
    gaps = (central - difference(0, 2), sides[1] - sides[0] * kind.exact(2))
    return central.widened(np.logaddexp(*(gap.log_bound() for gap in gaps)))
