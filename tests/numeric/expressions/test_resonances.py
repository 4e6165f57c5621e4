"""Integrals of products of waves, whose phases cancel in part. The values are from DLMF 10.22."""

import math

import pytest
import sympy as sp
from numpy.testing import assert_allclose
from sympy import Integral, besselj, oo, sin

from numeric import evaluate
from numeric.errors import BadInput

a, x = sp.symbols("a x")


@pytest.mark.parametrize(
    ("integrand", "right"),
    [
        (besselj(1.5, x) ** 2 / x, 1 / 3),
        (sin(a * x) * sin(2 * x) / x**2, [math.pi / 2, math.pi]),
        pytest.param(besselj(1, x) * sin(x) / x, 1, marks=pytest.mark.slow),
        pytest.param(besselj(1, a * x) * besselj(1, 2 * x) / x, [1 / 4, 1 / 2], marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_the_steady_part_of_a_product_is_kept(integrand, right):
    values = {"a": [1, 2]} if integrand.has(a) else {}
    assert_allclose(evaluate(Integral(integrand, (x, 0, oo)), **values), right, rtol=5e-11)


def test_a_steady_part_that_diverges_is_refused():
    with pytest.raises(BadInput, match="diverges"):
        evaluate(Integral(besselj(0, x) ** 2, (x, 0, oo)))
