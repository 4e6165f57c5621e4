"""Finding the breakpoints of an integrand, at any scale: the roots and the narrow peaks of its parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.features import Features, features_of
from numeric.expressions.calculus.panels import Integrand
from numeric.expressions.calculus.segments import SCAN_GRID
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node

_MOST_INNER_TERMS = 300
_ZOOM = np.linspace(0, 1, 9)
_SHARP = 2.0
"""A peak counts as narrow while its logarithm is this far above that of its neighbours on the grid."""


@dataclass(frozen=True)
class Peaks:
    """Narrow peaks, each with the index of its segment, and its position and half-width in s."""

    segments: Indices
    s: Floats
    widths: Floats

    def take(self, keep: Mask) -> "Peaks":
        """Return the peaks where `keep` is true."""
        return Peaks(self.segments[keep], self.s[keep], self.widths[keep])


class GridScan(Integrand):
    """An integrand whose parts are evaluated coarsely at the places `SCAN_GRID` of each segment."""

    @cached_property
    def features(self) -> Features:
        """The subexpressions to examine."""
        return features_of(self.body, self.variable)

    @cached_property
    def _grid(self) -> tuple[Indices, Indices, Scope]:
        segments, columns = np.nonzero(self.segments.scanned())
        places = self.segments.places(segments, SCAN_GRID[columns])
        return segments, columns, self.scope.binding(self.variable, self.segments.owners[segments], places, coarse=True)

    def values(self, node: Node) -> BoundedArray:
        """Return a node's values on the grid, as a flat array."""
        return self._grid[2].spread(node)

    def table(self, measures: Floats) -> Floats:
        """Arrange such a flat array by segment and grid place, with nan where a segment does not reach."""
        table = np.full((len(self.segments), len(SCAN_GRID)), np.nan)
        table[self._grid[:2]] = measures
        return table

    @cached_property
    def log_distances(self) -> Floats:
        """The logarithm of the distance from the endpoint, by segment and grid place."""
        return self.table(self.segments.log_distances(self._grid[0], SCAN_GRID[self._grid[1]]))

    def significant_log_abs(self, node: Node) -> Floats:
        """Return ln|node| by segment and grid place, with nan where the value is lost in its error."""
        return self.table(self.values(node).significant_log_abs(np.nan))

    def at(self, node: Node, segments: Indices, s: Floats) -> BoundedArray:
        """Return a node's values at any places s on the given segments."""
        owners, places = self.segments.owners[segments], self.segments.places(segments, s)
        return self.scope.sample(node, self.variable, owners, places, coarse=True)

    def with_inner_terms(self) -> Iterator[tuple["GridScan", Indices]]:
        """Yield this scan and one for the terms of each inner sum, with the indices of their segments in this one."""
        yield self, np.arange(len(self.segments))
        for inner, term in self.features.inner_sums:
            firsts, lasts = (whole_numbers(self.scope.spread(limit))[self.segments.owners] for limit in inner.args[1:])
            counts = np.nan_to_num(lasts - firsts + 1, posinf=0, neginf=0).clip(0)
            counts = np.where(counts <= _MOST_INNER_TERMS, counts, 0).astype(np.intp)
            segments = np.repeat(np.arange(len(self.segments)), counts)
            if len(segments):
                indices = firsts[segments] + np.arange(len(segments)) - np.searchsorted(segments, segments)
                scope = self.scope.binding(
                    inner.data.variable, self.segments.owners[segments], self.scope.kind.exact(indices)
                )
                terms = GridScan(scope, term, self.variable, self.segments.take(segments, np.arange(len(segments))))
                for scan, origins in terms.with_inner_terms():
                    yield scan, segments[origins]


def roots(whole: GridScan) -> tuple[Indices, BoundedArray]:
    """Return the segments and the places at which a part of the integrand changes its sign."""
    found = [(np.zeros(0, dtype=np.intp), whole.scope.kind.exact(np.zeros(0)))]
    for scan, origins in whole.with_inner_terms():
        for part in scan.features.signed:
            signs = scan.table(scan.values(part).signs())
            segments, columns = np.nonzero(np.abs(signs) == 1)
            known = signs[segments, columns]
            flips = np.flatnonzero((segments[1:] == segments[:-1]) & (known[1:] != known[:-1]))
            if len(flips):
                places = _root(scan, part, segments[flips], SCAN_GRID[columns[flips]], SCAN_GRID[columns[flips + 1]])
                found.append((origins[segments[flips]], places))
    indices, roots_found = zip(*found, strict=True)
    return np.concatenate(indices), whole.scope.kind.concatenate(roots_found)


def _root(scan: GridScan, part: Node, segments: Indices, near: Floats, far: Floats) -> BoundedArray:
    """Return a root in each bracket by false position, which alternates with bisection in s so that it cannot stall."""
    kind, count = scan.scope.kind, len(segments)
    endpoints, owners = scan.segments.endpoints.take(segments), scan.segments.owners[segments]
    ends = [scan.segments.offsets(segments, s).midpoints() for s in (near, far)]
    first, second = (scan.at(part, segments, s) for s in (near, far))
    heights, near_signs = [first.log_abs(), second.log_abs()], first.signs()
    best, active = (endpoints + ends[0]).midpoints(), np.arange(count)
    for turn in range(100 + kind.bits() // 4):
        spans = [end.log_abs() for end in ends]
        by_value = np.nan_to_num(heights[1] - heights[0])
        lean = (spans[1] - spans[0]) / 2 if turn % 2 else by_value
        # From the nearer end, so that a tiny share is not lost.
        start, stop = ends[0].where(lean >= 0, ends[1]), ends[1].where(lean >= 0, ends[0])
        trial = (start + (stop - start) * kind.exact(1 / (1 + np.exp(np.minimum(np.abs(lean), 600))))).midpoints()
        if scan.segments.whole:
            trial = kind.exact(np.rint(trial.rounded()))
        places = (endpoints.take(active) + trial).midpoints()
        values = scan.scope.sample(part, scan.variable, owners[active], places.widened(_rounding(places)), True)
        best, signs = scatter(places, active, best, count), values.signs()
        is_near = signs == near_signs
        ends = [trial.where(is_near, ends[0]), ends[1].where(is_near, trial)]
        heights = [np.where(is_near, values.log_abs(), heights[0]), np.where(is_near, heights[1], values.log_abs())]
        gaps = ends[1] - ends[0]
        is_wide = gaps.significant_log_abs() > (0.1 if scan.segments.whole else -np.inf)
        unfinished = np.flatnonzero((np.abs(signs) == 1) & is_wide)
        if not len(unfinished):
            break
        active, near_signs = active[unfinished], near_signs[unfinished]
        ends, heights = [end.take(unfinished) for end in ends], [height[unfinished] for height in heights]
    return best


def _rounding(places: BoundedArray) -> Floats:
    return places.log_abs() - (places.bits() - 1) * np.log(2)


def peaks(whole: GridScan) -> Peaks:
    """Return the places at which a term has a narrow peak of mass, or a sum has a narrow dip."""
    found = [(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))]
    for scan, origins in whole.with_inner_terms():
        for upward, parts in ((True, scan.features.peaked), (False, scan.features.signed)):
            for part in parts:
                heights = scan.significant_log_abs(part)
                around = scan.table(scan.values(part).log_bound()) if upward else heights
                heights, around = ((each + scan.log_distances if upward else -each) for each in (heights, around))
                centre, before, after = heights[:, 1:-1], around[:, :-2], around[:, 2:]
                contrast = centre - np.minimum(before, after)
                sharp = (centre > before) & (centre >= after) & (contrast > _SHARP) & np.isfinite(contrast)
                segments, columns = np.nonzero(sharp)
                if len(segments):
                    s, widths = _zoom(scan, part, segments, SCAN_GRID[columns], SCAN_GRID[columns + 2], upward)
                    found.append((origins[segments], s, widths))
    return Peaks(*map(np.concatenate, zip(*found, strict=True)))


def _zoom(
    scan: GridScan, part: Node, segments: Indices, low: Floats, high: Floats, upward: bool
) -> tuple[Floats, Floats]:
    """Refine the grid around each peak until it is resolved. Return its position and half-width in s."""
    active = np.arange(len(segments))
    while len(active):
        s = low[active, None] + (high - low)[active, None] * _ZOOM
        fanned = np.repeat(segments[active], len(_ZOOM))
        values = scan.at(part, fanned, s.ravel())
        heights = values.log_abs() + scan.segments.log_distances(fanned, s.ravel()) if upward else -values.log_bound()
        heights = np.nan_to_num(heights.reshape(s.shape), nan=-1e308)
        rows, best = np.arange(len(s)), heights[:, 1:-1].argmax(axis=1) + 1
        low[active], high[active] = s[rows, best - 1], s[rows, best + 1]
        contrast = heights[rows, best] - np.minimum(heights[rows, best - 1], heights[rows, best + 1])
        finest = 1e-15 * (1 + np.abs(low[active]))
        active = active[(contrast > _SHARP) & ((high - low)[active] > finest)]
    return (low + high) / 2, (high - low) / 2
