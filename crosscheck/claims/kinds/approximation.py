"""A formula that is said to be close to the truth, and not equal to it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from crosscheck.claims.error_size import error_in_words, relative_error
from crosscheck.claims.evidence import CONFIRMED, INCONCLUSIVE, REFUTED, Evidence
from crosscheck.claims.kinds.kind import FORMULA_ERROR, Decision, Kind
from crosscheck.claims.points import series_of
from crosscheck.claims.wording import describe_point, number, percent
from numeric.arrays import Array, Reals

if TYPE_CHECKING:
    from crosscheck.claims.claim import Claim

# As a share of the tolerance: an error this close to it is left open, as ever more trials might not decide it.
_EDGE = 0.05
_MOST_RANGES = 6


class Approximation(Kind):
    """Formula ÷ truth is within the tolerance of 1 at every point."""

    is_equality, is_precision_enough = False, False
    noun, legend, linestyle = "approximation", "Approximation", "--"

    def test(self, formula: Reals, low: Reals, high: Reals, tolerance: float, rounding: float = FORMULA_ERROR) -> Array:
        ends, margin = (formula / (1 + tolerance), formula / (1 - tolerance)), rounding * np.abs(formula)
        least, most = np.minimum(*ends) - margin, np.maximum(*ends) + margin
        is_inside = np.greater_equal(low, least) & np.less_equal(high, most)
        return np.where(
            np.greater(low, most) | np.less(high, least), REFUTED, np.where(is_inside, CONFIRMED, INCONCLUSIVE)
        )

    def wanted_sensitivity(self, claim: Claim, point: Evidence) -> float:
        """An open point must tell the truth from the nearer edge of the tolerance."""
        if point.verdict != INCONCLUSIVE or not point.formula or not math.isfinite(point.simulated):
            return claim.tolerance
        distance = min(abs(point.simulated / point.formula - 1 / (1 + side * claim.tolerance)) for side in (1, -1))
        return max(min(distance, 0.8 * point.sensitivity, claim.tolerance), _EDGE * claim.tolerance)

    def may_have_a_slip(self, evidence: Sequence[Evidence]) -> bool:
        """One that holds somewhere is only being used beyond its range."""
        return all(point.verdict == REFUTED for point in evidence)

    def decide(self, claim: Claim, evidence: list[Evidence], along: str | None) -> Decision:
        decision, ranges = super().decide(claim, evidence, along), _ranges(evidence, along)
        holding, within = sum(point.verdict == CONFIRMED for point in evidence), f"within {percent(claim.tolerance)}"
        if decision.verdict == CONFIRMED:
            worst = max(evidence, key=lambda point: abs(relative_error(point)[0]))
            where = _in_words(ranges) or (f"at all {holding} points" if holding > 1 else "at its one point")
            size = f"The worst error is at {describe_point(worst.parameters)}, where it is {error_in_words(worst)}."
            return replace(decision, reason=f"It is {within} {where}. {size}", ranges=ranges)
        where = _in_words(ranges) or f"at {holding} of the {len(evidence)} points"
        extent = f"It is {within} {where}." if holding else f"No point shows it to be {within}."
        return replace(
            decision, reason=f"{decision.reason} {extent}" if len(evidence) > 1 else decision.reason, ranges=ranges
        )

    def _why_undecided(self, claim: Claim, evidence: Sequence[Evidence], point: Evidence) -> str:
        if point.stuck or not point.sensitivity < 1:
            return super()._why_undecided(claim, evidence, point)
        is_at_edge = point.sensitivity <= _EDGE * claim.tolerance
        return (
            f"At {describe_point(point.parameters)} the approximation is {error_in_words(point)}, which may be on "
            f"either side of the tolerance of {percent(claim.tolerance)}. "
            f"It takes {'' if is_at_edge else 'more trials or '}another tolerance."
        )


def _ranges(evidence: Sequence[Evidence], along: str | None) -> list[dict[str, Any]]:
    """For each series, every stretch of neighbouring points at which it holds."""
    points, found = [point.parameters for point in evidence], []
    if along is None or not all(isinstance(point.get(along), Real) for point in points):
        return []
    for series in series_of(points, along):
        for holds, indices in groupby(series, lambda index: evidence[index].verdict == CONFIRMED):
            stretch = [points[index] for index in indices]
            rest = {name: value for name, value in stretch[0].items() if name != along}
            found += [{"along": along, "parameters": rest, "from": stretch[0][along], "to": stretch[-1][along]}] * holds
    return found


def _in_words(ranges: list[dict[str, Any]]) -> str:
    if len(ranges) > _MOST_RANGES:
        return ""
    parts = []
    for each in ranges:
        first, last = (f"{each['along']} = {number(each[end], 8)}" for end in ("from", "to"))
        own = {
            name: value
            for name, value in each["parameters"].items()
            if any(value != other["parameters"].get(name) for other in ranges)
        }
        parts.append(
            (f"at {first}" if first == last else f"from {first} to {last}") + f" for {describe_point(own)}" * bool(own)
        )
    return ", and ".join(parts)
