"""A formula that is right at each point, and rises or falls along one parameter."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from crosscheck.claims.evidence import CONFIRMED, INCONCLUSIVE, REFUTED, Evidence
from crosscheck.claims.kinds.kind import Decision, Kind
from crosscheck.claims.points import Point, check_series, series_of
from crosscheck.claims.wording import describe_point, number, percent

if TYPE_CHECKING:
    from crosscheck.claims.claim import Claim


@dataclass(frozen=True)
class Trend(Kind):
    rises: bool

    is_equality, suits_tables, has_series = False, False, True

    def validate(self, points: Sequence[Point], along: str | None) -> None:
        check_series(points, along, "a trend")

    def ratio_label(self, found: str) -> None:
        return None

    def _decide_when_all_agree(self, claim: "Claim", evidence: list[Evidence]) -> Decision:
        along = str(claim.along)
        steps = [(evidence[i], evidence[j]) for series in series_of(claim.points, along) for i, j in pairwise(series)]
        unresolved = ""
        for before, after in steps:
            lesser, greater = (before, after) if self.rises else (after, before)
            step = (
                f"From {describe_point(before.parameters)} to {along} = {number(after.parameters[along])} "
                f"it goes from {number(before.simulated)} to {number(after.simulated)}"
            )
            if lesser.low > greater.high:
                return Decision(REFUTED, f"{step}, the other way.", evidence)
            if lesser.high >= greater.low:
                unresolved = f"{step}, which the intervals do not tell apart."
        reason = (
            f"It {claim.kind} with {along} at each of {len(steps)} steps, by more than the intervals; a relative error "
            f"of {percent(max(point.sensitivity for point in evidence))} in the formula would have been caught."
        )
        return Decision(INCONCLUSIVE if unresolved else CONFIRMED, unresolved or reason, evidence)
