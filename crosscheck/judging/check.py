"""`check`, for a user's claim or a built-in one. Only the second loads the scheme."""

from dataclasses import replace
from typing import TYPE_CHECKING

from crosscheck.claims import Claim, Result
from crosscheck.judging.judge import judge
from numeric.errors import BadInput, excerpt

if TYPE_CHECKING:
    from numeric.scheme.system import System


def check(claim: Claim | str, system: "System | None" = None, *, seed: int = 0) -> Result:
    """Test a claim by Monte Carlo simulation.

    Parameters
    ----------
    claim : Claim or str
        Your own claim, or the id of a built-in claim about the paper. ``crosscheck list`` shows the ids.
    system : System, optional
        For a built-in claim, a system at which it is tried beside its own points. The default is the paper's set-up.
    seed : int, default 0
        The same seed gives the same result.

    Returns
    -------
    Result
        The verdict with its evidence. Test ``result.confirmed``, as the result itself is always true.

    Examples
    --------
    >>> from crosscheck import check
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
