"""Finding where an integrand is not negligible, and placing the first panels of the quadrature there."""

import math

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions import work
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus import breakpoints
from numeric.expressions.calculus.breakpoints import GridScan, Peaks
from numeric.expressions.calculus.quadrature import EDGES, integrate
from numeric.expressions.calculus.segments import SCAN_GRID
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.scope import scatter

_AROUND_A_PEAK = np.array([-64, -8, -1, 0, 1, 8, 64])
_DIVERGES = "a sum or an integral in it diverges, or all but does, towards an end of its range or at a pole"


def integrate_segments(scan: GridScan) -> BoundedArray:
    """Return the integral over all segments at each point, or a failure where the scan shows that it diverges."""
    scope, segments = scan.scope, scan.segments
    masses = scan.significant_log_abs(scan.body) + scan.log_distances
    by_segment = fails_to_decay(masses, segments.infinite)
    rising, to_the_end = (np.bincount(segments.owners, each, scope.count) > 0 for each in by_segment)
    result = scope.kind.failure(_DIVERGES).where(to_the_end, scope.kind.failure(_DIVERGES, final=False))
    if rising.any() and not scope.coarse:
        work.current().likely_cause, work.current().needs_precision = _DIVERGES, True
    if rising.all():
        return result.take(np.arange(scope.count))
    peaks = breakpoints.peaks(scan)
    beside = (peaks.s[:, None] + peaks.widths[:, None] * [-1, 0, 1]).ravel()
    fanned = np.repeat(peaks.segments, 3)
    peak_masses = scan.at(scan.body, fanned, beside).log_bound() + segments.log_distances(fanned, beside)
    peak_masses = np.fmax.reduce(peak_masses.reshape(-1, 3), axis=1)
    top = np.full(scope.count, -np.inf)
    np.fmax.at(top, segments.owners, np.fmax.reduce(masses, axis=1))
    floor = (top + scope.log_tolerance - 3)[segments.owners]
    peaks = peaks.take(peak_masses > floor[peaks.segments])

    wanted = np.flatnonzero(~rising[segments.owners])
    lows, highs = _reach(masses > floor[:, None], peaks, segments.infinite)
    first = scan.apply_rule(*_first_panels(wanted, lows, highs, peaks))
    outward = wanted[segments.infinite[wanted]]
    ends = np.concatenate([wanted, outward]), np.concatenate([lows[wanted], highs[outward]])
    total = integrate(scan, first, ends).widened(log_totals(_unresolved_mass(scan), segments.owners, scope.count))
    return scatter(total.take(np.flatnonzero(~rising)), np.flatnonzero(~rising), result, scope.count)


def fails_to_decay(masses: Floats, infinite: Mask) -> tuple[Mask, Mask]:
    """Return whether each segment's mass is not falling at its last known place, and whether the grid ends there."""
    rising, to_the_end = np.zeros((2, len(masses)), dtype=bool)
    rows = np.arange(len(masses))
    for table, s, applies in ((masses[:, ::-1], SCAN_GRID[::-1], True), (masses, SCAN_GRID, infinite)):
        known = np.where(np.isnan(table), -1, np.arange(len(s)))
        before, last = np.sort(known, axis=1)[:, -2:].T
        far = (before >= 0) & (s[last] * np.sign(s[-1]) >= 18)
        here = applies & far & (table[rows, last] > -np.inf) & (table[rows, last] >= table[rows, before] - 1e-6)
        rising |= here
        to_the_end |= here & (last == len(s) - 1)
    return rising, to_the_end


def _reach(counts: Mask, peaks: Peaks, infinite: Mask) -> tuple[Indices, Indices]:
    """Return the indices in `EDGES` between which each segment has all its significant mass."""
    low, high = np.where(counts, SCAN_GRID, -1).min(axis=1), np.where(counts, SCAN_GRID, 1).max(axis=1)
    np.minimum.at(low, peaks.segments, peaks.s - 8 * peaks.widths)
    np.maximum.at(high, peaks.segments, peaks.s + 8 * peaks.widths)
    lows = np.searchsorted(EDGES, np.minimum(low, -1), side="right") - 1
    return lows, np.searchsorted(EDGES, np.where(infinite, np.maximum(high, 1), 0))


def _first_panels(wanted: Indices, lows: Indices, highs: Indices, peaks: Peaks) -> tuple[Indices, Floats, Floats]:
    """Return the panels between the usual edges, with more edges around each peak so that a node lies on it."""
    places = np.arange(len(EDGES))
    rows, columns = np.nonzero((lows[wanted, None] <= places) & (places <= highs[wanted, None]))
    extra_segments = np.repeat(peaks.segments, len(_AROUND_A_PEAK))
    offsets = peaks.widths[:, None] * _AROUND_A_PEAK
    extra = (peaks.s[:, None] + offsets).ravel()
    inside = (EDGES[lows[extra_segments]] < extra) & (extra < EDGES[highs[extra_segments]])
    inside &= (np.abs(offsets).ravel() < 5) & np.isin(extra_segments, wanted)
    segments = np.concatenate([wanted[rows], extra_segments[inside]])
    edges = np.concatenate([EDGES[columns], extra[inside]])
    in_order = np.lexsort((edges, segments))
    segments, edges = segments[in_order], edges[in_order]
    lefts = np.flatnonzero((segments[1:] == segments[:-1]) & (edges[1:] > edges[:-1]))
    return segments[lefts], edges[lefts], edges[lefts + 1]


def _unresolved_mass(scan: GridScan) -> Floats:
    """Return the logarithm of the mass within an endpoint's last digit, where no node can be placed."""
    at_endpoint = scan.table(scan.values(scan.body).log_bound())[:, 0]
    blind = scan.segments.endpoints.log_abs() - scan.scope.kind.bits() * math.log(2)
    return np.where(np.isfinite(at_endpoint) & (blind > scan.log_distances[:, 0]), at_endpoint + blind, -np.inf)
