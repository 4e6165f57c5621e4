"""Means and probabilities that plain Monte Carlo cannot settle. benchmarks/steered_means.py has their coverage."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from scipy.integrate import quad
from scipy.special import erfc

from crosscheck import Below, Claim, Means, check

snr, x = sp.symbols("snr x")
MU = sp.sqrt(snr / (1 + snr))
IN_RAYLEIGH, TWO_BRANCHES = (1 - MU) / 2, ((1 - MU) / 2) ** 2 * (2 + MU)
OTHER = np.random.default_rng(0)
slow = pytest.mark.slow


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def bpsk(rng, size, snr):
    bits = rng.integers(2, size=size)
    return ((2 * bits - 1) + rng.normal(scale=(2 * snr) ** -0.5, size=size) > 0) != bits


def bpsk_in_rayleigh(rng, size, snr):
    symbols, h = rng.choice([-1, 1], size), gaussian(rng, size)
    return np.sign(((h * symbols + gaussian(rng, size) / np.sqrt(snr)) / h).real) != symbols


def mean_of_q(branches, floor=0):
    return lambda rng, size, snr: floor + erfc(np.sqrt(snr * (abs(gaussian(rng, branches, size)) ** 2).sum(axis=0))) / 2


def row(name, formula, sampler, point=None, marks=(), **fields):
    return pytest.param(formula, sampler, point or {}, fields, id=name, marks=marks)


def verdict(formula, sampler, point=None, **fields):
    return check(Claim("steered", formula, sampler, [point or {}], **fields)).verdict


TWO_ERRORS = 1 - (1 - x) ** 7 - 7 * x * (1 - x) ** 6
ORDINARY = [
    row("bpsk-8-db", sp.erfc(sp.sqrt(snr)) / 2, bpsk, {"snr_db": 8}, slow),
    row("bpsk-14-db", sp.erfc(sp.sqrt(snr)) / 2, bpsk, {"snr_db": 14}, slow),
    row("bpsk-in-rayleigh-20-db", IN_RAYLEIGH, bpsk_in_rayleigh, {"snr_db": 20}, slow),
    row("bpsk-in-rayleigh-60-db", IN_RAYLEIGH, bpsk_in_rayleigh, {"snr_db": 60}, slow),
    row("outage", 1 - sp.exp(-1 / snr), lambda rng, size, snr: rng.exponential(snr, size) < 1, {"snr_db": 30}),
    row("mean-of-q", IN_RAYLEIGH, mean_of_q(1), {"snr_db": 30}, slow),
    row("two-branches", TWO_BRANCHES, mean_of_q(2), {"snr_db": 20}, slow),
    row("error-floor", IN_RAYLEIGH + 1e-7, mean_of_q(1, 1e-7), {"snr_db": 70}, slow),
    row(
        "shadowing",
        sp.exp((1.2 * sp.log(10)) ** 2 / 2),
        lambda rng, size: 10 ** (rng.normal(0, 12, size) / 10),
        marks=slow,
    ),
    row("two-errors", TWO_ERRORS, lambda rng, size, x: Below(1, rng.binomial(7, x, size)), {"x": 1e-4}),
    row(
        "near-a-zero",
        sp.besselj(0, x),
        lambda rng, size, x: np.cos(x * np.cos(rng.uniform(0, 2 * np.pi, size))),
        {"x": 2.4},
    ),
    row(
        "binomial",
        sp.betainc_regularized(11 - x, x + 1, 0, 0.7),
        lambda rng, size: rng.binomial(11, 0.3, size).clip(max=10),
        kind="distribution",
        along="x",
    ),
]
OTHER_SHAPES = [
    row(
        "two-of-seven-bits", TWO_ERRORS, lambda rng, size, x: (rng.random((size, 7)) < x).sum(1) > 1, {"x": 1e-4}, slow
    ),
    row("near-certain", 1 - sp.exp(-x), lambda rng, size, x: rng.exponential(size=size) < x, {"x": 12}),
    row("ratio", 1e-6, lambda rng, size: ((e := rng.exponential(size=size)) < 1e-12, e < 1e-6), marks=slow),
    row(
        "complex",
        np.exp(4.5) * (1 + 1j) / 2,
        lambda rng, size: rng.lognormal(0, 3, size) * 1j ** rng.integers(2, size=size),
        marks=slow,
    ),
    row(
        "variance",
        np.exp(8) - np.exp(4),
        lambda rng, size: Means(lambda a, b: b - a**2, s := rng.lognormal(0, 2, size), s**2),
        marks=slow,
    ),
]


@pytest.mark.parametrize(("formula", "sampler", "point", "fields"), ORDINARY + OTHER_SHAPES)
def test_it_is_confirmed_at_the_defaults_and_refuted_when_5_percent_off(formula, sampler, point, fields):
    verdicts = [verdict(formula * factor, sampler, point, **fields) for factor in (1, 1.05, 0.95)]
    assert verdicts == ["confirmed", "refuted", "refuted"]


@slow
def test_a_sampler_that_makes_one_trial_at_a_time_is_steered_too():
    assert (
        verdict(1e-6, lambda rng, size: [rng.exponential() < 1e-6 for _ in range(size)], tolerance=0.1) == "confirmed"
    )


def reason(formula, sampler, **fields):
    result = check(Claim("steered", formula, sampler, [{}], **{"max_trials": 2e6} | fields))
    assert result.verdict == "inconclusive"
    return result.reason


def test_a_floor_alone_is_not_confirmed_where_undrawn_fades_add_to_it():
    assert verdict(1e-7, mean_of_q(1, 1e-7), {"snr_db": 70}) == "refuted"


def test_undrawn_fades_leave_it_open_if_there_are_no_trials_to_measure_them():
    def sampler(rng, size):
        return mean_of_q(1, 1e-7)(rng, size, 1e7)

    assert "too rare to be drawn add to the mean" in reason(1.25e-7, sampler, max_trials=150_000)


def normalised(rng, size):
    powers = rng.exponential(size=size)
    return powers / powers.mean() < 1e-5


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda rng, size: rng.vonmises(0, 1, size) > 3.1415, "`rng.vonmises` is not supported"),
        (lambda rng, size: np.random.default_rng(rng.integers(2**32)).random(size) < 1e-5, "same number of draws"),
        (lambda rng, size: OTHER.random(size) < 4e-5 * rng.random(size), "another generator"),
        (normalised, "mean over the trials"),
        (lambda rng, size: np.arange(30)[rng.geometric(0.6, size)] > 12, "raised IndexError"),
        (lambda rng, size: rng.random((size, 301))[:, 0] < 1e-5, "301 draws"),
    ],
)
def test_a_sampler_that_cannot_be_steered_falls_back_and_is_told_why(sampler, cause):
    assert cause in reason(2e-5, sampler, max_trials=500_000)


@slow
@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda rng, size: 20 + rng.standard_cauchy(size), "infinite or undefined"),
        (lambda rng, size: 1 / abs(gaussian(rng, size)) ** 2, "infinite or undefined"),
        (lambda rng, size: (1 - rng.random(size)) ** (-1 / 1.05), "within rounding"),
    ],
)
def test_a_mean_that_no_sample_can_show_gets_no_verdict(sampler, cause):
    assert cause in reason(21, sampler)


def small_disc(rng, size):
    """A fade with its centre off both axes lies in no tail of the draws."""
    return abs(np.sqrt(0.5) * (1 + 1j) + gaussian(rng, size)) ** 2


HIDDEN = [
    row(
        "thin-sheet",
        1e-8,
        lambda rng, size: abs(np.linalg.det(h := gaussian(rng, size, 2, 2))) ** 2 < 1e-8 * (abs(h[:, 0]) ** 2).sum(1),
        marks=slow,
    ),
    row(
        "ten-nulls",
        np.arccos(1 - 1e-8) / np.pi,
        lambda rng, size: np.cos(10 * rng.uniform(0, 2 * np.pi, size)) > 1 - 1e-8,
        marks=slow,
    ),
    row(
        "pilot-collision", 64.0**-5, lambda rng, size: np.ptp(rng.integers(64, size=(size, 6)), axis=1) == 0, marks=slow
    ),
]


@pytest.mark.parametrize(("formula", "sampler", "point", "fields"), HIDDEN)
def test_a_region_that_is_hard_to_find_refutes_no_true_formula(formula, sampler, point, fields):
    assert verdict(formula, sampler, max_trials=4e6) != "refuted"


def two_rays(rng, size):
    return 1 + np.cos(rng.uniform(0, 2 * np.pi, size) + 1)


def weakest_hop(other):
    return lambda rng, size: np.minimum(rng.exponential(size=size), other(rng, size))


def rician_cascade(threshold, k=8):
    """P(X·Y < threshold) for a Rayleigh power X and a Rician one Y, each of mean 1."""

    def integrand(log):
        y = np.exp(log)
        return y * 2 * (1 + k) * stats.ncx2.pdf(2 * (1 + k) * y, 2, 2 * k) * -np.expm1(-threshold / y)

    return quad(integrand, -60, 4, points=[np.log(threshold), -5, 0], epsabs=0, limit=200)[0]


IN_A_DISC = stats.ncx2.cdf(2e-9, 2, 2)
BEYOND_THE_TAILS = [
    row("rician-hop", 1e-9 + IN_A_DISC, lambda rng, size: weakest_hop(small_disc)(rng, size) < 1e-9),
    row(
        "either-hop",
        2 * IN_A_DISC,
        lambda rng, size: (small_disc(rng, size) < 1e-9) | (small_disc(rng, size) < 1e-9),
        marks=slow,
    ),
    row(
        "two-rays",
        1e-12 + np.sqrt(2e-12) / np.pi,
        lambda rng, size: weakest_hop(two_rays)(rng, size) < 1e-12,
        marks=slow,
    ),
    row(
        "cascade",
        rician_cascade(1e-12),
        lambda rng, size: rng.exponential(size=size) * abs(np.sqrt(8) + gaussian(rng, size)) ** 2 / 9 < 1e-12,
        marks=slow,
    ),
]


@slow
@pytest.mark.parametrize(("formula", "sampler", "point", "fields"), BEYOND_THE_TAILS)
def test_a_samplers_last_comparison_leads_to_a_region_at_ordinary_draws(formula, sampler, point, fields):
    assert verdict(formula, sampler) == "confirmed"


@slow
@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng, size: np.exp(-1e12 * weakest_hop(small_disc)(rng, size)),
        lambda rng, size: np.asarray(weakest_hop(small_disc)(rng, size)) < 1e-12,
        lambda rng, size: (
            (rng.exponential(size=size) < 1e-12) | (rng.integers(2, size=(size, 40)) == np.arange(40) % 2).all(1)
        ),
    ],
    ids=["a mean", "an untraced event", "a sync word"],
)
@pytest.mark.parametrize("kind", ["equality", "upper-bound"])
def test_a_formula_is_not_confirmed_where_idle_draws_could_hold_the_term_that_it_lacks(sampler, kind):
    assert "some draws hardly matter" in reason(1e-12 * (1 + 0.1 * (kind != "equality")), sampler, kind=kind)


def test_a_lower_bound_holds_whatever_idle_draws_could_add():
    assert (
        verdict(0.9e-12, lambda rng, size: np.exp(-1e12 * weakest_hop(small_disc)(rng, size)), kind="lower-bound")
        == "confirmed"
    )


def test_a_formula_a_little_above_a_steered_estimate_is_not_refuted():
    assert "could have missed" in reason(
        1.015e-9, lambda rng, size: np.exp(-1e9 * rng.exponential(size=size)), tolerance=0.016
    )


@slow
def test_idle_draws_leave_a_refutation_that_plain_trials_can_back():
    def sampler(rng, size):
        return rng.normal(size=(3, size))[0] > 3.5

    assert [verdict(stats.norm.sf(3.5) * factor, sampler) for factor in (1.1, 0.9)] == ["refuted"] * 2


def test_a_refutation_needs_a_second_search_that_agrees(monkeypatch):
    from crosscheck.judging.steering import Steering

    adapted, thresholds = Steering._adapted, [1e-6]

    def spoilt_once(self, room):
        thresholds.append(5e-7 if len(thresholds) == 1 else 1e-6)
        return adapted(self, room)

    monkeypatch.setattr(Steering, "_adapted", spoilt_once)
    assert "two searches disagree" in reason(1e-6, lambda rng, size: rng.exponential(size=size) < thresholds[-1])


def test_steering_refutes_no_constant_that_is_rounded_to_five_digits():
    assert verdict(1.0150 * 1.00004, lambda rng, size: 1 + 150 * (rng.random(size) < 1e-4)) == "confirmed"


def many_paths(rng, size, x):
    return np.cos(x * np.cos(rng.uniform(0, 2 * np.pi, (size, 70))[:, 0]))


@slow
def test_near_its_zero_a_formula_is_judged_against_the_scale_of_its_curve():
    def result(formula):
        return check(Claim("clarke", formula, many_paths, [{"x": 1}, {"x": 2.4}], tolerance=0.05))

    right = result(sp.besselj(0, x))
    assert (right.verdict, "Near a zero of the curve" in right.reason) == ("confirmed", True)
    assert result(sp.besselj(0, x) + 0.04 * (x - 1)).evidence[1].verdict == "refuted"


def test_a_small_mean_of_positive_samples_keeps_its_relative_error():
    def sampler(rng, size, x):
        return (
            1.0 * np.random.default_rng(rng.integers(2**32)).exponential(size=size) ** x / float(sp.gamma(x + 1)) / x**4
        )

    result = check(Claim("positive", x**-4, sampler, [{"x": 1}, {"x": 4}], max_trials=500_000))
    assert [point.verdict for point in result.evidence] == ["confirmed", "inconclusive"]


@pytest.mark.parametrize(("kind", "expected"), [("equality", "refuted"), ("upper-bound", "confirmed")])
def test_a_count_that_decides_stands_whatever_steering_finds(kind, expected):
    assert verdict(0.01, lambda rng, size: small_disc(rng, size) < 1e-12, kind=kind, max_trials=2e6) == expected
