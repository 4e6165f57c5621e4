import pytest
import sympy as sp
from mpmath import mp

from symbolic.marcum import MarcumQ
from symbolic.marcum_mpmath import marcum_q

nu, a, b = sp.symbols("nu a b", positive=True)


def test_values_at_the_boundary():
    assert MarcumQ(nu, a, 0) == MarcumQ(nu, sp.oo, b) == 1
    assert MarcumQ(nu, a, sp.oo) == 0
    assert MarcumQ(nu, sp.oo, sp.oo) is MarcumQ(1, sp.nan, b) is sp.nan
    assert sp.simplify(MarcumQ(2, 0, b) - (1 + b**2 / 2) * sp.exp(-(b**2) / 2)) == 0


@pytest.mark.parametrize("arguments", [(0, a, b), (1, -1, b), (1, a, -b)])
def test_arguments_outside_the_domain_raise(arguments):
    with pytest.raises(ValueError, match="MarcumQ needs"):
        MarcumQ(*arguments)


@pytest.mark.parametrize("function", [MarcumQ(sp.S.Half, 2, 5), MarcumQ(1, 3, 3)])
def test_closed_forms_equal_the_numerical_value(function):
    closed_form = sp.expand_func(function)
    assert not closed_form.has(MarcumQ)
    assert abs(closed_form.evalf(60) / function.evalf(60) - 1) < 1e-58


@pytest.mark.parametrize("order", [sp.S.One, sp.Rational(1, 4), sp.Rational(7, 2)])
@pytest.mark.parametrize(("variable", "counts"), [(a, (1, 0)), (b, (0, 1))])
def test_derivatives_equal_finite_differences(order, variable, counts):
    derivative = MarcumQ(order, a, b).diff(variable).subs({a: 2, b: 3}).evalf(30)
    with mp.workdps(30):
        expected = mp.diff(lambda first, second: marcum_q(first, second, float(order)), (2, 3), counts)
        assert abs(derivative / expected - 1) < 1e-25


def test_derivative_in_the_order_stays_unevaluated():
    assert isinstance(MarcumQ(nu, a, b).diff(nu), sp.Derivative)


def test_evalf_gives_large_irrational_arguments_the_digits_they_need():
    centre = sp.sqrt(2) * 10**12
    expected = (sp.erfc(20 / sp.sqrt(2)) / 2).evalf(40)
    assert abs(MarcumQ(sp.S.Half, centre, centre + 20).evalf(30) / expected - 1) < 1e-29


def test_evalf_leaves_symbols_alone_and_substitutes():
    assert MarcumQ(1, a, 2).evalf().has(MarcumQ)
    assert abs(MarcumQ(1, a, b).evalf(subs={a: 1, b: 2}) / marcum_q(1, 2) - 1) < 1e-14


def test_latex():
    assert sp.latex(MarcumQ(nu, a, b)) == r"Q_{\nu}\left(a, b\right)"
    assert sp.latex(MarcumQ(1, a, b) ** 2) == r"Q_{1}^{2}\left(a, b\right)"
