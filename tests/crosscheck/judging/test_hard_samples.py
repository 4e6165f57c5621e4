"""Samplers that fool a plain confidence interval. benchmarks/hard_claims.py has more, on more seeds."""

import numpy as np
import pytest
import sympy as sp
from scipy.special import erfc

from crosscheck import Claim, Conditional, check, write_report
from numeric import BadInput

x, y = sp.symbols("x y")
STORE = np.random.default_rng(1).exponential(size=10_000)
AS_DISTRIBUTION = {"kind": "distribution", "along": "x"}


def results(formula, sampler, seeds=1, **fields):
    return [check(Claim("hard", formula, sampler, [{}], **fields), seed=seed) for seed in range(seeds)]


def verdicts(*arguments, **fields):
    return {result.verdict for result in results(*arguments, **fields)}


def impulsive(rng, size):
    return rng.exponential(size=size) * np.where(rng.random(size) < 1e-4, 10_001, 1)


def delay(rng, size):
    return 1 + 1000 * (rng.random(size) < 1e-4)


def scaled_exponential(rng, size):
    scale = rng.uniform(1, 5, size)
    return Conditional(rng.exponential(scale), {"y": scale})


def test_an_error_rate_at_a_high_snr_is_never_refuted_though_its_sampler_cannot_be_steered():
    def sampler(rng, size):
        return erfc(np.sqrt(np.random.default_rng(rng.integers(2**63)).gamma(2, 1e4, size))) / 2

    assert verdicts(1.874687541e-9, sampler, seeds=14, max_trials=500_000) == {"inconclusive"}


@pytest.mark.slow
def test_a_rare_part_is_waited_for():
    assert "refuted" not in verdicts(2, impulsive, seeds=20, max_trials=1_000_000)
    assert "confirmed" not in verdicts(1, delay, seeds=40, max_trials=300_000)
    assert verdicts(1, delay) == {"refuted"}


def test_a_result_states_the_rarest_part_that_it_would_have_seen(tmp_path):
    def sampler(rng, size):
        return rng.normal(1, 0.01, size)

    (usual,), (lowered,), (capped,) = (
        results(1, sampler, **each) for each in ({}, {"rarest": 0.01}, {"max_trials": 4096})
    )
    assert usual.rarest <= 1e-4 < capped.rarest < lowered.rarest <= 0.01
    assert (1 - usual.rarest) ** usual.evidence[0].trials < 1e-5
    assert "probability of 3e-3 or more would have been drawn" in capped.reason
    page = " ".join(write_report([capped], tmp_path).read_text(encoding="utf-8").split())
    assert "1 in 1,000, provided that" in page
    assert "one of 3×10<sup>−3</sup> would have shown" in page


def test_two_long_tails_do_not_hide_each_other():
    assert verdicts(0, lambda rng, size: rng.standard_cauchy(size), seeds=20, max_trials=300_000) == {"inconclusive"}


@pytest.mark.parametrize(
    ("formula", "sampler", "cause"),
    [
        (1, lambda rng, size: np.random.default_rng(42).exponential(size=size), "same samples at every call"),
        (0.1, lambda rng, size: np.random.default_rng(42).random(size) < 0.1, "same samples at every call"),
        (3e-5, lambda rng, size: np.zeros(size, dtype=bool), "never draws from `rng`"),
        (1, lambda rng, size: rng.choice(STORE, size), "stored ones are resampled"),
        (1, lambda rng, size: rng.choice(STORE[:300].round(6), size), "stored ones are resampled"),
        (np.exp(-1), lambda rng, size: np.maximum(rng.choice(STORE, size) - 1, 0), "stored ones are resampled"),
        (1, lambda rng, size: np.full(size, rng.exponential(size=size).mean()), "from call to call"),
        (1, lambda rng, size: rng.exponential() * rng.exponential(size=size), "from call to call"),
        (0.5, lambda rng, size: rng.random(size) < rng.random(), "from call to call"),
        (1, lambda rng, size: np.repeat(rng.exponential(size=size // 16), 16), "not independent"),
        (1, lambda rng, size: (rng.exponential(size=size), np.full(size, rng.exponential())), "from call to call"),
    ],
)
def test_dependent_samples_get_no_verdict_but_their_cause(formula, sampler, cause):
    for result in results(formula, sampler, seeds=3, max_trials=1_048_576):
        assert result.verdict == "inconclusive"
        assert cause in result.reason


@pytest.mark.parametrize(
    ("formula", "sampler"),
    [
        (300, lambda rng, size: rng.poisson(300, size) * 1.0),
        (4999.5, lambda rng, size: rng.integers(10_000, size=size)),
        (sp.loggamma(1001) / 1000, lambda rng, size: np.log(rng.integers(1, 1001, size))),
        (1 - np.exp(-30), lambda rng, size: rng.poisson(30, size) / (1 + rng.poisson(30, size))),
        (1, lambda rng, size: rng.exponential(size=size).round(4)),
        (1, lambda rng, size: rng.standard_exponential(size, dtype=np.float32)),
        (1, lambda rng, size: np.sort(rng.exponential(size=size))),
        (STORE[:20].mean(), lambda rng, size: rng.choice(STORE[:20], size)),
        (np.exp(-1), lambda rng, size: np.maximum(rng.exponential(size=size) - 1, 0)),
        (100, lambda rng, size: rng.integers(201, size=size, dtype=np.uint8)),
    ],
)
def test_repeats_of_a_discrete_law_are_no_dependence(formula, sampler):
    assert verdicts(formula, sampler) == {"confirmed"}
    assert verdicts(1.05 * formula, sampler) == {"refuted"}


def test_a_store_still_refutes_what_is_far_off():
    assert verdicts(2, lambda rng, size: rng.choice(STORE, size)) == {"refuted"}


def test_masked_samples_are_refused():
    with pytest.raises(BadInput, match="masked entries"):
        results(2, lambda rng, size: np.ma.masked_less(rng.exponential(size=size), 1))


@pytest.mark.parametrize(
    ("formula", "sampler", "cause"),
    [
        (sp.exp(-x / 2), lambda rng, size: rng.exponential(2, size), "falls as x rises"),
        (sp.Abs(2 * x - 1), lambda rng, size: rng.random(size), "no distribution function|apart"),
        (sp.frac(2 * x), lambda rng, size: rng.random(size), "no distribution function|apart"),
        (sp.exp(-x / y), scaled_exponential, "falls as x rises"),
        (
            1 - sp.exp(-x),
            lambda rng, size: Conditional(drawn := rng.exponential(size=size), {"y": drawn + rng.random(size)}),
            "varies with y",
        ),
    ],
)
def test_making_the_samples_uniform_does_not_make_a_distribution_function(formula, sampler, cause):
    (result,) = results(formula, sampler, **AS_DISTRIBUTION)
    assert result.verdict == "refuted"
    assert any(part in result.reason for part in cause.split("|"))


def test_true_distribution_functions_still_pass():
    t = sp.Symbol("t")
    by_integral = sp.Integral(t * sp.exp(-t), (t, 0, x))
    assert verdicts(1 - sp.exp(-x / y), scaled_exponential, **AS_DISTRIBUTION) == {"confirmed"}
    assert verdicts(by_integral, lambda rng, size: rng.gamma(2, size=size), **AS_DISTRIBUTION) == {"confirmed"}
