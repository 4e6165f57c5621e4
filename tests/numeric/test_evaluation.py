import math
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

from numeric import BadInput, System, evaluate, marcum_q
from symbolic import CATALOGUE

x, y = sp.symbols("x y")
k = sp.Symbol("k", integer=True)
CANCELS = 1 - sp.exp(-x) * sp.Sum(x**k / sp.factorial(k), (k, 0, 7))
mse, outage = (CATALOGUE[name].symbol for name in ("mse", "outage"))


def test_arrays_broadcast_and_each_point_gets_the_precision_that_it_needs():
    places = np.array([1e-3, 0.1, 10.0])
    right = np.array([float(mpmath.gammainc(8, 0, place, regularized=True)) for place in places])
    assert_allclose(evaluate(y * CANCELS, x=places, y=[[1], [2]]), [right, 2 * right], rtol=5e-11)
    assert evaluate(CANCELS, x=[]).shape == (0,)
    assert isinstance(evaluate(x, x=2), float)


def test_digits():
    assert mpmath.nstr(evaluate(sp.Integral(4 / (1 + x**2), (x, 0, 1)), digits=30), 30) == str(sp.pi.evalf(30))
    assert mpmath.nstr(evaluate(x * sp.exp(-1000), x=0.1, digits=20), 20) == str((sp.exp(-1000) / 10).evalf(20))


def test_a_value_below_every_double_comes_with_a_warning():
    with pytest.warns(UserWarning, match="at x = 1000 the value is too small"):
        assert evaluate(sp.exp(-x), x=[0, 1000]).tolist() == [1, 0]
    assert_allclose(evaluate(sp.log(sp.erfc(x)), x=100), float(mpmath.log(mpmath.erfc(100))), rtol=5e-11)


def test_the_global_precision_neither_changes_nor_counts():
    def work(place):
        return evaluate(CANCELS, x=place), evaluate("mse", K=1 + place * 1000 // 1, digits=40)

    places, seen = np.linspace(0.001, 0.05, 24), set()
    alone = [work(place) for place in places]
    with mpmath.workprec(20), ThreadPoolExecutor(4) as pool:
        futures = [pool.submit(work, place) for place in places]
        while not all(future.done() for future in futures):
            seen.add(mpmath.mp.prec)
    assert [future.result() for future in futures] == alone
    assert seen == {20}


def test_symbols_of_the_catalogue():
    assert_allclose(evaluate(2 * mse, System(K=10), M=[50, 90]), 2 * evaluate("mse", K=10, M=[50, 90]), rtol=1e-10)
    assert_allclose(evaluate(1 - outage, M=50), 1 - evaluate("outage", M=50), rtol=1e-10)
    assert_allclose(evaluate(mse, w=0.1), evaluate("mse", w2_db=-20), rtol=1e-10)
    assert evaluate(CATALOGUE["w"].symbol, w2_db=-math.inf) == 0


@pytest.mark.filterwarnings("ignore:your . is not the paper")
def test_an_own_symbol_does_not_reach_into_the_catalogue():
    assert_allclose(evaluate(sp.Symbol("c") * mse, c=2), 2 * evaluate("mse"), rtol=1e-10)


def test_a_name_can_be_given_by_keyword():
    assert evaluate(name="mse", system=System(K=3)) == evaluate("mse", K=3)


def test_marcum_q_takes_sympys_numbers():
    assert marcum_q(sp.Integer(2), sp.Rational(5, 2), sp.Float(1)) == marcum_q(2, 2.5)
    assert marcum_q([sp.sqrt(2)], sp.pi) == marcum_q(math.sqrt(2), math.pi)


@pytest.mark.parametrize(
    ("expression", "values", "cause"),
    [
        (x + y, {"x": 1}, "'y' has no value"),
        (x, {"x": 1, "xx": 2}, "unknown symbol 'xx'"),
        (x, {"x": "1"}, "must be a number"),
        (x, {"x": math.nan}, "not nan"),
        (x + y, {"x": [1, 2], "y": [1, 2, 3]}, "do not broadcast"),
        (mse, {"K": [1, 2], "N_u": [3, 4, 5]}, "do not broadcast"),
        (mse, {"K": [1, 2], "M": [3, 4, 5], "precoder": "zf"}, "do not broadcast"),
        (mse, {"K": [10, 60], "M": [200, 50], "precoder": "zf"}, "M = 50 and K = 60"),
        (sp.IndexedBase("a")[0], {"a": np.ma.masked_less([1, 2], 2)}, "masked"),
        (x, {"x": 1, "system": System()}, "no symbol of the catalogue"),
        (mse, {"M": -1}, "at least 1"),
        (sp.Symbol("K") * mse, {}, "'K' has no value"),
        (outage, {"digits": 30}, "closed forms"),
        ([x], {}, "takes a SymPy expression"),
    ],
)
def test_a_bad_request_names_its_cause(expression, values, cause):
    with pytest.raises(BadInput, match=cause):
        evaluate(expression, **values)


def test_a_value_in_decibels_gives_the_linear_symbol():
    snr, gains = sp.Symbol("snr"), sp.IndexedBase("g")
    assert evaluate(1 / (1 + snr), snr_db=[-np.inf, 0, 10]) == pytest.approx([1, 1 / 2, 1 / 11], rel=1e-14)
    assert evaluate(sp.Derivative(snr**2, snr), snr_db=20) == pytest.approx(200, rel=1e-14)
    assert evaluate(gains[0] * gains[1] * snr, g_db=[10, 20], snr_dB=[0, 10]) == pytest.approx([1e3, 1e4], rel=1e-14)
    assert str(evaluate(snr**2, snr_db=5, digits=30)).startswith("10.0")
    assert evaluate(snr + sp.Symbol("snr_db"), snr=1, snr_db=10) == 11
    with pytest.raises(BadInput, match="give snr or snr_db, not both"):
        evaluate(snr, snr=1, snr_db=0)
