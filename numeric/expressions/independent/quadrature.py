"""Double-exponential quadrature with adaptive bisection. It never looks at the integrand's structure."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from mpmath import MPContext, mpf

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node

# Off the round numbers, so that no node falls on a singularity in the middle of the range.
_SCAN = np.arange(-36, 37) / 4 + 7 / 512
_ORDINARY = np.abs(_SCAN) < 3.3
_HALVINGS, _MOST_PANELS, _MOST_ROUNDS = 4, 6000, 200


@dataclass(frozen=True)
class MappedIntegrand:
    """An integrand in the variable t of the double-exponential substitution u = exp(2 sinh t).

    On a finite range, x divides the range in the ratio u to 1. On an infinite one, x = start ± u.
    """

    scope: Scope
    body: Node
    variable: Node
    start: BoundedArray
    end: BoundedArray
    """The other limit. If it is infinite, only its sign is used."""

    def take(self, points: Indices) -> "MappedIntegrand":
        """Return the integrand at some of the points."""
        return replace(self, scope=self.scope.subset(points), start=self.start.take(points), end=self.end.take(points))

    def at(self, owners: Indices, t: BoundedArray, coarse: bool = False) -> BoundedArray:
        """Return the integrand times dx/dt, at the values `t` for the points `owners`."""
        kind = self.scope.kind
        start, end = self.start.take(owners), self.end.take(owners)
        infinite, one = end.log_abs() == np.inf, kind.exact(1)
        growth = kind.apply("exp", [t])
        decay = one / growth
        u = kind.apply("exp", [growth - decay])
        step = kind.exact(np.where(infinite, end.signs(), 1)).where(infinite, end.where(~infinite, one) - start)
        share = one.where(infinite, one / (one + u))
        # Measured from the nearer end, which keeps the digits of a singularity there.
        from_end = ~infinite & (t.signs() == 1)
        x = (end.where(from_end, one) - step * share).where(from_end, start + step * u * share)
        values = self.scope.sample(self.body, self.variable, owners, x, coarse=coarse)
        return kind.multiply([values, step, u, share, share, growth + decay])


def integrate(integrand: MappedIntegrand, panels: int) -> BoundedArray:
    """Return the integral at each point.

    Each step of the scan starts with `panels` panels. With more than one, they cover every ordinary scale.
    """
    scope = integrand.scope
    owners, lefts, beyond = _scanned(integrand, wide=panels > 1)
    if panels > 1:
        return _by_bisection(integrand, owners, lefts, panels).widened(beyond)
    quick, settled = _by_trapezoids(integrand, owners, lefts)
    rough = ~settled[owners]
    careful = _by_bisection(integrand, owners[rough], lefts[rough], 1) if rough.any() else quick
    return quick.where(settled, careful).take(np.arange(scope.count)).widened(beyond)


def _by_trapezoids(integrand: MappedIntegrand, owners: Indices, lefts: Floats) -> tuple[BoundedArray, Mask]:
    """Return the trapezoid rule's result and where it has converged, which is soon for an analytic integrand."""
    kind, count = integrand.scope.kind, integrand.scope.count
    sums = result = kind.exact(np.zeros(count))
    before, settled = kind.failure(""), np.zeros(count, dtype=bool)
    for parts in 2 ** np.arange(_HALVINGS + 1):
        offsets, step = np.arange(parts > 1, parts, 2) / (4 * parts), kind.exact(1 / (4 * parts))
        rows, columns = np.nonzero(np.repeat(~settled[owners, None], len(offsets), axis=1))
        t = kind.exact(lefts[rows]) + kind.exact(offsets[columns])
        sums = sums + integrand.at(owners[rows], t).sum_by_owner(owners[rows], count)
        now = sums * step
        change = (now - before).log_abs()
        fresh = ~settled & (change <= np.maximum(now.log_abs() + integrand.scope.log_tolerance, now.log_error() + 2))
        result, before = now.widened(np.where(fresh, change, -np.inf)).where(fresh, result), now
        if (settled := settled | fresh).all():
            break
    return result, settled


def _by_bisection(integrand: MappedIntegrand, owners: Indices, lefts: Floats, panels: int) -> BoundedArray:
    scope = integrand.scope
    owners, lefts = np.repeat(owners, panels), (lefts[:, None] + np.arange(panels) / (4 * panels)).ravel()
    rights = np.where(np.diff(owners, append=-1) == 0, np.roll(lefts, -1), lefts + 1 / (4 * panels))
    total, abs_integral = scope.kind.exact(np.zeros(scope.count)), np.full(scope.count, -np.inf)
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        values, errors = _on_panels(integrand, owners, lefts, rights)
        log_abs = np.nan_to_num(values.log_abs(), nan=-np.inf, neginf=-np.inf)
        allowed = np.logaddexp(abs_integral, log_totals(log_abs, owners, scope.count)) - (scope.goal + 5) * math.log(2)
        middles = lefts + (rights - lefts) * 0.4921875
        split = (errors > np.maximum(allowed[owners], values.log_error() + 2)) & (lefts < middles) & (middles < rights)
        split &= (np.bincount(owners, split, scope.count) <= _MOST_PANELS)[owners] & (rounds_left > 0)
        done = np.flatnonzero(~split)
        bounded = values.widened(np.nan_to_num(errors, nan=-np.inf, neginf=-np.inf))
        total = total + bounded.take(done).sum_by_owner(owners[done], scope.count)
        abs_integral = np.logaddexp(abs_integral, log_totals(log_abs[done], owners[done], scope.count))
        if not split.any():
            break
        owners = np.tile(owners[split], 2)
        lefts, rights = (np.concatenate([a[split], b[split]]) for a, b in ((lefts, middles), (middles, rights)))
    return total


def _scanned(integrand: MappedIntegrand, wide: bool) -> tuple[Indices, Floats, Floats]:
    """Return the owner and left edge of each significant step, and the logarithm of the mass beyond them."""
    scope, steps = integrand.scope, np.arange(len(_SCAN))
    owners = np.repeat(np.arange(scope.count), len(_SCAN))
    values = integrand.at(owners, scope.kind.exact(np.tile(_SCAN, scope.count)), coarse=True)
    log_abs = values.significant_log_abs().reshape(scope.count, -1)
    log_bound = values.log_bound().reshape(scope.count, -1)
    negligible = log_abs.max(axis=1, keepdims=True) - (scope.goal + 5) * math.log(2)
    counts = log_abs > negligible
    counts |= _ORDINARY & (log_bound <= negligible) & (wide | ~counts.any(axis=1, keepdims=True))
    first, last = counts.argmax(axis=1), steps[-1] - counts[:, ::-1].argmax(axis=1)
    rows = np.arange(scope.count)

    def outermost(edge: Indices, side: int) -> Indices:
        """One step further, unless rounding has taken over there."""
        further = np.clip(edge + side, 0, steps[-1])
        return np.where(log_bound[rows, further] <= log_bound[rows, edge], further, edge)

    first, last = outermost(first, -1), outermost(last, 1)
    beyond = np.logaddexp(log_bound[rows, first], log_bound[rows, last])
    rows, columns = np.nonzero((first[:, None] <= steps) & (steps < last[:, None]))
    return rows, _SCAN[columns], np.nan_to_num(beyond, nan=np.inf, posinf=np.inf, neginf=-np.inf)


def _on_panels(
    integrand: MappedIntegrand, owners: Indices, lefts: Floats, rights: Floats
) -> tuple[BoundedArray, Floats]:
    """Return the integral over each panel, and the logarithm of its difference from a rule of lower order."""
    kind = integrand.scope.kind
    order = 12 if integrand.scope.goal <= 40 else 24
    estimates, left, width = [], kind.exact(lefts), kind.exact(rights) - kind.exact(lefts)
    for count in (order - 3, order):
        nodes, weights = map(kind.from_mpmath, _lobatto(count))
        panel, place = np.divmod(np.arange(len(owners) * count), count)
        t = left.take(panel) + width.take(panel) * nodes.take(place)
        estimates.append(integrand.at(owners[panel], t).weighted_sums([weights])[0] * width)
    return estimates[1], (estimates[1] - estimates[0]).log_abs()


@cache
def _lobatto(count: int) -> tuple[Any, Any]:
    """Return functions that compute the Gauss–Lobatto nodes and weights on [0, 1].

    Both ends are nodes, so no jump is missed between two panels.
    """
    n = count - 1

    def places(mp: MPContext) -> list[Any]:
        def refined(x: mpf) -> Any:
            for _ in range(mp.prec.bit_length()):
                x -= (x * mp.legendre(n, x) - mp.legendre(n - 1, x)) / (count * mp.legendre(n, x))
            return x

        inner = np.polynomial.Legendre.basis(n).deriv().roots().tolist()
        return [mp.mpf(-1), *(refined(mp.mpf(x)) if abs(x) > 1e-9 else mp.zero for x in inner), mp.one]

    return (
        lambda mp: [(1 + x) / 2 for x in places(mp)],
        lambda mp: [1 / (n * count * mp.legendre(n, x) ** 2) for x in places(mp)],
    )
