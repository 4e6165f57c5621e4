"""Finding the roots and the narrow peaks of a body's parts along rays, at any scale."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.calculus.features import Features, features_of
from numeric.expressions.calculus.rays import SURVEY, Rays
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.scope import Scope, placed
from numeric.expressions.tree import Node

_MOST_INNER_TERMS = 300
_ZOOM = np.linspace(0, 1, 9)
_SHARP = 2.0
"""A peak is narrow while its neighbours lie this far below it, in the logarithm."""


@dataclass(frozen=True)
class Peaks:
    rays: Indices
    s: Floats
    widths: Floats

    def take(self, keep: Mask) -> "Peaks":
        return Peaks(self.rays[keep], self.s[keep], self.widths[keep])


@dataclass(frozen=True, eq=False)
class Survey:
    """A body's parts at the places `SURVEY` of some rays."""

    scope: Scope
    body: Node
    variable: Node
    rays: Rays

    @cached_property
    def features(self) -> Features:
        return features_of(self.body, self.variable)

    @cached_property
    def _grid(self) -> tuple[Indices, Indices, Scope]:
        rays, columns = np.nonzero(self.rays.surveyed())
        places = self.rays.places(rays, SURVEY[columns])
        return rays, columns, self.scope.binding(self.variable, self.rays.owners[rays], places, scouting=True)

    def values(self, node: Node) -> Numbers:
        return self._grid[2].spread(node)

    def table(self, measures: Floats) -> Floats:
        """By ray and place; nan where a ray does not reach."""
        table = np.full((len(self.rays), len(SURVEY)), np.nan)
        table[self._grid[:2]] = measures
        return table

    @cached_property
    def log_distances(self) -> Floats:
        return self.table(self.rays.log_distances(self._grid[0], SURVEY[self._grid[1]]))

    def trusted_sizes(self, node: Node) -> Floats:
        return self.table(self.values(node).known_sizes(np.nan))

    def at(self, node: Node, rays: Indices, s: Floats) -> Numbers:
        return self.scope.sample(node, self.variable, self.rays.owners[rays], self.rays.places(rays, s), scouting=True)

    def with_inner_terms(self) -> Iterator[tuple["Survey", Indices]]:
        """This, and the same for each term of each inner sum; each with the places of its rays among these."""
        yield self, np.arange(len(self.rays))
        for inner, term in self.features.inner_sums:
            firsts, lasts = (whole_numbers(self.scope.spread(limit))[self.rays.owners] for limit in inner.args[1:])
            counts = np.nan_to_num(lasts - firsts + 1, posinf=0, neginf=0).clip(0)
            counts = np.where(counts <= _MOST_INNER_TERMS, counts, 0).astype(np.intp)
            rays = np.repeat(np.arange(len(self.rays)), counts)
            if len(rays):
                indices = self.scope.kind.exact(firsts[rays] + np.arange(len(rays)) - np.searchsorted(rays, rays))
                scope = self.scope.binding(inner.data.variable, self.rays.owners[rays], indices)
                terms = Survey(scope, term, self.variable, self.rays.take(rays, np.arange(len(rays))))
                for survey, origins in terms.with_inner_terms():
                    yield survey, rays[origins]


def roots(whole: Survey) -> tuple[Indices, Numbers]:
    """Where a part changes its sign: the rays, and the places."""
    found = [(np.zeros(0, dtype=np.intp), whole.scope.kind.exact(np.zeros(0)))]
    for survey, origins in whole.with_inner_terms():
        for part in survey.features.signed:
            signs = survey.table(survey.values(part).signs())
            rays, columns = np.nonzero(np.abs(signs) == 1)
            known = signs[rays, columns]
            flips = np.flatnonzero((rays[1:] == rays[:-1]) & (known[1:] != known[:-1]))
            if len(flips):
                places = _root(survey, part, rays[flips], SURVEY[columns[flips]], SURVEY[columns[flips + 1]])
                found.append((origins[rays[flips]], places))
    return np.concatenate([rays for rays, _ in found]), whole.scope.kind.joined([places for _, places in found])


def _root(survey: Survey, part: Node, rays: Indices, near: Floats, far: Floats) -> Numbers:
    """False position, taking turns with halving in s so that it cannot stall."""
    kind, count = survey.scope.kind, len(rays)
    anchors, owners = survey.rays.anchors.take(rays), survey.rays.owners[rays]
    ends = [survey.rays.offsets(rays, s).centres() for s in (near, far)]
    first, second = (survey.at(part, rays, s) for s in (near, far))
    heights, near_signs = [first.sizes(), second.sizes()], first.signs()
    best, active = (anchors + ends[0]).centres(), np.arange(count)
    for turn in range(100 + kind.bits() // 4):
        spans = [end.sizes() for end in ends]
        by_value = np.nan_to_num(heights[1] - heights[0])
        lean = (spans[1] - spans[0]) / 2 if turn % 2 else by_value
        # From the nearer end, so that a tiny share is not lost.
        start, stop = ends[0].where(lean >= 0, ends[1]), ends[1].where(lean >= 0, ends[0])
        trial = (start + (stop - start) * kind.exact(1 / (1 + np.exp(np.minimum(np.abs(lean), 600))))).centres()
        if survey.rays.whole:
            trial = kind.exact(np.rint(trial.rounded()))
        places = (anchors.take(active) + trial).centres()
        values = survey.scope.sample(part, survey.variable, owners[active], places.widened(_rounding(places)), True)
        best, signs = placed(places, active, best, count), values.signs()
        is_near = signs == near_signs
        ends = [trial.where(is_near, ends[0]), ends[1].where(is_near, trial)]
        heights = [np.where(is_near, values.sizes(), heights[0]), np.where(is_near, heights[1], values.sizes())]
        gaps = ends[1] - ends[0]
        going = np.flatnonzero((np.abs(signs) == 1) & (gaps.known_sizes() > (0.1 if survey.rays.whole else -np.inf)))
        if not len(going):
            break
        active, near_signs = active[going], near_signs[going]
        ends, heights = [end.take(going) for end in ends], [height[going] for height in heights]
    return best


def _rounding(places: Numbers) -> Floats:
    return places.sizes() - (places.bits() - 1) * np.log(2)


def peaks(whole: Survey) -> Peaks:
    """Where a term has a narrow peak of mass, or a sum a narrow dip."""
    found = [(np.zeros(0, dtype=np.intp), np.zeros(0), np.zeros(0))]
    for survey, origins in whole.with_inner_terms():
        for upward, parts in ((True, survey.features.peaked), (False, survey.features.signed)):
            for part in parts:
                heights = survey.trusted_sizes(part)
                around = survey.table(survey.values(part).ceilings()) if upward else heights
                heights, around = ((each + survey.log_distances if upward else -each) for each in (heights, around))
                centre, before, after = heights[:, 1:-1], around[:, :-2], around[:, 2:]
                contrast = centre - np.minimum(before, after)
                sharp = (centre > before) & (centre >= after) & (contrast > _SHARP) & np.isfinite(contrast)
                rays, columns = np.nonzero(sharp)
                if len(rays):
                    s, widths = _zoom(survey, part, rays, SURVEY[columns], SURVEY[columns + 2], upward)
                    found.append((origins[rays], s, widths))
    return Peaks(*map(np.concatenate, zip(*found, strict=True)))


def _zoom(survey: Survey, part: Node, rays: Indices, low: Floats, high: Floats, upward: bool) -> tuple[Floats, Floats]:
    active = np.arange(len(rays))
    while len(active):
        s = low[active, None] + (high - low)[active, None] * _ZOOM
        fanned = np.repeat(rays[active], len(_ZOOM))
        values = survey.at(part, fanned, s.ravel())
        heights = values.sizes() + survey.rays.log_distances(fanned, s.ravel()) if upward else -values.ceilings()
        heights = np.nan_to_num(heights.reshape(s.shape), nan=-1e308)
        rows, best = np.arange(len(s)), heights[:, 1:-1].argmax(axis=1) + 1
        low[active], high[active] = s[rows, best - 1], s[rows, best + 1]
        contrast = heights[rows, best] - np.minimum(heights[rows, best - 1], heights[rows, best + 1])
        finest = 1e-15 * (1 + np.abs(low[active]))
        active = active[(contrast > _SHARP) & ((high - low)[active] > finest)]
    return (low + high) / 2, (high - low) / 2
