from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_matrices import outcome

from numeric.expressions import work
from numeric.expressions.matrices.rounding import residual_bound


@pytest.mark.parametrize("seeds", [range(20), pytest.param(range(20, 420), marks=pytest.mark.slow)])
def test_random_expressions_and_their_error_bounds_agree_with_mpmath(seeds):
    counts = Counter(map(outcome, seeds))
    assert set(counts) <= {"right", "refused", "undefined"}
    assert counts["right"] >= 0.9 * len(seeds)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 2**32), st.integers(1, 300), st.integers(0, 8))
def test_the_measured_rounding_error_of_a_product_holds_and_is_sharp(seed, terms, decades):
    rng = np.random.default_rng(seed)
    row, column = rng.uniform(0.5, 1, (2, terms)) * 10 ** rng.uniform(0, decades, terms)
    computed = row[None, None, :] @ column[None, :, None]
    with work.budget(work.LIMIT):
        bound = residual_bound(row[None, None, :], column[None, :, None], computed).item()
    error = abs(sum(Fraction(a) * Fraction(b) for a, b in zip(row, column, strict=True)) - Fraction(computed.item()))
    assert error <= bound <= error + 1e-18 * computed.item()
