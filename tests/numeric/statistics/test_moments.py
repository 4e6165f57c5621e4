import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from numeric.statistics.moments import Moments


@given(st.integers(0, 2**32), st.integers(1, 199))
def test_merging_equals_one_batch(seed, cut):
    top, bottom = np.random.default_rng(seed).exponential(size=(2, 200)) ** 2
    whole = Moments.of((top, bottom))
    merged = Moments.of((top[:cut], bottom[:cut])) + Moments.of((top[cut:], bottom[cut:]))
    for name in ("count", "means", "second", "third", "stderr", "effective_size"):
        assert_allclose(getattr(merged, name), getattr(whole, name), rtol=1e-8)


def test_moments_are_scipys():
    samples = np.random.default_rng(0).exponential(size=500)
    moments = Moments.of(samples)
    assert_allclose([moments.stderr, moments.effective_size], [stats.sem(samples), 500 / stats.skew(samples) ** 2])


@pytest.mark.parametrize("events", [0, 3, 100])
def test_events_get_the_exact_interval(events):
    samples = np.arange(100) < events
    assert_allclose(Moments.of(samples).interval(0.01), stats.binomtest(events, 100).proportion_ci(0.99), rtol=1e-8)
    assert_allclose(Moments.of(samples).third, Moments.of(samples * 1.0).third)


def test_a_ratios_standard_error_matches_its_scatter():
    bottom, extra = np.random.default_rng(0).exponential(size=(2, 1000, 400))
    tallies = [Moments.of(pair) for pair in zip(bottom + extra, bottom, strict=True)]
    assert_allclose(np.mean([each.stderr for each in tallies]), np.std([each.estimate for each in tallies]), rtol=0.1)


def test_intervals_of_skewed_samples_miss_no_more_than_stated():
    intervals = np.array(
        [Moments.of(row).interval(0.01) for row in np.random.default_rng(0).exponential(size=(10_000, 400))]
    )
    assert np.mean((intervals[:, 0] > 1) | (intervals[:, 1] < 1)) <= 0.01


def test_one_sample_or_constant_samples_give_no_interval():
    assert math.isnan(Moments.of(np.array([2.0])).stderr)
    assert Moments.of(np.full(9, 2.0)).interval(0.05) == (-math.inf, math.inf)


def test_storing_loses_no_bit():
    moments = Moments.of(tuple(np.random.default_rng(0).random((2, 50))))
    assert Moments.restored(json.loads(json.dumps(moments.stored()))).interval(0.05) == moments.interval(0.05)
