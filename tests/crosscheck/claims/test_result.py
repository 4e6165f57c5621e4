import warnings

import pytest

import crosscheck
import numeric
from crosscheck import Claim, Counted, Evidence, check


def result_for(events, trials):
    return check(Claim("coin", 0.5, lambda rng, size: Counted(events, trials), [{}]))


@pytest.mark.parametrize(("counts", "verdict"), [((1, 1000), "refuted"), ((5, 10), "inconclusive")])
def test_a_result_that_is_not_confirmed_stays_true_but_warns(counts, verdict):
    result = result_for(*counts)
    assert result.confirmed is False
    with pytest.warns(UserWarning, match=f"'coin' is {verdict}.*result.confirmed") as caught:
        assert result
    assert caught[0].filename == __file__


def test_a_confirmed_result_is_true_in_silence():
    with warnings.catch_warnings(action="error"):
        assert (result := result_for(5 * 10**6, 10**7))
    assert result.confirmed is True
    assert isinstance(result.evidence[0], Evidence)


def test_bad_input_is_the_same_class_in_both_packages():
    assert crosscheck.BadInput is numeric.BadInput
