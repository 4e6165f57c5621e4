"""The contours: a line through the saddle point, which may bend to one side, and circles around misplaced poles."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.expressions.arithmetic.mellin_barnes.integrand import Integrand
from numeric.expressions.work import charge

_MOST_POLES = 400
# Poles that are closer than this share a circle.
_CLUSTER = 1e-5
# Off the round numbers, so that no node falls on a zero of the integrand.
_ASIDE = 0.4142


@dataclass(frozen=True)
class Contours:
    """One contour for each point, symmetric about the real axis. The fields may also be single numbers of Arb.

    A line is s = centre + i·width·sinh u + x, where x = g·(bend + last_bend·g/turn)/(1 + g/turn) and g is
    width·(cosh u − 1). So it leans by `bend` at first, and by `last_bend` well above the height `turn`. Its nodes
    spread out from the centre, so that a pole close by costs little.

    A circle is s = centre + width·exp(iu), and `bend` is its orientation.
    """

    centre: Any
    width: Any
    bend: Any
    last_bend: Any
    turn: Any
    closed: bool = False

    @property
    def columns(self) -> list[Any]:
        """The five arrays."""
        return [self.centre, self.width, self.bend, self.last_bend, self.turn]

    def mapped(self, function: Callable[[Any], Any]) -> "Contours":
        """Return the contours with a function applied to each array."""
        centre, width, bend, last_bend, turn = map(function, self.columns)
        return Contours(centre, width, bend, last_bend, turn, self.closed)

    def take(self, indices: Any) -> "Contours":
        """Return the contours that a NumPy index selects."""
        return self.mapped(lambda column: column[indices])

    def at(self, growth: Any) -> tuple[Any, Any]:
        """Return s and ds/du, where `growth` is exp(u) on a line and exp(iu) on a circle."""
        if self.closed:
            return self.centre + self.width * growth, 1j * self.bend * self.width * growth
        sinh, cosh = self.width * (growth - 1 / growth) / 2, self.width * (growth + 1 / growth) / 2
        early, change = self.turn / (self.turn + cosh - self.width), self.bend - self.last_bend
        s = self.centre + (self.last_bend + change * early) * (cosh - self.width) + 1j * sinh
        return s, (self.last_bend + change * early**2) * sinh + 1j * cosh


def through_saddles(integrand: Integrand, left: Floats, right: Floats) -> Contours:
    """Return vertical lines through the least magnitude on the real axis between two poles, found by bisection."""

    def place(v: Floats) -> Floats:
        distance = np.exp(np.sinh(v))
        between = left + (right - left) / (1 + 1 / distance)
        return np.where(np.isinf(right), left + distance, np.where(np.isinf(left), right - 1 / distance, between))

    low, high = np.where(np.isinf(left), -7.0, -4.2), np.where(np.isinf(right), 7.0, 4.2)
    falling, rising = np.full(len(left), -np.inf), np.full(len(left), np.inf)
    for step in range(44):
        charge(1000 + integrand.offsets.size)
        middle = (low + high) / 2
        slope = integrand.log_slope(place(middle))
        beyond = slope > 0
        low, falling = np.where(beyond, low, middle), np.where(beyond, falling, slope)
        high, rising = np.where(beyond, middle, high), np.where(beyond, slope, rising)
        if step > 5 and not ((rising - falling) * (place(high) - place(low)) > 0.2).any():
            break
    centre, curvature = place((low + high) / 2), (rising - falling) / (place(high) - place(low))
    width = np.minimum(centre - left, right - centre)
    width = np.where(np.isfinite(curvature), np.minimum(width, 4 / np.sqrt(curvature)), width)
    # Rounded, so that neighbouring points of a curve share a contour and its gamma functions.
    width = np.exp2(np.floor(np.log2(width)))
    centre = (np.floor(2 * centre / width) + _ASIDE) * width / 2
    return Contours(centre, width, np.zeros(len(left)), np.zeros(len(left)), np.ones(len(left)))


def shapes(integrand: Integrand, lines: Contours, depth: float) -> Iterator[tuple[Contours, Mask]]:
    """Yield the shapes to try, the likeliest first, each with the points at which it gives the function's value.

    A contour may end vertically if the integrand decays that way, or else towards the side on which it decays.
    The integrand is to fall by exp(−`depth`).
    """
    upright, may_bend = integrand.vertical_decay > 0, integrand.has_real_poles
    side = np.where(integrand.horizontal_decay > 0, 1.0, -1.0)
    # Where z^(−s) would oscillate fast along a vertical line, a bend turns that into decay.
    height = lines.centre + 3j * (1 + lines.width)
    sizes = np.log(np.abs(integrand.offsets + integrand.slopes * height[:, None]))
    drift = integrand.log_z.real - (integrand.powers * integrand.slopes * sizes).sum(axis=1)
    bend = np.where(may_bend & (np.abs(drift) > 2), 0.75 * np.sign(drift), 0)
    may_go_on = (bend == 0) | (bend * integrand.horizontal_decay > 0)
    turn = np.where(may_go_on, 1, np.exp2(np.ceil(np.log2(2 * depth / np.abs(drift)))))
    yield replace(lines, bend=bend, last_bend=np.where(may_go_on, bend, 0), turn=turn), upright
    # The decay to the side must outweigh any growth with the height.
    growth = -integrand.vertical_decay
    needed = np.where(growth > 0, 2 * growth / np.abs(integrand.horizontal_decay), 0)
    loop = side * np.exp2(np.ceil(np.log2(np.maximum(needed, 1))))
    yield replace(lines, bend=loop, last_bend=loop), may_bend & (needed < 64)
    yield lines, upright & (bend != 0)
    for factor in (0.25, 4):
        yield replace(lines, bend=factor * loop, last_bend=factor * loop), may_bend & (needed < 16)
    # A function that oscillates, as Bessel's J does, has its saddle points far from the real axis.
    saddle = integrand.complex_saddle
    aside = (saddle.real - lines.centre) / saddle.imag
    is_far = may_bend & (saddle.imag > 4 * lines.width) & (saddle.imag < 1e7) & (np.abs(aside) < 64)
    swerve = side * (1 + np.abs(aside))
    yield replace(lines, bend=aside - swerve, last_bend=aside + swerve, turn=saddle.imag), is_far


@dataclass(frozen=True)
class Crossing:
    """Where a contour crosses the real axis if no vertical line parts the poles, and which poles that misplaces."""

    left: float
    right: float
    clusters: list[tuple[float, float, float, int]]
    """The centre of each cluster of misplaced poles, the least and the largest radius around it, and its sign."""


def crossing_of(integrand: Integrand, point: int) -> Crossing | None:
    """Return the widest gap among interleaved poles. It is None if they are too many, or if the two kinds meet."""
    last, first = (each[point] for each in integrand.strip)
    poles: list[tuple[float, int]] = []
    for offset, slope, power in zip(
        integrand.offsets[point].real, integrand.slopes[point], integrand.powers[point], strict=True
    ):
        count = -offset - slope * (first - 1 if slope > 0 else last + 1) + 1 if power > 0 else 0
        if not len(poles) + count < _MOST_POLES:
            return None
        poles += [(-(offset + k) / slope, 1 if slope > 0 else -1) for k in range(int(count))]
    charge(5000 + 100 * len(poles))
    places, signs = np.array(sorted(poles)).T
    gaps = np.diff(places)
    if ((gaps < _CLUSTER) & (np.diff(signs) != 0)).any():
        return None
    widest = np.where((places[:-1] > first - _CLUSTER) & (places[1:] < last + _CLUSTER), gaps, 0).argmax()
    starts = np.flatnonzero(np.r_[np.inf, gaps] >= _CLUSTER)
    room = np.r_[1, np.minimum(gaps, 1), 1]
    clusters = [
        ((places[i] + places[j]) / 2, 2 * (places[j] - places[i]), min(room[i], room[j + 1]) / 3, int(signs[i]))
        for i, j in zip(starts, np.r_[starts[1:], len(places)] - 1, strict=True)
        if (signs[i] > 0) == (i > widest)
    ]
    return Crossing(places[widest], places[widest + 1], clusters)


def circles_of(integrand: Integrand, crossings: dict[int, Crossing]) -> tuple[Indices, Contours]:
    """Return the circles around the misplaced poles, and the point to which each belongs. A nan marks a failure."""
    rows = [(point, *cluster) for point, crossing in crossings.items() for cluster in crossing.clusters]
    points, centres, least, largest, signs = np.array(rows).reshape(-1, 5).T
    owners = points.astype(np.intp)
    # On a wide circle z^(−s) would vary so much that the terms cancel.
    radii = np.minimum(largest, np.exp2(-np.ceil(np.log2(1 + np.abs(integrand.log_z[owners]) / 2)))) * (1 - _ASIDE / 8)
    return owners, Contours(centres, np.where(radii > least, radii, np.nan), signs, signs, radii, closed=True)
