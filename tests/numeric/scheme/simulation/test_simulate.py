import math
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from numeric import BadInput, System, evaluate, simulate
from numeric.scheme.simulation.tilting import OutageModel, TiltedDistribution, draw_tilted, log_density_ratio
from numeric.statistics.estimate import estimate_from
from numeric.statistics.moments import Moments


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("outage", {"M": 3000, "K": 10}),
        ("outage_plugin", {"M": 3000, "K": 10}),
        ("outage_plugin", {"delta": 1}),
        ("outage", {"M": 2, "K": 2, "delta": 30}),
        ("outage", {"M": 200, "K": 2, "N_d": 10**6, "delta": 0.5}),
    ],
)
def test_importance_sampling_meets_the_quadrature_in_the_far_tail(name, point):
    found = simulate(name, engine="gaussian", rel_error=0.02, **point)
    assert (found.method, found.stopped, found.trusted) == ("importance", "precision reached", True)
    assert found.rel_error <= 0.02
    assert_allclose(found.estimate, evaluate(name, **point), rtol=5 * found.rel_error)


@pytest.mark.parametrize("name", ["outage", "outage_plugin"])
@pytest.mark.parametrize(
    "point", [{"M": 60, "K": 3, "N_d": 200, "delta": 0.35}, {"M": 6, "K": 2, "N_d": 9, "delta": 2}]
)
def test_importance_sampling_meets_plain_counting_in_the_physical_system(name, point):
    weighted, counted = simulate(name, rel_error=0.02, **point), simulate(name, trials=10**6, **point)
    assert counted.trusted
    assert_allclose(weighted.estimate, counted.estimate, rtol=5 * math.hypot(weighted.rel_error, counted.rel_error))


def test_the_physical_tail_is_heavier_than_the_models():
    found = simulate("outage", rel_error=0.1, M=2000, K=10)
    assert 1e20 * evaluate("outage", M=2000, K=10) < found.low < found.high < 1e-12


def test_weights_average_to_one():
    model = OutageModel(System(M=5, K=4, N_d=7, p_u_db=-20, p_d_db=-5), "reduced", linear=True)
    tilted = TiltedDistribution((0.3, 0, -0.2, 0, 0.1, 0), 1.1, 0.9, 0.25, 0.97)
    _, statistics = draw_tilted(model, tilted, np.random.default_rng(0), 200_000)
    assert stats.ttest_1samp(np.exp(-log_density_ratio(model, tilted, statistics)), 1).pvalue > 1e-4


def test_one_dominant_weight_is_not_trusted():
    found = estimate_from(Moments.of(np.r_[np.random.default_rng(0).random(9999), 1e4]), 0.0, "trials done")
    assert not found.trusted
    assert "weights cannot be trusted" in found.warning


def test_no_events_give_an_upper_limit_and_a_warning():
    found = simulate("outage", engine="gaussian", trials=1000, K=10)
    assert (found.estimate, found.trusted) == (0, False)
    assert math.isnan(found.stderr)
    assert_allclose(found.high, 1 - 0.025 ** (1 / 1000))


def test_it_says_when_the_trials_ran_out_first():
    assert simulate("mse", K=2, trials=500, rel_error=1e-4).stopped == "trial limit reached before the precision"


def test_a_certain_outage_ends_the_run():
    found = simulate("outage", engine="gaussian", w2_db=-math.inf, rel_error=0.01)
    assert (found.estimate, found.stopped) == (1, "precision reached")


def test_an_infinite_sinr_ends_the_run():
    assert simulate("sinr_eve", K=1, rel_error=0.01).estimate == math.inf


def test_the_seed_decides_the_result():
    assert simulate("mse", trials=999, seed=1) == simulate("mse", trials=999, seed=1) != simulate("mse", trials=999)


def test_memory_does_not_grow_with_the_trials():
    peaks = []
    for trials in (10**5, 10**5, 5 * 10**6):
        tracemalloc.start()
        simulate("mse", engine="gaussian", trials=trials)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_the_alphabet_receiver_learns_everything_without_noise_and_bpsk_information_alone():
    run = {"name": "eve_information_alphabet", "engine": "antenna", "trials": 40_000, "M": 4, "N_u": 4}
    assert simulate(**run, K=4, p_d_db=90).estimate > 0.9999
    alone = simulate(**run, K=1, p_d_db=0, w2_db=-math.inf)
    # A passive Eve's gain is Rayleigh, so with no other user her SNR is exponential with the mean p_d.
    expected = stats.expon.expect(lambda snr: evaluate("bpsk_information", snr=snr))
    assert_allclose(alone.estimate, expected, rtol=5 * alone.rel_error)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("mse", {}, "give trials or a relative error"),
        ("mse", {"trials": 0}, "trials must be at least 1"),
        ("mse", {"trials": 9, "seed": -1}, "seed must be"),
        ("mse", {"trials": 9, "engine": "gauss"}, "did you mean 'gaussian'"),
        ("mse", {"trials": 9, "method": "importance"}, "importance sampling is for outage"),
        ("mse", {"trials": 9, "engine": "antenna", "M": 10**7}, "beyond the antenna engine's limit"),
        ("eve_information_alphabet", {"trials": 9, "engine": "antenna"}, "K must be at most 12"),
    ],
)
def test_bad_requests(name, options, cause):
    with pytest.raises(BadInput, match=cause):
        simulate(name, **options)
