"""`check`, for a user's claim or a built-in one. Only the second loads the scheme."""

from dataclasses import replace
from typing import TYPE_CHECKING

from crosscheck.claims.claim import Claim
from crosscheck.claims.result import Result
from crosscheck.judging.judge import judge
from numeric.errors import BadInput, excerpt

if TYPE_CHECKING:
    from numeric.scheme.system import System


def check(claim: Claim | str, system: "System | None" = None, *, seed: int = 0) -> Result:
    """Test a claim: your own, or one about the paper by its id, tried at `system` too.

    >>> check("printed-erfc").verdict
    'refuted'
    """
    if isinstance(claim, Claim) and system is None:
        return judge(claim, seed)
    if not isinstance(claim, str):
        raise BadInput(f"check takes a Claim, or a built-in claim's id and a System; not {excerpt((claim, system))}")
    from crosscheck.scheme.claims.registry import claim_named
    from crosscheck.scheme.report.notation import NOTATION

    return replace(judge(claim_named(claim, system), seed, places=0), notation=NOTATION)
