"""All that the paper's templates are given."""

from collections.abc import Sequence
from typing import Any

from crosscheck.claims import Result, describe_point
from crosscheck.report.contents import Subject, by_origin
from crosscheck.scheme.equations import EQUATIONS
from crosscheck.scheme.figures.captions import SHARED
from crosscheck.scheme.figures.wider import PROVEN_LINK
from crosscheck.scheme.report.conclusion import conclusion_of
from crosscheck.scheme.report.notation import NOTATION
from crosscheck.scheme.report.order import in_groups, short_place
from numeric.scheme.parameters import MEANINGS
from numeric.scheme.system import System


def subject_of(
    system: System, results: Sequence[Result], own: Sequence[Result], figures: list[Any], protocol: list[Any]
) -> Subject:
    """A run of chosen claims has no figures, and draws no conclusion."""
    stored: dict[str, Any] = {"system": vars(system), "protocol": [run for run in protocol if run["rule"] != "proven"]}
    stored["proven"] = next((run for run in protocol if run["rule"] == "proven"), None)
    shown = {
        "conclusion": conclusion_of(results) if figures else None,
        "equations": EQUATIONS,
        "by_id": {result.id: result for result in results},
        "figures": {figure["name"]: figure for figure in figures},
        "runs": [run for run in protocol if "skipped" not in run],
        "skipped": [run for run in protocol if "skipped" in run],
        "short_place": short_place,
        "proven_link": describe_point(PROVEN_LINK),
        "shared_caveats": SHARED,
        "paper": vars(System()),
        "meanings": MEANINGS,
    }
    groups = [*by_origin(own), *in_groups(results)]
    built_in = frozenset(result.id for result in results)
    return Subject("crosscheck.scheme.report", "paper.html", shown | stored, stored, groups, NOTATION, built_in)
