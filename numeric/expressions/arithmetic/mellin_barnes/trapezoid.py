"""The trapezoid rule along a contour at each point, in doubles. The step is halved until the sum stops changing."""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Array, Complexes, Floats, Indices
from numeric.expressions.arithmetic.extended_range import U
from numeric.expressions.arithmetic.mellin_barnes.contours import Contours
from numeric.expressions.arithmetic.mellin_barnes.integrand import Integrand
from numeric.expressions.work import charge

_SCAN = np.r_[0, 1, np.arange(2, 7, 0.5), np.arange(7, 14), np.arange(14, 32, 2.5), 36, 42, 48, 54]
# Further out, rounding errors in ln Γ hide the integrand's magnitude.
_FARTHEST = 1e13
_FIRST_STEPS, _MOST_STEPS = 64, 4096
# Radians between two nodes. At 2π an oscillation would look constant, and halving the step need not reveal that.
_ALIASING = 4.5


@dataclass(frozen=True)
class Integrals:
    """The integrals of integrand/(2πi), each in units of exp(`log_scales`). A value is nan where the rule failed."""

    values: Complexes
    errors: Floats
    masses: Floats
    """The integral of the magnitude."""
    log_scales: Floats
    reaches: Floats
    """The u at which the contour is cut off."""
    steps: Floats
    """The number of steps that resolves every oscillation which is not negligible."""


def integrate(integrand: Integrand, contours: Contours, depth: float) -> Integrals:
    """Integrate as far out as the integrand exceeds exp(−`depth`) times its peak."""
    count = len(contours.centre)
    shared = distinct_rows(np.column_stack([integrand.families, *contours.columns]))
    halves = np.array([1] if integrand.is_real.all() else [1, -1])

    def log_terms(points: Indices, u: Floats) -> tuple[Complexes, Floats]:
        """Return ln(integrand·ds/du/i) and its error, by point, half and node. `u` has a row for each point."""
        _, firsts, back = np.unique(shared[points], return_index=True, return_inverse=True)
        nodes = (u[firsts, None, :] * halves[:, None]).reshape(len(firsts), -1)
        s, slope = contours.take((points[firsts], None)).at(np.exp(1j * nodes if contours.closed else nodes))
        logs, errors = integrand.take(points[firsts]).log_gammas(s)
        log_z, shape = integrand.log_z[points, None], (len(points), len(halves), -1)
        charge(4000 + 2 * len(points) * s.shape[1])
        errors = errors[back] + np.abs(s)[back] * (integrand.log_z_errors[points, None] + 4 * U * np.abs(log_z))
        return ((logs + np.log(slope / 1j))[back] - s[back] * log_z).reshape(shape), errors.reshape(shape)

    everywhere = np.arange(count)
    if contours.closed:
        u, reaches = np.tile(np.linspace(0, np.pi, 5), (count, 1)), np.full(count, np.pi)
        log_scales, least = log_terms(everywhere, u)[0].real.max(axis=(1, 2)), np.zeros(count)
    else:
        u = np.minimum(_SCAN, np.arcsinh(_FARTHEST / contours.width)[:, None])
        # A line that swerves does so to pass a far saddle, whose peak is too narrow for the scan to find by chance.
        swerves = contours.bend * contours.last_bend < 0
        at_saddle = np.where(swerves, np.arcsinh(contours.turn / contours.width), 0)
        u = np.sort(np.column_stack([u, np.where(swerves, at_saddle, 1.5)]))
        heights = log_terms(everywhere, u)[0].real.max(axis=1)
        log_scales, reaches = _peaks_and_reaches(heights, u, at_saddle, shared, depth)
        excess = np.abs((integrand.powers * integrand.slopes).sum(axis=1))
        least = np.where(swerves, reaches * np.sqrt(excess * contours.turn), 0)
        reaches[least > _MOST_STEPS] = np.nan

    values, (errors, masses, needed) = np.full(count, np.nan, dtype=complex), np.full((3, count), np.nan)
    active, steps = np.flatnonzero(np.isfinite(log_scales + reaches)), _FIRST_STEPS
    known: list[Array] = []
    while len(active) and steps <= _MOST_STEPS * max(1, depth / 100):
        u = reaches[active, None] * np.linspace(0, 1, steps + 1)
        fresh = log_terms(active, u[:, 1::2] if known else u)
        logs, log_errors = map(_interleaved, known, fresh) if known else fresh
        terms = np.exp(logs - log_scales[active, None, None])
        terms *= (reaches[active] / (steps * np.pi * len(halves)))[:, None, None]
        terms[..., [0, -1]] /= 2
        sizes, fine, coarse = np.abs(terms), terms.sum(axis=(1, 2)), 2 * terms[..., ::2].sum(axis=(1, 2))
        fine, coarse = (np.where(integrand.is_real[active], each.real, each) for each in (fine, coarse))
        mass, rounding = sizes.sum(axis=(1, 2)), (sizes * log_errors).sum(axis=(1, 2))
        change = np.abs(fine - coarse)
        done = (change <= rounding + 1e-14 * mass) & (steps >= least[active])
        if not contours.closed and done.any():
            # The first node is on the real axis, where ln Γ has its branch cut.
            unresolved = (sizes[..., 1:-1] * (np.abs(np.diff(logs[..., 1:].imag)) > _ALIASING)).sum(axis=(1, 2))
            gains = _gains_at_peaks(logs.real)
            unresolved += np.exp(
                logs.real + gains - log_scales[active, None, None], where=gains > 8, out=0 * gains
            ).sum(axis=(1, 2))
            done, change = done & (unresolved <= np.exp(8 - depth) * mass), change + unresolved
        values[active[done]], masses[active[done]], needed[active[done]] = fine[done], mass[done], steps
        errors[active[done]] = (change + rounding + 32 * U * mass + 10 * np.exp(-depth))[done]
        going = ~done & np.isfinite(mass)
        active, steps, known = active[going], 2 * steps, [logs[going], log_errors[going]]
    return Integrals(values, errors, masses, log_scales, reaches, needed)


def distinct_rows(table: Floats) -> Indices:
    """Number the rows so that equal ones, and only those, have the same number."""
    order = np.lexsort(table.T)
    numbers = np.zeros(len(table), dtype=np.intp)
    numbers[order[1:]] = np.cumsum((table[order[1:]] != table[order[:-1]]).any(axis=1))
    return numbers


def _interleaved(even: Array, odd: Array) -> Array:
    both = np.empty((*even.shape[:-1], 2 * odd.shape[-1] + 1), dtype=even.dtype)
    both[..., ::2], both[..., 1::2] = even, odd
    return both


def _gains_at_peaks(heights: Floats) -> Floats:
    """Return by how much a concave peak can exceed the sample next to it: as much as that exceeds a neighbour."""
    rises, gains = np.diff(heights), np.zeros(heights.shape)
    before, after = rises[..., :-1], -rises[..., 1:]
    gains[..., 1:-1] = np.where((before > 0) & (after > 0), np.maximum(before, after), 0)
    return gains


def _peaks_and_reaches(
    heights: Floats, u: Floats, least: Floats, shared: Indices, depth: float
) -> tuple[Floats, Floats]:
    """Return each scan's peak, and the u beyond which it is negligible, or nan. Points on one contour share that u."""
    peaks = heights.max(axis=1)
    counts = (heights + _gains_at_peaks(heights) > (peaks - depth)[:, None]) | (u <= least[:, None])
    beyond = u.shape[1] - counts[:, ::-1].argmax(axis=1)
    decays = (beyond < u.shape[1]) & np.isfinite(peaks)
    reaches = np.zeros(len(u))
    np.maximum.at(reaches, shared[decays], u[decays, beyond[decays]])
    return peaks, np.where(decays, reaches[shared], np.nan)
