"""What a refutation says of its error: per cent, decibels and the likely slip."""

import pytest
import sympy as sp

from crosscheck import Claim, Counted, Exact, check

snr, L, M, K, k = sp.symbols("snr L M K k")
SWEEP = [{"snr_db": db, "L": n} for n in (2, 3) for db in (0, 10, 20)]
OUTAGE = 1 - sp.exp(-1 / snr) * sp.Sum(snr**-k / sp.factorial(k), (k, 0, L - 1))
ARRAYS = [{"M": m, "K": users} for m, users in ((4, 2), (8, 3), (16, 12), (32, 5))]


def against(formula, truth, points, **fields):
    def exact(rng, size, **point):
        values = {
            sp.Symbol(name.removesuffix("_db")): 10 ** (x / 10) if "_db" in name else x for name, x in point.items()
        }
        return Exact(float(sp.sympify(truth).subs(values).doit()))

    return check(Claim("size", formula, exact, points, tolerance=1e-3, **fields))


@pytest.mark.parametrize(
    ("formula", "events", "words"),
    [
        (0.011, 10_000, "10.0% too high (5.1% to 15.2%)"),
        (0.009, 10_000, "10.0% too low (5.8% to 14.0%)"),
        (1e-4, 10_000, "99.0% too low (99.0% to 99.0%; a factor of 100)"),
        (1e-3, 0, "at least 7,652% too high"),
        (-0.01, 10_000, "of the wrong sign, 200% off"),
    ],
)
def test_the_error_comes_in_per_cent_with_its_interval(formula, events, words):
    assert words in check(Claim("size", formula, lambda rng, size: Counted(events, 10**6), [{}])).reason


def test_a_factor_of_two_in_the_snr_is_a_gap_of_3_db():
    result = against(OUTAGE.subs(snr, snr / 2), OUTAGE, SWEEP)
    assert [point.gap_db for point in result.evidence] == pytest.approx([3.0103] * 6, abs=1e-3)
    assert "3.01 dB too far to the right" in result.reason


def test_a_curve_that_never_reaches_the_simulation_has_no_gap():
    result = against(1 / snr + 0.1, 1 / snr, [{"snr_db": db} for db in (0, 20)])
    assert [point.gap_db is None for point in result.evidence] == [False, True]


def test_a_rising_curve_has_no_gap_from_a_falling_one():
    assert "dB" not in against(1 - sp.exp(-snr), 1 - sp.exp(-1 / snr), SWEEP[:3]).reason


def test_a_point_without_events_is_not_taken_for_the_worst():
    def counted(rng, size, snr_db):
        return Counted({0: 1000, 10: 0}[snr_db], 10**6)

    result = check(Claim("ber", 0.1 / snr**3.5, counted, [{"snr_db": 0}, {"snr_db": 10}]))
    assert [point.verdict for point in result.evidence] == ["refuted"] * 2
    assert result.reason.startswith("At snr_db = 0")
    assert "5.71 dB" in result.reason


def test_there_is_no_gap_along_an_axis_that_is_not_in_decibels():
    result = against(2 * L / snr, L / snr, SWEEP, along="L")
    assert ("dB" in result.reason, {point.gap_db for point in result.evidence}) == (False, {None})


@pytest.mark.parametrize(
    ("formula", "truth", "points", "slip"),
    [
        (2 * OUTAGE, OUTAGE, SWEEP, "the formula is too large by a factor of 2."),
        (OUTAGE / 1.37, OUTAGE, SWEEP, "the formula is too small by a factor of about 1.37."),
        (sp.log(1 + snr), sp.log(1 + snr, 2), SWEEP, "the formula is too small by a factor of 1/ln 2."),
        (-OUTAGE, OUTAGE, SWEEP, "the formula is of the wrong sign."),
        (OUTAGE * snr, OUTAGE, SWEEP, "the formula is too large by a factor of snr."),
        (K / M, K / sp.sqrt(M), ARRAYS, "the formula is too small by a factor of sqrt(M)."),
        (K / M**3, 2 * K / M, ARRAYS, "the formula is too small by a factor of M^2, and too small by a factor of 2."),
        (OUTAGE.subs(L, L + 1), OUTAGE, SWEEP, "L should be L - 1."),
        (M - K, M - K + 1, ARRAYS, "K should be K - 1, or M should be M + 1."),
        (lambda M, K: M**2 / K, (M + 1) ** 2 / K, ARRAYS, "M should be M + 1."),
        (OUTAGE.subs(snr, snr / 2), OUTAGE, SWEEP, "snr should be 2*snr."),
        (sp.log(snr, 2), sp.log(1 + snr, 2), SWEEP, "snr should be snr + 1."),
        (K * sp.log(M - K), K * sp.log(M - K + 1), ARRAYS, "M should be M + 1, or -K should be 1 - K."),
    ],
)
def test_one_slip_that_mends_every_point_is_named(formula, truth, points, slip):
    assert f"Likely slip: {slip}" in against(formula, truth, points).reason


@pytest.mark.parametrize(
    ("formula", "points", "kind"),
    [(OUTAGE**2, SWEEP, "equality"), (2 * OUTAGE, SWEEP[:1], "equality"), (OUTAGE / 2, SWEEP, "upper-bound")],
)
def test_no_slip_is_named_where_none_is_shown(formula, points, kind):
    result = against(formula, OUTAGE, points, kind=kind)
    assert (result.verdict, "slip" in result.reason) == ("refuted", False)


def test_a_slip_is_named_from_noisy_samples_too():
    result = check(Claim("zf", (M - K + 1) / K, lambda rng, size, M, K: rng.gamma(M - K + 1, size=size), ARRAYS))
    assert "too small by a factor of K." in result.reason


def test_the_figure_has_a_panel_of_ratios():
    from matplotlib import pyplot

    result = against(2 * OUTAGE, OUTAGE, SWEEP[:3])
    curves, ratios = result.plot().figure.axes
    assert (curves.get_xlabel(), ratios.get_xlabel()) == ("SNR (dB)", "SNR (dB)")
    assert ratios.containers[0].lines[0].get_ydata() == pytest.approx([2] * 3)
    _, own = pyplot.subplots()
    assert result.plot(own).figure.axes == [own]
    pyplot.close("all")
