"""Meijer G and Fox H on whole arrays of extended-range floats."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Array, Floats, Indices, Mask
from numeric.expressions.arithmetic import extended_range as extended
from numeric.expressions.arithmetic.extended_range import ExtendedFloat, U, is_complex
from numeric.expressions.arithmetic.mellin_barnes import trapezoid
from numeric.expressions.arithmetic.mellin_barnes.contours import (
    Contours,
    circles_of,
    crossing_of,
    shapes,
    through_saddles,
)
from numeric.expressions.arithmetic.mellin_barnes.integrand import Integrand, factors
from numeric.expressions.arithmetic.mellin_barnes.trapezoid import Integrals

_DEPTH = 40.0
_POINTS_AT_ONCE = 1024
# The ratio of the terms' magnitudes to their sum: up to which no other contour is tried, and no other method.
_SLIGHT_CANCELLATION, _MOST_CANCELLATION = 20, 1000
_LARGEST_SADDLE = 1e10
_LARGEST_ERROR = 1e-6


@dataclass(frozen=True)
class Solution:
    """The best line at each point, the circles around misplaced poles, and the integrals along both."""

    lines: Contours
    along_lines: Integrals
    owners: Indices
    """The point to which each circle belongs."""
    circles: Contours
    along_circles: Integrals | None


def values(op: str, sizes: Sequence[int], arguments: Sequence[ExtendedFloat]) -> tuple[ExtendedFloat, Mask]:
    """Return the function's values, with nan where there is none, and where another method may do much better."""
    shape = np.broadcast_shapes(*(np.shape(each.mantissa) for each in arguments))
    integrand, usable = integrand_of(op, sizes, arguments)
    count = len(usable)
    value, error, log_scale, mass = np.full(count, np.nan, dtype=complex), *np.zeros((3, count))
    if usable.any():
        value[usable & integrand.vanishes] = 0
        usable &= ~integrand.vanishes
    pending = np.flatnonzero(usable)
    for start in range(0, len(pending), _POINTS_AT_ONCE):
        run = pending[start : start + _POINTS_AT_ONCE]
        part = integrand.take(run)
        value[run], error[run], mass[run], log_scale[run] = _totals(part, solve(part, _DEPTH))
    is_poor = ~(mass <= _MOST_CANCELLATION * np.abs(value))
    mantissa = value if value.imag.any() else value.real
    result = extended.multiply(extended.with_abs_error(mantissa, error), extended.from_log(log_scale, 0.0))
    result = extended.unshifted(result._replace(error=np.where(result.mantissa == 0, 0.0, result.error)))
    fields: list[Any] = [None if each is None else np.reshape(each, shape) for each in result[:3]]
    return ExtendedFloat(*fields), is_poor.reshape(shape)


def integrand_of(op: str, sizes: Sequence[int], arguments: Sequence[ExtendedFloat]) -> tuple[Integrand, Mask]:
    """Return the integrand at each point, and where its parameters are finite, valid and known well enough."""
    *parameters, z = arguments
    count = int(np.prod(np.broadcast_shapes(*(np.shape(each.mantissa) for each in arguments))))
    # Parameters that are the same at all points are handled once.
    rows = count if any(np.ndim(each.mantissa) for each in parameters) else 1
    found = factors(op, sizes, parameters)
    a, scales = np.zeros((2, rows, len(found)), dtype=complex)
    a_errors, scale_errors = np.zeros((2, rows, len(found)))
    for column, (parameter, scale, _, _) in enumerate(found):
        a[:, column], a_errors[:, column] = extended.plain(parameter), parameter.error
        scales[:, column], scale_errors[:, column] = (1, 0) if scale is None else (extended.plain(scale), scale.error)
    signs, powers = np.array([each[2:] for each in found], dtype=float).reshape(-1, 2).T
    offsets = np.where(signs > 0, a, 1 - a)
    offset_errors, slope_errors = np.abs(a) * a_errors + U * np.abs(offsets), np.abs(scales) * scale_errors
    is_valid = (offset_errors + scale_errors < _LARGEST_ERROR) & (scales.real > 0) & (scales.imag == 0)
    usable = (is_valid & np.isfinite(scales)).all(axis=1) & bool(found)
    table = np.column_stack([offsets.real, offsets.imag, scales.real, offset_errors, slope_errors, usable])
    offsets = offsets if offsets.imag.any() else offsets.real

    log_z = extended.log_abs(z) + 1j * np.angle(z.mantissa + 0.0)
    usable = usable & np.isfinite(log_z) & (z.error < _LARGEST_ERROR)
    if is_complex(z.mantissa):
        # The error could carry z across the branch cut.
        usable = usable & (np.pi - np.abs(log_z.imag) > 2 * z.error + 8 * U)
    by_factor = (offsets, signs * scales.real, powers, offset_errors, slope_errors)
    by_point = (log_z, 1.01 * z.error + 2 * U, trapezoid.distinct_rows(table))
    spread = [np.broadcast_to(each, (count, len(found))) for each in by_factor]
    return Integrand(*spread, *(np.broadcast_to(each, count) for each in by_point)), np.broadcast_to(
        usable, count
    ).copy()


def solve(integrand: Integrand, depth: float) -> Solution:
    """Try one shape of contour after another, and keep at each point the one along which the terms cancel least."""
    left, right = (each.copy() for each in integrand.strip)
    interleaved = np.flatnonzero(left >= right).tolist()
    firsts = {integrand.families[point]: point for point in interleaved if integrand.has_real_poles[point]}
    known = {family: crossing_of(integrand, point) for family, point in firsts.items()}
    crossings = {point: each for point in interleaved if (each := known.get(integrand.families[point]))}
    left[interleaved] = right[interleaved] = np.nan
    for point, crossing in crossings.items():
        left[point], right[point] = crossing.left, crossing.right
    owners, circles = circles_of(integrand, crossings)
    along_circles = trapezoid.integrate(integrand.take(owners), circles, depth) if len(owners) else None

    vertical = through_saddles(integrand, left, right)
    lines = vertical.mapped(np.copy)
    best = Integrals(np.full(len(left), np.nan, dtype=complex), *np.full((5, len(left)), np.nan))
    pending = (np.abs(vertical.centre) < _LARGEST_SADDLE) & (left < vertical.centre) & (vertical.centre < right)
    for shape, is_valid in shapes(integrand, vertical, depth):
        if not len(tried := np.flatnonzero(pending & is_valid)):
            continue
        found = trapezoid.integrate(integrand.take(tried), shape.take(tried), depth)
        log_masses = np.log(found.masses) + found.log_scales
        better = np.isfinite(log_masses) & ~(log_masses >= (np.log(best.masses) + best.log_scales)[tried])
        chosen = tried[better]
        for name, column in vars(best).items():
            column[chosen] = getattr(found, name)[better]
        for column, new in zip(lines.columns, shape.columns, strict=True):
            column[chosen] = new[chosen]
        pending &= ~(best.masses < _SLIGHT_CANCELLATION * np.abs(best.values))
        if not pending.any():
            break
    return Solution(lines, best, owners, circles, along_circles)


def _totals(integrand: Integrand, solution: Solution) -> tuple[Array, Array, Array, Floats]:
    """Return the sum over the line and the circles, its error and its mass, and the logarithm of their unit."""
    line, circles = solution.along_lines, solution.along_circles
    log_scales = line.log_scales.copy()
    if circles:
        np.maximum.at(log_scales, solution.owners, circles.log_scales)
    value, error, mass = (
        each * np.exp(line.log_scales - log_scales) for each in (line.values, line.errors, line.masses)
    )
    if circles:
        for total, each in ((value, circles.values), (error, circles.errors), (mass, circles.masses)):
            np.add.at(total, solution.owners, each * np.exp(circles.log_scales - log_scales[solution.owners]))
    if len(far := np.flatnonzero(np.abs(solution.lines.centre) >= _LARGEST_SADDLE)):
        log_scales[far] = _log_bounds(integrand.take(far), solution.lines.centre[far])
        value[far], error[far], mass[far] = np.where(np.isfinite(log_scales[far]), 0.5, np.nan), 1, 0
    return value, error, mass, log_scales


def _log_bounds(integrand: Integrand, saddles: Floats) -> Floats:
    """Return an upper bound on the logarithm of a value so tiny that even the logarithm has too few digits.

    Such values arise in the tail of an integral. The bound holds if the integrand peaks on the real axis.
    """
    logs, errors = (each[:, 0] for each in integrand.log_gammas(saddles[:, None].astype(complex)))
    log_peaks = logs.real - saddles * integrand.log_z.real
    errors = errors + np.abs(saddles) * (integrand.log_z_errors + 4 * U * np.abs(integrand.log_z))
    is_regular = (integrand.offsets.real + integrand.slopes * saddles[:, None] > 0).all(axis=1)
    holds = is_regular & integrand.is_real & np.isinf(integrand.horizontal_decay) & (integrand.vertical_decay > 0)
    return np.where(holds & (log_peaks < -1e6), log_peaks + errors + 2 * np.log(np.abs(saddles)), np.nan)
