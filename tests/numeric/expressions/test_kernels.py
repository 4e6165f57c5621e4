"""Each fast kernel keeps the error that it states. benchmarks/kernel_accuracy.py tries far more arguments."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from kernel_accuracy import arguments_for, errors, true_value
from numpy.testing import assert_allclose

from numeric import evaluate
from numeric.expressions.arithmetic.kernels import KERNELS

z = sp.Symbol("z")


@pytest.mark.parametrize(("op", "data"), KERNELS, ids=str)
def test_a_kernel_keeps_its_error_bound(op, data):
    found = list(errors(op, data, arguments_for(op, data, 150 if op.startswith("marcum") else 600, seed=0)))
    assert len(found) >= 10
    assert [(ratio, arguments) for ratio, arguments in found if not ratio <= 1] == []
    assert mpmath.mp.prec == 53


@pytest.mark.parametrize(
    ("op", "data", "parameters", "places"),
    [
        ("hyper", (2, 1), (5.5, 7, 12), np.linspace(-3, -2.01, 100)),
        ("hyper", (1, 1), (0.500000002, 161), -np.geomspace(1e-6, 1, 100)),
        ("hyper", (1, 1), (1, 37), np.linspace(80, 95, 100)),
        ("betainc_regularized", None, (165, 32, 0), np.linspace(0.0115, 0.016, 100)),
    ],
    ids=["Gauss below -2", "Kummer near 0", "Kummer at a = 1", "beta near underflow"],
)
def test_ten_digits_where_scipy_has_fewer(op, data, parameters, places):
    function = sp.hyper(parameters[:-1], parameters[-1:], z) if data else sp.betainc_regularized(*parameters, z)
    right = [float(true_value(op, data, [*parameters, place])) for place in places.tolist()]
    assert_allclose(evaluate(function, z=places), right, rtol=5e-11)


def test_scipy_is_not_asked_outside_the_domain():
    """Its polygamma would take 1e12 steps. By reflection, ψ′(½ − n) = π² − ψ′(n + ½), and that is π² − 1/n + O(n⁻³)."""
    assert_allclose(evaluate(sp.polygamma(1, z), z=0.5 - 1e12), np.pi**2 - 1e-12, rtol=5e-11)
