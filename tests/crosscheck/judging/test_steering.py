"""Means and probabilities that plain Monte Carlo cannot settle. benchmarks/steered_means.py has their coverage."""

import numpy as np
import pytest
import sympy as sp
from scipy.special import erfc

from crosscheck import Below, Claim, Means, check

snr, x = sp.symbols("snr x")
MU = sp.sqrt(snr / (1 + snr))
IN_RAYLEIGH, TWO_BRANCHES = (1 - MU) / 2, ((1 - MU) / 2) ** 2 * (2 + MU)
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
    row("bpsk-14-db", sp.erfc(sp.sqrt(snr)) / 2, bpsk, {"snr_db": 14}),
    row("bpsk-in-rayleigh-20-db", IN_RAYLEIGH, bpsk_in_rayleigh, {"snr_db": 20}, slow),
    row("bpsk-in-rayleigh-60-db", IN_RAYLEIGH, bpsk_in_rayleigh, {"snr_db": 60}, slow),
    row("outage", 1 - sp.exp(-1 / snr), lambda rng, size, snr: rng.exponential(snr, size) < 1, {"snr_db": 30}),
    row("mean-of-q", IN_RAYLEIGH, mean_of_q(1), {"snr_db": 30}, slow),
    row("two-branches", TWO_BRANCHES, mean_of_q(2), {"snr_db": 20}, slow),
    row("error-floor", IN_RAYLEIGH + 1e-7, mean_of_q(1, 1e-7), {"snr_db": 70}),
    row("shadowing", sp.exp((1.2 * sp.log(10)) ** 2 / 2), lambda rng, size: 10 ** (rng.normal(0, 12, size) / 10)),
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
    row(
        "in-a-loop",
        1e-6,
        lambda rng, size: [rng.exponential() < 1e-6 for _ in range(size)],
        marks=slow,
        max_trials=1e6,
        tolerance=0.04,
    ),
]


@pytest.mark.parametrize(("formula", "sampler", "point", "fields"), ORDINARY + OTHER_SHAPES)
def test_it_is_confirmed_at_the_defaults_and_refuted_when_5_percent_off(formula, sampler, point, fields):
    verdicts = [verdict(formula * factor, sampler, point, **fields) for factor in (1, 1.05, 0.95)]
    assert verdicts == ["confirmed", "refuted", "refuted"]
