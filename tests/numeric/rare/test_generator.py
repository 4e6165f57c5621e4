import numpy as np
import pytest
from scipy import special, stats

from numeric.rare import quantiles
from numeric.rare.categories import with_sorted_categories
from numeric.rare.coordinates import coordinate_systems
from numeric.rare.generator import DRAWS, SteeredGenerator, Unsteerable
from numeric.rare.margin import margin_function_of
from numeric.statistics.tails import gamma_tail

ARGUMENTS = {
    **dict.fromkeys(("standard_normal", "random", "standard_exponential", "standard_cauchy"), ()),
    **dict.fromkeys(("normal", "lognormal", "uniform", "laplace", "logistic", "gumbel"), (0.5, 2.0)),
    **dict.fromkeys(("exponential", "rayleigh", "weibull", "pareto", "power", "standard_gamma"), (2.5,)),
    **dict.fromkeys(("chisquare", "standard_t", "poisson"), (3.5,)),
    **dict.fromkeys(("gamma", "beta", "f", "noncentral_chisquare"), (2.5, 1.5)),
    "integers": (-2, 5),
    "choice": ([1.5, 4, 9],),
    "binomial": (12, 0.3),
    "geometric": (0.2,),
    "multivariate_normal": ([1, 2], [[2, 1], [1, 3]]),
}
FURTHER = {
    "gamma of two shapes": lambda rng, n: rng.gamma([0.05, 40], size=(n, 2)),
    "poisson of a list of means": lambda rng, n: rng.poisson([2, 9], (n, 2)),
    "binomial of lists": lambda rng, n: rng.binomial([5, 9], [0.4, 0.7], (n, 2)),
    "gamma of random shape": lambda rng, n: rng.gamma(1 + rng.random(n)),
    "poisson of random mean": lambda rng, n: rng.poisson(50 * rng.random(n)),
    "binomial of random size": lambda rng, n: rng.binomial(rng.integers(0, 9, n), 0.4),
    "few degrees of freedom": lambda rng, n: rng.noncentral_chisquare(0.5, 3, n),
    "weighted choice": lambda rng, n: rng.choice(3, n, p=[0.2, 0.1, 0.7]),
    "an end point": lambda rng, n: rng.integers(1, 3, n, endpoint=True),
    "a category of no probability": lambda rng, n: rng.choice([5, 6, 7], n, p=[0.5, 0, 0.5]),
    "beta of tiny shapes": lambda rng, n: np.maximum(rng.beta(0.002, 0.002, n), 1e-300).round(12),
    "f of tiny shapes": lambda rng, n: np.clip(rng.f(0.05, 0.05, n), 1e-100, 1e100),
    "all 64 bits": lambda rng, n: rng.integers(0, 2**64, n, dtype=np.uint64),
    "the lowest of 64 bits": lambda rng, n: rng.integers(0, 2**64, n, dtype=np.uint64) % 256,
    "64 bits with a sign": lambda rng, n: rng.integers(-(2**63), 2**63 - 1, n, endpoint=True),
    "a short last block": lambda rng, n: rng.integers(-7, 3 * 2**31, n),
    "a few at the very top": lambda rng, n: rng.integers(2**64 - 5, 2**64, n, dtype=np.uint64) % 8,
    "bounds in an array": lambda rng, n: rng.integers([-3, 1], [4, 100], (n, 2), dtype=np.int8),
    "a tiny probability in many trials": lambda rng, n: rng.binomial(10**13, 3e-13, n),
    "into an array": lambda rng, n: rng.random(out=np.empty(n)),
    "scipy": lambda rng, n: stats.rice.rvs(2, size=n, random_state=rng),
}
CASES = {name: lambda rng, n, name=name: getattr(rng, name)(*ARGUMENTS[name], size=n) for name in DRAWS} | FURTHER


@pytest.mark.parametrize("name", CASES)
def test_each_draw_has_numpys_distribution(name):
    rng = np.random.default_rng(0)
    ours, theirs = (
        CASES[name](each, 20_000) for each in (SteeredGenerator(lambda shape, _: rng.standard_normal(shape)), rng)
    )
    assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
    assert (
        stats.ks_2samp(*(each.reshape(20_000, -1).prod(axis=1) for each in (ours, theirs)), method="asymp").pvalue
        > 1e-4
    )


@pytest.mark.parametrize("shape", [0.3, 2.5, 400.0])
def test_both_tails_of_a_gamma_keep_their_digits(shape):
    z = np.linspace(0.1, 12, 50)
    np.testing.assert_allclose(stats.gamma.cdf(quantiles.gamma(-z, shape), shape), stats.norm.sf(z), rtol=1e-6)
    np.testing.assert_allclose(stats.gamma.sf(quantiles.gamma(z, shape), shape), stats.norm.sf(z), rtol=1e-6)


@pytest.mark.parametrize("shape", [1e-4, 0.002, 1e6, 1e8, 1e14])
def test_a_gamma_of_an_extreme_shape_keeps_both_tails(shape):
    z = np.linspace(4.1, 30, 50)
    np.testing.assert_allclose(gamma_tail(quantiles.gamma(z, shape), shape, upper=True), special.ndtr(-z), rtol=1e-4)
    logs = quantiles.log_gamma(-z, shape)
    lower = gamma_tail(np.exp(logs), shape) if shape > 1 else np.exp(shape * logs) / special.gamma(1 + shape)
    np.testing.assert_allclose(lower, special.ndtr(-z), rtol=1e-4)


@pytest.mark.parametrize("size", [40, 4000], ids=["by bisection", "from a table"])
@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        *(("poisson", (mean,)) for mean in (1e-9, 0.3, 50, 1e4)),
        *(("binom", each) for each in ((1, 0.5), (7, 1e-4), (40, 0.999), (10**5, 0.3))),
    ],
)
def test_a_count_is_the_quantile_of_its_normal_variable(name, parameters, size):
    z, exact = np.linspace(-20, 20, size), getattr(stats, name)(*parameters)
    counts = (quantiles.poisson if name == "poisson" else quantiles.binomial)(z, *map(np.asarray, parameters))
    tail = special.ndtr(-np.abs(z))
    below = (exact.cdf(counts - 1) < tail) & (tail <= exact.cdf(counts))
    assert np.where(z < 0, below, (exact.sf(counts - 1) > tail) & (tail >= exact.sf(counts))).all()


def test_a_table_of_counts_needs_no_search_for_roots(monkeypatch):
    monkeypatch.delattr("numeric.statistics.quantiles._roots")
    z = np.linspace(-5, 5, 4000)
    assert (quantiles.poisson(z, np.asarray(150)) == stats.poisson.ppf(special.ndtr(z), 150)).all()


@pytest.mark.parametrize("mean", [1e8, 1e12, 1e18])
def test_a_poisson_count_of_a_huge_mean_follows_the_cornish_fisher_expansion(mean):
    z = np.array([-8, -5, 0.3, 5, 8])
    right = mean + z * mean**0.5 + (z**2 - 1) / 6
    assert np.abs(quantiles.poisson(z, np.asarray(mean)) - right).max() < 1 + 1e-15 * mean


def test_the_folded_coordinates_invert_the_normal_distribution_function_in_both_tails():
    (_, system), w = coordinate_systems(np.array([True])), np.linspace(-36, 36, 20_001)[:, None]
    z = system.back(w, 1)
    np.testing.assert_allclose(
        np.where(w < 0, special.erf(z / 2**0.5), 2 * special.ndtr(-z)), special.ndtr(-abs(w)), rtol=1e-11
    )
    np.testing.assert_allclose(system.of(z), w, atol=1e-11)


def sorted_margin(sampler, budget=10**6):
    rng = np.random.default_rng(0)
    return with_sorted_categories(margin_function_of(sampler, rng), budget, rng)


@pytest.mark.parametrize(
    ("sampler", "probability"),
    [
        (lambda rng, n: rng.choice([1.0, 0, 2], n, p=[0.5, 1e-20, 0.5]), 1e-20),
        (lambda rng, n: rng.choice([3.0, 1, 0, 2], n, p=[0.4, 0.3, 1e-4, 0.2999]), 1e-4),
        (lambda rng, n: 1.0 * (rng.integers(10_000, size=n) != 4321), 1e-4),
        (lambda rng, n: 1.0 * (rng.choice(np.arange(300.0), n) != 77), 1 / 300),
        (lambda rng, n: np.array([1.0 * (rng.integers(-20, 20) != 3) for _ in range(n)]), 1 / 40),
        (lambda rng, n: 1.0 * (rng.integers(np.full(n, 500)) != 123), 1 / 500),
    ],
)
def test_the_category_that_lowers_the_margin_is_moved_to_the_tail_with_its_probability(sampler, probability):
    margin, is_complete = sorted_margin(sampler)
    margins = margin(special.ndtri(probability * np.array([[1e-9], [0.999], [1.001]])))
    assert (is_complete, (margins == 0).tolist()) == (True, [True, True, False])


def test_sorting_keeps_every_categorys_probability():
    p = np.random.default_rng(1).dirichlet(np.ones(30))
    margin, _ = sorted_margin(lambda rng, n: 1.0 * rng.choice(30, n, p=p) * 7 % 30)
    values = margin(special.ndtri((np.arange(10**5) + 0.5) / 10**5)[:, None])
    assert np.abs(np.bincount(values.astype(int))[np.arange(30) * 7 % 30] - p * 10**5).max() <= 1


def test_categories_beyond_the_budget_are_reported():
    assert not sorted_margin(lambda rng, n: 1.0 * rng.integers(5000, size=n), budget=10_000)[1]


@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng, n: rng.normal(size=(n, 3)).sum(axis=1),
        lambda rng, n: rng.normal(size=(3, n)).sum(axis=0),
        lambda rng, n: rng.normal(size=3 * n).reshape(n, 3).sum(axis=1),
        lambda rng, n: rng.normal(size=3 * n).reshape(3, n).sum(axis=0),
        lambda rng, n: rng.normal(size=(1, n, 2)).view(complex).ravel().real * 2 + rng.normal(size=n),
        lambda rng, n: np.array([rng.normal() + rng.normal(size=2).sum() for _ in range(n)]),
    ],
)
def test_a_trial_is_a_function_of_its_own_row(sampler):
    margin = margin_function_of(sampler, np.random.default_rng(0))
    np.testing.assert_allclose(margin(np.outer([1.0, -2, 5, 0.5], np.ones(3))), [3, -6, 15, 1.5])


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda rng, n: rng.vonmises(0, 1, n), "`rng.vonmises` is not supported"),
        (lambda rng, n: rng.permutation(n), "`rng.permutation` is not supported"),
        (lambda rng, n: np.ones(n), "draws nothing"),
        (lambda rng, n: rng.normal(size=n) * rng.normal(), "same number of draws"),
        (lambda rng, n: rng.random(n + rng.poisson(3, n).sum())[:n], "same number of draws"),
        (lambda rng, n: (x := rng.random(n)) / x.mean(), "more than its own draws"),
        (lambda rng, n: rng.random(n) + np.random.default_rng(1).random(n), "another generator"),
        (lambda rng, n: rng.random((n, 2001)).sum(axis=1), "limit is 2,000"),
    ],
)
def test_what_cannot_be_steered_is_named(sampler, cause):
    with pytest.raises(Unsteerable, match=cause):
        margin_function_of(sampler, np.random.default_rng(0))


def test_a_singular_matrix_far_out_costs_only_the_trials_near_it():
    margin = margin_function_of(
        lambda rng, n: np.linalg.inv(rng.normal(size=(n, 1, 1))).ravel(), np.random.default_rng(0)
    )
    margins = margin(np.arange(1000.0)[:, None])
    assert (np.isnan(margins[0]), margins[8], margin.undefined <= 8) == (True, 1 / 8, True)
