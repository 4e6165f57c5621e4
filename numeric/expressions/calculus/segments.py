"""A range of integration, cut into segments that each start at a limit or a breakpoint.

A segment is parametrised as x = endpoint + step·exp(s). In s every scale is equally wide, and an integrable singularity
at the endpoint becomes a decaying tail.
"""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.bounded_array import BoundedArray

_INWARD = np.array([660, 420, 260, 160, 100, 64, 45, 32, 24, 18, 13, 9, 6, 4, 2.5, 1.5, 0.8])
SCAN_GRID = np.concatenate([-_INWARD, [-0.3, 0, 0.3, 0.55], _INWARD[::-1]])
"""The values of s at which every segment is sampled first."""
_FINITE = SCAN_GRID < 0.6
"""A finite segment ends at s = 0, half way to the next endpoint. Its scan goes a little further, to overlap."""


@dataclass(frozen=True)
class Segments:
    """The segments of the ranges at all points. `owners` gives the point to which each belongs."""

    owners: Indices
    endpoints: BoundedArray
    steps: BoundedArray
    """The signed distance from the endpoint at s = 0."""
    infinite: Mask
    whole: bool = False
    """Whether only whole distances count, as in a sum."""

    def __len__(self) -> int:
        return len(self.owners)

    def take(self, indices: Indices, owners: Indices | None = None) -> "Segments":
        """Return the segments at `indices`, with new owners if those are given."""
        owners = self.owners[indices] if owners is None else owners
        endpoints, steps = self.endpoints.take(indices), self.steps.take(indices)
        return Segments(owners, endpoints, steps, self.infinite[indices], self.whole)

    def offsets(self, segments: Indices, s: Floats) -> BoundedArray:
        """Return the signed distances from the endpoints, at s on the given segments."""
        kind = self.steps
        if self.whole:
            return kind.exact(np.floor(np.exp(s))) * kind.take(segments)
        return kind.apply("exp", [kind.exact(s)]) * kind.take(segments)

    def places(self, segments: Indices, s: Floats) -> BoundedArray:
        """Return the values of the variable, at s on the given segments."""
        return self.endpoints.take(segments) + self.offsets(segments, s)

    def log_distances(self, segments: Indices, s: Floats) -> Floats:
        """Return the logarithms of the distances from the endpoints, at s on the given segments."""
        return self.steps.log_abs()[segments] + (np.maximum(s, 0) if self.whole else s)

    def scanned(self) -> Mask:
        """Return which places of `SCAN_GRID` each segment uses."""
        return (self.infinite[:, None] | _FINITE) & ((SCAN_GRID >= -0.3) | (not self.whole))


def segments_between(lower: BoundedArray, upper: BoundedArray, owners: Indices, marks: BoundedArray) -> Segments:
    """Return the segments from `lower` up to `upper`, cut at the breakpoints `marks` of the points `owners`.

    A range that is infinite at both ends needs at least one breakpoint.
    """
    kind, count = lower, len(lower.log_abs())
    cuts = kind.concatenate([lower, marks, upper])
    owners = np.concatenate([np.arange(count), owners, np.arange(count)])
    ranks = np.repeat([0, 1, 2], [count, len(owners) - 2 * count, count])
    in_order = np.lexsort((cuts.rounded().real, ranks, owners))
    cuts, owners, ranks = cuts.take(in_order), owners[in_order], ranks[in_order]
    # A breakpoint that cannot be told from the cut before it, or from the upper limit, adds nothing.
    places = np.arange(len(owners))
    same = cuts.take(np.maximum(places - 1, 0)).compare(cuts) != -1
    at_upper = cuts.compare(upper.take(owners)) != -1
    kept = np.flatnonzero((ranks != 1) | ~(same | at_upper))
    cuts, owners = cuts.take(kept), owners[kept]

    lefts = np.flatnonzero(owners[1:] == owners[:-1])
    starts, ends = np.concatenate([lefts, lefts + 1]), np.concatenate([lefts + 1, lefts])
    finite = cuts.log_abs() != np.inf
    starts, ends = starts[finite[starts]], ends[finite[starts]]
    endpoints, infinite = cuts.take(starts), ~finite[ends]
    halves = (cuts.take(ends) - endpoints) * kind.exact(0.5)
    scales = np.exp2(np.clip(np.ceil(endpoints.log_abs() / np.log(2)), 0, 1000))
    steps = kind.exact(np.sign(ends - starts) * scales).where(infinite, halves)
    return Segments(owners[starts], endpoints, steps, infinite)
