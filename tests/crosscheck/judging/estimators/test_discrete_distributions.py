import math

import numpy as np
import pytest
import sympy as sp

from crosscheck import Claim, check
from crosscheck.report.plots.series import series_in

x, k = sp.symbols("x k")


def binomial_up_to(last, p=0.3):
    return sp.Sum(sp.binomial(10, k) * p**k * (1 - p) ** (10 - k), (k, 0, last))


def binomial(rng, size):
    return rng.binomial(10, 0.3, size)


def checked(formula, sampler):
    return check(Claim("cdf", formula, sampler, [{}], kind="distribution", along="x"))


@pytest.mark.parametrize(
    ("formula", "sampler"),
    [
        (binomial_up_to(x), binomial),
        (lambda x: sum(math.comb(10, k) * 0.3**k * 0.7 ** (10 - k) for k in range(x + 1)), binomial),
        (1 - 0.999**x, lambda rng, size: rng.geometric(0.001, size)),
        (binomial_up_to(sp.floor(x * 49)), lambda rng, size: binomial(rng, size) * (1 / 49)),
        (0.7 + 0.3 * x, lambda rng, size: rng.random(size) < 0.3),
        (1 - sp.exp(-x - 1), lambda rng, size: np.maximum(rng.exponential(size=size) - 1, 0)),
    ],
    ids=["binomial", "python", "long", "rounded steps", "boolean", "an atom at 0"],
)
def test_a_distribution_with_atoms_is_confirmed_and_refuted_when_5_percent_off(formula, sampler):
    slip = (lambda x: 0.95 * formula(x)) if not isinstance(formula, sp.Expr) else 0.95 * formula
    assert [checked(each, sampler).verdict for each in (formula, slip)] == ["confirmed", "refuted"]


def test_a_parameter_that_is_5_percent_off_is_refuted():
    assert checked(binomial_up_to(x, 0.315), binomial).verdict == "refuted"


def test_a_strict_inequality_is_named():
    assert "a value below x, and not at most that" in checked(binomial_up_to(x - 1), binomial).reason


def test_a_resampled_store_refutes_no_true_distribution():
    store = np.random.default_rng(1).exponential(size=2000)
    assert checked(1 - sp.exp(-x), lambda rng, size: rng.choice(store, size)).verdict == "inconclusive"


def test_the_figure_is_a_staircase_with_a_marker_on_each_step():
    result = checked((x + 1) / 3, lambda rng, size: rng.integers(3, size=size))
    _, (series,) = series_in(vars(result))
    assert np.allclose(series.line, [(0, 1 / 3), (1, 1 / 3), (1, 2 / 3), (2, 2 / 3), (2, 1)])
    assert [marker.x for marker in series.markers] == [0, 1, 2]
