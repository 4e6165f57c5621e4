"""Finite sums and products, term by term."""

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node

SHORT = 64
_TERMS_AT_ONCE = 65_536


def whole_numbers(values: BoundedArray) -> Floats:
    """Return the values as whole doubles, with nan for any that is not whole or is too large. Infinities are kept."""
    nearest = np.rint(values.rounded().real)
    finite = np.isfinite(nearest)
    gap = values - values.exact(np.where(finite, nearest, 0))
    whole = (gap.log_abs() <= gap.log_error()) & (gap.log_error() < -20) & (np.abs(nearest) < 2.0**52)
    return np.where(np.where(finite, whole, np.isinf(values.log_abs())), nearest, np.nan)


def log_totals(logs: Floats, owners: Indices, count: int) -> Floats:
    """Return the logarithm of the sum of exp(logs), for each of `count` owners."""
    totals = np.full(count, -np.inf)
    np.logaddexp.at(totals, owners, logs)
    return totals


def over_ranges(scope: Scope, op: str, body: Node, variable: Node, firsts: Floats, counts: Indices) -> BoundedArray:
    """Return, at each point, the sum or the product of `counts` terms from the index `firsts` on."""
    if not scope.count:
        return scope.kind.exact(np.zeros(0))
    combine = scope.kind.add if op == "sum" else scope.kind.multiply
    everywhere = np.arange(scope.count)
    if 0 < counts[0] <= min(SHORT, scope.count / 200) and not (np.ptp(firsts) or np.ptp(counts)):
        # With one index for all points, what depends on the index alone is worked out once.
        indices = (scope.kind.exact(firsts[0] + step) for step in range(counts[0]))
        terms = [scope.binding(variable, everywhere, index)[body] for index in indices]
        return combine([terms[0].take(everywhere), *terms[1:]])
    ends = np.cumsum(counts)
    parts = [scope.kind.exact(np.full(scope.count, op == "product"))]
    for start in range(0, int(ends[-1]), _TERMS_AT_ONCE):
        places = np.arange(start, min(start + _TERMS_AT_ONCE, ends[-1]))
        owners = np.searchsorted(ends, places, side="right")
        indices_here = scope.kind.exact(firsts[owners] + (places - (ends - counts)[owners]))
        values = scope.sample(body, variable, owners, indices_here)
        parts.append(
            values.sum_by_owner(owners, scope.count) if op == "sum" else _products(values, owners, scope.count)
        )
    return combine(parts[1:] or parts)


def _products(factors: BoundedArray, owners: Indices, count: int) -> BoundedArray:
    """Return the product for each owner, by multiplying neighbours in pairs until one factor is left."""
    one = factors.exact(1)
    while (repeats := owners[1:] == owners[:-1]).any():
        places = np.arange(len(owners))
        lefts = np.flatnonzero((places - np.searchsorted(owners, owners)) % 2 == 0)
        paired = np.append(repeats, False)[lefts]
        factors, owners = factors.take(lefts) * factors.take(lefts + paired).where(paired, one), owners[lefts]
    return scatter(factors, owners, one, count)
