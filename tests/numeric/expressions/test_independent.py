"""The second evaluation must confirm a right value, and object to one that is a little off."""

import pytest
import sympy as sp
from sympy import Integral, Product, Sum, exp, factorial, log, oo, pi, sqrt

from numeric.evaluation import prepared
from numeric.expressions.independent.value import objection

r, t, u = sp.symbols("r t u", real=True)
j, k = sp.symbols("j k", integer=True)
TINY = sp.Rational(1, 10**12)
CASES = {
    "a cancelling closed form": (1 - TINY * sp.besselk(1, TINY), (1 - TINY * sp.besselk(1, TINY)).evalf(20, maxn=300)),
    "one less an integral": (
        1 - Integral(exp(-t - TINY / t), (t, 0, oo)),
        1 - 2 * sqrt(TINY) * sp.besselk(1, 2 * sqrt(TINY)),
    ),
    "singular ends": (Integral(1 / sqrt(1 - t**2), (t, -1, 1)), pi),
    "a singularity inside": (Integral(log(abs(t - sp.S.Half)), (t, 0, 1)), -1 - log(2)),
    "a heavy tail": (Integral((1 + t) ** -1.05, (t, 0, oo)), 20),
    "reversed limits": (Integral(exp(t), (t, 0, -oo)), -1),
    "a far peak on a background": (Integral(exp(-t) + exp(-((t - 5000) ** 2) / 8), (t, 0, oo)), 1 + sqrt(8 * pi)),
    "narrow windows": (
        Integral(sp.Piecewise((1, 1000 * sp.cos(t) ** 2 < 1), (0, True)), (t, 0, 2 * pi)),
        4 * sp.asin(1 / sqrt(1000)),
    ),
    "waves that fade slowly": (Integral(sp.sin(t) / t, (t, 0, oo)), pi / 2),
    "waves on a steady part": (Integral((sp.sin(t) / t) ** 2, (t, -oo, oo)), pi),
    "Gil-Pelaez": (
        sp.S.Half - Integral(sp.im(exp(-2 * sp.I * t) / (1 - sp.I * t) ** 2) / t, (t, 0, oo)) / pi,
        1 - 3 * exp(-2),
    ),
    "coverage in a Poisson network": (
        Integral(2 * r * exp(-(r**2) - 2 * Integral((1 - 1 / (1 + (r / u) ** 4)) * u, (u, r, oo))), (r, 0, oo)),
        1 / (1 + pi / 4),
    ),
    "a series with gaps": (Sum(sp.KroneckerDelta(sp.Mod(k, 4), 3) * 0.9**k, (k, 0, oo)), 0.9**3 / (1 - 0.9**4)),
    "a slow series": (Sum(k**-1.1, (k, 1, oo)), sp.zeta(sp.Rational(11, 10))),
    "a Fourier series": (Sum(sp.sin(k) / k, (k, 1, oo)), (pi - 1) / 2),
    "a series both ways": (Sum(exp(-abs(k - 2)), (k, -oo, oo)), sp.coth(sp.S.Half)),
    "a series that cancels": (Sum((-60) ** k / factorial(k), (k, 0, oo)), exp(-60)),
    "nested series": (Sum(2**-k * 2**-j, (j, 0, k), (k, 0, oo)), sp.Rational(8, 3)),
    "Wallis": (Product(4 * k**2 / (4 * k**2 - 1), (k, 1, oo)), pi / 2),
}


def objection_to(expression, value):
    problems = (prepared(expression, {}, rewritten=rewritten) for rewritten in (False, True))
    return objection([(each.program.root, each.inputs) for each in problems], value, 1e-6 * abs(value))


@pytest.mark.parametrize("name", CASES)
def test_a_right_value_is_confirmed(name):
    expression, right = CASES[name]
    assert objection_to(expression, float(sp.N(right, 30))) == ""


@pytest.mark.parametrize("name", ["a cancelling closed form", "a heavy tail", "narrow windows", "a series with gaps"])
def test_a_value_that_is_a_little_off_is_not(name):
    expression, right = CASES[name]
    assert objection_to(expression, float(sp.N(right, 30)) * (1 + 3e-6)).startswith("a second method gives")


@pytest.mark.parametrize(
    ("expression", "regularised"),
    [(Sum(2**k, (k, 0, oo)), -1), (Integral(1 / t**2, (t, 0, 1)), -1)],
    ids=str,
)
@pytest.mark.slow
def test_what_diverges_is_not_given_its_regularised_value(monkeypatch, expression, regularised):
    monkeypatch.setattr("numeric.expressions.work.LIMIT", 1e8)
    assert "could not confirm" in objection_to(expression, regularised)
