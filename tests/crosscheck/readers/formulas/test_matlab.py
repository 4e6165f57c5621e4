import math

import pytest
import sympy as sp

from crosscheck.judging.experiment import value_at
from crosscheck.readers.formulas.parser import parse_formula
from crosscheck.scheme.user_formula.slips import SYMBOLS
from numeric import BadInput

POINT = {"x": 0.7, "a": 2.5, "n": 6}
# As GNU Octave 7.3 gives them, with its communications, signal and symbolic packages.
FROM_OCTAVE = {
    "qfunc(x)": 0.241963652223,
    "qfuncinv(x/4)": 0.934589291073,
    "marcumq(x,a)": 0.0797284965599,
    "marcumq(x,a,3)": 0.449023478467,
    "gammainc(x,a)": 0.0756867271983,
    "gammainc(x,a,'upper')": 0.924313272802,
    "gammainc(x,a,'scaledlower')": 1.23554046032,
    "gammainc(x,a,'scaledupper')": 15.0888602115,
    "expint(x)": 0.373768843234,
    "nchoosek(n,3)": 20,
    "besselk(a,x)": 8.4863415928,
    "besselk(a,x,1)": 17.089393359,
    "besseli(a,x,1)": 0.0112131970998,
    "besselj(a,x)": 0.0210539688663,
    "bessely(a,x)": -6.36926548604,
    "betainc(x,a,n)": 0.993149643765,
    "betainc(x,a,n,'upper')": 0.00685035623505,
    "beta(a,x)": 0.711873743279,
    "psi(x)": -1.2200235537,
    "psi(2,x)": -6.43499287419,
    "erfcx(a)": 0.210806364061,
    "gammaln(a)": 0.284682870473,
    "sinc(x)": 0.367883010572,
    "db2pow(a)": 1.77827941004,
    "pow2db(a)": 3.97940008672,
    "sinint(x)": 0.681222239117,
    "cosint(x)": 0.100514707009,
    "log1p(x)./expm1(a)": 0.0474516912709,
    "acot(x)+ceil(a).*factorial(n)": 2160.96007036,
    "x.^a.^n": 0.00474756150994,
    "-x.^2": -0.49,
    "2.^-x": 0.615572206672,
    "1./x.*a": 3.57142857143,
    "10.^(a./10)": 1.77827941004,
    "integral(@(t) exp(-t.^2).*t.^a, x, Inf)": 0.399048935482,
    "hypergeom([1 2], a, x)": 2.49188783967,
    "hypergeom([a -1 1], [n, 2], -x)": 1.14583333333,
    "hypergeom([], a, x)": 1.30949905777,
    "expint(3, x)": 0.166061162161,
    "igamma(a, x)": 1.22872696487,
    "pochhammer(a, n)": 10557.421875,
    "lambertw(-1, -x/4)": -2.75717642768,
    "symsum(x^k/factorial(k), k, 0, n)": 2.01373481806,
    "symsum(x^k/k, k, [1 Inf])": 1.20397280433,
    "symprod(1+x/k, k, 1, n)": 4.2337911375,
    "int(t*exp(-a*t), t, 0, Inf)": 0.16,
    "int(sin(t), t, [0 x])": 0.235157812716,
}
# From the identities and examples in MATLAB's documentation of meijerG.
FROM_THE_MANUAL = {
    "meijerG([], [], 0, [], x)": math.exp(-0.7),
    "meijerG(2, [], [], [], n/2)": 3 * math.exp(-1 / 3),
    "meijerG(1.2, 3, 5, 7, n + 3)": 5758.594641637783,
    "meijerG([], [], [1/2 -1/2], [], x) ./ besselk(1, 2*sqrt(x))": 2,
}


def value_of(text, **point):
    return value_at(parse_formula(text, {}, others=True), POINT | point)


@pytest.mark.parametrize(("text", "right"), (FROM_OCTAVE | FROM_THE_MANUAL).items())
def test_a_formula_means_what_it_does_in_matlab(text, right):
    assert value_of(text) == pytest.approx(right, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("hypergeom([a -x], n, x)", "hypergeom([a, -x], n, x)"),
        ("hypergeom([a - x], n, x)", "hypergeom(a - x, n, x)"),
        ("hypergeom([a (x + 1) 2*x], [n n], x)", "hypergeom([a, x + 1, 2*x], [n, n], x)"),
        ("hypergeom([(a -x)], n, x)", "hypergeom(a - x, n, x)"),
        ("foxH([], [], [], [], a, 1/2, [], [], x)", "2 * x^(2*a) * exp(-x^2)"),
        ("foxH([1 1], [1; 1], [], [], 1, 1, 0, 1, x)", "log(1 + x)"),
        ("foxH([1 1; 1, 1], [], [1 1], [0 1], 2)", "log(3)"),
        ("1 - (1 - qfunc(sqrt(20*x)))^1024", "-expm1(1024 * log1p(-qfunc(sqrt(20*x))))"),
        ("(2*x)^999 / (2*x)^1000", "1/(2*x)"),
        ("(x - 1.7)^100001", "-1"),
        ("x + ...\n a;", "x + a"),
        ("symsum(k^2, k, [0; 10])", "385"),
        ("x * symsum(x, x, 1, 3)", "6 * x"),
        ("symsum(symsum(j*k, j, 1, k), k, 1, n) + 0*x", "266"),
        ("gamma(gamma) * beta (1 + x)", "2 * 5 * 1.7"),
        ("γ + Ω_1", "7"),
    ],
)
def test_spellings_that_agree(text, same):
    assert value_of(text, gamma=3, beta=5, Omega_1=4) == pytest.approx(value_of(same), rel=1e-12)


def test_simple_constants_stay_exact_where_terms_cancel():
    assert value_of("sqrt(2 + x) - sqrt(2)", x=1e-30) == pytest.approx(1e-30 / math.sqrt(8), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("text", "right"),
    [("2^3^2", 512), ("2.^3.^2", 512), ("K^2^3", 256), ("2^-K^2", 1 / 16), ("beta (K - 1)", 3), ("2./K", 1)],
)
def test_released_formulas_keep_their_meaning(text, right):
    assert value_at(parse_formula(text, SYMBOLS), {"K": 2, "beta": 3}) == pytest.approx(right, rel=1e-12)


def test_a_summation_index_hides_the_papers_symbol():
    expression = parse_formula("K * symsum(c, c, 1, K)", SYMBOLS)
    assert value_at(expression, {"K": 4}) == 40
    assert expression.has(sp.Sum)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("qfunc(x)^2^3", "ambiguous"),
        ("x.^-a.^2", "ambiguous"),
        ("int(x^2, 0, 1)", "needs its variable"),
        ("symsum(k, k)", "both limits"),
        ("symsum(1/k, k, 1, Inf)", "diverges"),
        ("gammainc(x, a, 'uper')", "did you mean 'upper'"),
        ("hypergeom([1, 2], x)", "takes 2 vectors"),
        ("marcumqq(a, x)", "did you mean 'marcumq'"),
        ("meijerG([1], [], [0], [], x)", "no real value"),
        ("foxH([], [], [0 1], x)", "9 or 5 arguments, not 4"),
        ("foxH([], [], [0 1 0 1], [], x)", "a parameter and its scale"),
        ("foxH([], [], [], [], [0 0], 1, [], [], x)", "bm and Bm of foxH have different lengths"),
        ("foxH([], [], [0 -1], [], x)", "positive scale"),
        ("x'", "cannot have"),
        ("system('ls')", "before"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        value_of(text)


EXACT = {
    "floor(log2(8))": 3,
    "floor(log10(100))": 2,
    "floor(log10(1e15))": 15,
    "ceil(log10(0.001))": -3,
    "floor(log(243)/log(3))": 5,
    "floor(log2(sqrt(4096)))": 6,
    "floor(pow2db(1000)) + ceil(db2pow(20))": 130,
    "floor(0.3/0.1) + floor(0.29*100)": 32,
    "floor(1000^(1/3))": 10,
    "floor(sqrt(3)^2)": 3,
    "ceil(exp(log(10)))": 10,
    "floor(factorial(25)/factorial(24))": 25,
    "floor(2*sin(pi/6)) + sin(pi)": 1,
    "floor(log2(9)) + ceil(erf(1))": 4,
    "symsum(k, k, 1, log2(8))": 6,
    "(-x)^nchoosek(2, 1)": 0.49,
    "1 - (1 - 1e-12)^100": -math.expm1(100 * math.log1p(-1e-12)),
    "1 - (1 - 1e-20)^1e6": 1e-14,
    "(1 + 1e-20 - 1) * x": 7e-21,
    "1 - erf(10)": math.erfc(10),
    "1 - int(exp(-t), t, 0, 30)": math.exp(-30),
    "1.0000001^1e7": math.exp(1e7 * math.log1p(1e-7)),
    "(1.23456789*x)^0.123456789": (1.23456789 * 0.7) ** 0.123456789,
    "betainc(0.123, 1, 1)": 0.123,
}


@pytest.mark.parametrize(("text", "right"), EXACT.items())
def test_constants_are_never_rounded(text, right):
    assert value_of(text) == pytest.approx(right, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("text", "M", "right"),
    [("floor(log2(M))", 8, 3), ("ceil(log10(M))", 1000, 3), ("floor(log(M)/log(3))", 243, 5)],
)
def test_a_whole_logarithm_of_a_symbol_is_not_rounded(text, M, right):
    assert value_of(text, M=M) == right


def test_a_decimal_is_shown_as_it_was_typed():
    assert sp.sstr(parse_formula("0.332*x^0.123", {}, others=True), full_prec=False) == "0.332*x**0.123"


@pytest.mark.parametrize(
    "text",
    [
        "hypergeom([-2 3], -2, z)",
        "hypergeom([-2 3], -2, 0.4)",
        "hypergeom([3 -n], -n, z)",
        "hypergeom([-n 3], c, z)",
        "hypergeom([-2 3 0.123], [0.123 -2], z)",
        "hypergeom([-2 3], -2, z*erf(1)/erf(x))",
        "symsum(hypergeom([-k 3], -k, z), k, 2, n)",
    ],
)
def test_equal_parameters_still_end_a_hypergeometric_series(text):
    assert value_of(text, z=0.4, n=2, c=-2, x=1) == pytest.approx(1 + 3 * 0.4 + 6 * 0.4**2, rel=1e-10)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("γ(1+x)", r"γ\*\(1\+x\) for the product .* Γ\(1\+x\) for the gamma function"),
        ("1/(1 + snr(k))", r"entry of a vector.* snr\*\(k\) for the product"),
        ("snr(3)", "entry of a vector"),
        ("Q(x)", "unknown function"),
    ],
)
def test_a_bracket_that_has_two_readings_is_refused_with_both(text, readings):
    with pytest.raises(BadInput, match=readings):
        value_of(text)


def test_a_bracket_that_has_one_reading_keeps_it():
    assert value_of("Γ(n - 1) + gamma(n - 2) + a(n - 2) + a (n)") == 24 + 6 + 10 + 15
