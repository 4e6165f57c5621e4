"""The trends that the paper reads off its figures."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from crosscheck.claims import Claim, Point
from crosscheck.scheme.claims.builder import about
from crosscheck.scheme.claims.keys import TABLE_SHARED
from crosscheck.scheme.claims.points import MOST_PHYSICAL_USERS, SMALL
from numeric.scheme.parameters import RANGES
from numeric.scheme.quantities import evaluate, for_drawing
from numeric.scheme.simulation.observables import OBSERVABLES
from numeric.scheme.system import System, differences

TOPIC = "Trends"
_TOLERANCE = 0.1
# Each quantity has a claim of its own, which looks for rarer parts.
_RAREST = 2e-3
_CURVE_STEPS = 8
_WORDS = {
    **{"sinr_bob": "Bob's SINR", "sinr_eve": "Eve's SINR", "nmse": "The NMSE", "outage": "The mean outage"},
    **{"key_rate": "The key rate", "M": "the number of antennas", "K": "the number of users"},
    **{"N_d": "the number of symbols", "w2_db": "the attack strength", "delta": "the margin"},
}


@dataclass(frozen=True)
class _Trend:
    name: str
    kind: str
    along: str
    place: str
    values: tuple[float, ...]
    small_values: tuple[float, ...] = ()
    when: str = ""


_TRENDS = (
    _Trend("sinr_bob", "rises", "M", "Remark 1", (100, 500, 2500), (2, 8)),
    _Trend("sinr_bob", "falls", "w2_db", "Section III-A", (-20.0, -5.0, 0.0), (-10.0, 0.0)),
    _Trend("sinr_eve", "rises", "w2_db", "Section III-A", (-20.0, -5.0, 0.0), (-10.0, 0.0)),
    _Trend("nmse", "falls", "M", "Section IV-A", (100, 500, 2500), (2, 8)),
    _Trend("nmse", "falls", "w2_db", "Section IV-A", (-12.0, -6.0, 0.0), (-10.0, 0.0)),
    _Trend("nmse", "rises", "K", "Section IV-A", (2, 20, 100)),
    _Trend("nmse", "falls", "N_d", "Section IV-A", (100, 1000, 10_000), (1, 100)),
    _Trend("outage", "falls", "M", "Section IV-B", (100, 500, 2500), (2, 40)),
    _Trend("outage", "falls", "w2_db", "Section IV-B", (-12.0, -6.0, 0.0), (-10.0, 0.0)),
    _Trend("outage", "rises", "K", "Section IV-B", (2, 20, 100)),
    _Trend("outage", "falls", "N_d", "Section IV-B", (100, 1000, 10_000), (1, 100)),
    _Trend("outage", "falls", "delta", "Section IV-B", (0.0, 0.1, 0.2), (0.0, 1.0)),
    _Trend("key_rate", "falls", "delta", "Section IV-C", (0.0, 0.1, 0.2), (0.0, 1.0)),
    _Trend("key_rate", "rises", "M", "Section IV-C", (10, 30, 150), when="before its peak"),
    _Trend("key_rate", "falls", "M", "Section IV-C", (500, 1000, 2000), when="after its peak"),
)


def claims(system: System) -> list[Claim]:
    return [_claim(trend, system) for trend in _TRENDS]


def _claim(trend: _Trend, system: System) -> Claim:
    physical = OBSERVABLES[trend.name].second_moment
    series: list[tuple[Point, tuple[float, ...], str]] = [({}, trend.values, "reduced" if physical else "gaussian")]
    theirs = {name: value for name, value in differences(system).items() if name != trend.along}
    if theirs and _shows(trend, system):
        series.append((theirs, trend.values, "reduced" if physical and system.K <= MOST_PHYSICAL_USERS else "gaussian"))
    series.append((SMALL, trend.small_values, "antenna" if physical else "gaussian"))
    points: list[Point] = []
    for base, values, engine in series:
        points += [point for value in values if (point := {**base, trend.along: value, "engine": engine}) not in points]
    words = [_WORDS[trend.name], trend.kind, "with", _WORDS[trend.along], trend.when]
    return about(
        trend.name,
        points,
        id=f"{trend.name}-{trend.kind}-with-{trend.along.replace('w2_db', 'w')}".replace("_", "-").lower(),
        kind=trend.kind,
        along=trend.along,
        tolerance=_TOLERANCE,
        rarest=_RAREST,
        statement=" ".join(filter(None, words)) + ".",
        place=trend.place,
        shared=TABLE_SHARED if trend.name == "key_rate" else "",
    )


def _shows(trend: _Trend, system: System) -> bool:
    """Whether the steps, up or down, are large enough to be sampled in the user's system.

    The key rate's peak moves with the system, so the two trends about it stay with the paper's.
    """
    if trend.when or (trend.along == "K" and max(trend.values) > system.N_u):
        return False
    swept: Point = {trend.along: trend.values}
    values = evaluate(trend.name, system, **swept)
    if not (np.isfinite(values).all() and values.min() > (0.01 if trend.name == "key_rate" else 1e-290)):
        return False
    return bool(np.abs(np.diff(np.log(values))).min() > 2 * _TOLERANCE)


def filled_roughly(name: str, curve: dict[str, Any]) -> dict[str, Any]:
    """A result's curve of the quantity `name`, with more places between its points."""
    along, known = curve["along"], dict(zip(curve["x"], curve["y"], strict=True))
    # There are no pilots, or at least K, so nothing lies between.
    if along == "N_p" or not np.isfinite(curve["y"]).all():
        return curve
    parameters = {key: value for key, value in curve["parameters"].items() if key != "engine"}
    count = 1 + _CURVE_STEPS // (len(known) - 1)
    for ends in pairwise(curve["x"]):
        places = np.geomspace(*ends, count).round() if RANGES[along].whole else np.linspace(*ends, count)
        for place in places[1:-1].tolist():
            known.setdefault(place, for_drawing(name, System(**parameters, **{along: place})))
    return curve | {"x": sorted(known), "y": [known[x] for x in sorted(known)]}
