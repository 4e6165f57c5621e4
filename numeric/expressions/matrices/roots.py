"""The principal square root S of a matrix A in ball arithmetic. An iteration finds it, and its residual verifies it.

If the Hermitian part of S has no eigenvalue below μ > 0, and ‖A − S²‖ < μ²/2 in the Frobenius norm, then the principal
root is within ‖A − S²‖/μ of S. That is the Newton–Kantorovich theorem, as ‖SX + XS‖ ≥ 2μ‖X‖ for any X.
"""

import warnings

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, ctx, fmpq_mat

from numeric.arrays import Array
from numeric.expressions import work
from numeric.expressions.arithmetic.ball_arithmetic import Unknown, widened
from numeric.expressions.matrices.arb_matrices import (
    ArbMatrix,
    adjoint,
    charge_products,
    frobenius,
    like,
    rounded,
    times,
)
from numeric.expressions.matrices.doubles import least_eigenvalue

_NO_ROOT = "a matrix under a square root is not positive definite, or is too nearly singular"
_HIGHEST_PRECISION, _MOST_STEPS = 2000, 40
_CLEAR_OF_ZERO = 1e-6


def square_root(matrix: ArbMatrix) -> ArbMatrix | Unknown:
    """Return the principal square root, or a failure if none can be verified."""
    matrix = arb_mat(matrix) if type(matrix) is fmpq_mat else matrix
    values, unit = rounded(matrix)
    matrix = matrix / unit
    charge_products(matrix, matrix.nrows())
    with warnings.catch_warnings(action="ignore"):
        start = np.asarray(scipy.linalg.sqrtm(values), dtype=complex)
        is_indefinite = np.linalg.eigvalsh(values + values.conj().T)[0] < -_CLEAR_OF_ZERO
    start = start if np.iscomplexobj(values) else start.real
    if np.isfinite(start).all() and least_eigenvalue(start[None]).item() > _CLEAR_OF_ZERO:
        root = _refined(matrix, start)
        values, root_unit = rounded(root)
        least = least_eigenvalue(values[None]).item() * root_unit
    elif is_indefinite:
        # A higher precision can help only if the matrix itself is still rough.
        return Unknown(_NO_ROOT, final=bool(frobenius(matrix - matrix.mid()) < _CLEAR_OF_ZERO / 4))
    else:
        work.current().likely_cause = _NO_ROOT
        root = _denman_beavers(matrix.mid())[0]
        least = _least_eigenvalue((root + adjoint(root)) / 2)
    if not (least > 0 and (residual := frobenius(matrix - times(root, root))) < least**2 / 2):
        return Unknown(_NO_ROOT, final=ctx.prec > _HIGHEST_PRECISION)
    entries = [widened(entry, residual / least) for entry in root.entries()]
    return type(root)(root.nrows(), root.ncols(), entries) * unit.sqrt()


def _refined(matrix: ArbMatrix, start: Array) -> ArbMatrix:
    """Newton's method with its steps in doubles, each of which costs one product of balls."""
    root = best = like(matrix, start)
    least_norm = arb("inf")
    while (norm := frobenius(residual := matrix - times(root, root))) < least_norm / 2:
        best, least_norm = root, norm
        step, unit = rounded(residual)
        root = (root + like(matrix, scipy.linalg.solve_sylvester(start, start, step)) * unit).mid()
    return best


def _denman_beavers(matrix: ArbMatrix) -> tuple[ArbMatrix, ArbMatrix]:
    """Return estimates of the root and of its inverse, for a matrix that is too nearly singular for doubles."""
    identity = like(matrix, np.eye(matrix.nrows()))
    root, inverse, is_last = matrix, identity, False
    for _ in range(_MOST_STEPS):
        charge_products(matrix, matrix.nrows(), 4)
        try:
            next_inverse, next_root = (each.solve(identity, algorithm="approx") for each in (root, inverse))
        except ZeroDivisionError:
            break
        # Scaling brings the extreme eigenvalues together in a few steps.
        sizes = frobenius(next_root) * frobenius(next_inverse) / (frobenius(root) * frobenius(inverse))
        scale, before = sizes.root(4).mid(), root
        root, inverse = (((a * scale + b / scale) / 2).mid() for a, b in ((root, next_root), (inverse, next_inverse)))
        if is_last:
            break
        is_last = frobenius(root - before) < frobenius(root) * arb(2) ** (-ctx.prec // 2)
    return root, inverse


def _least_eigenvalue(hermitian: ArbMatrix) -> arb:
    """Return a lower bound, or 0. If TᴴHT is within 1/2 of the identity, no eigenvalue of H is below 1/(2‖T‖²)."""
    whitening = _denman_beavers(hermitian.mid())[1]
    gap = times(adjoint(whitening), times(hermitian, whitening)) - like(hermitian, np.eye(hermitian.nrows()))
    return 1 / (2 * frobenius(whitening) ** 2) if frobenius(gap) < 0.5 else arb(0)
