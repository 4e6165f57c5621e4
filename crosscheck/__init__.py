"""Judgement and presentation: claims, verdicts, reports and the command line. These names are the public ones."""

from typing import TYPE_CHECKING

from symbolic.exports import loader

if TYPE_CHECKING:
    from crosscheck.claims.claim import Claim
    from crosscheck.claims.evidence import Evidence
    from crosscheck.claims.result import Result
    from crosscheck.claims.samples import Below, Conditional, Counted, Exact, Means, Recorded
    from crosscheck.judging.check import check
    from crosscheck.report.files import write_report
    from crosscheck.scheme.user_formula.checking import check_formula
    from numeric.errors import BadInput

__all__ = [
    "BadInput",
    "Below",
    "Claim",
    "Conditional",
    "Counted",
    "Evidence",
    "Exact",
    "Means",
    "Recorded",
    "Result",
    "check",
    "check_formula",
    "write_report",
]

_HOMES = {
    "Claim": "claims.claim",
    **dict.fromkeys(("Below", "Conditional", "Counted", "Exact", "Means", "Recorded"), "claims.samples"),
    "BadInput": "claims.claim",
    "Evidence": "claims.evidence",
    "Result": "claims.result",
    "check": "judging.check",
    "check_formula": "scheme.user_formula.checking",
    "write_report": "report.files",
    "figures": "figures",
    "testing": "testing",
}
__getattr__ = loader(__name__, _HOMES)


def __dir__() -> list[str]:
    return list(_HOMES)
