"""How much an integrand or a series may hold where it was not sampled: between two nodes, or in a tail.

A bound from interval arithmetic decides. Such a bound is loose where terms cancel, and some functions have none;
there the stretch is sampled more densely instead.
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

# In the logarithm: a peak that shows this much lower at a node still makes the quadrature look closer.
_UNSEEN = 4.0
RESOLUTION = 1e-11
"""The narrowest stretch that the bounds resolve, relative to its distance from 0."""
_STRUCTURAL = frozenset({"variable", "add", "abs", "all", "piecewise", "better", "log_to_base", "conjugate"})
_NO_TRANSITION = frozenset({"multiply", "power", "log", "re", "im", "entry"}) | BINDERS | OSCILLATING

Flags = dict[Node, Mask]


@dataclass(frozen=True, eq=False)
class Subintervals:
    """Of the variable, each from anchor + near to anchor + far."""

    integrand: Integrand
    owners: Indices
    endpoints: Floats
    near: Floats
    far: Floats

    def take(self, indices: Indices) -> "Subintervals":
        arrays = (each[indices] for each in (self.endpoints, self.near, self.far))
        return Subintervals(self.integrand, self.owners[indices], *arrays)

    @property
    def log_widths(self) -> Floats:
        return np.log(np.abs(self.far - self.near))

    @property
    def are_resolved(self) -> Mask:
        return np.abs(self.far - self.near) > RESOLUTION * np.abs(self.endpoints + self.near)

    def whole(self) -> Enclosure:
        charge(len(_parts(self.integrand.body, self.integrand.variable)) * (3000 + len(self.owners)))
        first, second = self.endpoints + self.near, self.endpoints + self.far
        places = intervals.between(np.minimum(first, second), np.maximum(first, second))
        return Enclosure(self.integrand.constants, self.owners, places)

    def ends(self, sampled: bool) -> Enclosure:
        """All the near ends, and then all the far ones."""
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
    """For each run of neighbouring stretches, logarithms of what it may hold that their ends do not show."""

    likely: Floats
    """In a lone peak or window, or in waves that are shorter than a stretch."""
    unbounded: Floats
    """Where the bound is too loose to tell, all along the run."""
    unresolved: Floats
    """In stretches below the resolution."""


def between_nodes(subintervals: Subintervals, run: int) -> UnsampledMass:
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
    """Whether every part of the body has a rule for its range."""
    variable = subintervals.integrand.variable
    return all(part is variable or whole.has_bound(part) for part in _parts(subintervals.integrand.body, variable))


def at_ends(subintervals: Subintervals) -> Floats:
    """By end and stretch, the logarithm of the magnitude that the body has there, or that its waves can reach."""
    body, whole, ends = subintervals.integrand.body, subintervals.whole(), subintervals.ends(sampled=True)
    values = ends[body]
    waves, _ = _flags(body, whole, None)
    crests = _with_ranges(body, ends, whole, waves, np.arange(len(whole.owners))).most if waves else -np.inf
    # A ceiling that the waves do not raise is rounding, unless an end lies on a step and has raised it already.
    raised = crests > values.most + 0.5
    for part in _parts(body, subintervals.integrand.variable) if waves else ():
        if part.op in STEP_FUNCTIONS or part.op == "compare":
            raised = raised | (ends[part].width > -1)
    found = np.where(raised & (crests < np.inf), crests, values.least)
    return np.broadcast_to(found, len(ends.owners)).reshape(2, -1)


def _influence(subintervals: Subintervals, whole: Enclosure, flags: Flags) -> Floats:
    """How far the body moves when the flagged parts take any value of their ranges, times the stretch's width."""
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
    """Stairs and alternating powers grow along a stretch, so only their steps and their signs are left open."""
    if node.op in STEP_FUNCTIONS:
        return intervals.add([ends[node.args[0]], intervals.between(*((-1, 0) if node.op == "floor" else (0, 1)))])
    if node.op == "power" and ends.constants.variable not in node.args[0].variables:
        is_negative = ends[node.args[0]].above == -np.inf
        return Interval(ends[node].most, ends[node].most, -np.inf).where(is_negative, over_subinterval)
    return over_subinterval


def _flags(body: Node, whole: Enclosure, ends: Enclosure | None) -> tuple[Flags, Flags]:
    """For each part, the stretches in which it has several waves or steps; and, from `ends`, a narrow peak."""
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
    # An integral smooths its integrand's waves.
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
    """Those that have a value wherever the body has."""
    return tuple(part for part in parts_with(body, variable) if part.variables <= body.variables)
