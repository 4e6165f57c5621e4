import math

import numpy as np
import pytest
from scipy import special, stats

from crosscheck import Claim, Counted, Exact, check
from numeric import BadInput


def checked(formula, truth, decibels, tolerance=0.02):
    points = [{"snr_db": db} for db in decibels]
    return check(
        Claim(
            "limit",
            formula,
            lambda rng, size, snr: Exact(truth(snr)),
            points,
            kind="asymptote",
            along="snr_db",
            tolerance=tolerance,
        )
    )


def outage(snr):
    return special.gammainc(2, 1 / snr)


def capacity(snr):
    return math.exp(1 / snr) * special.exp1(1 / snr)


def rician(K):
    return lambda snr: (1 + K) * math.exp(-K) / snr, lambda snr: stats.ncx2.cdf(2 * (1 + K) / snr, 2, 2 * K)


TRUE = {
    "diversity": (lambda snr: 0.5 / snr**2, outage),
    "a logarithm": (lambda snr: math.log(1000 * snr), lambda snr: capacity(30 * snr)),
    "a cascade": (lambda snr: math.log(10 * snr) / snr, lambda snr: 1 - 2 / snr**0.5 * special.k1(2 / snr**0.5)),
    "a weak line of sight": rician(3),
    "a strong line of sight": rician(12),
    "two slopes": (lambda snr: 1e-5 / snr, lambda snr: outage(snr) + 1e-5 / (1 + snr)),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_asymptote_is_never_refuted_and_is_confirmed_once_it_is_reached(name):
    formula, truth = TRUE[name]
    for last in range(0, 70, 3):
        for step in (3, 10):
            errors = [abs(formula(snr) / truth(snr) - 1) for snr in 10 ** (np.array([last - step, last]) / 10)]
            right = {"confirmed"} if max(errors) < 0.015 else {"inconclusive", *["confirmed"] * int(errors[1] < 0.021)}
            assert checked(formula, truth, [last - 2 * step, last - step, last]).verdict in right, (last, step)


def test_the_slope_is_the_diversity_order():
    result = checked(*TRUE["diversity"], [0, 10, 20])
    assert result.verdict == "confirmed"
    assert result.slopes[0]["slope"] == pytest.approx(-2, abs=0.03)
    assert [point.verdict for point in result.evidence] == ["inconclusive", "inconclusive", "confirmed"]
    assert "diversity order of 1.97" in result.reason
    assert "cannot prove" in result.reason


@pytest.mark.parametrize(
    ("formula", "truth", "right"),
    [
        (lambda snr: 0.55 / snr**2, outage, "refuted"),
        (lambda snr: 0.5 / snr, outage, "refuted"),
        (lambda snr: 0.5 / snr**3, outage, "refuted"),
        (lambda snr: 0.5 / snr**2, lambda snr: outage(snr) + 1e-3, "refuted"),
        (lambda snr: 2 * math.log(snr), capacity, "refuted"),
        (lambda snr: 0.5e-4 / snr, outage, "inconclusive"),
    ],
    ids=["gain", "too flat", "too steep", "a floor", "two streams", "a crossing"],
)
def test_a_false_one(formula, truth, right):
    assert checked(formula, truth, [20, 30, 40]).verdict == right


def test_an_open_asymptote_gets_a_closer_look():
    def sampler(rng, size, M):
        return rng.gamma(M + 1, size=size) * rng.exponential(size=size)

    points = [{"M": M} for M in (100, 1000, 10_000)]
    results = [
        check(Claim("limit", formula, sampler, points, kind="asymptote", along="M"))
        for formula in (lambda M: M, lambda M: 1.15 * M)
    ]
    assert [result.verdict for result in results] == ["confirmed", "refuted"]


def test_points_without_events_are_left_out():
    def counted(rng, size, snr):
        return Counted(int(np.round(1e12 * outage(snr))), 10**12)

    points = [{"snr_db": db} for db in (10, 20, 30, 80)]
    result = check(Claim("limit", TRUE["diversity"][0], counted, points, kind="asymptote", along="snr_db"))
    assert (result.verdict, "snr_db = 30" in result.reason) == ("confirmed", True)


@pytest.mark.parametrize(("points", "cause"), [([{"M": 1}], "needs another"), ([{"M": 0}, {"M": 1}], "positive")])
def test_refusals(points, cause):
    with pytest.raises(BadInput, match=cause):
        Claim("limit", 1, print, points, kind="asymptote", along="M")


@pytest.mark.parametrize(("order", "decibels"), [(1.1, [24, 27, 30]), (1.05, [20, 25, 30]), (0.9, [24, 27, 30])])
def test_a_wrong_slope_is_not_confirmed_where_it_crosses_the_truth(order, decibels):
    result = checked(lambda snr: (1000 / snr) ** order / 1000, lambda snr: -math.expm1(-1 / snr), decibels, 0.1)
    assert result.verdict == "inconclusive"
