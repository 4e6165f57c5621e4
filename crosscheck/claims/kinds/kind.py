"""What every kind of claim does. As it stands it is the equality, and the other kinds override parts of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from crosscheck.claims.error_size import error_in_words
from crosscheck.claims.evidence import CONFIRMED, INCONCLUSIVE, RECORDED, REFUTED, Evidence
from crosscheck.claims.points import Point
from crosscheck.claims.wording import describe_point, number, percent
from numeric.arrays import Array, Mask, Reals

if TYPE_CHECKING:
    from crosscheck.claims.claim import Claim

FORMULA_ERROR = 1e-10
"""The evaluator gives ten digits, so no verdict may rest on more."""


@dataclass(frozen=True)
class Decision:
    """The verdict on a whole claim, with the evidence as the result shows it."""

    verdict: str
    reason: str
    evidence: list[Evidence]
    slopes: list[dict[str, Any]] = field(default_factory=list)
    ranges: list[dict[str, Any]] = field(default_factory=list)


class Kind:
    """How the claims of one kind are sampled, decided, described and drawn."""

    # How it is sampled.
    is_equality, is_distribution, suits_tables = True, False, True
    is_precision_enough = True
    """Whether a point that is not refuted is confirmed once its sensitivity is within the tolerance."""
    has_series = False
    """Whether the verdict rests on series of points that differ in `along` alone."""
    passes = 1
    """How many times a point may be sampled. With more than one, a refuted point is measured precisely too."""
    max_growth = 32
    """The largest factor by which the number of trials grows from one stage to the next."""

    # How it is drawn.
    noun, legend, linestyle, quantity = "formula", "Formula", "-", "Value"
    holds_at_every_point = True

    def validate(self, points: Sequence[Point], along: str | None) -> None:
        """Raise `BadInput` if a claim of this kind cannot have these points or this axis."""

    def test(self, formula: Reals, low: Reals, high: Reals, tolerance: float, rounding: float = FORMULA_ERROR) -> Array:
        """The verdicts that confidence intervals give by themselves."""
        margin = rounding * np.abs(formula)
        return self._verdicts(np.greater(low, formula + margin), np.less(high, formula - margin))

    def wanted_sensitivity(self, claim: "Claim", point: Evidence) -> float:
        return claim.tolerance

    def could_refute(self, claim: "Claim", point: Evidence) -> bool:
        return point.verdict == REFUTED

    def may_have_a_slip(self, evidence: Sequence[Evidence]) -> bool:
        """Whether to look for one small change that would make the formula equal the truth at every point."""
        return any(point.verdict == REFUTED for point in evidence)

    def points_to_refine(self, claim: "Claim", evidence: Sequence[Evidence]) -> set[int]:
        """The indices of the points that need a second, more precise pass."""
        return set()

    def decide(self, claim: "Claim", evidence: list[Evidence], along: str | None) -> Decision:
        """Refuted if any point refutes it, confirmed if all confirm it, and otherwise inconclusive.

        `along` is the axis of its plot, if it has one.
        """
        if refuting := [point for point in evidence if point.verdict == REFUTED]:
            point = worst_point(refuting)
            reason = f"At {describe_point(point.parameters)} {point.note or self._refutation(point)}."
            return Decision(REFUTED, reason, evidence)
        if undecided := [point for point in evidence if point.verdict == INCONCLUSIVE]:
            point = max(undecided, key=lambda each: (each.stuck, each.sensitivity))
            return Decision(INCONCLUSIVE, self._why_undecided(claim, evidence, point), evidence)
        return self._decide_when_all_agree(claim, evidence)

    def describe(self, point: Evidence) -> str:
        found = "exact" if point.is_exact else "simulated"
        return f"{self.noun} {number(point.formula)} · {found} {number(point.simulated)}"

    def ratio_label(self, found: str) -> str | None:
        """The label of an axis that shows `found` ÷ formula, or None to show the values themselves."""
        return f"{found} ÷ {self.noun}"

    def value_label(self) -> str:
        return "value"

    def _verdicts(self, is_above: Mask, is_below: Mask) -> Array:
        """From where the interval lies. Agreement also takes precision, so an interval alone cannot confirm."""
        return np.where(is_above | is_below, REFUTED, INCONCLUSIVE)

    def _refutation(self, point: Evidence) -> str:
        gives = f"the {self.noun} gives {number(point.formula)}"
        if point.is_exact:
            found = f"the exact value is {number(point.simulated)}"
        else:
            found = f"simulation gives {number(point.simulated)} ({number(point.low)} to {number(point.high)})"
        return f"{gives}, but {found}, so it is {error_in_words(point)}"

    def _why_undecided(self, claim: "Claim", evidence: Sequence[Evidence], point: Evidence) -> str:
        is_recorded = point.method == RECORDED and not point.stuck
        return _what_records_show(claim, evidence, point) if is_recorded else _what_trials_show(claim, point)

    def _decide_when_all_agree(self, claim: "Claim", evidence: list[Evidence]) -> Decision:
        where = f"at all {len(evidence)} points" if len(evidence) > 1 else "at its one point"
        return Decision(CONFIRMED, self._confirmation(where, max(point.sensitivity for point in evidence)), evidence)

    def _confirmation(self, where: str, sensitivity: float) -> str:
        return f"It agrees {where}; a relative error of {percent(sensitivity)} at any would have been caught."


def worst_point(evidence: Sequence[Evidence]) -> Evidence:
    """The point at which formula and simulation are furthest apart by ratio."""

    def distance(point: Evidence) -> tuple[float, float]:
        # Where no event occurred, all that is known is the limit of the interval.
        found = point.simulated or (point.high if point.formula > 0 else point.low)
        by_ratio = abs(math.log(found / point.formula)) if point.formula and found / point.formula > 0 else math.inf
        return by_ratio, abs(found - point.formula)

    return max(evidence, key=distance)


def _what_trials_show(claim: "Claim", point: Evidence) -> str:
    place = f"At {describe_point(point.parameters)}"
    if point.stuck:
        return f"{place} {point.note}."
    cause = f": {point.note}" if point.note else ""
    reached = f" Only an error of {percent(point.sensitivity)} would show." if point.sensitivity < 1 else ""
    return (
        f"{place}, {point.trials:,} trials could not rule out an error of {percent(claim.tolerance)}{cause}."
        f"{reached} It takes more trials, a wider tolerance or another point."
    )


def _what_records_show(claim: "Claim", evidence: Sequence[Evidence], worst: Evidence) -> str:
    confirming = sum(point.verdict == CONFIRMED for point in evidence)
    where = f"only {confirming:,} of {len(evidence):,} points" if confirming else "no point"
    best = min(point.sensitivity for point in evidence)
    sharpest = f" At the best point an error of {percent(best)} would have shown." * (best < 1 and len(evidence) > 1)
    reached = (
        f"only an error of {percent(worst.sensitivity)} would show"
        if worst.sensitivity < 1
        else "too little would show"
    )
    return (
        f"Nothing in the data refutes it, but they rule out an error of {percent(claim.tolerance)} at "
        f"{where}.{sharpest} At {describe_point(worst.parameters)} "
        f"{worst.note or reached}. It takes more data or a wider tolerance."
    )
