"""Each test breaks one part of the first evaluation, under a true formula."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp

from crosscheck import Claim, Conditional, Counted, Exact, check
from crosscheck.judging.compare import Options, compare
from numeric import evaluation
from numeric.expressions import rewrites, rules
from numeric.expressions.arithmetic import kernels
from numeric.expressions.arithmetic.arb_functions import ARB

g, t, x = sp.symbols("g t x", positive=True)
k = sp.Symbol("k", integer=True)
BELOW_G = {
    "integral": sp.Integral(sp.exp(-t), (t, 0, g)),
    "sum": sp.exp(-g) * sp.Sum(g**k / sp.factorial(k), (k, 1, sp.oo)),
}


@pytest.fixture(autouse=True)
def _fresh_programs():
    yield
    evaluation._program.cache_clear()


def lose_a_tenth(monkeypatch, op):
    rule = rules._RULES[op]
    monkeypatch.setitem(rules._RULES, op, lambda scope, node: rule(scope, node) * scope.kind.exact(0.9))


def below_g(rng, size, g):
    return rng.exponential(size=size) < g


def assert_left_open(result, right):
    assert result.verdict == "inconclusive"
    assert f"a second method gives {right}" in result.reason


@pytest.mark.parametrize("op", BELOW_G)
@pytest.mark.parametrize(
    "sampler", [below_g, lambda rng, size, g: Exact(1 - np.exp(-g)), lambda rng, size, g: Counted(632_121, 10**6)]
)
def test_a_faulty_integral_or_series_refutes_nothing(monkeypatch, op, sampler):
    lose_a_tenth(monkeypatch, op)
    assert_left_open(check(Claim("true", BELOW_G[op], sampler, [{"g": 1}])), 0.63212056)


@pytest.mark.parametrize("op", BELOW_G)
def test_a_false_formula_is_still_refuted(op):
    assert check(Claim("false", 0.9 * BELOW_G[op], below_g, [{"g": 1}])).verdict == "refuted"


def test_a_faulty_rewrite_refutes_nothing(monkeypatch):
    monkeypatch.setitem(rewrites._COMPLEMENTS, "erf", "erf")
    claim = Claim("true", 1 - sp.erf(g), lambda rng, size, g: abs(rng.normal(0, 0.5**0.5, size)) > g, [{"g": 1}])
    assert_left_open(check(claim), 0.15729921)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "right"), [(sp.erfc(g), 0.15729921), (sp.Integral(sp.erfc(g * t), (t, 0, sp.oo)), 0.56418958)]
)
def test_a_faulty_library_in_doubles_refutes_nothing(monkeypatch, formula, right):
    kernel = kernels.KERNELS["erfc", None]
    faulty = replace(kernel, function=lambda z: 0.9 * kernel.function(z))
    monkeypatch.setitem(kernels.KERNELS, ("erfc", None), faulty)
    assert_left_open(check(Claim("true", formula, lambda rng, size, g: Exact(right), [{"g": 1}])), right)


def test_a_faulty_library_at_high_precision_refutes_nothing(monkeypatch):
    right = ARB["besselk"]
    monkeypatch.setitem(ARB, "besselk", lambda order, z: right(order, z) * (1 - z * z))
    claim = Claim("true", 1 - g * sp.besselk(1, g), lambda rng, size, g: Exact(1.0669599e-17), [{"g": 1e-9}])
    assert_left_open(check(claim), 1.0669599e-17)


def test_a_distribution_and_a_conditional_mean_are_witnessed_too(monkeypatch):
    def given_x(rng, size):
        x = rng.exponential(size=size)
        return Conditional((rng.exponential(size=size) < x).astype(float), {"x": x})

    formula = BELOW_G["integral"].subs(g, x)
    lose_a_tenth(monkeypatch, "integral")
    for claim in (
        Claim("law", formula, lambda rng, size: rng.exponential(size=size), [{}], kind="distribution", along="x"),
        Claim("mean", formula, given_x, [{}], rarest=1e-2, tolerance=0.05),
    ):
        assert_left_open(check(claim), "")


def test_an_asymptote_is_witnessed_too(monkeypatch):
    points = [{"g": each} for each in (10, 100, 1000)]
    claim = Claim("true", BELOW_G["integral"], lambda rng, size, g: Exact(1.0), points, kind="asymptote", along="g")
    lose_a_tenth(monkeypatch, "integral")
    assert_left_open(check(claim), 0.9999546)


@pytest.mark.parametrize("count", [3, 500])
def test_the_rows_of_a_table_are_witnessed_too(monkeypatch, tmp_path, count):
    rows = [f"{each},{round(-1e6 * np.expm1(-each))},1e6" for each in np.linspace(1, 2, count)]
    (path := tmp_path / "data.csv").write_text("\n".join(["g,events,trials", *rows]))
    monkeypatch.setattr("crosscheck.judging.rows._MOST_WITNESSED", 5)
    text = "integral(@(t) exp(-t), 0, g)"
    assert set(compare(f"0.9*{text}", path, Options()).rows.verdict) == {"refuted"}
    lose_a_tenth(monkeypatch, "integral")
    compared = compare(text, path, Options())
    assert set(compared.rows.verdict) == {"inconclusive"}
    assert_left_open(compared.result, 0.63212056)
