"""A sharper error bound for a scalar that is made of matrices in doubles.

A running bound multiplies magnitudes, and so overstates the error by about √n at each product of dense matrices. Here
the scalar's gradient is carried back through the operations instead, and weighs the error that each one adds. Terms of
second order are counted among those added errors, by their running bounds, so the result is still a bound.
"""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from numeric.arrays import Array, Floats
from numeric.expressions.arithmetic.extended_range import U
from numeric.expressions.matrices.matrix import Matrix
from numeric.expressions.matrices.rounding import Doubles, doubles_of, residual_bound, times, total
from numeric.expressions.work import charge

Step = tuple[Floats, list[Array]]
"""The weighted error that an operation adds at each entry, and the gradient with respect to each operand."""

_RESIDUALS: WeakKeyDictionary[Matrix, Floats] = WeakKeyDictionary()


def error_through(gradients: list[tuple[Matrix, Array]]) -> Floats:
    """Return, at each point, a bound on the error of Σ gradient·entry over the entries of these matrices."""
    # An error and its conjugate do not cancel as two equal errors would, so their gradients are kept apart.
    pending: dict[tuple[Matrix, bool], Array] = {}

    def add(matrix: Matrix, is_conjugate: bool, gradient: Array) -> None:
        pending[matrix, is_conjugate] = pending.get((matrix, is_conjugate), 0) + gradient

    for matrix, gradient in gradients:
        add(matrix, False, gradient)
    error = np.zeros((1, 1, 1))
    while pending:
        matrix, is_conjugate = key = max(pending, key=lambda key: key[0].serial)
        gradient, own, operands = pending.pop(key), doubles_of(matrix), list(map(doubles_of, matrix.operands))
        charge(3000 + 2 * gradient.size)
        if not matrix.op or any(each.shift.any() for each in (own, *operands)):
            error = error + total(np.abs(gradient) * own.radius)
            continue
        added, onward = _STEPS[matrix.op](matrix, gradient, *operands)
        error = error + total(added + np.abs(gradient) * own.dropped)
        for operand, passed in zip(matrix.operands, onward, strict=True):
            add(operand, is_conjugate != (matrix.op == "conjugate"), passed)
    return error


def _add(matrix: Matrix, gradient: Array, *terms: Doubles) -> Step:
    return np.abs(gradient) * (len(terms) * U * sum(term.magnitude for term in terms)), [gradient] * len(terms)


def _scale(matrix: Matrix, gradient: Array, factor: Doubles, other: Doubles) -> Step:
    added = np.abs(gradient) * (4 * U * factor.magnitude * other.magnitude + factor.radius * other.radius)
    return added, [total(gradient * other.mid), gradient * factor.mid]


def _hadamard(matrix: Matrix, gradient: Array, first: Doubles, second: Doubles) -> Step:
    added = np.abs(gradient) * (4 * U * first.magnitude * second.magnitude + first.radius * second.radius)
    return added, [gradient * second.mid, gradient * first.mid]


def _product(matrix: Matrix, gradient: Array, first: Doubles, second: Doubles) -> Step:
    if matrix not in _RESIDUALS:
        rounding = residual_bound(first.mid, second.mid, doubles_of(matrix).mid)
        _RESIDUALS[matrix] = rounding + times(first.radius, second.radius)
    return np.abs(gradient) * _RESIDUALS[matrix], [times(gradient, second.mid.mT), times(first.mid.mT, gradient)]


def _inverse(matrix: Matrix, gradient: Array, operand: Doubles) -> Step:
    """With X for the computed inverse and S = I − (A + ΔA)X, its error E is exactly XS + ES."""
    own = doubles_of(matrix)
    if matrix not in _RESIDUALS:
        _RESIDUALS[matrix] = residual_bound(operand.mid, own.mid, np.eye(matrix.shape[1]))
    residual, by_residual = _RESIDUALS[matrix], times(own.mid.mT, gradient)
    second_order = times(own.radius, residual + times(operand.radius, own.magnitude))
    return np.abs(by_residual) * residual + np.abs(gradient) * second_order, [-times(by_residual, own.mid.mT)]


_STEPS: dict[str, Callable[..., Step]] = {
    "add": _add,
    "scale": _scale,
    "hadamard": _hadamard,
    "product": _product,
    "inverse": _inverse,
    "transpose": lambda matrix, gradient, operand: (np.zeros((1, 1, 1)), [gradient.mT]),
    "conjugate": lambda matrix, gradient, operand: (np.zeros((1, 1, 1)), [gradient.conj()]),
}
