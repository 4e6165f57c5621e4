"""What the rest of a ray can hold. It is cut finer until its bound is negligible, or until a sample shows mass."""

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.expressions.calculus.enclosures import Constants
from numeric.expressions.calculus.hidden import RESOLUTION, Stretches, at_ends, is_bounded
from numeric.expressions.calculus.rays import SURVEY, Rays
from numeric.expressions.calculus.sums import log_totals
from numeric.expressions.tree import Node

_FIRST_CUTS, _CUTS = np.linspace(0, 1, 9), np.linspace(0, 1, 5)
_MOST_STRETCHES = 64


def stretches_of(constants: Constants, body: Node, rays: Rays, chosen: Indices, near: Floats, far: Floats) -> Stretches:
    """Between two values of s on each chosen ray."""
    distances = (np.floor(np.exp(s)) if rays.whole else np.exp(s) for s in (near, far))
    anchors, steps = (each.rounded().real[chosen] for each in (rays.anchors, rays.steps))
    return Stretches(constants, body, rays.owners[chosen], anchors, *(steps * each for each in distances))


def tail_masses(
    constants: Constants, body: Node, rays: Rays, chosen: Indices, starts: Floats, floors: Floats
) -> Floats:
    """Logarithms, for the chosen rays from s = `starts` away from s = 0. Below `floors` a mass is negligible."""
    inmost = np.maximum(rays.anchors.sizes() + np.log(RESOLUTION), SURVEY[0])
    stops = np.where(starts > 0, SURVEY[-1], inmost[chosen]) - rays.steps.sizes()[chosen]
    tails = np.flatnonzero((stops - starts) * starts > 0)
    edges = starts[tails, None] * (stops / starts)[tails, None] ** _FIRST_CUTS
    masses = np.full(len(chosen), -np.inf)
    while len(tails):
        tails, near, far = np.repeat(tails, edges.shape[1] - 1), edges[:, :-1].ravel(), edges[:, 1:].ravel()
        stretches = stretches_of(constants, body, rays, chosen[tails], near, far)
        whole = stretches.whole()
        bounds = whole[body].most + np.logaddexp(stretches.log_widths, 0 if rays.whole else -np.inf)
        negligible = bounds <= floors[tails] - np.log(_MOST_STRETCHES)
        masses = np.logaddexp(masses, log_totals(bounds[negligible], tails[negligible], len(chosen)))
        if not len(left := np.flatnonzero(~negligible)):
            break
        tails, near, far, stretches = tails[left], near[left], far[left], stretches.take(left)
        densities = at_ends(stretches) + np.log(np.abs([stretches.near, stretches.far]))
        sampled = np.fmax(*densities) + np.log(np.minimum(np.abs(far - near), 4))
        shown = log_totals(np.nan_to_num(sampled, nan=-np.inf, neginf=-np.inf), tails, len(chosen))
        # So many open stretches mean that the bound is too loose, and that the samples must do.
        most_open = _MOST_STRETCHES // 4 if is_bounded(stretches, whole) else 0
        settled = (np.bincount(tails, minlength=len(chosen)) > most_open) | (shown > floors)
        masses = np.logaddexp(masses, np.where(settled, shown, -np.inf))
        divisible = np.abs(stretches.far - stretches.near) > 1 if rays.whole else stretches.are_resolved
        going = ~settled[tails] & divisible & (np.abs(far - near) > RESOLUTION)
        tails, edges = tails[going], near[going, None] + (far - near)[going, None] * _CUTS
    return masses
