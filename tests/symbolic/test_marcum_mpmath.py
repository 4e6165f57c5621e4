import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf

from symbolic.marcum_mpmath import log_marcum_p, log_marcum_q, marcum_p, marcum_q
from symbolic.marcum_tails import contour_converges, tail_by_contour, tail_by_series


def assert_digits(value, expected, digits):
    assert abs(value / expected - 1) < mpf(10) ** -digits


def tail_by_bessel_quadrature(a, b, nu, upper):
    """The defining integral, which shares nothing with the series or the contour."""
    a, b, nu = mpf(a), mpf(b), mpf(nu)

    def density(t):
        return t * (t / a) ** (nu - 1) * mp.exp(-(t * t + a * a) / 2) * mp.besseli(nu - 1, a * t)

    offsets = [mpf(k) / max(1, abs(b - a)) for k in (0, 4, 15, 70)]
    limits = [b + offset for offset in offsets] if upper else [max(0, b - offset) for offset in offsets[::-1]]
    # mp.quad's tolerance is absolute, so bring the integrand to order one.
    height = density(b)
    return height * mp.quad(lambda t: density(t) / height, limits, method="gauss-legendre")


@pytest.mark.parametrize(
    ("a", "b", "nu", "upper"),
    [(2, 3, 1, True), (3, 1, 2.5, False), (1, 30, 0.3, True), (100, 70, 1, False), (1e5, 1e5 + 20, 7, True)],
)
def test_agrees_with_the_defining_integral(a, b, nu, upper):
    with mp.workdps(35):
        expected = tail_by_bessel_quadrature(a, b, nu, upper)
        assert_digits((marcum_q if upper else marcum_p)(a, b, nu), expected, 22)


@settings(max_examples=40)
@given(st.floats(15, 40), st.floats(10, 60), st.floats(0.01, 300))
def test_series_and_contour_agree(a, b, nu):
    with mp.workdps(50):
        arguments = mpf(a) ** 2 / 2, mpf(b) ** 2 / 2, mpf(nu)
        assert contour_converges(*arguments)
        (summed, upper), (integrated, contour_upper) = tail_by_series(*arguments), tail_by_contour(*arguments)
        assert_digits(summed, integrated if upper == contour_upper else 1 - integrated, 44)


@pytest.mark.parametrize("b", [100, 180, 190, 260])
def test_series_and_contour_agree_at_a_high_order(b):
    with mp.workdps(40):
        arguments = mpf(90) ** 2 / 2, mpf(b) ** 2 / 2, mpf(13_000)
        assert_digits(tail_by_series(*arguments)[0], tail_by_contour(*arguments)[0], 33)


@pytest.mark.parametrize("digits", [5, 15, 200])
@pytest.mark.parametrize(("a", "b"), [(0.5, 1), (3, 40), (30, 31), (1e5, 1e5 + 20), (1e9, 1e9 - 7), (50, 9)])
def test_order_one_half_is_two_gaussian_tails_at_any_precision(a, b, digits):
    with mp.workdps(digits):
        q, p = marcum_q(a, b, 0.5), marcum_p(a, b, 0.5)
        assert mp.dps == digits
        assert (+q, +p) == (q, p)
    with mp.workdps(digits + 30):
        a, b = mpf(a), mpf(b)
        assert_digits(q, mp.ncdf(a - b) + mp.ncdf(-a - b), digits)
        assert_digits(p, mp.ncdf(b - a) - mp.ncdf(-a - b), digits)


@pytest.mark.parametrize("a", [0.1, 5, 12, 1e6])
def test_diagonal_has_a_closed_form(a):
    with mp.workdps(40):
        square = mpf(a) ** 2
        assert_digits(marcum_q(a, a), (1 + mp.exp(-square) * mp.besseli(0, square)) / 2, 38)


def test_logarithm_of_the_side_near_one_keeps_its_digits():
    assert_digits(log_marcum_p(0, 100), -mp.exp(-5000), 14)
    assert_digits(log_marcum_q(0, 1e-40), -(mpf(1e-40) ** 2) / 2, 14)


def test_upper_tail_of_a_tiny_order_is_the_exponential_integral():
    assert_digits(marcum_q(0, 1e-60, 1e-50), 1e-50 * mp.e1(mpf(1e-60) ** 2 / 2), 14)


def test_limits():
    assert marcum_q(3, 0) == marcum_q(mp.inf, 3) == marcum_q(3, 3, mp.inf) == marcum_p(3, mp.inf) == 1
    assert log_marcum_q(3, mp.inf) == log_marcum_p(3, 0) == -mp.inf


@pytest.mark.parametrize(
    "arguments", [(-1, 1, 1), (1, -1, 1), (1, 1, 0), (mp.nan, 1, 1), (1j, 1, 1), (mp.inf, mp.inf, 1)]
)
def test_bad_arguments_raise(arguments):
    with pytest.raises(ValueError, match="Marcum Q"):
        marcum_q(*arguments)
