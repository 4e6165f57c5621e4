"""A few hundred problems with known answers. benchmarks/known_answers.py runs over ten thousand."""

import mpmath
import pytest
import sympy as sp
from problems import FAMILIES
from problems.definitions import DEFINITIONS
from problems.problem import NoReference, Problem, attempt

from numeric.expressions.arithmetic.mpmath_functions import SPECIAL

COUNTS = {
    "integrals": 24,
    "peaks and windows": 6,
    "sums": 14,
    "products": 10,
    "solved by SymPy": 8,
    "special functions": 2 * len(DEFINITIONS),
}
# A product with gaps is refused: the rounding of its far factors cannot be told from mass.
REFUSED = {"product with gaps"}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_none_is_wrong_and_nearly_all_have_a_value(family):
    outcomes = []
    for seed in range(COUNTS[family]):
        try:
            problem = FAMILIES[family](seed)
        except NoReference:
            continue
        outcomes.append((problem, attempt(problem)))
    assert len(outcomes) >= 0.95 * COUNTS[family]
    assert [outcome.detail for _, outcome in outcomes if outcome.verdict == "wrong"] == []
    verdicts = [
        each.verdict for problem, each in outcomes if problem.answer is not None and problem.kind not in REFUSED
    ]
    assert verdicts.count("right") >= 0.95 * len(verdicts)


def test_every_function_of_the_evaluator_has_problems():
    assert SPECIAL.keys() <= {name.partition(",")[0] for name in DEFINITIONS}


@pytest.mark.parametrize(
    ("place", "answer", "verdict"),
    [
        (2, "0.5", "right"),
        (2, "0.5000000001", "wrong"),
        (2, None, "wrong"),
        (1e200, "0", "wrong"),
        (-1, "-1", "refused"),
    ],
)
def test_an_outcome_is_judged_by_ratio(place, answer, verdict):
    x = sp.Symbol("x")
    problem = Problem("", sp.Piecewise((1 / x, x > 0)), {"x": place}, answer and mpmath.mpf(answer))
    assert attempt(problem).verdict == verdict
