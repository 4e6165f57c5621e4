"""Adaptive quadrature. The worst panels are bisected, and a tail that is not negligible gets another panel.

Once the error estimates are small enough, interval bounds must show that nothing lies between or beyond the nodes.
"""

from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions import work
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.panels import PANELS_AT_ONCE, Integrand, Panels
from numeric.expressions.calculus.segments import SCAN_GRID
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.calculus.tails import subintervals_of, tail_masses
from numeric.expressions.calculus.unsampled import between_nodes
from numeric.expressions.scope import batches

_OUTWARD = np.concatenate([[4, 12, 31], 2.0 ** np.arange(6, 46)])
EDGES = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
_MOST_PANELS, _MOST_WHEN_COARSE = 20_000, 60
# So many panels of an integral are halved just because their bounds are too loose.
_MOST_WITHOUT_BOUND = 40
# Every second node of the smallest rule.
_GAPS = np.sin(np.linspace(0, np.pi / 2, 17)) ** 2
_TAIL_PROBES = np.array([1, 0.97, 0.75, 0.72])

_SLOW = "a sum or an integral in it diverges, or converges too slowly to be worked out"
_ROUGH = "an integral in it does not settle: its integrand is singular inside the range, or oscillates too fast"


@dataclass(frozen=True)
class _Tails:
    """The parts of the segments beyond the outermost panels, with the logarithm of their estimated mass."""

    segments: Indices
    edges: Indices
    """The index in `EDGES` at which each begins."""
    errors: Floats
    verified: Mask


def integrate(integrand: Integrand, first: Panels, ends: tuple[Indices, Indices]) -> BoundedArray:
    """Refine the first panels until the tolerance is met, and return each point's integral.

    `ends` has the segment of each tail, and the index in `EDGES` at which it begins.
    """
    scope, owner_of = integrand.scope, integrand.segments.owners
    panels, tails = first, _Tails(*ends, _tail_errors(integrand, *ends), np.zeros(len(ends[0]), dtype=bool))
    spare = np.full(scope.count, _MOST_WITHOUT_BOUND)

    def by_owner(logs: Floats, segments: Indices) -> Floats:
        return log_totals(logs, owner_of[segments], scope.count)

    while True:
        total = panels.values.sum_by_owner(owner_of[panels.segments], scope.count)
        abs_integral, in_tails = by_owner(panels.abs_integrals, panels.segments), by_owner(tails.errors, tails.segments)
        error = np.logaddexp(by_owner(panels.errors, panels.segments), in_tails)
        rounding = by_owner(panels.roundoff, panels.segments)
        allowed = np.maximum(np.maximum(total.log_abs(), abs_integral - 7) + scope.log_tolerance, rounding - 1)
        pieces = np.bincount(owner_of[np.concatenate([panels.segments, tails.segments])], minlength=scope.count)
        crowded = pieces > (_MOST_WHEN_COARSE if scope.coarse else _MOST_PANELS)
        share = np.where((error > allowed) & ~crowded, allowed - np.log(pieces), np.inf)
        divisible = panels.rights - panels.lefts > 1e-15 * (1 + np.abs(panels.lefts))
        halved = (panels.errors > share[owner_of[panels.segments]]) & divisible
        extended = (tails.errors > share[owner_of[tails.segments]]) & (tails.edges > 0) & (tails.edges < len(EDGES) - 1)
        if halved.any() or extended.any():
            panels, tails = _refined(integrand, panels, np.flatnonzero(halved), tails, np.flatnonzero(extended))
        elif scope.coarse or (panels.verified.all() and tails.verified.all()):
            break
        else:
            # A point that has failed needs no bounds.
            floors = np.where(crowded | np.isnan(allowed), np.inf, allowed - np.log(pieces))
            panels, tails = _verified(integrand, panels, tails, total, floors, spare)

    if not scope.coarse and not np.all(total.log_error() <= abs_integral + scope.log_tolerance):
        work.current().needs_precision = True
    result = total.widened(error)
    # If the error is as large as the value and nothing is left to refine, more precision will not help.
    for cause, lost in ((_ROUGH, error), (_SLOW, in_tails)):
        if (failed := (lost > np.maximum(allowed + 10, abs_integral - 18)) & (not scope.coarse)).any():
            work.current().likely_cause = cause
            result = scope.kind.failure(cause).where(failed, result)
    return result


def _verified(
    integrand: Integrand, panels: Panels, tails: _Tails, total: BoundedArray, floors: Floats, spare: Indices
) -> tuple[Panels, _Tails]:
    """Add to the errors what may lie between the nodes and in the tails.

    `spare` counts how many more panels each point may bisect only because their bounds are loose, and is updated.
    """
    segments = integrand.segments
    errors, tail_errors = panels.errors.copy(), tails.errors.copy()
    unchecked = np.flatnonzero(~panels.verified)
    for run in batches(len(unchecked), PANELS_AT_ONCE) if len(unchecked) else ():
        part = panels.take(chosen := unchecked[run])
        edges = part.lefts[:, None] + (part.rights - part.lefts)[:, None] * _GAPS
        edges, owners = np.clip(edges, SCAN_GRID[0], SCAN_GRID[-1]), segments.owners[part.segments]
        gaps = np.repeat(part.segments, len(_GAPS) - 1), edges[:, :-1].ravel(), edges[:, 1:].ravel()
        unsampled = between_nodes(subintervals_of(integrand, *gaps), len(_GAPS) - 1)
        searched = (unsampled.unbounded > floors[owners]) & (spare[owners] > 0)
        spare -= np.bincount(owners[searched], minlength=len(spare))
        # At a jump or a singularity that the rule has closed in on, the bounds have nothing to add.
        decisive = unsampled.unresolved > total.log_abs()[owners] - 14
        extra = np.where(searched, unsampled.unbounded, np.where(decisive, unsampled.unresolved, -np.inf))
        errors[chosen] = np.logaddexp(part.errors, np.maximum(unsampled.likely, extra))
    if len(fresh := np.flatnonzero(~tails.verified)):
        chosen, starts = tails.segments[fresh], EDGES[tails.edges[fresh]]
        masses = tail_masses(integrand, chosen, starts, floors[segments.owners[chosen]])
        tail_errors[fresh] = np.maximum(tail_errors[fresh], masses)
    panels = replace(panels, errors=errors, verified=np.ones(len(errors), dtype=bool))
    return panels, replace(tails, errors=tail_errors, verified=np.ones(len(tail_errors), dtype=bool))


def _refined(
    integrand: Integrand, panels: Panels, halved: Indices, tails: _Tails, extended: Indices
) -> tuple[Panels, _Tails]:
    old = panels.take(halved)
    middles = (old.lefts + old.rights) / 2
    segments, starts = tails.segments[extended], tails.edges[extended]
    stops = starts + np.sign(EDGES[starts]).astype(np.intp)
    fresh = integrand.apply_rule(
        np.concatenate([old.segments, old.segments, segments]),
        np.concatenate([old.lefts, middles, EDGES[np.minimum(starts, stops)]]),
        np.concatenate([middles, old.rights, EDGES[np.maximum(starts, stops)]]),
    )
    edges, errors, verified = tails.edges.copy(), tails.errors.copy(), tails.verified.copy()
    verified[extended] = False
    if len(extended):
        edges[extended], errors[extended] = stops, _tail_errors(integrand, segments, stops)
    kept = panels.take(np.delete(np.arange(len(panels.segments)), halved))
    return Panels.concatenate([kept, fresh]), replace(tails, edges=edges, errors=errors, verified=verified)


def _tail_errors(integrand: Integrand, segments: Indices, edges: Indices) -> Floats:
    """Return the logarithm of four times the tail's mass, if the density went on falling as it does at the edge."""
    s = EDGES[edges, None] * _TAIL_PROBES
    density = integrand.density(np.repeat(segments, len(_TAIL_PROBES)), integrand.scope.kind.exact(s.ravel()))
    log_bound = density.log_bound().reshape(s.shape)
    outer, inner = log_bound[:, :2].max(axis=1), log_bound[:, 2:].max(axis=1)
    rate = np.fmax((inner - outer) / np.abs(s[:, 0] - s[:, 2]), 1e-3 / np.abs(s[:, 0]))
    # A density that has sunk into rounding error stops falling, but that is no sign of a slow tail.
    rate = np.where(density.is_significant().reshape(s.shape)[:, :2].any(axis=1), rate, np.maximum(rate, 0.1))
    # Where the edge has no value, the panel beside it has none either, and says why.
    return np.where(np.isnan(outer), -np.inf, outer + np.log(4 / np.minimum(rate, 1)))
