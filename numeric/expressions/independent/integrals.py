"""Definite integrals over any real range, by double-exponential quadrature."""

import math

import numpy as np

from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.features import features_of
from numeric.expressions.calculus.vertical_lines import with_real_limits
from numeric.expressions.independent.damping import damped, undamped_limit
from numeric.expressions.independent.quadrature import MappedIntegrand, integrate
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node

_DOUBLINGS = 22


def integral(scope: Scope, node: Node, panels: int) -> BoundedArray:
    """Return the value of a definite integral. `panels` says how finely it is sampled at first."""
    node = with_real_limits(node) or node
    kind, (body, *limits), variable = scope.kind, node.args, node.data.variable
    lower, upper = map(scope.spread, limits)
    everywhere, zero = np.arange(scope.count), kind.exact(np.zeros(scope.count))
    from_infinity = lower.log_abs() == np.inf
    both = from_infinity & (upper.log_abs() == np.inf)
    # Each piece starts at a finite place, and counts with a sign.
    middle = zero.where(both, upper)
    pieces = [(~from_infinity | both, zero.where(both, lower), upper, 1), (from_infinity, middle, lower, -1)]
    total = zero
    for present, start, end, sign in pieces:
        if len(chosen := everywhere[present & (lower.compare(upper) != 0)]):
            values = from_finite(MappedIntegrand(scope, body, variable, start, end).take(chosen), panels)
            total = total + scatter(values * kind.exact(sign), chosen, zero, scope.count)
    return total


def from_finite(integrand: MappedIntegrand, panels: int) -> BoundedArray:
    """Return the integral from a finite start. An infinite oscillating tail is damped and extrapolated."""
    scope = integrand.scope
    has_oscillating_tail = (integrand.end.log_abs() == np.inf) & _has_oscillating_tail(integrand)
    result = scope.kind.exact(np.zeros(scope.count))
    if len(ordinary := np.flatnonzero(~has_oscillating_tail)):
        result = scatter(integrate(integrand.take(ordinary), panels), ordinary, result, scope.count)
    for index in np.flatnonzero(has_oscillating_tail)[:, None]:
        result = scatter(_by_damping(integrand.take(index), panels), index, result, scope.count)
    return result


def _by_damping(integrand: MappedIntegrand, panels: int) -> BoundedArray:
    body, variable, start = damped(integrand.body, integrand.variable), integrand.variable, integrand.start

    def total(inner: Scope) -> BoundedArray:
        return integrate(MappedIntegrand(inner, body, variable, start, integrand.end), panels)

    first = max(_distances_of(integrand, 10)[0], 2 * abs(start.rounded()[0]))
    return undamped_limit(integrand.scope, total, first, _DOUBLINGS)


def _has_oscillating_tail(integrand: MappedIntegrand) -> np.ndarray:
    """Return where the integrand still matters after more periods than bisection can follow."""
    scope = integrand.scope
    if not features_of(integrand.body, integrand.variable).phases:
        return np.zeros(scope.count, dtype=bool)
    near, far = (_distances_of(integrand, radians) for radians in (1, 3000))
    known = np.isfinite(far)
    distances = np.outer(np.where(known, near, 1), np.geomspace(0.01, 100, 16))
    distances = np.hstack([distances, np.outer(np.where(known, far, 1), np.linspace(1, 1.01, 16))])
    owners = np.repeat(np.arange(scope.count), distances.shape[1])
    values = integrand.at(owners, scope.kind.exact(np.arcsinh(np.log(distances.ravel()) / 2)), coarse=True)
    early, late = np.fmax.reduce(values.log_abs().reshape(scope.count, 2, -1), axis=2).T
    return known & (late > early + scope.log_tolerance)


def _distances_of(integrand: MappedIntegrand, radians: float) -> np.ndarray:
    """Return the distance from the start at which the fastest phase reaches `radians`, or ∞ if none does."""
    scope, distances = integrand.scope, np.geomspace(1e-30, 1e30, 201)
    owners = np.repeat(np.arange(scope.count), len(distances))
    steps = np.outer(np.nan_to_num(integrand.end.signs()), distances).ravel()
    places = integrand.start.take(owners) + scope.kind.exact(steps)
    found = np.full(scope.count, np.inf)
    for phase in features_of(integrand.body, integrand.variable).phases:
        if phase.variables <= integrand.body.variables:
            angles = scope.sample(phase, integrand.variable, owners, places, True).log_abs().reshape(scope.count, -1)
            # An oscillation that starts fast and slows down does not reach into the tail.
            past = (angles > math.log(radians)) & (np.diff(angles, axis=1, prepend=np.inf) > 0.1)
            found = np.minimum(found, np.where(past, distances, np.inf).min(axis=1))
    return found
