"""Asserting a claim."""

from crosscheck.claims.claim import Claim
from crosscheck.claims.evidence import CONFIRMED
from crosscheck.claims.result import Result
from crosscheck.judging.check import check


def assert_confirmed(claim: Claim | Result | str, *, seed: int = 0) -> Result:
    """Fail, with the evidence at every point, unless the verdict is `confirmed`. Inconclusive fails too.

    It takes a `Claim`, the id of a built-in one, or a result such as that of `check_formula`.
    """
    __tracebackhide__ = True
    result = claim if isinstance(claim, Result) else check(claim, seed=seed)
    if result.verdict != CONFIRMED:
        raise AssertionError("\n".join(filter(None, [str(result), result.remark, f"(seed {result.seed})"])))
    return result
