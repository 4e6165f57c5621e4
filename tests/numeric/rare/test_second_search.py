import math

import numpy as np
import pytest
from scipy.special import gammainc, ndtr

from numeric.rare.margin import margin_function_of
from numeric.rare.second_search import second_estimates

EVENTS = {
    "a sum": (gammainc(4, 0.0125), lambda rng, n: rng.exponential(size=(n, 4)).sum(axis=1) - 0.0125),
    "four failure regions": (-math.expm1(-1e-9), lambda rng, n: rng.exponential(size=(n, 4)).min(axis=1) - 2.5e-10),
    "a fade of normals": (gammainc(2, 1e-4), lambda rng, n: (rng.normal(size=(n, 4)) ** 2).sum(axis=1) - 2e-4),
    "many draws": (ndtr(-5), lambda rng, n: rng.normal(size=(n, 64)).sum(axis=1) / 8 + 5),
}


def estimates(margins, most_trials):
    rng = np.random.default_rng(0)
    return second_estimates(margin_function_of(margins, rng), most_trials, rng)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name == "many draws")) for name in EVENTS]
)
def test_the_interval_holds_the_probability_and_narrows(name):
    truth, margins = EVENTS[name]
    narrow = next(each for each in estimates(margins, 2 * 10**6) if each.high < 1.3 * each.low)
    assert narrow.low < truth < narrow.high


def test_without_a_proposal_sequential_runs_measure_the_event(monkeypatch):
    monkeypatch.setattr("numeric.rare.second_search._RUN_VARIANCE", 0)
    *_, last = estimates(lambda rng, n: rng.normal(size=n) + 4, 2 * 10**6)
    assert last.low < ndtr(-4) < last.high < 1.3 * last.low


def test_an_event_that_cannot_happen_gets_no_estimate():
    assert not list(estimates(lambda rng, n: 1 + rng.random(n), 500_000))
