import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from numeric.marcum import log_marcum_p, log_marcum_q, marcum_p, marcum_q
from symbolic import marcum_mpmath

FUNCTIONS = [marcum_q, marcum_p, log_marcum_q, log_marcum_p]


def decades(low, high):
    return st.floats(low, high).map(lambda exponent: 10.0**exponent)


def assert_matches_mpmath(a, b, nu):
    tolerance = 1e-13 if nu == 1 else 1e-10
    with mp.workdps(20):
        log_q, log_p = (float(f(a, b, nu)) for f in (marcum_mpmath.log_marcum_q, marcum_mpmath.log_marcum_p))
    # The side near 1 is minus the small tail, so it inherits the error of that tail's logarithm as a ratio.
    allowed = tolerance * max(1, -min(log_q, log_p))
    for computed, expected in [(log_marcum_q(a, b, nu), log_q), (log_marcum_p(a, b, nu), log_p)]:
        assert abs(computed - expected) <= tolerance * max(1, -expected)
        if expected < -1e-300:
            assert abs(computed / expected - 1) <= allowed


@given(decades(-3, 5), st.floats(-40, 40), st.just(1) | decades(-3, 4.2))
def test_matches_mpmath_around_the_bulk(a, offset, nu):
    assert_matches_mpmath(a, max(abs(np.sqrt(a * a + 2 * nu) + offset), 1e-6), nu)


@given(decades(-8, 5), decades(-8, 6), st.just(1) | decades(-8, 4.2))
def test_matches_mpmath_over_many_decades(a, b, nu):
    assert_matches_mpmath(a, b, nu)


@given(st.floats(1, 20), st.floats(19, 21))
def test_order_one_matches_mpmath_where_methods_meet(a, product):
    assert_matches_mpmath(a, product / a, 1)


@given(st.floats(2, 20), st.floats(0.001, np.pi / 2), st.floats(48, 52))
def test_other_orders_match_mpmath_where_methods_meet(b, angle, radius):
    assert_matches_mpmath(radius * np.cos(angle) / b, b, radius * np.sin(angle))


@pytest.mark.parametrize(
    ("a", "b", "nu"),
    [(0, 1e-200, 1), (0, 1e-200, 1e-20), (0, 13, 1e-110), (0, 1e3, 2), (1e40, 1e-9, 1), (3, 1e-300, 80)],
)
def test_matches_mpmath_where_intermediate_values_leave_the_range_of_a_double(a, b, nu):
    assert_matches_mpmath(a, b, nu)


@pytest.mark.parametrize("nu", [0.2, 1, 3, 60])
def test_matches_scipy_at_moderate_arguments(nu):
    a, b = np.random.default_rng(0).uniform(0.5, 12, (2, 500))
    assert_allclose(marcum_q(a, b, nu), stats.ncx2.sf(b * b, 2 * nu, a * a), rtol=1e-11)
    lower = stats.ncx2.cdf(b * b, 2 * nu, a * a)
    resolved = lower > 1e-30
    assert_allclose(marcum_p(a, b, nu)[resolved], lower[resolved], rtol=1e-11)


@given(st.floats(0, 300), st.floats(0, 20))
def test_swapping_the_arguments_changes_order_one_by_a_bessel_term(a, gap):
    b = a + gap
    bessel_term = np.exp(-((b - a) ** 2) / 2) * special.i0e(a * b)
    assert_allclose(marcum_q(a, b), marcum_p(b, a) + bessel_term, rtol=1e-12)


@pytest.mark.parametrize("nu", [1e-300, 0.5, 1, 70, 1e9])
def test_tails_are_monotone_and_sum_to_one_over_the_whole_range_of_doubles(nu):
    values = np.concatenate([[0, 5e-324], np.logspace(-300, 300, 61), [1.7e308]])
    log_q, log_p = log_marcum_q(values[:, None], values, nu), log_marcum_p(values[:, None], values, nu)
    assert_allclose(np.exp(log_q) + np.exp(log_p), 1, rtol=1e-15)
    assert np.all(log_q[:, 1:] <= log_q[:, :-1] * (1 - 1e-13))


@pytest.mark.parametrize("nu", [1, 2.5])
def test_zeros_and_infinities(nu):
    a, b = [0, 3, np.inf, np.inf, 0, 3, np.inf], [0, 0, 0, 3, np.inf, np.inf, np.inf]
    assert_array_equal(marcum_q(a, b, nu), [1, 1, 1, 1, 0, 0, np.nan])
    assert_array_equal(log_marcum_p(a, b, nu), [-np.inf] * 4 + [0, 0, np.nan])
    assert marcum_q(3, 4, np.inf) == 1


@pytest.mark.parametrize("function", FUNCTIONS)
class TestBehavesLikeAUfunc:
    def test_a_bad_element_leaves_the_rest(self, function):
        result = function([-1, 1, 1, np.nan, 1, 1, 1], [1, -1, 0, 0, np.nan, 1, 2], [1, 1, 0, 1, 1, -2, 1])
        assert_array_equal(result, [np.nan] * 6 + [function(1, 2)])

    def test_broadcasts_every_argument(self, function):
        a, b, nu = [0, 2, 30], [1, 31], [0.5, 1, 80]
        expected = np.reshape([function(*point) for point in itertools.product(a, b, nu)], (3, 2, 3))
        assert_allclose(function(*np.ix_(a, b, nu)), expected, rtol=1e-14)

    def test_scalars_and_empty_arrays(self, function):
        assert type(function(1, np.float32(2))) is np.float64
        assert function(np.empty((0, 3)), [1, 2, 3]).shape == (0, 3)

    def test_integers_do_not_wrap_round(self, function):
        assert function(np.uint8(200), np.uint8(190)) == function(200.0, 190.0)

    def test_complex_arguments_raise(self, function):
        with pytest.raises(TypeError):
            function(1j, 1)


def test_large_inputs_need_little_memory_beyond_the_result():
    a, b = np.linspace(0, 30, 1000), np.linspace(0, 30, 1001)
    tracemalloc.start()
    result = log_marcum_q(a[:, None], b)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < result.nbytes + 4e6
    assert_allclose(result[:, 700], log_marcum_q(a, b[700]), rtol=1e-14)
