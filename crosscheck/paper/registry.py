"""All claims about the paper, for one system."""

from dataclasses import replace
from functools import lru_cache

from crosscheck.claim import Claim
from crosscheck.judging.judge import judge
from crosscheck.paper import estimation, keys, marcum, outage, signals, trends
from crosscheck.result import Result
from numeric import BadInput, System
from numeric.errors import excerpt, unknown_name


@lru_cache(maxsize=4)
def paper_claims(system: System) -> dict[str, Claim]:
    parts = (signals, estimation, marcum, outage, keys, trends)
    return {claim.id: replace(claim, topic=part.TOPIC) for part in parts for claim in part.claims(system)}


def check(claim: Claim | str, system: System | None = None, *, seed: int = 0) -> Result:
    """Test a claim: your own, or one about the paper by its id, tried at `system` too.

    >>> check("printed-erfc").verdict
    'refuted'
    """
    if isinstance(claim, Claim) and system is None:
        return judge(claim, seed)
    if not isinstance(claim, str) or not isinstance(system, System | None):
        raise BadInput(f"check takes a Claim, or a built-in claim's id and a System; not {excerpt((claim, system))}")
    known = paper_claims(system or System())
    if claim not in known:
        raise unknown_name("claim", claim, known)
    return judge(known[claim], seed)
