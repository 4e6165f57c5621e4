"""Infinite sums and products: term by term, and then by the Euler–Maclaurin formula or by damping."""

import math
from functools import lru_cache

import numpy as np

from numeric.arrays import Floats
from numeric.expressions import tree
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.sums import over_ranges, whole_numbers
from numeric.expressions.independent.damping import REACH, damped, undamped_limit
from numeric.expressions.independent.integrals import from_finite
from numeric.expressions.independent.quadrature import MappedIntegrand
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node

_FIRST_TERMS, _MOST_TERMS, _DOUBLINGS = 32, 8192, 15
_FAR = np.unique(np.floor(np.geomspace(1, 1e12, 300)))


def sum_or_product(scope: Scope, node: Node, panels: int) -> BoundedArray:
    """Return the value of a finite or infinite sum or product. `panels` scales the number of terms taken at first."""
    kind, (body, *limits), index = scope.kind, node.args, node.data.variable
    firsts, lasts = (whole_numbers(scope.spread(limit)) for limit in limits)
    counts = lasts - firsts + 1
    finite = (counts >= 0) & (counts <= (10_000 if scope.coarse else kind.MOST_TERMS))
    result = over_ranges(scope, node.op, body, index, firsts, np.where(finite, counts, 0).astype(np.intp))
    result = result.where(finite, kind.failure(f"the limits of a {node.op} are out of reach"))
    if not len(infinite := np.flatnonzero(counts == np.inf)):
        return result
    total = kind.exact(np.zeros(len(infinite)))
    for sign, starts, ends in ((1, firsts[infinite], lasts[infinite]), (-1, lasts[infinite], firsts[infinite])):
        if len(chosen := np.flatnonzero(np.isinf(ends))):
            begins = np.nan_to_num(sign * starts[chosen], neginf=float(sign < 0))
            values = _upwards(scope.subset(infinite[chosen]), *_term(node, sign), begins, panels)
            total = total + scatter(values, chosen, kind.exact(0), len(infinite))
    return scatter(total if node.op == "sum" else kind.apply("exp", [total]), infinite, result, scope.count)


@lru_cache(maxsize=128)
def _term(node: Node, sign: int) -> tuple[Node, Node]:
    """Return the term and the index of a series that runs upwards. A product is the exponential of such a series."""
    term = node.args[0] if node.op == "sum" else tree.call("log", node.args[0])
    if sign > 0:
        return term, node.data.variable
    # A sum of one term puts −mirror in the place of the index.
    mirror = tree.variable("index")
    return Node("sum", (term, tree.negative(mirror), tree.negative(mirror)), node.data), mirror


def _upwards(scope: Scope, term: Node, index: Node, starts: Floats, panels: int) -> BoundedArray:
    kind, active = scope.kind, np.arange(scope.count)
    log_far_terms = _log_far_terms(scope, term, index, starts)
    result, partial_sums, done = kind.exact(np.zeros(scope.count)), kind.exact(np.zeros(scope.count)), 0
    while len(active) and done < _MOST_TERMS * (1 if scope.coarse else math.sqrt(panels)):
        more = max(done, _FIRST_TERMS * (1 if scope.coarse else panels))
        inner, half = scope.subset(active), np.full(len(active), more // 2)
        early, late = (over_ranges(inner, "sum", term, index, starts[active] + done + skip, half) for skip in (0, half))
        partial_sums, done = partial_sums + early + late, done + 2 * (more // 2)
        rest = np.fmax(late.log_abs(), np.fmax.reduce(log_far_terms[active][:, done <= _FAR], axis=1))
        unfinished = rest > np.maximum(partial_sums.log_abs() + scope.log_tolerance, partial_sums.log_error())
        over = np.flatnonzero(~unfinished)
        rest = np.nan_to_num(rest, nan=-np.inf, neginf=-np.inf)
        result = scatter(partial_sums.widened(rest).take(over), active[over], result, scope.count)
        active, partial_sums = active[unfinished], partial_sums.take(np.flatnonzero(unfinished))
    for place, point in enumerate(active[:, None]):
        inner = scope.subset(point)
        tail = _smooth_tail(inner, term, index, starts[point[0]] + done, panels)
        head = partial_sums.take(np.array([place]))
        value = head + tail if tail else _by_damping(inner, term, index, starts[point[0]])
        result = scatter(value, point, result, scope.count)
    return result


def _log_far_terms(scope: Scope, term: Node, index: Node, starts: Floats) -> Floats:
    """Return, at indices far ahead, the logarithm of the term times the number of terms that it stands for."""
    owners = np.repeat(np.arange(scope.count), len(_FAR))
    values = scope.sample(term, index, owners, scope.kind.exact((starts[:, None] + _FAR).ravel()), coarse=True)
    return values.significant_log_abs().reshape(scope.count, -1) + np.log(_FAR)


def _smooth_tail(scope: Scope, term: Node, index: Node, first: float, panels: int) -> BoundedArray | None:
    """Return the sum from `first` on by the Euler–Maclaurin formula, or None if the terms are not smooth."""
    kind = scope.kind
    around = scope.sample(term, index, np.zeros(6, dtype=np.intp), kind.exact(first + np.arange(-3.0, 3.0)))
    first_difference, third, fifth = around.weighted_sums(
        [kind.exact(row) for row in ([0, 0, -1, 1, 0, 0], [0, -1, 3, -3, 1, 0], [-1, 5, -10, 10, -5, 1])]
    )
    between = scope.sample(term, index, np.arange(1), kind.exact([first - 0.5]))
    middle = around.weighted_sums([kind.exact(np.array([3, -25, 150, 150, -25, 3]) / 256)])[0]
    if not (between - middle).log_abs()[0] < around.log_abs().max() - 9 > fifth.log_abs()[0]:
        return None
    area = from_finite(MappedIntegrand(scope, term, index, kind.exact([first - 0.5]), kind.exact([np.inf])), panels)
    corrections = (first_difference * kind.exact(240) - third * kind.exact(17)) / kind.exact(5760)
    return (area + corrections).widened(fifth.log_bound())


def _by_damping(scope: Scope, term: Node, index: Node, start: float) -> BoundedArray:
    def total(inner: Scope) -> BoundedArray:
        # The damping factor is below the precision from there on.
        last = inner[REACH].rounded() * (inner.kind.bits() * math.log(2) + 20) ** (1 / 8)
        return over_ranges(inner, "sum", damped(term, index), index, np.array([start]), (last - start).astype(np.intp))

    return undamped_limit(scope, total, max(32.0, 2 * abs(start)), _DOUBLINGS)
