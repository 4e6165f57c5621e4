"""Meijer G and Fox H. benchmarks/meijer_g.py runs over a thousand random ones."""

import math

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from problems import mellin_barnes
from problems.fading import FORMULAS
from problems.mellin_barnes import error_of
from scipy import special as sc
from sympy import I, Integral, gamma, meijerg, oo, pi

from crosscheck import Claim, check
from numeric import evaluate
from numeric.errors import BadInput
from numeric.evaluation import prepared
from numeric.expressions.arithmetic.mellin_barnes import in_balls, trapezoid
from numeric.expressions.independent.value import objection
from symbolic import FoxH

a, b, s, t, z = sp.symbols("a b s t z")
k = sp.Symbol("k", integer=True)
HALF = sp.S.Half
NEAR_ONE = meijerg([1, 1, 0], [], [1, 1], [0], z)
KRAETZEL = FoxH([], [], [(0, 1), (0, 0.7)], [], z)
CAPACITY = (
    meijerg([0], [HALF, 1], [a / 2, (a + 1) / 2, 0, 0, HALF], [], z)
    * 2 ** (a - 1)
    / (sp.sqrt(pi) * sp.log(2) * gamma(a))
)
KNOWN = {
    "at 1": (NEAR_ONE, {"z": 1}, 1),
    "beside 1": (NEAR_ONE, {"z": 1.01}, 1.01 * math.log(1.01) / 0.01),
    "a large argument": (meijerg([0], [1], [0, 0, 1], [], z), {"z": 1000}, 9.99001994e-4),
    "large parameters": (CAPACITY, {"a": 120.1, "z": 9141}, 0.4811973561),
    "Fox H": (KRAETZEL, {"z": 2}, 0.08718183569),
    "interleaved poles": (meijerg([2.5], [], [0], [], z), {"z": 3}, sc.gamma(-1.5) * 4**1.5),
    "a negative argument": (meijerg([], [], [0], [], z), {"z": -3}, math.exp(3)),
    "a complex argument": (meijerg([1, 1], [], [1], [0], z), {"z": -2 + 1j}, np.log(-1 + 1j)),
    "a complex parameter": (FoxH([], [], [(1 + 2 * I, 2)], [], z), {"z": 4}, 2 ** (2j) * math.exp(-2)),
    "oscillation": (meijerg([], [], [0], [0], z), {"z": 1e4}, sc.j0(200)),
    "bounded support": (FoxH([], [(2, 0.3)], [(1, 0.3)], [], z), {"z": 0.999}, 0.999 ** (1 / 0.3) / 0.3),
    "cancellation": (1 - FoxH([(1, 1)], [], [(1, 0.7)], [(0, 1)], z), {"z": 12}, math.exp(-(12 ** (1 / 0.7)))),
    "in a sum": (sp.Sum(meijerg([], [], [k], [], z) / sp.factorial(k) / 2**k, (k, 0, oo)), {"z": 3}, math.exp(-1.5)),
    "in an integral": (Integral(KRAETZEL, (z, 0, oo)), {}, math.gamma(0.7)),
    "a derivative": (sp.Derivative(FoxH([], [], [(0, 2)], [], z), z), {"z": 4}, -math.exp(-2) / 8),
    "along a vertical line": (
        Integral(gamma(s) * z**-s, (s, 1 - I * oo, 1 + I * oo)) / (2 * pi * I),
        {"z": 3},
        math.exp(-3),
    ),
}
SLOW_FORMULAS = [name for name in FORMULAS if ", as a" in name]


def objection_to(expression, values, value):
    problems = (prepared(expression, values, rewritten=rewritten) for rewritten in (False, True))
    return objection([(each.program.root, each.inputs) for each in problems], value, 1e-6 * abs(value))


@pytest.mark.parametrize("name", KNOWN)
def test_known_values(name):
    expression, values, right = KNOWN[name]
    assert_allclose(evaluate(expression, **values), right, rtol=2e-10)


@pytest.mark.slow
@pytest.mark.parametrize("name", KNOWN)
def test_the_second_evaluation_confirms_them(name):
    assert objection_to(*KNOWN[name]) == ""


@pytest.mark.parametrize("name", ["beside 1", "Fox H", "interleaved poles"])
def test_the_second_evaluation_does_not_use_the_first_contour(monkeypatch, name):
    monkeypatch.setattr(trapezoid, "integrate", None)
    monkeypatch.setattr(in_balls, "value", None)
    expression, values, right = KNOWN[name]
    assert objection_to(expression, values, right) == ""
    assert objection_to(expression, values, right * (1 + 3e-6)).startswith("a second method gives")


def test_within_a_sum_a_fault_of_the_first_contour_is_not_confirmed(monkeypatch):
    honest = trapezoid.integrate

    def faulty(*arguments):
        integrals = honest(*arguments)
        integrals.values[:] *= 1.05
        return integrals

    monkeypatch.setattr(trapezoid, "integrate", faulty)
    total = sp.Sum(meijerg([], [], [k], [], z), (k, 0, 2))
    assert_allclose(wrong := evaluate(total, z=2), 1.05 * 7 * math.exp(-2))
    assert objection_to(total, {"z": 2}, wrong).startswith("a second method gives")


def test_a_curve_through_1():
    x = np.linspace(0.99, 1.03, 40)
    assert_allclose(evaluate(NEAR_ONE, z=x), x * np.log(x) / (x - 1), rtol=5e-11)


def test_36_parameters():
    assert_allclose(evaluate(FORMULAS["optical surface in fog, capacity"][0], snr=1), 0.580936, rtol=1e-6)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0.1, 40), st.floats(0.2, 5), st.floats(-60, 5))
def test_the_generalised_gamma_distribution(shape, scale, log_x):
    distribution = FoxH([(1, 1)], [], [(a, b)], [(0, 1)], sp.exp(b * z)) / gamma(a)
    if (right := sc.gammainc(shape, math.exp(log_x))) > 1e-290:
        assert_allclose(evaluate(distribution, a=shape, b=scale, z=log_x), right, rtol=1e-10)


@pytest.mark.parametrize("function", [FoxH([], [], [(0, HALF)], [], z) / 2, meijerg([], [], [0], [], z**2)], ids=str)
def test_many_digits(function):
    with mpmath.workdps(70):
        assert abs(evaluate(function, z=3, digits=60) / mpmath.exp(-9) - 1) < 1e-60


def test_a_value_below_the_range_of_doubles_has_its_logarithm():
    assert_allclose(evaluate(sp.log(FoxH([], [], [(0, HALF)], [], z) / 2), z=1000), -1e6, rtol=1e-10)


def test_exact_zeros():
    assert evaluate(FoxH([], [(2, 0.3)], [(1, 0.3)], [], z), z=1.001) == 0
    assert evaluate(meijerg([0, 0], [0, 2, 3], [1, 3], [-1, 0, 1], z), z=0.01) == 0
    assert evaluate(FoxH([], [], [(a, 2), (3, 1)], [], z), a=[1, 0], z=0).tolist() == [0, 1]


@pytest.mark.slow
def test_a_far_and_narrow_saddle_is_not_overlooked():
    groups = [-6], [0, 1], [2, 2, 2], [1, 1]
    assert_allclose(evaluate(meijerg(*groups, z), z=9.832e6), -6.15759085372221e42, rtol=1e-10)


@pytest.mark.slow
def test_zeros_that_cancel_all_poles_but_one():
    # mpmath's own value is wrong here. The only residue, at s = −2, is z²/40.
    function = meijerg([], [-1, 1, 3], [0, 2, 2], [-3], z)
    assert_allclose(evaluate(function, z=1e-17), 1e-34 / 40, rtol=5e-11)


def test_aliasing_is_not_taken_for_convergence():
    groups = [-1, 0], [-1.52, 1.4], [], [-2, -2, 0.75]
    assert_allclose(evaluate(meijerg(*groups, z), z=0.01385), float(mpmath.meijerg(groups[:2], groups[2:], 0.01385)))


@pytest.mark.parametrize(
    ("function", "values"),
    [(FoxH([], [], [(0, a)], [], z), {"a": -1}), (FoxH([(a, 1)], [], [(0, 2)], [], z), {"a": 1.5})],
    ids=["a negative scale", "poles of both kinds meet"],
)
def test_what_is_undefined_is_refused(function, values):
    with pytest.raises(BadInput, match="no value"):
        evaluate(function, z=2, **values)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "count"), [(mellin_barnes.meijer_g, 50), (mellin_barnes.fox_h, 10), (mellin_barnes.fox_h_identity, 6)]
)
@pytest.mark.filterwarnings("ignore:.*too small")
def test_random_parameters(family, count):
    # At the other arguments mpmath can take many seconds to fail.
    cases = [case for case in map(family, range(count)) if 0.15 < abs(math.log(abs(case.z))) < 7]
    assert len(cases) > count / 2
    for case in cases:
        with mpmath.workdps(20):
            right = case.reference()
        digits = 12 if abs(right) > 1e300 else None
        assert error_of(evaluate(case.function, z=case.z, digits=digits), right) < 1e-10, case


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in FORMULAS if name not in SLOW_FORMULAS])
def test_a_formula_is_confirmed_and_refuted_if_it_is_5_percent_off(name):
    formula, sampler = FORMULAS[name]
    claims = (Claim("fading", factor * formula, sampler, [{"snr": 1}], tolerance=0.02) for factor in (1, 1.05))
    assert [check(claim).verdict for claim in claims] == ["confirmed", "refuted"]


@pytest.mark.slow
@pytest.mark.parametrize("name", SLOW_FORMULAS)
def test_a_double_series_and_a_double_integral(name):
    formula, sampler = FORMULAS[name]
    assert check(Claim("fading", formula, sampler, [{"snr": 1}], tolerance=0.02)).verdict == "confirmed"


@pytest.mark.slow
def test_a_bivariate_function_over_real_variables():
    u, v = (I * each - sp.Rational(1, 3) for each in (s, t))
    integral = Integral(gamma(-u) * gamma(-v) * gamma(2 + u + v) * 2**u * z**v, (s, -oo, oo), (t, -oo, oo))
    assert_allclose(evaluate(integral / (2 * pi) ** 2, z=3), (1 + 2 + 3) ** -2, rtol=5e-11)
