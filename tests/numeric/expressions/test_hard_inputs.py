"""Inputs on which a library, a grid or a conversion gives a wrong number. Each stands for its kind."""

from dataclasses import replace

import mpmath
import pytest
import sympy as sp
from numpy.testing import assert_allclose
from sympy import Integral, Product, Rational, Sum, cos, exp, log, oo, pi, sqrt

from numeric import BadInput, evaluate
from numeric.evaluation import prepared
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL
from numeric.expressions.independent.value import objection

a, n, x = sp.symbols("a n x")
g, u = sp.symbols("g u", positive=True)
k = sp.Symbol("k", integer=True)
ratio = Rational(9, 10)


def e1(place):
    return sp.expint(1, place)


def fading(index):
    return 1 + (2 + cos(index)) / 2**index


CASES = {
    "a subclass of Integral": (Integral(exp(-u) / (2 + u), (u, 0, 1)).doit(), {}, exp(2) * (e1(2) - e1(3))),
    "the same with a symbol": (Integral(exp(-u) / (g + u), (u, 0, 1)).doit(), {"g": 2}, exp(2) * (e1(2) - e1(3))),
    "windows made by a wave": (
        Integral(sp.Piecewise((1, g * cos(x) ** 2 < 1), (0, True)), (x, 0, 2 * pi)) / (2 * pi),
        {"g": 1000},
        2 * sp.asin(1 / sqrt(1000)) / pi,
    ),
    "peaks made by a wave": (
        Integral(exp(-g * cos(5 * x) ** 2), (x, 0, 2 * pi)),
        {"g": 1e4},
        2 * pi * exp(-5000) * sp.besseli(0, 5000),
    ),
    "gaps in a series": (Sum(sp.KroneckerDelta(sp.Mod(k, 4), 3) * 0.9**k, (k, 0, oo)), {}, ratio**3 / (1 - ratio**4)),
    "gaps whose ends lie on a step": (
        Sum(
            (x**k / sp.factorial(k) - x ** (k + 5) / sp.factorial(k + 5))
            * (sp.floor((k - 1) / 5) - sp.floor((k - 2) / 5)),
            (k, 0, oo),
        ),
        {"x": 10.5},
        10.5,
    ),
    "an upper beta tail": (sp.betainc_regularized(2, 50, x, 1), {"x": 0.9}, (1 - ratio) ** 50 * (1 + 50 * ratio)),
    "a tiny Lerch function": (
        sp.lerchphi(x, 30, 200),
        {"x": 0.5},
        sum(Rational(1, 2**j * (200 + j) ** 30) for j in range(80)),
    ),
    "a polar number": (sp.integrate(exp(-u) / u, (u, g, oo)), {"g": 2}, e1(2)),
    "Laguerre of a negative degree": (sp.laguerre(n, x), {"n": -2, "x": 0.5}, 3 * exp(sp.S.Half) / 2),
    "Gegenbauer at a = 0": (sp.gegenbauer(n, a, x), {"n": 0, "a": 0, "x": 0.3}, 1),
    "Gegenbauer at a = -2": (sp.gegenbauer(n, a, x), {"n": 2, "a": -2, "x": 0.3}, Rational(236, 100)),
    "a series that ends before its pole": (sp.hyper([n, 3], [a], x), {"n": -2, "a": -2, "x": 0.4}, Rational(316, 100)),
    "the floor of a binary logarithm": (sp.floor(log(x, 2)), {"x": 8}, 3),
    "the floor of a decimal logarithm": (sp.floor(log(x, 10)), {"x": 100}, 2),
    "a fraction that rounds to 1": (x - 1, {"x": 1 + Rational(1, 10**20)}, Rational(1, 10**20)),
    "a fraction below every double": (log(x), {"x": Rational(1, 10**400)}, -400 * log(10)),
    "an integer above every double": (log(x), {"x": 10**400}, 400 * log(10)),
    "a subnormal number": (log(x), {"x": 1e-320}, -320 * log(10)),
    "Bernoulli at a large argument": (sp.bernoulli(n, x), {"n": 2, "x": 1e4}, 10**8 - 10**4 + Rational(1, 6)),
    "Euler at a large argument": (sp.euler(n, x), {"n": 2, "x": 1e4}, 10**8 - 10**4),
    "waves that end in rounding": (Product(fading(k) / fading(k + 1), (k, 0, oo)), {}, 4),
    "a divergent upper gamma function": (1 + 1 / sp.uppergamma(a, x), {"a": -5.5, "x": 0}, 1),
    "a divergent exponential integral": (1 + 1 / sp.expint(a, x), {"a": 0.5, "x": 0}, 1),
    "Meijer G at 0": (sp.meijerg([[], [1]], [[a, 0], []], x), {"a": 5, "x": 0}, 24),
    "the reciprocal of a pole": (1 + 1 / sp.beta(a, x), {"a": 2.5, "x": 0}, 1),
}


@pytest.mark.parametrize("name", CASES)
def test_ten_digits(name):
    expression, point, right = CASES[name]
    assert_allclose(evaluate(expression, **point), complex(sp.N(right, 20)), rtol=5e-11)


@pytest.mark.parametrize(
    ("expression", "point", "cause"),
    [
        (sp.gamma(x), {"x": -1}, "pole"),
        (sp.gamma(-1), {}, "undefined"),
        (sp.beta(a, x), {"a": 2.5, "x": 0}, "pole"),
        (sp.beta(a, x), {"a": 0.888, "x": -4.59e59}, "no value"),
        (sp.lowergamma(a, x), {"a": 0, "x": 1.5}, "no value"),
        (sp.betainc_regularized(a, 11.2, x, 1), {"a": 0, "x": 0.28}, "no value"),
        (sp.zeta(2, x), {"x": 0.5 - 1e12}, "limit of work"),
        (sp.meijerg([[], [1]], [[a, 0], []], x), {"a": -0.5, "x": 0}, "no value"),
        (sp.zeta(a, x), {"a": -1.5, "x": -36}, "no value"),
        (sp.arg(x), {"x": 0}, "angle of 0"),
        (sp.atan2(a, x), {"a": 0, "x": 0}, "angle of 0"),
        (Sum(sp.KroneckerDelta(sp.Mod(k, 4), 3) / (k + 1) ** 2, (k, 0, oo)), {}, "too slowly"),
    ],
    ids=str,
)
def test_what_has_no_value_gets_its_cause(expression, point, cause):
    with pytest.raises(BadInput, match=cause):
        evaluate(expression, **point)


@pytest.mark.parametrize(
    ("expression", "place", "digits", "right"),
    [
        (Integral(exp(-x * u), (u, 0, oo)), "2", 200, lambda x: 1 / x),
        (sp.sech(x), "1.59e128", 12, mpmath.sech),
        (sqrt(1 + x**2) - 1, "1e-300", 12, lambda x: x**2 / 2),
        (sp.lowergamma(x + 263, x), "385", 30, lambda x: mpmath.gammainc(648, 0, x)),
    ],
    ids=["an integral", "far below every double", "cancelling below every double", "a large whole order"],
)
def test_as_many_digits_as_asked(expression, place, digits, right):
    value = evaluate(expression, x=float(place), digits=digits)
    with mpmath.workdps(400):
        assert abs(value / right(mpmath.mpf(place)) - 1) < mpmath.mpf(10) ** -digits


def test_a_zero_that_mpmath_gives_by_convention_is_not_believed(monkeypatch):
    x = sp.Symbol("x")
    honest = SPECIAL["catalan"]

    def zero_at_two(mp, *arguments):
        return mp.zero if arguments[-1] == 2 else honest.function(mp, *arguments)

    monkeypatch.setitem(SPECIAL, "catalan", replace(honest, function=zero_at_two))
    with pytest.raises(BadInput, match="exactly 0"):
        evaluate(sp.catalan(x), x=2)


def test_zeros_that_are_known_to_be_exact_are_given():
    n, m = sp.symbols("n m")
    assert evaluate(sp.zeta(n), n=-1070) == 0
    assert evaluate(sp.Ynm(n, m, 1, 1), n=1, m=6) == 0


@pytest.mark.parametrize(("order", "place"), [(1024, 1000), (5000, 4000), (300.5, 12), (51, 0.01)])
def test_an_exponential_integral_of_large_order(order, place):
    n, x = sp.symbols("n x")
    right = mpmath.quad(lambda t: mpmath.exp(-place * t) * (1 + t) ** -order, [0, 1e-3, 1e-2, 0.1, 1, mpmath.inf])
    for form in (sp.expint(n, x), x ** (n - 1) * sp.uppergamma(1 - n, x, evaluate=False)):
        problem = prepared(sp.exp(x) * form, {"n": order, "x": place})
        assert abs(problem.in_doubles().values / right - 1) < 5e-11
        assert objection([(problem.program.root, problem.inputs)], float(right), 1e-9 * float(right)) == ""


@pytest.mark.slow
def test_the_error_rate_of_lora_whose_4095_terms_cancel():
    k, snr = sp.symbols("k snr")
    errors = sp.Sum((-1) ** (k + 1) * sp.binomial(4095, k) / (k + 1) * sp.exp(-k * snr / (k + 1)), (k, 1, 4095))

    def density(r):
        return 2 * r * mpmath.exp(-r * r - 20) * mpmath.besseli(0, 2 * r * mpmath.sqrt(20))

    with mpmath.workdps(20):
        right = mpmath.quad(lambda r: density(r) * (1 - (1 - mpmath.exp(-r * r)) ** 4095), mpmath.linspace(0, 8, 17))
    assert abs(evaluate(errors, snr=20) / right - 1) < 5e-11


def test_the_lower_gamma_function_at_the_median_of_a_large_order():
    a = sp.Symbol("a")
    # Ramanujan's expansion.
    right = 0.5 + (1 / 3 + 1 / 540e6) / mpmath.sqrt(2e6 * mpmath.pi)
    assert abs(evaluate(sp.lowergamma(a, a) / sp.gamma(a), a=1e6) / right - 1) < 5e-11


@pytest.mark.parametrize(
    "function",
    [sp.zeta(sp.S.Half + sp.I * 10**13 * sp.Symbol("x")), sp.meijerg([], [2, 2, 2], [0, 0, 0], [], sp.Symbol("x"))],
    ids=["Riemann-Siegel", "series acceleration"],
)
@pytest.mark.slow
def test_long_loops_of_mpmath_count_as_work(monkeypatch, function):
    monkeypatch.setattr("numeric.expressions.work.LIMIT", 1e7)
    with pytest.raises(BadInput, match="limit of work"):
        evaluate(function, x=1)
