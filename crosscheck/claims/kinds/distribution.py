"""A cumulative distribution function. Its evidence is the largest gap from the empirical one."""

from collections.abc import Sequence

from crosscheck.claims.evidence import Evidence
from crosscheck.claims.kinds.kind import Kind
from crosscheck.claims.points import Point
from crosscheck.claims.wording import number, percent, rounded_up
from numeric.errors import BadInput


class Distribution(Kind):
    is_equality, is_distribution, suits_tables = False, True, False
    quantity = "Distribution function"

    def validate(self, points: Sequence[Point], along: str | None) -> None:
        if not along:
            raise BadInput("a distribution needs `along`, the name of its distribution function's variable")

    def describe(self, point: Evidence) -> str:
        return f"gap {number(point.simulated, 2)}"

    def ratio_label(self, found: str) -> None:
        return None

    def value_label(self) -> str:
        return "largest gap between the two distribution functions"

    def _refutation(self, point: Evidence) -> str:
        least, most = (percent(abs(end)) for end in sorted([point.low, point.high], key=abs))
        return f"the two distribution functions are {percent(abs(point.simulated))} apart ({least} to {most})"

    def _confirmation(self, where: str, sensitivity: float) -> str:
        return (
            f"It agrees {where}; a gap of {percent(sensitivity)} in probability at any would have been caught. "
            f"So the verdict holds only down to a probability of {rounded_up(sensitivity)} in either tail: a smaller "
            "one could be off by any factor, and needs a claim of its own with `Below`."
        )
