"""Bounds on the mass in the tail of a segment.

The tail is subdivided until its interval bound is negligible, or until a sample shows that it does have mass.
"""

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.expressions.calculus.panels import Integrand
from numeric.expressions.calculus.segments import SCAN_GRID
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.calculus.unsampled import RESOLUTION, Subintervals, at_ends, is_bounded

_FIRST_CUTS, _CUTS = np.linspace(0, 1, 9), np.linspace(0, 1, 5)
_MOST_SUBINTERVALS = 64


def subintervals_of(integrand: Integrand, chosen: Indices, near: Floats, far: Floats) -> Subintervals:
    """Return the subinterval from s = `near` to s = `far` on each chosen segment."""
    segments = integrand.segments
    distances = (np.floor(np.exp(s)) if segments.whole else np.exp(s) for s in (near, far))
    endpoints, steps = (each.rounded().real[chosen] for each in (segments.endpoints, segments.steps))
    return Subintervals(integrand, segments.owners[chosen], endpoints, *(steps * each for each in distances))


def tail_masses(integrand: Integrand, chosen: Indices, starts: Floats, floors: Floats) -> Floats:
    """Return the logarithm of the mass on each chosen segment, from s = `starts` away from s = 0.

    A mass whose logarithm is below `floors` is negligible.
    """
    segments = integrand.segments
    inmost = np.maximum(segments.endpoints.log_abs() + np.log(RESOLUTION), SCAN_GRID[0])
    stops = np.where(starts > 0, SCAN_GRID[-1], inmost[chosen]) - segments.steps.log_abs()[chosen]
    tails = np.flatnonzero((stops - starts) * starts > 0)
    edges = starts[tails, None] * (stops / starts)[tails, None] ** _FIRST_CUTS
    masses = np.full(len(chosen), -np.inf)
    while len(tails):
        tails, near, far = np.repeat(tails, edges.shape[1] - 1), edges[:, :-1].ravel(), edges[:, 1:].ravel()
        subintervals = subintervals_of(integrand, chosen[tails], near, far)
        whole = subintervals.whole()
        bounds = whole[integrand.body].most + np.logaddexp(subintervals.log_widths, 0 if segments.whole else -np.inf)
        negligible = bounds <= floors[tails] - np.log(_MOST_SUBINTERVALS)
        masses = np.logaddexp(masses, log_totals(bounds[negligible], tails[negligible], len(chosen)))
        if not len(left := np.flatnonzero(~negligible)):
            break
        tails, near, far, subintervals = tails[left], near[left], far[left], subintervals.take(left)
        densities = at_ends(subintervals) + np.log(np.abs([subintervals.near, subintervals.far]))
        sampled = np.fmax(*densities) + np.log(np.minimum(np.abs(far - near), 4))
        shown = log_totals(np.nan_to_num(sampled, nan=-np.inf, neginf=-np.inf), tails, len(chosen))
        # If so many subintervals remain, the bound is too loose to help, and the samples decide.
        most_open = _MOST_SUBINTERVALS // 4 if is_bounded(subintervals, whole) else 0
        settled = (np.bincount(tails, minlength=len(chosen)) > most_open) | (shown > floors)
        masses = np.logaddexp(masses, np.where(settled, shown, -np.inf))
        divisible = np.abs(subintervals.far - subintervals.near) > 1 if segments.whole else subintervals.are_resolved
        unfinished = ~settled[tails] & divisible & (np.abs(far - near) > RESOLUTION)
        tails, edges = tails[unfinished], near[unfinished, None] + (far - near)[unfinished, None] * _CUTS
    return masses
