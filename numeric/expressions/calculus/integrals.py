"""Definite integrals over any real range."""

import math
from functools import lru_cache

import numpy as np

from numeric.arrays import Floats, Mask
from numeric.expressions import tree
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.calculus import landmarks, windows
from numeric.expressions.calculus.landmarks import Survey
from numeric.expressions.calculus.mass import integral_along
from numeric.expressions.calculus.rays import rays_between
from numeric.expressions.scope import Scope, placed
from numeric.expressions.tree import Node

# Beyond so many radians, a window is cheaper than following every wave.
_MANY_RADIANS = 1500
_UNSETTLED = "an integral in it oscillates without settling"


def integral(scope: Scope, node: Node) -> Numbers:
    kind = scope.kind
    first, second = (scope.spread(limit) for limit in node.args[1:])
    order = first.order(second)
    lower, upper = second.where(order == 1, first), first.where(order == 1, second)
    is_real = np.logical_and(*(kind.apply("im", [limit]).sizes() <= limit.doubts() for limit in (first, second)))
    is_real |= ~np.isnan(order) & (np.isinf(first.sizes()) | np.isinf(second.sizes()))
    result = (first + second).where(
        np.isnan(first.sizes()) | np.isnan(second.sizes()), kind.failure("the limits of an integral must be real")
    )
    result = kind.exact(np.zeros(scope.count)).where(order == 0, result)
    wanted = np.flatnonzero(is_real & (order != 0))
    if not len(wanted):
        return result
    values = _between(scope.subset(wanted), node, lower.take(wanted), upper.take(wanted))
    return placed(values * kind.exact(np.where(order[wanted] == 1, -1, 1)), wanted, result, scope.count)


def surveyed(scope: Scope, body: Node, variable: Node, lower: Numbers, upper: Numbers) -> Survey:
    """On rays from the limits, from 0, and from every root of a part of the body."""
    owners = np.flatnonzero((lower.signs() == -1) & (upper.signs() == 1))
    marks = scope.kind.exact(np.zeros(len(owners)))
    survey = Survey(scope, body, variable, rays_between(lower, upper, owners, marks))
    rays, roots = landmarks.roots(survey)
    if not len(rays):
        return survey
    owners, marks = np.concatenate([owners, survey.rays.owners[rays]]), scope.kind.joined([marks, roots])
    return Survey(scope, body, variable, rays_between(lower, upper, owners, marks))


def _between(scope: Scope, node: Node, lower: Numbers, upper: Numbers) -> Numbers:
    survey = surveyed(scope, node.args[0], node.data.variable, lower, upper)
    frequencies = _lasting_frequencies(survey)
    lasting = np.isfinite(frequencies)
    if not lasting.any():
        return integral_along(survey)
    calm, waving = np.flatnonzero(~lasting), np.flatnonzero(lasting)
    result = scope.kind.failure(_UNSETTLED)
    if len(calm):
        values = _between(scope.subset(calm), node, lower.take(calm), upper.take(calm))
        result = placed(values, calm, result, scope.count)
    waving = waving[_fades(survey, frequencies)[waving]]
    if not len(waving):
        return result.take(np.arange(scope.count))
    window, body = _windowed(node)

    def total(inner: Scope) -> Numbers:
        return integral_along(surveyed(inner, body, node.data.variable, *(inner.spread(each) for each in limits)))

    limits = tree.variable("lower"), tree.variable("upper")
    inner = scope.binding(limits[0], waving, lower.take(waving))
    inner = inner.binding(limits[1], np.arange(len(waving)), upper.take(waving))
    widths = np.exp2(np.ceil(np.log2(2 * windows.flank(scope.goal) / frequencies[waving])))
    values = windows.settle(inner, window, _last_landmarks(survey)[waving], widths, total, _UNSETTLED)
    return placed(values, waving, result, scope.count)


@lru_cache(maxsize=128)
def _windowed(node: Node) -> tuple[windows.Window, Node]:
    window, steady = windows.window_on(node.data.variable), node.data.steady_part()
    inside = tree.multiply(window.inside, node.args[0])
    if steady.is_number(0):
        return window, inside
    # The steady part may have a pole where the whole has none, so it starts well away from 0.
    reach = tree.multiply(tree.number(2), tree.call("abs", node.data.variable))
    far = Node("compare", (reach, window.width), (1,))
    tail = tree.call("piecewise", tree.multiply(window.outside, steady), far, tree.number(0), tree.number(1))
    return window, tree.add(inside, tail)


def _lasting_frequencies(survey: Survey) -> Floats:
    """For each point, of the slowest wave that still carries mass after many turns; infinite where none does."""
    scope, rays = survey.scope, survey.rays
    frequencies = np.full(scope.count, np.inf)
    if not rays.endless.any() or not survey.features.phases:
        return frequencies
    masses = survey.table(survey.values(survey.body).ceilings()) + survey.log_distances
    top = np.full(scope.count, -np.inf)
    np.fmax.at(top, rays.owners, np.fmax.reduce(survey.trusted_sizes(survey.body) + survey.log_distances, axis=1))
    counts = masses > (top[rays.owners, None] + scope.log_tolerance)
    for phase in survey.features.phases:
        angles = survey.trusted_sizes(phase)
        many = (angles > math.log(_MANY_RADIANS)) & (angles < 30) & (np.diff(angles, axis=1, prepend=np.nan) > 0.1)
        rows, columns = np.nonzero(many & counts & rays.endless[:, None])
        np.minimum.at(frequencies, rays.owners[rows], np.exp((angles - survey.log_distances)[rows, columns]))
    return frequencies


def _fades(survey: Survey, frequencies: Floats) -> Mask:
    """A window would also give a value to ∫ sin t, which has none. So the waves must be seen to shrink."""
    rays = np.flatnonzero(survey.rays.endless & np.isfinite(frequencies[survey.rays.owners]))
    turns = np.log(np.outer([1e8, 1e11], 1 + 0.137 * np.arange(12)))
    s = turns - (np.log(frequencies[survey.rays.owners[rays]]) + survey.rays.steps.sizes()[rays])[:, None, None]
    values = survey.at(survey.body, np.repeat(rays, turns.size), s.ravel())
    near, far = values.ceilings().reshape(s.shape).max(axis=2).T
    stubborn = ~((far < near - 0.5) | (far == -np.inf))
    return np.bincount(survey.rays.owners[rays], stubborn, survey.scope.count) == 0


def _last_landmarks(survey: Survey) -> Floats:
    """For each point, the magnitude of the variable beyond which nothing narrow was seen."""
    rays, peaks = survey.rays, landmarks.peaks(survey)
    narrow = peaks.take(peaks.widths < 0.02)
    last = np.zeros(survey.scope.count)
    np.maximum.at(last, rays.owners, np.abs(rays.anchors.rounded()))
    np.maximum.at(last, rays.owners[narrow.rays], np.abs(rays.places(narrow.rays, narrow.s).rounded()))
    return last * 1.25
