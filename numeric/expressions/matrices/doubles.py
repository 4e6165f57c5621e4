"""Linear algebra in doubles, by LAPACK. Each result is verified by its residual, which also gives its error bound.

A result that cannot be verified is nan, and the evaluator then turns to ball arithmetic.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from numeric.arrays import Array, Floats
from numeric.expressions.arithmetic import extended_range
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.extended_range import ExtendedFloat, U
from numeric.expressions.matrices.matrix import Matrix, points_of
from numeric.expressions.matrices.rounding import (
    NEGLIGIBLE,
    Doubles,
    as_extended,
    doubles_of,
    frobenius,
    gamma,
    residual_bound,
    times,
    total,
)
from numeric.expressions.matrices.sensitivity import error_through
from numeric.expressions.work import charge

MEASURING_GOAL = 42
"""From this many bits on, the rounding error of a product is measured. That is far sharper than its worst case."""
# The share of the running bound that covers the rounding errors of the gradients in a sharper one.
_GRADIENT_ERROR = 2.0**-30


@dataclass(frozen=True)
class InDoubles:
    """The operations of linear algebra on matrices of extended-range floats."""

    goal: int
    """The relative accuracy in bits, short of which a scalar's error bound is sharpened."""
    independent: bool
    """Whether to use QR and singular values, as the second evaluation does, in place of LU and eigenvalues."""

    def product(self, first: Matrix, second: Matrix) -> Matrix:
        a, b = doubles_of(first), doubles_of(second)
        mid, radius = times(a.mid, b.mid), times(a.magnitude + a.radius, b.radius)
        entries = as_extended(mid, radius + self._product_error(a, b.mid, b.magnitude, mid), a.shift + b.shift)
        return Matrix(
            entries, (points_of([first, second]), first.shape[1], second.shape[2]), "product", (first, second)
        )

    def inverse(self, matrix: Matrix) -> Matrix:
        a = doubles_of(matrix)
        mid, radius = self._verified_inverse(matrix)
        return Matrix(as_extended(mid, radius, -a.shift), matrix.shape, "inverse", (matrix,))

    def trace_of_product(self, first: Matrix, second: Matrix) -> BoundedArray:
        """Return tr(AB), which takes no matrix product."""
        a, b = doubles_of(first), doubles_of(second)
        charge(5000 + 2 * points_of([first, second]) * a.mid[0].size)
        # NumPy adds pairwise along the last axis of a contiguous array, in runs of at most sixteen.
        terms = np.multiply(a.mid, b.mid.mT, order="C")
        mid = terms.reshape(len(terms), -1).sum(axis=1)[:, None, None]
        rounding = gamma(min(terms[0].size, 20 + terms[0].size.bit_length()), terms)
        added = total(rounding * a.magnitude * b.magnitude.mT + a.radius * b.radius.mT)
        radius = added + total(a.radius * b.magnitude.mT + a.magnitude * b.radius.mT)
        radius = self._sharpened(mid, radius, lambda: added + error_through([(first, b.mid.mT), (second, a.mid.mT)]))
        return as_extended(mid, radius, a.shift + b.shift)

    def only_entry(self, matrix: Matrix) -> BoundedArray:
        """Return the entry of a 1×1 matrix."""
        a = doubles_of(matrix)
        radius = self._sharpened(a.mid, a.radius, lambda: error_through([(matrix, np.ones(matrix.shape))]))
        return as_extended(a.mid, radius, a.shift)

    def determinant(self, matrix: Matrix) -> BoundedArray:
        """The factors are exactly those of A + F. That changes ln det A by tr(A⁻¹F), and terms of second order."""
        a, order = doubles_of(matrix), matrix.shape[1]
        inverse, inverse_radius = self._verified_inverse(matrix)
        left, upper, phase, phase_error = (_by_qr if self.independent else _by_lu)(_finite(a.mid))
        backward = np.abs(times(left, upper) - a.mid) + gamma(order, a.mid) * times(np.abs(left), np.abs(upper))
        reach, change = np.abs(inverse) + inverse_radius, backward + a.radius
        norm = frobenius(times(reach, change))
        rest = np.where(norm < 0.5, norm**2, np.nan) + total(inverse_radius.mT * change) + 4 * order * U + phase_error

        def sharper() -> Floats:
            own = total(np.abs(inverse.mT) * residual_bound(left, upper, a.mid))
            return rest + own + error_through([(matrix, inverse.mT)])

        error = self._sharpened(np.ones(1), rest + total(np.abs(inverse.mT) * change), sharper)
        pivots = extended_range.normalised(ExtendedFloat(np.diagonal(upper, axis1=1, axis2=2)))
        value = ExtendedFloat(phase, 0.0, pivots.shift.sum(axis=1) + order * a.shift.ravel())
        for start in range(0, order, 512):
            run = pivots.mantissa[:, start : start + 512].prod(axis=1)
            value = extended_range.normalised(value._replace(mantissa=value.mantissa * run))
        mid = value.mantissa
        return as_extended(mid, np.abs(mid) * np.expm1(error.ravel()), value.shift)

    def square_root(self, matrix: Matrix) -> Matrix:
        """Return the principal root S. Its error is at most ‖A − S²‖/μ, as the module `roots` explains."""
        a = doubles_of(matrix)
        odd = np.exp2(a.shift % 2)
        mid = _finite(a.mid) * odd
        _charge_factorisation(mid, 6)
        if self.independent:
            left, values, right = np.linalg.svd(mid)
        else:
            values, left = np.linalg.eigh(mid)
            right = left.conj().mT
        root = _without_negligible(times(left * np.sqrt(np.abs(values))[:, None, :], right))
        least, residual = least_eigenvalue(root), frobenius(residual_bound(root, root, mid) + a.radius * odd)
        is_verified = (least > 0) & (residual < least**2 / 2)
        return Matrix(as_extended(root, np.where(is_verified, residual / least, np.nan), a.shift // 2), matrix.shape)

    def _verified_inverse(self, matrix: Matrix) -> tuple[Array, Floats]:
        """With S = I − AX, the error of X is XS + XS² + …, and A is nonsingular if a norm of S is below 1."""
        a, order = doubles_of(matrix), matrix.shape[1]
        _charge_factorisation(a.mid, 2)
        if self.independent:
            unitary, upper = np.linalg.qr(_finite(a.mid))
            inverse = times(_inverse_or_nan(upper), unitary.conj().mT)
        else:
            inverse = _inverse_or_nan(_finite(a.mid))
        magnitude = np.abs(inverse := _without_negligible(inverse))
        computed = times(a.mid, inverse)
        residual = np.abs(np.eye(order) - computed) + self._product_error(a, inverse, magnitude, computed)
        norm = residual.sum(axis=1, keepdims=True).max(axis=2, keepdims=True)
        first_order = times(magnitude, residual)
        return inverse, first_order + first_order.max(axis=2, keepdims=True) * np.where(norm < 0.5, 2 * norm, np.nan)

    def _product_error(self, first: Doubles, second: Array, magnitude: Floats, computed: Array) -> Floats:
        """Return the error of a computed product, from its rounding and from the error of its first factor."""
        if self.goal >= MEASURING_GOAL:
            return residual_bound(first.mid, second, computed) + times(first.radius, magnitude)
        return times(first.radius + gamma(second.shape[1], first.mid, second) * first.magnitude, magnitude)

    def _sharpened(self, mid: Array, radius: Floats, sharper: Callable[[], Floats]) -> Floats:
        if not (radius > np.abs(mid) * 2.0 ** (1 - self.goal)).any():
            return radius
        return np.where(np.isfinite(radius), np.fmin(radius, sharper() + _GRADIENT_ERROR * radius), radius)


def least_eigenvalue(matrices: Array) -> Floats:
    """Return a lower bound μ on the eigenvalues of each matrix's Hermitian part."""
    hermitian = _finite(matrices + matrices.conj().mT) / 2
    least = np.linalg.eigvalsh(hermitian)[:, :1, None]
    return least - 10 * (matrices.shape[1] + 1) * U * frobenius(matrices)


def _by_lu(mid: Array) -> tuple[Array, Array, Array, float]:
    """Return two factors, of which the second is upper triangular, and the first one's determinant with its error."""
    permutation, lower, upper = scipy.linalg.lu(mid, check_finite=False)
    return times(permutation, lower), upper, np.linalg.det(permutation), 0.0


def _by_qr(mid: Array) -> tuple[Array, Array, Array, float]:
    unitary, upper = np.linalg.qr(mid)
    # The determinant of a matrix that is unitary but for rounding is as well conditioned as any can be.
    return unitary, upper, np.linalg.det(unitary), gamma(mid.shape[1], mid) * 4 * math.sqrt(mid.shape[1])


def _inverse_or_nan(matrices: Array) -> Array:
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        is_singular = (np.linalg.slogdet(matrices)[0] == 0)[:, None, None]
        return np.where(is_singular, np.nan, np.linalg.inv(np.where(is_singular, np.eye(matrices.shape[1]), matrices)))


def _finite(matrices: Array) -> Array:
    """LAPACK must not see a failed entry. Its radius is not finite either, so the result still fails."""
    is_finite = np.isfinite(matrices)
    return matrices if is_finite.all() else np.where(is_finite, matrices, 0)


def _without_negligible(matrices: Array) -> Array:
    magnitude = np.abs(matrices)
    return np.where(magnitude < NEGLIGIBLE * magnitude.max(axis=(1, 2), keepdims=True), 0, matrices)


def _charge_factorisation(matrices: Array, products: int) -> None:
    charge(10_000 + len(matrices) * 200 + products * matrices.size * (2 + matrices.shape[1] / 30))
