"""Whether formula ÷ truth tends to 1. A finite simulation shows that only as far as it goes, and only if it settles.

Everything here is in terms of the gap, ln(truth ÷ formula), against `along` in decibels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from crosscheck.claims.error_size import error_in_words
from crosscheck.claims.evidence import CONFIRMED, INCONCLUSIVE, REFUTED, Evidence
from crosscheck.claims.kinds.kind import Decision, Kind
from crosscheck.claims.points import Point, check_series, series_of
from crosscheck.claims.wording import describe_point, number, percent
from numeric.decibels import is_in_db
from numeric.errors import BadInput

if TYPE_CHECKING:
    from crosscheck.claims.claim import Claim

_DB_A_NAT = 10 / math.log(10)
# In dB: the steps that are preferred, and the shortest that says anything of a slope.
_GOOD_STEP, _LEAST_STEP = 4.5, 2.9
_STEADY_SLOPE = 0.1
_CAVEAT = "A finite simulation cannot prove or disprove a limit: this holds if the curve keeps its course from there."


@dataclass(frozen=True)
class _Gap:
    index: int
    db: float
    size: float
    error: float


@dataclass(frozen=True)
class Approach:
    """What one series shows."""

    verdict: str
    reason: str
    decisive: list[int]
    """The indices of the points that the verdict rests on."""
    slope: dict[str, Any] | None = None


class Asymptote(Kind):
    """A formula that becomes exact as the parameter `along` grows."""

    is_equality, has_series, passes = False, True, 2
    legend, linestyle, holds_at_every_point = "Asymptote", "--", False

    def validate(self, points: Sequence[Point], along: str | None) -> None:
        check_series(points, along, "an asymptote")
        for value in (point[str(along)] for point in points):
            if not math.isfinite(value) or (value <= 0 and not is_in_db(str(along))):
                raise BadInput(
                    f"an asymptote needs {along} to be finite, and positive unless its name ends in _db; not {value}"
                )

    def could_refute(self, claim: Claim, point: Evidence) -> bool:
        """An asymptote may be off by its tolerance."""
        is_near = abs(point.formula - point.simulated) <= claim.tolerance * point.simulated
        return point.verdict == REFUTED and not is_near

    def points_to_refine(self, claim: Claim, evidence: Sequence[Evidence]) -> set[int]:
        undecided = (each for each in _approaches(claim, evidence) if each.verdict == INCONCLUSIVE)
        return {index for each in undecided for index in each.decisive}

    def decide(self, claim: Claim, evidence: list[Evidence], along: str | None) -> Decision:
        found = _approaches(claim, evidence)
        verdict = min((each.verdict for each in found), key=(REFUTED, INCONCLUSIVE, CONFIRMED).index)
        reasons = [each.reason for each in found if each.verdict == verdict][:4] + [_CAVEAT] * (verdict != INCONCLUSIVE)
        # A point far from the limit refutes nothing by itself.
        refuting = {each.decisive[-1] for each in found if each.verdict == REFUTED}

        def verdict_at(index: int) -> str:
            gap = _gap(claim, evidence, index)
            return REFUTED if index in refuting else CONFIRMED if gap and _is_within(claim, gap) else INCONCLUSIVE

        relabelled = [replace(point, verdict=verdict_at(index)) for index, point in enumerate(evidence)]
        return Decision(verdict, " ".join(reasons), relabelled, [each.slope for each in found if each.slope])


def _approaches(claim: Claim, evidence: Sequence[Evidence]) -> list[Approach]:
    return [_approach(claim, evidence, series) for series in series_of(claim.points, str(claim.along))]


def _approach(claim: Claim, evidence: Sequence[Evidence], series: list[int]) -> Approach:
    usable = [gap for index in series if (gap := _gap(claim, evidence, index))]
    gaps = _spaced(usable, _GOOD_STEP)
    gaps = max(gaps, _spaced(usable, _LEAST_STEP), key=len)
    if len(gaps) < 2:
        blind = [evidence[index] for index in series if not _gap(claim, evidence, index)]
        if not blind:
            return Approach(INCONCLUSIVE, f"The values of {claim.along} must span 3 dB, or a factor of 2.", [])
        cause = blind[0].note or "formula and simulation have no ratio that could be measured"
        return Approach(INCONCLUSIVE, f"At {describe_point(blind[0].parameters)} {cause}.", [])
    last, slope = evidence[gaps[-1].index], _slope(claim, evidence, *gaps[-2:])
    ratios = sorted(last.formula / end for end in (last.low, last.high))
    facts = (
        f"At {describe_point(last.parameters)} formula ÷ simulation is {number(last.formula / last.simulated)} "
        f"({number(ratios[0])} to {number(ratios[1])}). {_slope_in_words(slope)}"
    )
    beyond = [evidence[index] for index in series[series.index(gaps[-1].index) + 1 :]]
    verdict, judgement = (
        INCONCLUSIVE,
        (
            f"That neither settles within {percent(claim.tolerance)} of 1 nor stays away from it: "
            f"it takes {'three points, and ' * (len(gaps) < 3)}a larger {claim.along} or more trials."
        ),
    )
    # An estimate that could not be vouched for refutes nothing, but is reason enough not to confirm.
    is_contradicted = any(
        point.verdict == REFUTED
        or (point.stuck and abs(point.formula - point.simulated) > claim.tolerance * point.simulated > 0)
        for point in beyond
    )
    if beyond:
        facts += f" At {describe_point(beyond[-1].parameters)} {beyond[-1].note or 'the ratio could not be measured'}."
    if _has_arrived(claim, gaps) and not is_contradicted:
        verdict, judgement = CONFIRMED, f"The ratio has settled within {percent(claim.tolerance)} of 1."
    # A probability near its ceiling is steady too, and says nothing of where it will fall to.
    elif _stays_away(claim, gaps) and not (0.2 < last.simulated <= 1 and slope["slope"] - slope["formula"] > 0.1):
        verdict, judgement = REFUTED, "The ratio is on a steady course that does not lead to 1."
        judgement += f" At that point the formula is {error_in_words(last)}."
    return Approach(verdict, f"{facts} {judgement}", [gap.index for gap in gaps], slope)


def _gap(claim: Claim, evidence: Sequence[Evidence], index: int) -> _Gap | None:
    point, along = evidence[index], str(claim.along)
    ratios = [end / point.formula for end in (point.simulated, point.low, point.high)] if point.formula else [0.0]
    if not math.isfinite(point.sensitivity) or not all(0 < ratio < math.inf for ratio in ratios):
        return None
    size, *ends = map(math.log, ratios)
    place = claim.points[index][along]
    return _Gap(index, place if is_in_db(along) else 10 * math.log10(place), size, max(abs(end - size) for end in ends))


def _spaced(gaps: list[_Gap], step: float) -> list[_Gap]:
    """The furthest three that lie so far apart."""
    chosen = gaps[-1:]
    for gap in reversed(gaps):
        if len(chosen) < 3 and chosen[0].db - gap.db >= step:
            chosen.insert(0, gap)
    return chosen


def _drift(near: _Gap, far: _Gap) -> tuple[float, float]:
    """Of the gap for each decibel, with its error."""
    return (far.size - near.size) / (far.db - near.db), math.hypot(near.error, far.error) / (far.db - near.db)


def _is_within(claim: Claim, gap: _Gap, still_to_come: float = 0.0) -> bool:
    return abs(gap.size) + gap.error + still_to_come <= math.log1p(claim.tolerance)


def _has_arrived(claim: Claim, gaps: list[_Gap]) -> bool:
    """One point near 1 could be a crossing. So two must be, or the drift must be dying away fast enough."""
    are_within = _is_within(claim, gaps[-1]) and _is_within(claim, gaps[-2])
    if len(gaps) < 3:
        return are_within
    (early, early_error), (late, late_error) = _drift(*gaps[:2]), _drift(*gaps[1:])
    # A drift that does not die away is a wrong slope, if it would leave the tolerance within 30 dB.
    is_steady = abs(late) > 0.75 * abs(early) and (abs(late) - late_error) * 30 > math.log1p(claim.tolerance)
    if are_within and not is_steady:
        return True
    most, least, step = abs(late) + late_error, abs(early) - early_error, gaps[2].db - gaps[1].db
    if not most < least / 2:
        return False
    shrinkage = (most / least) ** (2 * step / (gaps[2].db - gaps[0].db))
    return _is_within(claim, gaps[2], most * step * shrinkage / (1 - shrinkage))


def _stays_away(claim: Claim, gaps: list[_Gap]) -> bool:
    """The slope is steady, and even an approach as slow as 1/log(along) would not close the gap."""
    if len(gaps) < 3:
        return False
    (early, early_error), (late, late_error), last = _drift(*gaps[:2]), _drift(*gaps[1:]), gaps[2]
    if abs(late - early) + math.hypot(early_error, late_error) > max(_STEADY_SLOPE / _DB_A_NAT, abs(late) / 4):
        return False
    closing = min(
        error - math.copysign(1, last.size) * drift for drift, error in (_drift(gaps[0], last), (late, late_error))
    )
    # A gap c/x closes within x more decibels at its present pace. Twice that allows for an offset in x.
    horizon = 2 * max(abs(last.db), 30)
    return abs(last.size) - last.error - max(closing, 0) * horizon > math.log1p(claim.tolerance)


def _slope(claim: Claim, evidence: Sequence[Evidence], near: _Gap, far: _Gap) -> dict[str, Any]:
    """On logarithmic axes."""
    first, last = evidence[near.index], evidence[far.index]
    formula = math.log(abs(last.formula / first.formula)) / (far.db - near.db) * _DB_A_NAT
    drift, error = (each * _DB_A_NAT for each in _drift(near, far))
    rest = {name: value for name, value in last.parameters.items() if name != claim.along}
    slope = formula + drift
    return {"parameters": rest, "slope": slope, "low": slope - error, "high": slope + error, "formula": formula}


def _slope_in_words(slope: dict[str, Any]) -> str:
    order = f", a diversity order of {-slope['slope']:.2f}" if slope["high"] < -0.05 else ""
    return (
        f"The simulation's slope on logarithmic axes is {slope['slope']:.2f} ± {slope['high'] - slope['slope']:.2f}"
        f"{order}; the formula's is {slope['formula']:.2f}."
    )
