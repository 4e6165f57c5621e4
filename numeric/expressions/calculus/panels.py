"""The Clenshaw–Curtis rule on panels. It has nodes at both ends, so a jump cannot be missed between two panels."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any

import numpy as np
from mpmath import MPContext

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.enclosures import Constants
from numeric.expressions.calculus.segments import Segments
from numeric.expressions.scope import Scope, batches
from numeric.expressions.tree import Node

PANELS_AT_ONCE = 400
_TAIL_COEFFICIENTS = 3


@dataclass(frozen=True)
class Panels:
    """Ranges of s on segments, with the result of the quadrature rule on each."""

    segments: Indices
    lefts: Floats
    rights: Floats
    errors: Floats
    """The logarithm of the estimated truncation error."""
    roundoff: Floats
    """The logarithm of the rounding error, which a finer panel would not reduce."""
    abs_integrals: Floats
    """The logarithm of the integral of the magnitude."""
    verified: Mask
    """Whether the error includes the interval bound on what lies between the nodes."""
    values: BoundedArray

    def take(self, indices: Indices) -> "Panels":
        """Return the panels at `indices`."""
        return Panels(*(getattr(self, field.name).take(indices) for field in fields(self)))

    @staticmethod
    def concatenate(parts: list["Panels"]) -> "Panels":
        """Join sets of panels into one."""
        *plain, values = ([getattr(part, field.name) for part in parts] for field in fields(Panels))
        segments, lefts, rights, errors, roundoff, abs_integrals, verified = map(np.concatenate, plain)
        return Panels(segments, lefts, rights, errors, roundoff, abs_integrals, verified, values[0].concatenate(values))


@dataclass(frozen=True, eq=False)
class Integrand:
    """A function `body` of `variable`, on the segments of its range at each point of a scope."""

    scope: Scope
    body: Node
    variable: Node
    segments: Segments

    @cached_property
    def constants(self) -> Constants:
        """The parts that do not depend on the variable, as intervals."""
        return Constants(self.scope, self.variable)

    def density(self, segments: Indices, s: BoundedArray) -> BoundedArray:
        """Return the integrand with respect to s: the body times the distance from the endpoint."""
        kind = self.scope.kind
        offsets = kind.apply("exp", [s]) * self.segments.steps.take(segments)
        places = self.segments.endpoints.take(segments) + offsets
        values = self.scope.sample(self.body, self.variable, self.segments.owners[segments], places)
        return values * kind.apply("abs", [offsets])

    def apply_rule(self, segments: Indices, lefts: Floats, rights: Floats) -> Panels:
        """Return the panels with these edges, integrated and with their error estimates."""
        parts = batches(len(segments), PANELS_AT_ONCE)
        return Panels.concatenate([self._apply_rule(segments[run], lefts[run], rights[run]) for run in parts])

    def _apply_rule(self, segments: Indices, lefts: Floats, rights: Floats) -> Panels:
        kind = self.scope.kind
        order = 16 if self.scope.goal < 24 else 32 if self.scope.goal <= 64 else 16 * (self.scope.goal // 32 + 1)
        nodes, weights, *tail = map(kind.from_mpmath, _rule(order))
        panel, node = np.divmod(np.arange(len(segments) * (order + 1)), order + 1)
        starts, widths = kind.exact(lefts), kind.exact(rights) - kind.exact(lefts)
        density = self.density(segments[panel], starts.take(panel) + widths.take(panel) * nodes.take(node))
        means, *coefficients = density.weighted_sums([weights, *tail])
        errors = np.max([each.significant_log_abs() for each in coefficients], axis=0)
        log_abs = density.log_abs().reshape(-1, order + 1)
        abs_integrals = np.log(np.exp(log_abs - (top := log_abs.max(axis=1).clip(-1e308))[:, None]).mean(axis=1)) + top
        # A node that lies right on a jump has no sure value, but a narrower panel gives it less weight.
        on_a_jump = np.isin((~density.is_significant()).reshape(-1, order + 1).sum(axis=1), (1, 2))
        errors = np.where(on_a_jump, np.maximum(errors, means.log_error()), errors)
        roundoff = np.where(on_a_jump, -np.inf, means.log_error())
        errors, roundoff, abs_integrals = (each + np.log(rights - lefts) for each in (errors, roundoff, abs_integrals))
        verified = np.zeros(len(segments), dtype=bool)
        return Panels(segments, lefts, rights, errors, roundoff, abs_integrals, verified, means * widths)


@cache
def _rule(order: int) -> list[Callable[[Any], list[Any]]]:
    """Return functions for the nodes and weights on [0, 1], and for the rows of the last Chebyshev coefficients."""
    places = range(order + 1)

    def cosines(mp: MPContext) -> list[Any]:
        return [mp.cospi(mp.mpf(index) / order) for index in range(2 * order)]

    def share(index: int) -> float:
        return 0.5 if index in (0, order) else 1

    def nodes(mp: MPContext) -> list[Any]:
        return [mp.sinpi(mp.mpf(index) / (2 * order)) ** 2 for index in places]

    def weights(mp: MPContext) -> list[Any]:
        with mp.extraprec(30):
            waves, even = cosines(mp), places[::2]
            sums = (mp.fsum(share(k) * waves[j * k % (2 * order)] / (1 - k * k) for k in even) for j in places)
            return [2 * share(j) * total / order for j, total in zip(places, sums, strict=True)]

    def coefficient(degree: int) -> Callable[[Any], list[Any]]:
        return lambda mp: [2 * share(j) * mp.cospi(mp.mpf(j * degree % (2 * order)) / order) / order for j in places]

    return [nodes, weights, *(coefficient(order - back) for back in range(_TAIL_COEFFICIENTS))]
