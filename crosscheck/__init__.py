"""Judgement and presentation: claims, verdicts, reports and the command line.

The public names load on first use, so that `crosscheck --help` need not wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from crosscheck.claim import Claim, Conditional, Exact
    from crosscheck.paper.registry import check
    from crosscheck.report.files import write_report
    from crosscheck.result import Result
    from crosscheck.user_formula.checking import check_formula

__all__ = ["Claim", "Conditional", "Exact", "Result", "check", "check_formula", "write_report"]

_HOMES = {
    "Claim": "claim",
    "Conditional": "claim",
    "Exact": "claim",
    "Result": "result",
    "check": "paper.registry",
    "check_formula": "user_formula.checking",
    "write_report": "report.files",
}


def __getattr__(name: str) -> Any:
    if name in ("figures", "testing"):
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "figures", "testing"]
