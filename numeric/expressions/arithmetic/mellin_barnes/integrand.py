"""The integrand z^(−s)·Π Γ(offset + slope·s)^(±1) of a Meijer G or Fox H function, at many points."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special as sc

from numeric.arrays import Array, Complexes, Floats, Indices, Mask
from numeric.expressions.arithmetic.extended_range import U
from numeric.expressions.work import charge

MELLIN_BARNES = frozenset({"meijerg", "foxh"})
# For the groups an, ap, bm and bq: the sign of s in the gamma function, and whether that multiplies or divides.
_GROUPS = ((-1, 1), (1, -1), (1, 1), (-1, -1))
# Sums of the slopes that are smaller than this are rounding errors of 0.
_ROUNDING = 1e-13


def factors(op: str, sizes: Sequence[int], parameters: Sequence[Any]) -> list[tuple[Any, Any, int, int]]:
    """Return each gamma function's parameter a, its scale A, the sign of s, and its power.

    It is Γ(a + As) for a positive sign, and Γ(1 − a − As) for a negative one. The scale is None in Meijer's function.
    """
    entries, is_fox = iter(parameters), op == "foxh"
    return [
        (next(entries), next(entries) if is_fox else None, sign, power)
        for size, (sign, power) in zip(sizes, _GROUPS, strict=True)
        for _ in range(size // 2 if is_fox else size)
    ]


def log_gamma(x: Array, error: Floats, over_next: bool = False) -> tuple[Complexes, Floats]:
    """Return ln Γ(x), or ln(Γ(x)/Γ(x + 1)), and a bound on its absolute error, given such a bound for x."""
    value = -np.log(x + 0j) if over_next else sc.loggamma(x + 0j)
    to_pole = np.abs(x - np.minimum(np.rint(x.real), 0))
    digamma = np.log(2 + np.abs(x)) + 1 / to_pole + np.where(x.real < 0, 4, 1)
    return value, 6e-15 + 4 * U * np.abs(value) + digamma * (error + 2 * U * np.abs(x))


@dataclass(frozen=True)
class Integrand:
    """The gamma functions by point and factor, and ln z by point. The errors are absolute."""

    offsets: Array
    slopes: Floats
    powers: Floats
    offset_errors: Floats
    slope_errors: Floats
    log_z: Array
    log_z_errors: Floats
    families: Indices
    """Points with the same number here have the same gamma functions."""

    def take(self, points: Indices) -> "Integrand":
        """Return the integrand at some of the points."""
        return Integrand(*(getattr(self, field.name)[points] for field in fields(self)))

    @cached_property
    def has_real_poles(self) -> Mask:
        """Where all parameters are real."""
        return np.asarray(~self.offsets.imag.any(axis=1))

    @cached_property
    def is_real(self) -> Mask:
        """Where the lower half of the contour adds the complex conjugate of the upper half."""
        return self.has_real_poles & (self.log_z.imag == 0)

    @cached_property
    def strip(self) -> tuple[Floats, Floats]:
        """The real part of the last pole that must lie left of the contour, and of the first that must lie right."""
        first, above = -self.offsets.real / self.slopes, self.powers > 0
        left = np.where(above & (self.slopes > 0), first, -np.inf).max(axis=1)
        return left, np.where(above & (self.slopes < 0), first, np.inf).min(axis=1)

    @cached_property
    def vertical_decay(self) -> Floats:
        """The exponential rate a*·π/2 − |arg z| at which the integrand falls along a vertical line."""
        rate = (self.powers * np.abs(self.slopes)).sum(axis=1) * np.pi / 2 - np.abs(self.log_z.imag)
        return np.where(np.abs(rate) > _ROUNDING * np.abs(self.slopes).sum(axis=1), rate, 0)

    @cached_property
    def horizontal_decay(self) -> Floats:
        """The exponential rate at which it falls far to the right, or rises far to the left. It is ±∞ if ΣA ≠ ΣB."""
        signed, size = self.powers * self.slopes, np.abs(self.slopes).sum(axis=1)
        excess = signed.sum(axis=1)
        rate = self.log_z.real - (signed * np.log(np.abs(self.slopes))).sum(axis=1)
        rate = np.where(np.abs(rate) > _ROUNDING * size + 4 * self.log_z_errors, rate, 0)
        return np.where(np.abs(excess) > _ROUNDING * size, np.copysign(np.inf, -excess), rate)

    @cached_property
    def complex_saddle(self) -> Complexes:
        """The saddle point for a large |z|^(1/(ΣB − ΣA)), mirrored into the upper half-plane. It may be nan."""
        signed = self.powers * self.slopes
        excess = np.where(np.isinf(self.horizontal_decay), signed.sum(axis=1), np.nan)
        log_distance = (self.log_z.real - (signed * np.log(np.abs(self.slopes))).sum(axis=1)) / excess
        angle = np.pi / 2 - self.vertical_decay / excess
        return np.where((angle > 0) & (angle < np.pi), np.exp(log_distance + 1j * angle), np.nan)

    @cached_property
    def vanishes(self) -> Mask:
        """Where the contour can be closed on a side that has no poles, so that the function is exactly 0."""
        left, right = self.strip
        return ((self.horizontal_decay < 0) & np.isinf(left)) | ((self.horizontal_decay > 0) & np.isinf(right))

    def log_gammas(self, s: Complexes) -> tuple[Complexes, Floats]:
        """Return the logarithm of the ratio of gamma functions and its error, for a row of places at each point."""
        charge(self.offsets.shape[1] * (600 + 6 * s.size))
        total, errors, size = np.zeros(s.shape, dtype=complex), np.zeros(s.shape), np.abs(s)
        offset_errors, slope_errors = self.offset_errors, self.slope_errors + 2 * U * np.abs(self.slopes)
        following = self._following()
        for index in (index for index in range(self.offsets.shape[1]) if index not in following.values()):
            both = [index, following[index]] if index in following else [index]
            x = self.offsets[:, index, None] + self.slopes[:, index, None] * s
            x_error = offset_errors[:, both].sum(axis=1)[:, None] + slope_errors[:, both].sum(axis=1)[:, None] * size
            value, error = log_gamma(x, x_error, over_next=index in following)
            total += self.powers[:, index, None] * value
            errors += error + U * np.abs(total)
        return total, errors

    def _following(self) -> dict[int, int]:
        """Pair each Γ(x) with a 1/Γ(x + 1), as every distribution function has them. Their product is 1/x."""
        pairs: dict[int, int] = {}
        offsets, slopes = (
            self.offsets[:, :, None] + 1 == self.offsets[:, None],
            self.slopes[:, :, None] == self.slopes[:, None],
        )
        are_paired = (offsets & slopes & (self.powers[:, :, None] > self.powers[:, None])).all(axis=0)
        for above, below in np.argwhere(are_paired).tolist():
            if above not in pairs and below not in pairs.values():
                pairs[above] = below
        return pairs

    def log_slope(self, s: Floats) -> Floats:
        """Return the derivative of ln|integrand| along the real axis, where 1/Γ is replaced by its envelope."""
        x = self.offsets.real + self.slopes * s[:, None]
        # By the reflection formula without its sine, since a zero of the integrand is no saddle point.
        x = np.where((self.powers < 0) & (x < 0.5), 1 - x, x)
        return (self.powers * self.slopes * sc.psi(x)).sum(axis=1) - self.log_z.real
