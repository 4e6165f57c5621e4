"""An estimate of the remainder of a series, from its terms at ever larger indices and at its breakpoints."""

from dataclasses import dataclass, fields

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.calculus import breakpoints
from numeric.expressions.calculus.breakpoints import GridScan
from numeric.expressions.calculus.segments import SCAN_GRID
from numeric.expressions.calculus.support import fails_to_decay

# In groups of three, since every second or third term may vanish.
_PROBES = (2.0 ** np.r_[5:13, 14:25:2][:, None] + np.arange(3)).ravel()
_BESIDE = np.arange(-2, 3)


@dataclass(frozen=True)
class Remainder:
    """What sampled terms say about the rest of a series, at each point."""

    distances: Floats
    """How many terms from the start each sampled term lies, by point and sample."""
    masses: Floats
    """The logarithm of the most that terms like each sampled one can add up to."""
    last_breakpoint: Floats
    """How many terms from the start the last kink or narrow peak lies."""
    oscillates: Mask
    diverges: Mask
    surely_diverges: Mask
    """Whether the divergence is certain, so that a higher precision would not help."""

    def take(self, indices: Indices) -> "Remainder":
        """Return the estimates for some of the points."""
        return Remainder(*(getattr(self, field.name)[indices] for field in fields(self)))

    def beyond(self, count: float, points: Indices) -> Floats:
        """Return the logarithm of the remainder after `count` terms. It is ∞ if no sample lies that far out."""
        masses = np.where(self.distances[points] >= count, self.masses[points], np.nan)
        known = ~np.isnan(masses)
        return np.where(known.any(axis=1), np.logaddexp.reduce(np.where(known, masses, -np.inf), axis=1), np.inf)


def estimate_remainder(scan: GridScan) -> Remainder:
    """Return the estimate from a scan that has one segment for each point."""
    scope, term, index, segments = scan.scope, scan.body, scan.variable, scan.segments
    kind, starts, directions = scope.kind, segments.endpoints.rounded(), segments.steps.rounded()
    root_owners, roots = breakpoints.roots(scan)
    peaks = breakpoints.peaks(scan)
    owners = np.concatenate([root_owners, peaks.segments])
    marks = np.floor(np.concatenate([np.abs(roots.rounded() - starts[root_owners]), np.exp(peaks.s)]))
    is_narrow = np.concatenate([np.ones(len(root_owners), dtype=bool), peaks.widths * np.exp(peaks.s) < 30])
    last_breakpoint = np.zeros(scope.count)
    np.maximum.at(last_breakpoint, owners[is_narrow], marks[is_narrow])

    distances = np.hstack([np.tile(_PROBES, (scope.count, 1)), _by_owner(marks, owners, scope.count)])
    rows, columns = np.nonzero(distances >= 0)
    ahead = distances[rows, columns]
    probed = scope.sample(term, index, rows, kind.exact(starts[rows] + directions[rows] * ahead), coarse=True)
    masses = np.full(distances.shape, np.nan)
    masses[rows, columns] = probed.log_bound() + np.log(4 * ahead + 1)
    is_significant = np.zeros(distances.shape, dtype=bool)
    is_significant[rows, columns] = probed.is_significant()

    log_abs = scan.significant_log_abs(term)
    oscillates = np.zeros(scope.count, dtype=bool)
    for phase in scan.features.phases:
        oscillates |= (scan.significant_log_abs(phase)[:, SCAN_GRID >= 13] > 3).any(axis=1)
    # Single values of an oscillation say little, so the maxima of the groups must shrink instead.
    runs = (masses[:, : len(_PROBES)] - np.log(4 * _PROBES + 1)).reshape(scope.count, -1, 3).max(axis=2)
    not_decaying = oscillates & (runs[:, -2:].max(axis=1) > runs[:, -6:-3].max(axis=1) - 0.7) & (runs[:, -1] > -np.inf)
    # Rounding errors never shrink. They are ignored if negligible, and otherwise call for more precision.
    last = slice(len(_PROBES) - 6, len(_PROBES))
    is_noise = ~(is_significant[:, last] & (masses[:, last] > -np.inf)).any(axis=1)
    negligible = masses[:, last].max(axis=1) < np.fmax.reduce(log_abs, axis=1) + scope.log_tolerance
    not_decaying &= ~(is_noise & negligible)
    rising, to_the_end = fails_to_decay(np.where(SCAN_GRID > 0, log_abs, np.nan), segments.infinite & ~oscillates)
    far = np.tile(np.exp(SCAN_GRID), (scope.count, 1))
    masses = np.hstack([masses, log_abs + scan.log_distances + np.log(np.abs(SCAN_GRID) + 4)])
    verdicts = rising | not_decaying, to_the_end | (not_decaying & ~is_noise)
    return Remainder(np.hstack([distances, far]), masses, last_breakpoint, oscillates, *verdicts)


def _by_owner(marks: Floats, owners: Indices, count: int) -> Floats:
    """Return a row for each point with the indices around each of its breakpoints, padded with −1."""
    in_order = np.argsort(owners, kind="stable")
    marks, owners = marks[in_order], owners[in_order]
    columns = np.arange(len(owners)) - np.searchsorted(owners, owners)
    table = np.full((count, columns.max(initial=-1) + 1, len(_BESIDE)), -1.0)
    table[owners, columns] = marks[:, None] + _BESIDE
    return table.reshape(count, -1)
