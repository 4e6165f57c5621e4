"""The interval bounds on a subinterval hold every value in it."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.codegen.cfunctions import expm1, log1p

from numeric.expressions import work
from numeric.expressions.arithmetic import intervals
from numeric.expressions.arithmetic.ball_array import BallArray
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.arithmetic.interval_functions import RANGES
from numeric.expressions.calculus.enclosures import Constants, Enclosure
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Scope
from numeric.expressions.translation import translate

t, j = sp.symbols("t j")
half = sp.S.Half
OF_ONE = "exp log sin cos tan cot sec csc sinc sinh cosh sech csch tanh coth atan asin acos asinh atanh erf erfc"
FORMS = {
    **{name: getattr(sp, name) for name in f"{OF_ONE} floor ceiling sign gamma factorial Ei".split()},
    "abs": sp.Abs,
    "expm1": expm1,
    "log1p": log1p,
    "log_to_base": lambda x: sp.log(x, 2),
    "power": lambda x: x**3,
    "even power": lambda x: x**-2,
    "root": lambda x: x ** sp.Rational(1, 3),
    "exponent": lambda x: sp.Rational(9, 10) ** x,
    "own power": lambda x: sp.Abs(x) ** x,
    "lowergamma": lambda x: sp.lowergamma(sp.Rational(7, 3), x),
    "uppergamma": lambda x: sp.uppergamma(sp.Rational(7, 3), x),
    "expint": lambda x: sp.expint(2, x),
    "besselk": lambda x: sp.besselk(1, x),
    "besseli": lambda x: sp.besseli(2, x),
    "order of besseli": lambda x: sp.besseli(x, 3),
    "besselj": lambda x: sp.besselj(0, x),
    "besselj of a fraction": lambda x: sp.besselj(half / 2, x),
    "beta": lambda x: sp.beta(x, 3),
    "betainc_regularized": lambda x: sp.betainc_regularized(2, 5, 0, x),
    "marcum_q": lambda x: sp.marcumq(1, 2, sp.tanh(x) * 9),
    "marcum_p": lambda x: 1 - sp.marcumq(2, sp.tanh(x) * 9, 3),
    "cases": lambda x: sp.Piecewise((x, x < 1), (-2, x < 5), (1 / x, True)),
    "inner sum": lambda x: sp.Sum((-x) ** j / (j + 1), (j, 0, 10)),
}
NUMBERS = st.fractions(-20, 20, max_denominator=8).filter(bool).map(sp.Rational)
LINES = st.builds(lambda slope, offset: slope * t + offset, NUMBERS, st.just(0) | NUMBERS)
CALLS = st.builds(lambda name, x: FORMS[name](x), st.sampled_from(sorted(FORMS)), LINES)
SUBINTERVALS = st.tuples(st.sampled_from([1, 1, -1]), st.floats(-3, 2) | st.floats(-40, 4), st.floats(-9, 1))


def assert_encloses(expression, subinterval):
    sign, log_start, log_width = subinterval
    start = sign * 10**log_start
    places = start + abs(start) * 10**log_width * np.linspace(0, 1, 9)
    program = translate(expression, lambda symbol: None)
    variable, owners = program.inputs.get("t"), np.zeros(len(places), dtype=np.intp)
    with np.errstate(all="ignore"), work.budget(np.inf), precision(200):
        constants = Constants(Scope(value_of, ExtendedArray, 1, {}, {}, 40), variable)
        bound = Enclosure(constants, owners[:1], intervals.between(places[:1], places[-1:]))[program.root]
        scope = Scope(value_of, BallArray, len(places), {variable: BallArray.exact(places)}, {}, 40, coarse=True)
        values = scope.spread(program.root)
        log_abs, signs = values.log_abs(), values.signs()
        # The bounds are for real values, and so are those of every part.
        real = np.True_
        for part in scope.known.values():
            real = real & (BallArray.apply("im", [part]).log_abs() == -np.inf) & (part.log_abs() < np.inf)
        known = real & (values.log_error() <= log_abs - 30)
        # They are logarithms in doubles, and are used to tell sizes apart by factors.
        slack = 1e-6 * (1 + np.abs(np.nan_to_num(log_abs, neginf=0)))
        assert not (known & (signs == 1) & ~(log_abs - slack <= bound.above)).any()
        assert not (known & (signs == -1) & ~(log_abs - slack <= bound.below)).any()
        assert not (known & ~(log_abs + slack >= bound.least)).any()


def test_every_function_with_a_range_is_tried():
    assert RANGES.keys() <= FORMS.keys()


@pytest.mark.parametrize("name", FORMS)
@settings(max_examples=20)
@given(argument=LINES, subinterval=SUBINTERVALS)
@pytest.mark.slow
def test_a_function_stays_within_its_bounds(name, argument, subinterval):
    assert_encloses(FORMS[name](argument), subinterval)


@pytest.mark.parametrize(
    "function", [FORMS["besseli"](t), FORMS["betainc_regularized"](t), sp.lowergamma(2, t, evaluate=False)]
)
def test_a_function_that_rises_only_from_0_on_is_bounded_across_0(function):
    assert_encloses(function, (-1, 0.0, 0.25))


@settings(max_examples=200)
@given(
    CALLS,
    CALLS,
    LINES,
    st.sampled_from([sp.Add, sp.Mul]),
    st.sampled_from(["abs", "atan", "power", "cos"]),
    SUBINTERVALS,
)
@pytest.mark.slow
def test_a_combination_stays_within_its_bounds(first, second, line, combine, outer, subinterval):
    assert_encloses(FORMS[outer](combine(first, -second)) + line, subinterval)
