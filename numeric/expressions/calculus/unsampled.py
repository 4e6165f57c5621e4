"""Bounds on the mass of an integrand or a series where it was not sampled: between two nodes, or in a tail.

They come from interval arithmetic. Such a bound is loose where terms cancel, and some functions have none. There the
subinterval is sampled more densely instead.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic import intervals
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.intervals import Interval
from numeric.expressions.calculus.enclosures import Enclosure
from numeric.expressions.calculus.features import OSCILLATING, STEP_FUNCTIONS
from numeric.expressions.calculus.panels import Integrand
from numeric.expressions.tree import BINDERS, Node, parts_with
from numeric.expressions.work import charge

# A peak whose logarithm is within this of its value at a node is found by the quadrature itself.
_UNSEEN = 4.0
RESOLUTION = 1e-11
"""The narrowest subinterval that the bounds resolve, relative to its distance from 0."""
_STRUCTURAL = frozenset({"variable", "add", "abs", "all", "piecewise", "better", "log_to_base", "conjugate"})
_NO_TRANSITION = frozenset({"multiply", "power", "log", "re", "im", "entry"}) | BINDERS | OSCILLATING

Flags = dict[Node, Mask]


@dataclass(frozen=True, eq=False)
class Subintervals:
    """Ranges of the variable, each from endpoint + near to endpoint + far."""

    integrand: Integrand
    owners: Indices
    endpoints: Floats
    near: Floats
    far: Floats

    def take(self, indices: Indices) -> "Subintervals":
        """Return the subintervals at `indices`."""
        arrays = (each[indices] for each in (self.endpoints, self.near, self.far))
        return Subintervals(self.integrand, self.owners[indices], *arrays)

    @property
    def log_widths(self) -> Floats:
        """The logarithm of each width."""
        return np.log(np.abs(self.far - self.near))

    @property
    def are_resolved(self) -> Mask:
        """Whether each is wide enough for interval arithmetic to tell its ends apart."""
        return np.abs(self.far - self.near) > RESOLUTION * np.abs(self.endpoints + self.near)

    def whole(self) -> Enclosure:
        """Return the enclosure over each whole subinterval."""
        charge(len(_parts(self.integrand.body, self.integrand.variable)) * (3000 + len(self.owners)))
        first, second = self.endpoints + self.near, self.endpoints + self.far
        places = intervals.between(np.minimum(first, second), np.maximum(first, second))
        return Enclosure(self.integrand.constants, self.owners, places)

    def ends(self, sampled: bool) -> Enclosure:
        """Return the enclosure at all the near ends, followed by all the far ends."""
        scope, variable = self.integrand.scope, self.integrand.variable
        owners = np.tile(self.owners, 2)
        places = np.concatenate([self.endpoints + self.near, self.endpoints + self.far])

        @cache
        def values(node: Node) -> BoundedArray:
            _, firsts, repeats = np.unique(owners + 1j * places, return_index=True, return_inverse=True)
            found = scope.sample(node, variable, owners[firsts], scope.kind.exact(places[firsts]), coarse=True)
            return found.take(repeats)

        return Enclosure(
            self.integrand.constants, owners, intervals.between(places, places), values if sampled else None
        )


@dataclass(frozen=True)
class UnsampledMass:
    """For each group of neighbouring subintervals, logarithms of the mass that their ends may fail to show."""

    likely: Floats
    """The mass in an isolated peak or pulse, or in oscillations that are shorter than a subinterval."""
    unbounded: Floats
    """The bound where it is too loose to be informative, all along the group."""
    unresolved: Floats
    """The mass in subintervals that are narrower than the resolution."""


def between_nodes(subintervals: Subintervals, run: int) -> UnsampledMass:
    """Return the mass that may lie between the nodes, for each group of `run` consecutive subintervals."""
    whole = subintervals.whole()
    waves, peaks = _flags(subintervals.integrand.body, whole, subintervals.ends(sampled=False))
    crowded = {node: np.repeat(flag.reshape(-1, run).mean(axis=1) > 0.5, run) for node, flag in peaks.items()}
    of_waves = _influence(subintervals, whole, waves)
    of_lone = _influence(subintervals, whole, {node: flag & ~crowded[node] for node, flag in peaks.items()})
    of_crowds = _influence(subintervals, whole, {node: flag & crowded[node] for node, flag in peaks.items()})
    likely, resolved = np.maximum(np.where(of_waves < np.inf, of_waves, -np.inf), of_lone), subintervals.are_resolved
    parts = (likely, resolved), (np.maximum(of_waves, of_crowds), resolved), (likely, ~resolved & (likely < np.inf))
    by_run = (np.where(keep, logs, -np.inf).reshape(-1, run) for logs, keep in parts)
    return UnsampledMass(*(np.logaddexp.reduce(logs, axis=1) for logs in by_run))


def is_bounded(subintervals: Subintervals, whole: Enclosure) -> bool:
    """Return whether every part of the integrand has an interval rule."""
    variable = subintervals.integrand.variable
    return all(part is variable or whole.has_bound(part) for part in _parts(subintervals.integrand.body, variable))


def at_ends(subintervals: Subintervals) -> Floats:
    """Return the logarithm of the integrand's magnitude, or of its envelope, by end and subinterval."""
    body, whole, ends = subintervals.integrand.body, subintervals.whole(), subintervals.ends(sampled=True)
    values = ends[body]
    waves, _ = _flags(body, whole, None)
    crests = _with_ranges(body, ends, whole, waves, np.arange(len(whole.owners))).most if waves else -np.inf
    # A bound that oscillation does not raise is only rounding error, unless an end lies on a step.
    raised = crests > values.most + 0.5
    for part in _parts(body, subintervals.integrand.variable) if waves else ():
        if part.op in STEP_FUNCTIONS or part.op == "compare":
            raised = raised | (ends[part].width > -1)
    found = np.where(raised & (crests < np.inf), crests, values.least)
    return np.broadcast_to(found, len(ends.owners)).reshape(2, -1)


def _influence(subintervals: Subintervals, whole: Enclosure, flags: Flags) -> Floats:
    """Return the logarithm of the width times the integrand's change when the flagged parts vary over their ranges."""
    found = np.full(len(subintervals.owners), -np.inf)
    if len(chosen := np.flatnonzero(np.logical_or.reduce([found > 0, *flags.values()]))):
        ends = subintervals.take(chosen).ends(sampled=True)
        moved = _with_ranges(subintervals.integrand.body, ends, whole, flags, chosen).width
        rounding = ends[subintervals.integrand.body].width
        widths = np.broadcast_to(np.where(moved > rounding + 0.5, moved, -np.inf), 2 * len(chosen))
        found[chosen] = widths.reshape(2, -1).max(axis=0)
    return found + subintervals.log_widths


def _with_ranges(body: Node, ends: Enclosure, whole: Enclosure, flags: Flags, chosen: Indices) -> Interval:
    twice, variable = np.tile(chosen, 2), ends.constants.variable
    replaced = {node: (flag[twice], _range_at(node, ends, whole[node].take(twice))) for node, flag in flags.items()}
    # A flagged part of something without a bound leaves that unbounded too.
    for node in _parts(body, variable):
        within = [flags[part][twice] for part in _parts(node, variable) if part in flags]
        if within and not ends.has_bound(node):
            replaced[node] = (np.logical_or.reduce(within), whole[node].take(twice))
    return ends.replacing(replaced)[body]


def _range_at(node: Node, ends: Enclosure, over_subinterval: Interval) -> Interval:
    """Return a flagged part's range at the ends.

    Step functions and alternating powers grow along a subinterval, so only their steps and signs are left free.
    """
    if node.op in STEP_FUNCTIONS:
        return intervals.add([ends[node.args[0]], intervals.between(*((-1, 0) if node.op == "floor" else (0, 1)))])
    if node.op == "power" and ends.constants.variable not in node.args[0].variables:
        is_negative = ends[node.args[0]].above == -np.inf
        return Interval(ends[node].most, ends[node].most, -np.inf).where(is_negative, over_subinterval)
    return over_subinterval


def _flags(body: Node, whole: Enclosure, ends: Enclosure | None) -> tuple[Flags, Flags]:
    """Return, for each part, the subintervals in which it oscillates or steps, and those in which it may peak."""
    waves, peaks, count = {}, {}, len(whole.owners)
    for node in _parts(body, whole.constants.variable):
        if node.op in _STRUCTURAL:
            continue
        if node.op in BINDERS:
            waves[node], peaks[node] = _flags_inside(node, whole, ends)
        else:
            waves[node] = _oscillates(node, whole)
            peaks[node] = _has_peak(node, whole, ends) if ends else np.asarray(False)
    return (
        {node: np.broadcast_to(flag, count) for node, flag in waves.items() if flag.any()},
        {node: np.broadcast_to(flag, count) for node, flag in peaks.items() if flag.any()},
    )


def _flags_inside(binder: Node, whole: Enclosure, ends: Enclosure | None) -> tuple[Mask, Mask]:
    nowhere = np.zeros(len(whole.owners), dtype=bool)
    if (inner := whole.inside(binder)) is None:
        return nowhere, nowhere
    waves, peaks = (
        np.logical_or.reduce([nowhere, *(flag.reshape(len(nowhere), -1).any(axis=1) for flag in flags.values())])
        for flags in _flags(binder.args[0], inner, ends and ends.inside(binder))
    )
    # An integral smooths its integrand's oscillations.
    return waves if binder.op == "sum" else nowhere, peaks


def _oscillates(node: Node, whole: Enclosure) -> Mask:
    if node.op in OSCILLATING | STEP_FUNCTIONS:
        low, high = whole[node.args[-1]].ends()
        period = math.pi if node.op in OSCILLATING else 1
        return np.asarray(high - low > period) & (whole[node.args[-1]].most < np.inf)
    if node.op == "power" and whole.constants.variable in node.args[1].variables:
        return np.asarray(whole[node.args[0]].above == -np.inf)
    return np.asarray(False)


def _has_peak(node: Node, whole: Enclosure, ends: Enclosure) -> Mask:
    def at_both(values: Floats) -> Floats:
        return np.broadcast_to(values, len(ends.owners)).reshape(2, -1)

    def excess(part: Node) -> Floats:
        return np.nan_to_num(whole[part].most - at_both(ends[part].most).max(axis=0))

    if node.op in ("compare", "sign") or node.op in STEP_FUNCTIONS:
        return np.asarray(whole[node].width > -1)
    varying = [each for each in node.args if whole.constants.variable in each.variables]
    # An excess that an argument already has is flagged there, or is only the looseness of a sum's bound.
    found = np.logical_and.reduce([excess(node) > _UNSEEN, *(excess(each) < 1 for each in varying)])
    for argument in varying if node.op not in _NO_TRANSITION else ():
        # Most functions do something near 0 that a large argument does not show.
        values, nearest = whole[argument], at_both(ends[argument].least).min(axis=0)
        found = found | ((values.least < np.minimum(nearest - 1, 2)) & (values.most > 1.5) & (values.most < np.inf))
    return np.asarray(found)


@lru_cache(maxsize=1024)
def _parts(body: Node, variable: Node) -> tuple[Node, ...]:
    """Return the subexpressions that depend on the variable, except those that need an inner sum's index as well."""
    return tuple(part for part in parts_with(body, variable) if part.variables <= body.variables)
