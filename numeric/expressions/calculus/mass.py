"""Where along its rays an integrand has mass, and so where the first panels go."""

import math

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions import work
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.calculus import landmarks
from numeric.expressions.calculus.landmarks import Peaks, Survey
from numeric.expressions.calculus.panels import Integrand
from numeric.expressions.calculus.quadrature import EDGES, integrate
from numeric.expressions.calculus.rays import SURVEY
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.scope import placed

_AROUND_A_PEAK = np.array([-64, -8, -1, 0, 1, 8, 64])
_DIVERGES = "a sum or an integral in it diverges, or all but does, towards an end of its range or at a pole"


def integral_along(survey: Survey) -> Numbers:
    scope, rays = survey.scope, survey.rays
    masses = survey.trusted_sizes(survey.body) + survey.log_distances
    rising, to_the_end = (np.bincount(rays.owners, each, scope.count) > 0 for each in never_falls(masses, rays.endless))
    result = scope.kind.failure(_DIVERGES).where(to_the_end, scope.kind.failure(_DIVERGES, final=False))
    if rising.any() and not scope.scouting:
        work.current().suspicion, work.current().starved = _DIVERGES, True
    if rising.all():
        return result.take(np.arange(scope.count))
    peaks = landmarks.peaks(survey)
    beside = peaks.s[:, None] + peaks.widths[:, None] * [-1, 0, 1]
    fanned = np.repeat(peaks.rays, 3)
    peak_masses = survey.at(survey.body, fanned, beside.ravel()).ceilings() + rays.log_distances(fanned, beside.ravel())
    peak_masses = np.fmax.reduce(peak_masses.reshape(-1, 3), axis=1)
    top = np.full(scope.count, -np.inf)
    np.fmax.at(top, rays.owners, np.fmax.reduce(masses, axis=1))
    floor = (top + scope.log_tolerance - 3)[rays.owners]
    peaks = peaks.take(peak_masses > floor[peaks.rays])

    wanted = np.flatnonzero(~rising[rays.owners])
    lows, highs = _reach(masses > floor[:, None], peaks, rays.endless)
    integrand = Integrand(scope, survey.body, survey.variable, rays)
    first = integrand.assess(*_first_panels(wanted, lows, highs, peaks))
    outward = wanted[rays.endless[wanted]]
    ends = np.concatenate([wanted, outward]), np.concatenate([lows[wanted], highs[outward]])
    total = integrate(integrand, first, ends).widened(log_totals(_unseen(survey), rays.owners, scope.count))
    return placed(total.take(np.flatnonzero(~rising)), np.flatnonzero(~rising), result, scope.count)


def never_falls(masses: Floats, endless: Mask) -> tuple[Mask, Mask]:
    """Whether a ray's mass is not falling at the last place where it is known, and whether that is the very last."""
    rising, to_the_end = np.zeros((2, len(masses)), dtype=bool)
    rows = np.arange(len(masses))
    for table, s, applies in ((masses[:, ::-1], SURVEY[::-1], True), (masses, SURVEY, endless)):
        known = np.where(np.isnan(table), -1, np.arange(len(s)))
        before, last = np.sort(known, axis=1)[:, -2:].T
        far = (before >= 0) & (s[last] * np.sign(s[-1]) >= 18)
        here = applies & far & (table[rows, last] > -np.inf) & (table[rows, last] >= table[rows, before] - 1e-6)
        rising |= here
        to_the_end |= here & (last == len(s) - 1)
    return rising, to_the_end


def _reach(counts: Mask, peaks: Peaks, endless: Mask) -> tuple[Indices, Indices]:
    """The places in `EDGES` between which each ray has all that counts."""
    low, high = np.where(counts, SURVEY, -1).min(axis=1), np.where(counts, SURVEY, 1).max(axis=1)
    np.minimum.at(low, peaks.rays, peaks.s - 8 * peaks.widths)
    np.maximum.at(high, peaks.rays, peaks.s + 8 * peaks.widths)
    lows = np.searchsorted(EDGES, np.minimum(low, -1), side="right") - 1
    return lows, np.searchsorted(EDGES, np.where(endless, np.maximum(high, 1), 0))


def _first_panels(wanted: Indices, lows: Indices, highs: Indices, peaks: Peaks) -> tuple[Indices, Floats, Floats]:
    """Between the usual edges, with more around each peak so that a node lies on it."""
    places = np.arange(len(EDGES))
    rows, columns = np.nonzero((lows[wanted, None] <= places) & (places <= highs[wanted, None]))
    extra_rays = np.repeat(peaks.rays, len(_AROUND_A_PEAK))
    offsets = peaks.widths[:, None] * _AROUND_A_PEAK
    extra = (peaks.s[:, None] + offsets).ravel()
    inside = (EDGES[lows[extra_rays]] < extra) & (extra < EDGES[highs[extra_rays]]) & (np.abs(offsets).ravel() < 5)
    inside &= np.isin(extra_rays, wanted)
    rays, edges = np.concatenate([wanted[rows], extra_rays[inside]]), np.concatenate([EDGES[columns], extra[inside]])
    in_order = np.lexsort((edges, rays))
    rays, edges = rays[in_order], edges[in_order]
    lefts = np.flatnonzero((rays[1:] == rays[:-1]) & (edges[1:] > edges[:-1]))
    return rays[lefts], edges[lefts], edges[lefts + 1]


def _unseen(survey: Survey) -> Floats:
    """What may lie within an anchor's last digit, where no node can go."""
    at_anchor = survey.table(survey.values(survey.body).ceilings())[:, 0]
    blind = survey.rays.anchors.sizes() - survey.scope.kind.bits() * math.log(2)
    return np.where(np.isfinite(at_anchor) & (blind > survey.log_distances[:, 0]), at_anchor + blind, -np.inf)
