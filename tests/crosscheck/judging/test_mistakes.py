"""What a newcomer gets wrong, or writes in another way than the manual."""

import numpy as np
import pytest
import sympy as sp

from crosscheck import BadInput, Claim, Conditional, Exact, Means, check, write_report
from numeric import evaluate
from symbolic import CATALOGUE

snr = sp.Symbol("snr")
POINTS = [{"snr_db": 10}]


@pytest.mark.parametrize("formula", [snr, lambda snr=1: snr])
@pytest.mark.parametrize(
    "sampler",
    [
        lambda rng, size, snr=1: Exact(snr),
        lambda rng, size, snr=1, **rest: Exact(snr),
        lambda rng, size, snr_db, snr=1: Exact(snr),
    ],
)
def test_a_default_argument_does_not_hide_a_value_in_decibels(formula, sampler):
    (point,) = check(Claim("snr", formula, sampler, POINTS)).evidence
    assert (point.formula, point.simulated) == (10, 10)


@pytest.mark.parametrize(
    ("sampler", "cause"),
    [
        (lambda rng, snr: 0, r"must take \(rng, size, snr_db\)"),
        (lambda rng, size, SNR: 0, r"must take \(rng, size, snr_db\)"),
        (lambda rng, size, snr: None, "not None"),
        (lambda rng, size, snr: Conditional(np.ones(size), np.ones(size)), "by the names of their symbols"),
        (lambda rng, size, snr: Exact(np.ones(size)), "one finite number"),
        (lambda rng, size, snr: Exact("x"), "one finite number"),
        (lambda rng, size, snr: Means(lambda a: a, rng.random(size), rng.random(size)), "one mean for each array"),
        (lambda rng, size, snr: rng.random(size) if rng.random() < 0.7 else Exact(1), "same form at every call"),
    ],
)
def test_a_faulty_sampler_gets_its_cause(sampler, cause):
    with pytest.raises(BadInput, match=cause):
        check(Claim("faulty", snr, sampler, POINTS))


def test_a_type_error_within_a_sampler_is_left_to_its_author():
    with pytest.raises(TypeError, match="argument"):
        check(Claim("faulty", snr, lambda rng, size, snr: rng.random(count=size), POINTS))


def test_a_formula_of_zero_says_what_its_error_is_relative_to():
    result = check(Claim("zero", 0, lambda rng, size: rng.normal(size=size), [{}]))
    assert result.confirmed
    assert "standard deviation" in result.reason


def test_an_own_symbol_with_the_name_of_one_of_the_papers_formulas_is_warned_of():
    with pytest.warns(UserWarning, match="your w is not the paper's"):
        evaluate(CATALOGUE["mse"].symbol * sp.Symbol("w"), w=0.1)


def test_a_report_takes_a_single_result(tmp_path):
    result = check(Claim("single", snr, lambda rng, size, snr: Exact(snr), POINTS))
    assert "single" in write_report(result, tmp_path).read_text(encoding="utf-8")
