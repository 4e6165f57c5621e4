"""One verdict from the evidence at all points, with its reason in words."""

import math
from collections.abc import Sequence
from itertools import pairwise

from crosscheck.claim import CONFIRMED, INCONCLUSIVE, REFUTED, TRENDS, Claim, series_of
from crosscheck.evidence import RECORDED, STEERED, Evidence
from crosscheck.judging.asymptote import CAVEAT, approaches
from crosscheck.text import describe_point, number, percent, rounded_up


def verdict_of(claim: Claim, evidence: Sequence[Evidence]) -> tuple[str, str]:
    verdict, reason = _verdict(claim, evidence)
    if any(point.method == STEERED and not point.stuck for point in evidence):
        reason += " Rare events were reached by steering the sampler's draws."
    reason = " ".join([reason, *sorted({point.caveat for point in evidence} - {""})])
    rarest = max(point.rarest for point in evidence)
    if not rarest or any(point.stuck for point in evidence):
        return verdict, reason
    return verdict, f"{reason} A part of the samples as rare as {rounded_up(rarest)} would have shown."


def _verdict(claim: Claim, evidence: Sequence[Evidence]) -> tuple[str, str]:
    if claim.kind == "asymptote":
        return _asymptote(claim, evidence)
    if refuting := [point for point in evidence if point.verdict == REFUTED]:
        return REFUTED, _refutation(claim, worst_point(refuting))
    if open_points := [point for point in evidence if point.verdict == INCONCLUSIVE]:
        worst = max(open_points, key=lambda point: (point.stuck, point.sensitivity))
        is_fixed = worst.method == RECORDED and not worst.stuck
        return INCONCLUSIVE, _what_records_show(claim, evidence, worst) if is_fixed else _doubt(claim, worst)
    if claim.kind in TRENDS:
        return _trend(claim, evidence)
    caught = percent(max(point.sensitivity for point in evidence))
    where = f"at all {len(evidence)} points" if len(evidence) > 1 else "at its one point"
    if claim.kind == "equality":
        return CONFIRMED, f"It agrees {where}; a relative error of {caught} at any would have been caught."
    if claim.kind == "distribution":
        least = rounded_up(max(point.sensitivity for point in evidence))
        return CONFIRMED, (
            f"It agrees {where}; a gap of {caught} in probability at any would have been caught. "
            f"So the verdict holds only down to a probability of {least} in either tail: a smaller one could be off "
            "by any factor, and needs a claim of its own with `Below`."
        )
    return CONFIRMED, f"It holds {where}; a relative violation of {caught} at any would have been caught."


def worst_point(evidence: Sequence[Evidence]) -> Evidence:
    """Where formula and finding are furthest apart by ratio."""

    def distance(point: Evidence) -> tuple[float, float]:
        same_sign = point.formula and point.simulated / point.formula > 0
        by_ratio = abs(math.log(point.simulated / point.formula)) if same_sign else math.inf
        return by_ratio, abs(point.simulated - point.formula)

    return max(evidence, key=distance)


def _refutation(claim: Claim, point: Evidence) -> str:
    place = f"At {describe_point(point.parameters)}"
    if point.note:
        return f"{place} {point.note}."
    if claim.kind == "distribution":
        return f"{place} the two distribution functions are {percent(abs(point.simulated))} apart."
    gives = f"the {'bound' if 'bound' in claim.kind else 'formula'} gives {number(point.formula)}"
    if point.is_exact:
        return f"{place} {gives}, but the exact value is {number(point.simulated)}."
    interval = f"{number(point.low)} to {number(point.high)}"
    return f"{place} {gives}, but simulation gives {number(point.simulated)} ({interval})."


def _doubt(claim: Claim, point: Evidence) -> str:
    place = f"At {describe_point(point.parameters)}"
    if point.stuck:
        return f"{place} {point.note}."
    cause = f": {point.note}" if point.note else ""
    reached = f" Only an error of {percent(point.sensitivity)} would show." if point.sensitivity < 1 else ""
    return (
        f"{place}, {point.trials:,} trials could not rule out an error of {percent(claim.tolerance)}{cause}."
        f"{reached} It takes more trials, a wider tolerance or another point."
    )


def _what_records_show(claim: Claim, evidence: Sequence[Evidence], worst: Evidence) -> str:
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


def _asymptote(claim: Claim, evidence: Sequence[Evidence]) -> tuple[str, str]:
    found = approaches(claim, evidence)
    verdict = next(each for each in (REFUTED, INCONCLUSIVE, CONFIRMED) if any(one.verdict == each for one in found))
    reasons = [each.reason for each in found if each.verdict == verdict]
    return verdict, " ".join([*reasons[:4], *[CAVEAT] * (verdict != INCONCLUSIVE)])


def _trend(claim: Claim, evidence: Sequence[Evidence]) -> tuple[str, str]:
    along = str(claim.along)
    steps = [(evidence[i], evidence[j]) for series in series_of(claim.points, along) for i, j in pairwise(series)]
    unresolved = ""
    for before, after in steps:
        lesser, greater = (before, after) if claim.kind == "rises" else (after, before)
        step = (
            f"From {describe_point(before.parameters)} to {along} = {number(after.parameters[along])} "
            f"it goes from {number(before.simulated)} to {number(after.simulated)}"
        )
        if lesser.low > greater.high:
            return REFUTED, f"{step}, the other way."
        if lesser.high >= greater.low:
            unresolved = f"{step}, which the intervals do not tell apart."
    if unresolved:
        return INCONCLUSIVE, unresolved
    caught = percent(max(point.sensitivity for point in evidence))
    return CONFIRMED, (
        f"It {claim.kind} with {along} at each of {len(steps)} steps, by more than the intervals; "
        f"a relative error of {caught} in the formula would have been caught."
    )
