"""Definite integrals over any real range."""

import math
from functools import lru_cache

import numpy as np

from numeric.arrays import Floats, Mask
from numeric.expressions import tree
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus import breakpoints, resonances, windows
from numeric.expressions.calculus.breakpoints import GridScan
from numeric.expressions.calculus.segments import segments_between
from numeric.expressions.calculus.support import integrate_segments
from numeric.expressions.calculus.vertical_lines import with_real_limits
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node

# Beyond so many radians, a window is cheaper than following every period.
_MANY_RADIANS = 1500
_UNSETTLED = "an integral in it oscillates without settling"


def integral(scope: Scope, node: Node) -> BoundedArray:
    """Return the value of a definite integral. Its limits may be infinite, and in either order."""
    kind, node = scope.kind, with_real_limits(node) or node
    first, second = (scope.spread(limit) for limit in node.args[1:])
    order = first.compare(second)
    lower, upper = second.where(order == 1, first), first.where(order == 1, second)
    is_real = np.logical_and(*(kind.apply("im", [limit]).log_abs() <= limit.log_error() for limit in (first, second)))
    is_real |= ~np.isnan(order) & (np.isinf(first.log_abs()) | np.isinf(second.log_abs()))
    is_missing = np.isnan(first.log_abs()) | np.isnan(second.log_abs())
    result = (first + second).where(
        is_missing, kind.failure("the limits of an integral must be real, or c + ia and c + ib")
    )
    result = kind.exact(np.zeros(scope.count)).where(order == 0, result)
    wanted = np.flatnonzero(is_real & (order != 0))
    if not len(wanted):
        return result
    values = _between(scope.subset(wanted), node, lower.take(wanted), upper.take(wanted))
    return scatter(values * kind.exact(np.where(order[wanted] == 1, -1, 1)), wanted, result, scope.count)


def scanned(scope: Scope, body: Node, variable: Node, lower: BoundedArray, upper: BoundedArray) -> GridScan:
    """Return a scan of the range, cut at its limits, at 0 and at every root of a part of the integrand."""
    owners = np.flatnonzero((lower.signs() == -1) & (upper.signs() == 1))
    marks = scope.kind.exact(np.zeros(len(owners)))
    scan = GridScan(scope, body, variable, segments_between(lower, upper, owners, marks))
    segments, roots = breakpoints.roots(scan)
    if not len(segments):
        return scan
    owners, marks = np.concatenate([owners, scan.segments.owners[segments]]), scope.kind.concatenate([marks, roots])
    return GridScan(scope, body, variable, segments_between(lower, upper, owners, marks))


def _between(scope: Scope, node: Node, lower: BoundedArray, upper: BoundedArray) -> BoundedArray:
    scan = scanned(scope, node.args[0], node.data.variable, lower, upper)
    frequencies = _tail_frequencies(scan)
    has_oscillating_tail = np.isfinite(frequencies)
    if not has_oscillating_tail.any():
        return integrate_segments(scan)
    ordinary, oscillating = np.flatnonzero(~has_oscillating_tail), np.flatnonzero(has_oscillating_tail)
    result = scope.kind.failure(_UNSETTLED)
    if len(ordinary):
        values = _between(scope.subset(ordinary), node, lower.take(ordinary), upper.take(ordinary))
        result = scatter(values, ordinary, result, scope.count)
    oscillating = oscillating[_oscillation_decays(scan, frequencies)[oscillating]]
    if not len(oscillating):
        return result.take(np.arange(scope.count))
    harmonics = resonances.harmonics_of(node.args[0], node.data.variable)
    sides = np.where(upper.log_abs() == np.inf, 1.0, -1.0)[oscillating]
    steady = resonances.steady_factors(scope.subset(oscillating), harmonics, node.data.variable, sides)
    is_real = not np.iscomplexobj(scan.values(scan.body).rounded())
    window, body = _windowed(node, tuple(steady) if harmonics else None, is_real)

    def total(inner: Scope) -> BoundedArray:
        return integrate_segments(scanned(inner, body, node.data.variable, *(inner.spread(each) for each in limits)))

    limits = tree.variable("lower"), tree.variable("upper")
    inner = scope.binding(limits[0], oscillating, lower.take(oscillating))
    inner = inner.binding(limits[1], np.arange(len(oscillating)), upper.take(oscillating))
    for harmonic, factor in steady.items():
        inner = inner.binding(harmonic.factor, np.arange(len(oscillating)), factor)
    widths = np.exp2(np.ceil(np.log2(2 * windows.cutoff(scope.goal) / frequencies[oscillating])))
    starts = _last_breakpoints(scan)[oscillating]
    values = windows.widen_until_converged(inner, window, starts, widths, total, _UNSETTLED)
    return scatter(values, oscillating, result, scope.count)


@lru_cache(maxsize=128)
def _windowed(node: Node, steady: tuple[resonances.Harmonic, ...] | None, is_real: bool) -> tuple[windows.Window, Node]:
    window = windows.window_on(node.data.variable)
    if steady is None:
        nonoscillatory = node.data.nonoscillatory_part()
    else:
        nonoscillatory = tree.add(*(tree.multiply(each.factor, each.amplitude) for each in steady))
        nonoscillatory = tree.call("re", nonoscillatory) if steady and is_real else nonoscillatory
    inside = tree.multiply(window.inside, node.args[0])
    if nonoscillatory.is_number(0):
        return window, inside
    # The non-oscillatory part may have a pole where the whole has none, so it starts well away from 0.
    reach = tree.multiply(tree.number(2), tree.call("abs", node.data.variable))
    far = Node("compare", (reach, window.width), (1,))
    tail = tree.call("piecewise", tree.multiply(window.outside, nonoscillatory), far, tree.number(0), tree.number(1))
    return window, tree.add(inside, tail)


def _tail_frequencies(scan: GridScan) -> Floats:
    """Return each point's lowest frequency among oscillations that still matter after many periods, or else ∞."""
    scope, segments = scan.scope, scan.segments
    frequencies = np.full(scope.count, np.inf)
    if not segments.infinite.any() or not scan.features.phases:
        return frequencies
    masses = scan.table(scan.values(scan.body).log_bound()) + scan.log_distances
    top = np.full(scope.count, -np.inf)
    np.fmax.at(top, segments.owners, np.fmax.reduce(scan.significant_log_abs(scan.body) + scan.log_distances, axis=1))
    counts = masses > (top[segments.owners, None] + scope.log_tolerance)
    for phase in scan.features.phases:
        angles = scan.significant_log_abs(phase)
        many = (angles > math.log(_MANY_RADIANS)) & (angles < 30) & (np.diff(angles, axis=1, prepend=np.nan) > 0.1)
        rows, columns = np.nonzero(many & counts & segments.infinite[:, None])
        np.minimum.at(frequencies, segments.owners[rows], np.exp((angles - scan.log_distances)[rows, columns]))
    return frequencies


def _oscillation_decays(scan: GridScan, frequencies: Floats) -> Mask:
    """Return where the amplitude is seen to decay. A window alone would give ∫ sin t a value, though it has none."""
    segments = np.flatnonzero(scan.segments.infinite & np.isfinite(frequencies[scan.segments.owners]))
    turns = np.log(np.outer([1e8, 1e11], 1 + 0.137 * np.arange(12)))
    log_rates = np.log(frequencies[scan.segments.owners[segments]]) + scan.segments.steps.log_abs()[segments]
    s = turns - log_rates[:, None, None]
    values = scan.at(scan.body, np.repeat(segments, turns.size), s.ravel())
    near, far = values.log_bound().reshape(s.shape).max(axis=2).T
    not_decaying = ~((far < near - 0.5) | (far == -np.inf))
    return np.bincount(scan.segments.owners[segments], not_decaying, scan.scope.count) == 0


def _last_breakpoints(scan: GridScan) -> Floats:
    """Return, for each point, the magnitude of the variable beyond which no root or narrow peak was found."""
    segments, peaks = scan.segments, breakpoints.peaks(scan)
    narrow = peaks.take(peaks.widths < 0.02)
    last = np.zeros(scan.scope.count)
    np.maximum.at(last, segments.owners, np.abs(segments.endpoints.rounded()))
    np.maximum.at(last, segments.owners[narrow.segments], np.abs(segments.places(narrow.segments, narrow.s).rounded()))
    return last * 1.25
