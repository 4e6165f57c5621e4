"""Asserting a claim."""

from crosscheck.claims import Claim, Result
from crosscheck.judging.check import check


def assert_confirmed(claim: Claim | Result | str, *, seed: int = 0) -> Result:
    """Fail unless a claim is confirmed. An inconclusive claim fails too.

    Parameters
    ----------
    claim : Claim, Result or str
        A claim, the id of a built-in one, or a result such as that of `crosscheck.check_formula`.
    seed : int, default 0
        The seed of the simulation.

    Returns
    -------
    Result
        The confirmed result.

    Raises
    ------
    AssertionError
        With the evidence at every point.

    Examples
    --------
    >>> from crosscheck import Claim
    >>> from crosscheck.testing import assert_confirmed
    >>> result = assert_confirmed(Claim("coin", 0.5, lambda rng, size: rng.random(size) < 0.5, [{}]))
    """
    __tracebackhide__ = True
    result = claim if isinstance(claim, Result) else check(claim, seed=seed)
    if not result.confirmed:
        raise AssertionError("\n".join(filter(None, [str(result), result.remark, f"(seed {result.seed})"])))
    return result
