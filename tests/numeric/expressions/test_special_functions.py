"""Each function means what SymPy means by it."""

import pytest
import sympy as sp
from numpy.testing import assert_allclose

from numeric import evaluate
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL

x = sp.Symbol("x")
third = sp.Rational(1, 3)
LEADING = {
    **dict.fromkeys(["besselj", "bessely", "besseli", "besselk", "hankel1", "hankel2", "expint", "beta"], (third,)),
    **dict.fromkeys(["lowergamma", "uppergamma", "atan2", "elliptic_f", "elliptic_pi", "binomial"], (third,)),
    **dict.fromkeys(["RisingFactorial", "FallingFactorial"], (7 * third,)),
    **dict.fromkeys(["polygamma", "polylog", "jn", "yn", "hn1", "hn2", "bernoulli", "euler", "bell"], (3,)),
    **dict.fromkeys(["legendre", "hermite", "hermite_prob", "laguerre", "chebyshevt", "chebyshevu"], (3,)),
    **dict.fromkeys(["gegenbauer", "assoc_laguerre", "assoc_legendre"], (3, 1)),
    **dict.fromkeys(["betainc", "betainc_regularized"], (2, 3, 0)),
    **{"jacobi": (3, 1, 2), "Ynm": (2, 1, third), "lerchphi": (third, 2), "appellf1": (1, third, third, 2, third / 2)},
}
AT_A_COUNT = {"factorial2", "subfactorial", "primepi", "stieltjes"}
REWRITTEN = {"erfcinv", "riemann_xi"}
WITHIN_ONE = {"erfinv", "erfcinv", "appellf1"}


@pytest.mark.parametrize("name", sorted(SPECIAL.keys() - {"hyper", "meijerg", "foxh", "marcum_q", "marcum_p"}))
def test_a_function_is_sympys(name):
    function = getattr(sp, name, None) or getattr(sp.codegen.cfunctions, name, None) or getattr(sp.functions, name)
    places = [3] if name in AT_A_COUNT else [0.3] if name in WITHIN_ONE else [0.3, -0.7, 2.6]
    for place in places:
        expression = function(*LEADING.get(name, ()), x, **({} if "betainc" in name else {"evaluate": False}))
        right = sp.expand_func(function(*LEADING.get(name, ()), x)).subs(x, sp.Rational(str(place)))
        right = right.rewrite({"erfcinv": sp.erfinv, "riemann_xi": sp.zeta}[name]) if name in REWRITTEN else right
        assert_allclose(evaluate(expression, x=place), complex(right.evalf(20)), rtol=5e-11)


@pytest.mark.parametrize("place", [0.4, 3.0, 60.0])
@pytest.mark.parametrize(
    ("function", "closed_form"),
    [
        (sp.meijerg([[1, 1], []], [[1], [0]], x), sp.log(1 + x)),
        (sp.meijerg([[], []], [[third, -third], []], x), 2 * sp.besselk(2 * third, 2 * sp.sqrt(x))),
        (sp.meijerg([[1], []], [[], []], x), sp.exp(-1 / x)),
        (sp.meijerg([[], [1]], [[0, 0], []], x), sp.E1(x)),
        (sp.meijerg([[], [1]], [[0], []], x), sp.Heaviside(1 - x)),
        (sp.hyper([1, 1], [2], -x), sp.log(1 + x) / x),
        (sp.hyper([1], [2], -x), (1 - sp.exp(-x)) / x),
        (sp.hyper([-2, 1], [], x), 1 - 2 * x + 2 * x**2),
    ],
    ids=str,
)
def test_hypergeometric_functions_have_their_closed_forms(function, closed_form, place):
    assert_allclose(evaluate(function, x=place), float(closed_form.subs(x, place)), rtol=5e-11)
