import pytest

from numeric.scheme.integer_search import first_at_most


@pytest.mark.parametrize("first_dip", [3, 45, 90, 700])
def test_the_first_of_two_dips_is_found_although_doubling_steps_over_it(first_dip):
    def function(index):
        return min(abs(index - first_dip) / first_dip, 0.02 + abs(index - 4096) / 4096)

    scanned = next(index for index in range(10_000) if function(index) <= 0.05)
    assert first_at_most(function, 0.05, 10_000) == (True, scanned)


def test_the_lower_of_two_dips_is_the_best_where_none_meets_the_target():
    met, index = first_at_most(lambda index: min(abs(index - 45) / 45, 0.1 + abs(index - 512) / 512), -1, 1000)
    assert (met, index) == (False, 45)
