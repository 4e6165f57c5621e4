"""Values from tables and textbooks, with closed forms worked out in SymPy's exact arithmetic where there is one."""

import pytest
import sympy as sp
from numpy.testing import assert_allclose
from sympy import Integral, Product, Rational, Sum, exp, factorial, gamma, log, oo, pi, sqrt

from numeric import BadInput, evaluate

a, g, m, n, t, u, x, L, T, alpha = sp.symbols("a g m n t u x L T alpha")
j, k = sp.symbols("j k", integer=True)
weights = sp.IndexedBase("w")


def P(shape, place):
    return sp.lowergamma(shape, place) / gamma(shape)


def normal(mean, deviation):
    return exp(-((t - mean) ** 2) / (2 * deviation**2)) / (deviation * sqrt(2 * pi))


COVERAGE = 1 / (1 + 2 * T / (alpha - 2) * sp.hyper([1, 1 - 2 / alpha], [2 - 2 / alpha], -T))
TEXTBOOK = {
    "a squared incomplete gamma": (P(m, x) ** 2, {"m": 4, "x": 3}, 0.1244453403),
    "a squared upper gamma": (sp.uppergamma(m, x) ** 2, {"m": 2, "x": 1}, 4 / sp.E**2),
    "the inverse of a beta": (1 / sp.betainc(2, 3, 0, x), {"x": 0.5}, Rational(192, 11)),
    "twice a harmonic number": (2 * sp.harmonic(n), {"n": 4}, 4.166666667),
    "an alternating sum": (Sum((-1) ** (k + 1) * sp.binomial(64, k) / k, (k, 1, 64)), {}, 4.743890904),
    "a Poisson tail": (1 - exp(-x) * Sum(x**j / factorial(j), (j, 0, 7)), {"x": 0.01}, 2.458211781e-21),
    "gammas that overflow": (gamma(L - 1) / gamma(L), {"L": 172}, Rational(1, 171)),
    "both gammas overflow": (gamma(L + sp.S.Half) / gamma(L), {"L": 256}, 15.99218941),
    "a far peak": (Integral(t * normal(116, 3.81), (t, 0, oo)), {}, 116),
    "a wide density": (Integral(log(1 + t) * exp(-t / g) / g, (t, 0, oo)), {"g": 1e6}, 13.23830913),
    "a narrow density": (Integral(t * exp(-t / g) / g, (t, 0, oo)), {"g": 1e-9}, 1e-9),
    "a symbol e": (sp.Symbol("e") * sp.E, {"e": 2}, 5.436563657),
    "a symbol pi": (sp.Symbol("pi") * pi, {"pi": 2}, 2 * pi),
    "a symbol gamma": (P(m, sp.Symbol("gamma")), {"m": 3, "gamma": 2}, 0.3233235838),
    "symbols exp and sqrt": (exp(sp.Symbol("exp")) * sqrt(sp.Symbol("sqrt")), {"exp": 1, "sqrt": 4}, 2 * sp.E),
    "a sum up to a symbol": (exp(-x) * Sum(x**k / factorial(k), (k, 0, L - 1)), {"x": 2, "L": 4}, 0.8571234605),
    "a series that starts tiny": (Sum(exp(-a) * a**k / factorial(k + 1), (k, 0, oo)), {"a": 50}, 0.02),
    "E1 at a low SNR": (exp(1 / g) * sp.E1(1 / g), {"g": 1e-3}, 9.99001994e-4),
    "coverage": (COVERAGE, {"T": 1, "alpha": 3}, 0.3743498904),
    "Meijer G": (sp.meijerg([[1], []], [[1, 1], [0]], x), {"x": 0.5}, 0.5556574764),
    "a product": (Product(1 - x / k, (k, 2, L)), {"x": 1, "L": 50}, Rational(1, 50)),
    "a derivative": (sp.Derivative(1 / (1 + x), (x, L)), {"x": 1, "L": 3}, Rational(-6, 16)),
    "erfcinv": (sp.erfcinv(x), {"x": float(sp.erfc(20).evalf(20))}, 20),
    "SymPy's Marcum Q": (sp.marcumq(1, a, x), {"a": 3, "x": 3}, (1 + exp(-9) * sp.besseli(0, 9)) / 2),
    "entries": (Sum(weights[k] ** 2, (k, 0, 2)), {"w": [1, 2, 3]}, 14),
    "a huge integer": (x * log(factorial(25)), {"x": 2}, 2 * log(factorial(25))),
    "SymPy's numbers": (x * a * g, {"x": Rational(1, 3), "a": sp.Float(1.5), "g": pi}, pi / 2),
}
HARD = {
    "a slow series": (Sum(1 / k**a, (k, 1, oo)), {"a": 1.1}, sp.zeta(Rational(11, 10))),
    "a slow alternating series": (Sum((-1) ** k / sqrt(k), (k, 1, oo)), {}, (sqrt(2) - 1) * sp.zeta(sp.S.Half)),
    "a Fourier series": (Sum(sp.sin(k * x) / k, (k, 1, oo)), {"x": 1}, (pi - 1) / 2),
    "a series with a far peak": (Sum(k * exp(-a) * a**k / factorial(k), (k, 0, oo)), {"a": 20_000}, 20_000),
    "a series that cancels": (Sum((-x) ** k / factorial(k), (k, 0, oo)), {"x": 60}, exp(-60)),
    "a series both ways": (Sum(exp(-pi * k**2), (k, -oo, oo)), {}, pi ** Rational(1, 4) / gamma(Rational(3, 4))),
    "nested series": (Sum(x**k * a**j, (j, 0, k), (k, 0, oo)), {"x": 0.5, "a": 0.5}, Rational(8, 3)),
    "an empty sum": (1 + Sum(k, (k, 1, L)), {"L": 0}, 1),
    "Wallis": (Product(4 * k**2 / (4 * k**2 - 1), (k, 1, oo)), {}, pi / 2),
    "a singular end": (Integral(t**-0.9, (t, 0, 1)), {}, 10),
    "a singularity inside": (Integral(log(sp.Abs(t - x)), (t, 0, 1)), {"x": 0.5}, -1 - log(2)),
    "a heavy tail": (Integral((1 + t) ** -1.05, (t, 0, oo)), {}, 20),
    "a needle": (Integral(normal(a, g), (t, -oo, oo)), {"a": 1e6, "g": 0.01}, 1),
    "two peaks": (Integral(exp(-t) + normal(5000, 2), (t, 0, oo)), {}, 2),
    "Dirichlet": (Integral(sp.sin(t) / t, (t, 0, oo)), {}, pi / 2),
    "a Bessel wave": (Integral(sp.besselj(0, a * t), (t, 0, oo)), {"a": 2}, 0.5),
    "a jump": (Integral(sp.Piecewise((t, t < x), (0, True)), (t, 0, oo)), {"x": 3}, 4.5),
    "Craig": (Integral(exp(-(x**2) / (2 * sp.sin(t) ** 2)), (t, 0, pi / 2)) / pi, {"x": 30}, sp.erfc(30 / sqrt(2)) / 2),
    "a double integral": (Integral(exp(-t - u), (u, 0, t), (t, 0, oo)), {}, 0.5),
    "reversed limits": (Integral(t, (t, x, 0)), {"x": 2}, -2),
    "a bound name beside a free one": (t * Integral(t, (t, 0, t)), {"t": 2}, 4),
    "the derivative of an integral": (sp.Derivative(Integral(exp(-x * t), (t, 0, oo)), x), {"x": 2}, -0.25),
    "a case without a value": (sp.Piecewise((log(x), x > 0), (1, True)), {"x": 0}, 1),
    "a determinant": (sp.Determinant(sp.MatrixSymbol("H", 2, 2)), {"H": [[1, 2], [3, 5]]}, -1),
    "a complex value": (sp.erf(sqrt(x)), {"x": -1}, sp.I * sp.erfi(1)),
}


@pytest.mark.parametrize("name", TEXTBOOK | HARD)
def test_ten_digits(name):
    expression, point, right = (TEXTBOOK | HARD)[name]
    # A float is quoted to nine or ten digits, and is only as good as its last.
    assert_allclose(
        evaluate(expression, **point), complex(sp.N(right, 20)), rtol=5e-10 if type(right) is float else 5e-11
    )


@pytest.mark.parametrize(
    ("expression", "point", "cause"),
    [
        (Sum(1 / k, (k, 1, oo)), {}, "diverges"),
        (Sum((-1) ** k, (k, 0, oo)), {}, "diverges"),
        (Sum(factorial(k) * x**k, (k, 0, oo)), {"x": 1e-3}, "diverges"),
        (Product(1 + 1 / k, (k, 1, oo)), {}, "diverges"),
        (Integral(1 / t, (t, 0, 1)), {}, "diverges"),
        (Integral(1 / (t - 1) ** 2, (t, 0, 2)), {}, "diverges"),
        (Integral(sp.sin(t), (t, 0, oo)), {}, "diverges|oscillates"),
        (Sum(1 / k, (k, 1, L)), {"L": 1e12}, "too many terms"),
        (Sum(k, (k, 1, L)), {"L": 2.5}, "whole numbers"),
        (Sum(k, (k, 1, L)), {"L": -3}, "backwards"),
        (Integral(t, t), {"t": 1}, "needs a lower and an upper limit"),
        (sp.Piecewise((1, x > 0)), {"x": -1}, "no case"),
        (sp.sin(x) / x, {"x": 0}, "undefined"),
        (exp(x), {"x": 1000}, "too large for a double"),
        (sp.besseli(x, x), {"x": 1e200}, "limit of work"),
        (sp.polygamma(L, x), {"L": 1e9, "x": 0.5}, "limit of work"),
        (weights[k], {"w": [1, 2], "k": 2}, r"w\[2\] has no value"),
        (sp.Function("f")(x), {"x": 1}, "f is not supported"),
        (sp.Function("exp")(x), {"x": 1}, "not supported"),
    ],
    ids=str,
)
def test_what_has_no_value_gets_its_cause(expression, point, cause):
    with pytest.raises(BadInput, match=cause):
        evaluate(expression, **point)


def test_endless_work_ends(monkeypatch):
    monkeypatch.setattr("numeric.expressions.work.LIMIT", 2e7)
    fourfold = Integral(1 / (1 + t * u * x * a), (t, 0, 1), (u, 0, 1), (x, 0, 1), (a, 0, 1))
    with pytest.raises(BadInput, match="limit of work"):
        evaluate(fourfold)


def test_marcum_q_of_absurd_arguments_is_within_the_limit_of_work(monkeypatch):
    monkeypatch.setattr("numeric.expressions.work.LIMIT", 2e8)
    with pytest.raises(BadInput, match="limit of work"):
        evaluate(sp.marcumq(1, sp.marcumq(1, x, 1e200), x), x=3)


def test_a_sum_at_no_points_inside_an_integral():
    # The reference is scipy.integrate.quad's.
    energy = Sum(sp.besselj(0, t * (j - k)) ** 2, (j, 0, 7), (k, 0, 7))
    assert_allclose(evaluate(Integral(energy, (t, 0, 2))), 50.7369623317059, rtol=1e-10)
