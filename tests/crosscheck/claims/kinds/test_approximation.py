import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import erfc

from crosscheck import Below, Claim, Counted, Exact, Recorded, check

snr, L = sp.symbols("snr L")


def approximation(formula, sampler, points=({},), seed=0, tolerance=0.1, **fields):
    return check(
        Claim("near", formula, sampler, points, kind="approximation", tolerance=tolerance, **fields), seed=seed
    )


def unit_mean(rng, size):
    return rng.exponential(size=size)


def error_rate(rng, size, snr):
    return erfc(np.sqrt(rng.exponential(snr, size))) / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ratio", "verdict"), [(0.89, "refuted"), (0.91, "confirmed"), (1.09, "confirmed"), (1.11, "refuted")]
)
def test_a_tenth_of_the_tolerance_from_the_edge_every_seed_agrees(ratio, verdict):
    assert {approximation(ratio, unit_mean, seed=seed, rarest=1e-3).verdict for seed in range(20)} == {verdict}


@given(
    st.floats(-1e6, 1e6).filter(lambda x: abs(x) > 1e-6),
    st.floats(0.3, 2).filter(lambda r: abs(abs(r - 1) - 0.2) > 1e-6),
)
def test_against_an_exact_value_the_ratio_alone_decides(truth, ratio):
    result = approximation(truth * ratio, lambda rng, size: Exact(truth), tolerance=0.2)
    assert result.confirmed == (abs(ratio - 1) < 0.2)


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng, size: np.full(size, 1e-3),
        lambda rng, size: Counted(10**6, 10**9),
        lambda rng, size: Below(rng.exponential(size=size), 1.0005e-3),
        lambda rng, size: Recorded(np.random.default_rng(0).exponential(1e-3, 200_000)),
        lambda rng, size: (rng.exponential(size=size), rng.exponential(1e3, size)),
    ],
)
def test_every_form_of_samples_serves(sampler):
    assert [approximation(1e-3 * ratio, sampler).verdict for ratio in (1.06, 1.14)] == ["confirmed", "refuted"]


def test_an_error_on_the_edge_is_left_open_without_using_up_the_trials():
    result = approximation(1.1, unit_mean)
    assert (result.verdict, result.evidence[0].trials < 1e7) == ("inconclusive", True)
    assert "either side of the tolerance of 10%" in result.reason


def test_the_result_says_where_it_holds_and_its_worst_error():
    # 1/(4 snr) over the truth is 1.707 at 0 dB, 1.074 at 10 dB and 1.007 at 20 dB.
    points = [{"snr_db": db} for db in (0, 10, 20)]
    whole, part = (approximation(1 / (4 * snr), error_rate, each) for each in (points, points[1:]))
    assert (whole.verdict, part.verdict) == ("refuted", "confirmed")
    assert whole.ranges == part.ranges == [{"along": "snr_db", "parameters": {}, "from": 10, "to": 20}]
    assert "within 10% from snr_db = 10 to snr_db = 20" in whole.reason
    assert "worst error is at snr_db = 10, where it is 7." in part.reason
    assert whole.evidence[0].gap_db == pytest.approx(10 * np.log10(1.7071), abs=0.05)


def test_each_series_has_ranges_of_its_own():
    points = [{"snr_db": db, "L": n} for n in (1, 2) for db in (0, 10, 20, 30)]
    result = approximation(
        snr, lambda rng, size, snr, L: Exact(snr + (L == 1) + 50 * (snr == 100) * (L == 2)), points, tolerance=0.095
    )
    found = [(each["parameters"]["L"], each["from"], each["to"]) for each in result.ranges]
    assert found == [(1, 10, 30), (2, 0, 10), (2, 30, 30)]
    assert "and at snr_db = 30 for L = 2" in result.reason
