"""The Clenshaw–Curtis rule on stretches of rays. It has nodes at both ends, so a jump cannot slip between panels."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.numbers import Numbers
from numeric.expressions.calculus.enclosures import Constants
from numeric.expressions.calculus.rays import Rays
from numeric.expressions.scope import Scope, runs
from numeric.expressions.tree import Node

PANELS_AT_ONCE = 400
_TAIL_COEFFICIENTS = 3


@dataclass(frozen=True)
class Panels:
    rays: Indices
    lefts: Floats
    rights: Floats
    errors: Floats
    """Like the next, a logarithm: of what the rule may have missed."""
    noises: Floats
    """Of the rounding that no finer panel would mend."""
    bulks: Floats
    """Of the integral of the magnitude."""
    audited: Mask
    """Whether the errors include what bounds allow between the nodes."""
    values: Numbers

    def take(self, indices: Indices) -> "Panels":
        return Panels(*(getattr(self, field.name).take(indices) for field in fields(self)))

    @staticmethod
    def joined(parts: list["Panels"]) -> "Panels":
        *plain, values = ([getattr(part, field.name) for part in parts] for field in fields(Panels))
        rays, lefts, rights, errors, noises, bulks, audited = map(np.concatenate, plain)
        return Panels(rays, lefts, rights, errors, noises, bulks, audited, values[0].joined(values))


@dataclass(frozen=True)
class Integrand:
    scope: Scope
    body: Node
    variable: Node
    rays: Rays

    @cached_property
    def constants(self) -> Constants:
        return Constants(self.scope, self.variable)

    def density(self, rays: Indices, s: Numbers) -> Numbers:
        """The body times the distance, which is what is integrated over s."""
        kind = self.scope.kind
        offsets = kind.apply("exp", [s]) * self.rays.steps.take(rays)
        places = self.rays.anchors.take(rays) + offsets
        values = self.scope.sample(self.body, self.variable, self.rays.owners[rays], places)
        return values * kind.apply("abs", [offsets])

    def assess(self, rays: Indices, lefts: Floats, rights: Floats) -> Panels:
        batches = runs(len(rays), PANELS_AT_ONCE)
        return Panels.joined([self._assess(rays[run], lefts[run], rights[run]) for run in batches])

    def _assess(self, rays: Indices, lefts: Floats, rights: Floats) -> Panels:
        kind = self.scope.kind
        order = 16 if self.scope.goal < 24 else 32 if self.scope.goal <= 64 else 16 * (self.scope.goal // 32 + 1)
        nodes, weights, *tail = map(kind.computed, _rule(order))
        panel, node = np.divmod(np.arange(len(rays) * (order + 1)), order + 1)
        starts, widths = kind.exact(lefts), kind.exact(rights) - kind.exact(lefts)
        density = self.density(rays[panel], starts.take(panel) + widths.take(panel) * nodes.take(node))
        means, *coefficients = density.weighted([weights, *tail])
        errors = np.max([each.known_sizes() for each in coefficients], axis=0)
        sizes = density.sizes().reshape(-1, order + 1)
        bulks = np.log(np.exp(sizes - (top := sizes.max(axis=1).clip(-1e308))[:, None]).mean(axis=1)) + top
        # A node that lies right on a jump has no sure value, but a narrower panel gives it less weight.
        on_a_jump = np.isin((~density.trusted()).reshape(-1, order + 1).sum(axis=1), (1, 2))
        errors = np.where(on_a_jump, np.maximum(errors, means.doubts()), errors)
        noises = np.where(on_a_jump, -np.inf, means.doubts())
        errors, noises, bulks = (each + np.log(rights - lefts) for each in (errors, noises, bulks))
        return Panels(rays, lefts, rights, errors, noises, bulks, np.zeros(len(rays), dtype=bool), means * widths)


@cache
def _rule(order: int) -> list[Callable[[Any], list[Any]]]:
    """On [0, 1]: the nodes, the weights, and the rows that give the last Chebyshev coefficients."""
    places = range(order + 1)

    def cosines(mp: Any) -> list[Any]:
        return [mp.cospi(mp.mpf(index) / order) for index in range(2 * order)]

    def share(index: int) -> float:
        return 0.5 if index in (0, order) else 1

    def nodes(mp: Any) -> list[Any]:
        return [mp.sinpi(mp.mpf(index) / (2 * order)) ** 2 for index in places]

    def weights(mp: Any) -> list[Any]:
        with mp.extraprec(30):
            waves, even = cosines(mp), places[::2]
            sums = (mp.fsum(share(k) * waves[j * k % (2 * order)] / (1 - k * k) for k in even) for j in places)
            return [2 * share(j) * total / order for j, total in zip(places, sums, strict=True)]

    def coefficient(degree: int) -> Callable[[Any], list[Any]]:
        return lambda mp: [2 * share(j) * mp.cospi(mp.mpf(j * degree % (2 * order)) / order) / order for j in places]

    return [nodes, weights, *(coefficient(order - back) for back in range(_TAIL_COEFFICIENTS))]
