"""Helpers for Arb's matrices: products that count their work, and conversion to and from doubles."""

import math
from typing import Any

import numpy as np
from flint import acb_mat, arb, arb_mat, ctx, fmpq_mat

from numeric.arrays import Array
from numeric.expressions import work
from numeric.expressions.arithmetic.ball_arithmetic import log_abs

ArbMatrix = Any
"""An `fmpq_mat`, an `arb_mat` or an `acb_mat`."""


def charge_products(matrix: ArbMatrix, columns: int, products: int = 1) -> None:
    """Count the work of some products of this matrix with one that has so many columns."""
    per_term = (1.5 if type(matrix) is acb_mat else 0.5) * (1 + (ctx.prec / 200) ** 1.6)
    work.charge(products * matrix.nrows() * columns * (matrix.ncols() + 50) * per_term)


def times(first: ArbMatrix, second: ArbMatrix) -> ArbMatrix:
    """Return the product of two matrices of any types."""
    if type(first) is not type(second):
        first, second = (arb_mat(each) if type(each) is fmpq_mat else each for each in (first, second))
    if type(first) is not type(second):
        first, second = acb_mat(first), acb_mat(second)
    charge_products(first, second.ncols())
    return first * second


def rounded(matrix: ArbMatrix) -> tuple[Array, arb]:
    """Return the midpoints as doubles, in units of a power of 4 that brings the largest near 1; and that unit."""
    entries = matrix.entries()
    work.charge(100 * len(entries))
    largest = max(abs(entry).mid() for entry in entries)
    unit = arb(4) ** round(log_abs(largest) / math.log(4)) if largest > 0 else arb(1)
    values = np.array([(entry / unit).mid() for entry in entries], dtype=complex if type(matrix) is acb_mat else float)
    return values.reshape(matrix.nrows(), matrix.ncols()), unit


def like(model: ArbMatrix, values: Array) -> ArbMatrix:
    """Return doubles as a matrix of the model's type."""
    return type(model)(values.tolist())


def adjoint(matrix: ArbMatrix) -> ArbMatrix:
    """Return the conjugate transpose."""
    return (matrix.conjugate() if type(matrix) is acb_mat else matrix).transpose()


def frobenius(matrix: ArbMatrix) -> arb:
    """Return an upper bound on the Frobenius norm."""
    work.charge(100 * matrix.nrows() * matrix.ncols())
    return sum((abs(entry).upper() ** 2 for entry in matrix.entries()), arb(0)).sqrt().upper()
