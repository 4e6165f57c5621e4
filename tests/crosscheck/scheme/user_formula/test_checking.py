import math

import pytest

from crosscheck import check_formula
from numeric import System

THEOREM = "(M*c + w^2*c + 1) / ((1 + (1 + w^2)*c) * (K - 1 + 1/(p_d*beta)))"


def test_theorem_one_typed_by_hand_is_confirmed():
    assert check_formula(THEOREM, "sinr_bob").verdict == "confirmed"


@pytest.mark.parametrize(("right", "wrong"), [("K - 1", "K"), ("c + 1) /", "c) /")])
@pytest.mark.slow
def test_a_small_slip_is_refuted_and_not_mistaken_for_a_factor(right, wrong):
    result = check_formula(THEOREM.replace(right, wrong), "sinr_bob")
    assert (result.verdict, result.remark) == ("refuted", "")


@pytest.mark.parametrize(
    ("factor", "slip"),
    [
        ("2", "too large by a factor of 2."),
        ("1/sqrt(c)", "too small by a factor of sqrt(c)."),
        ("-1", "of the wrong sign."),
        ("N_d^2/pi", "too large by a factor of N_d^2, and too small by a factor of pi."),
    ],
)
@pytest.mark.slow
def test_the_likely_slip_is_named(factor, slip):
    assert check_formula(f"{factor}*(M c + w^2 c + 1)/(M D)", "bob_power").remark.endswith("is " + slip)


def test_a_special_case_holds_only_where_it_is_held():
    passive = System(K=10, w2_db=-math.inf)
    assert check_formula("1/M", "eve_power", passive, engine="gaussian").verdict == "refuted"
    assert check_formula("1/M", "eve_power", passive, engine="gaussian", hold=["w2_db"]).verdict == "confirmed"
