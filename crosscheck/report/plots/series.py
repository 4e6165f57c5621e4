"""What a result's figure shows, as numbers: a line and markers for each series."""

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from crosscheck.claims import CONFIRMED, REFUTED, Evidence, number, series_of
from crosscheck.claims.arrays import shape_of
from crosscheck.claims.points import resized_along
from crosscheck.report.text import spreadsheet_safe

_MARKER_EVERY, _FEWEST_CONTINUOUS = 10, 40
_MOST_IN_A_CELL = 16


@dataclass(frozen=True)
class Marker:
    x: float
    formula: float
    simulated: float
    low: float
    high: float
    trials: int
    verdict: str


@dataclass(frozen=True)
class Series:
    parameters: Mapping[str, Any]
    line: list[tuple[float, float]]
    markers: list[Marker]


def has_axis(result: Mapping[str, Any]) -> bool:
    return bool(result["curves"]) or any(point.profile for point in result["evidence"])


def series_in(result: Mapping[str, Any]) -> tuple[str, list[Series]]:
    """With the name of the axis. Without one, the points are numbered."""
    evidence = result["evidence"]
    if any(point.profile for point in evidence):
        return result["along"], [_distribution(point) for point in evidence if point.profile]
    if not (curves := result["curves"] or _through_the_points(evidence, result["along"])):
        return "point", [Series({}, [], [_marker(place, point) for place, point in enumerate(evidence, 1)])]
    along = curves[0]["along"]
    series = [Series(curve["parameters"], list(zip(curve["x"], curve["y"], strict=True)), []) for curve in curves]
    for point, place in zip(evidence, _curves_of(evidence, curves), strict=True):
        series[place].markers.append(_marker(point.parameters[along], point))
    return along, series


def _curves_of(evidence: list[Evidence], curves: list[dict[str, Any]]) -> list[int]:
    """The index of each point's curve."""
    along, points = curves[0]["along"], [point.parameters for point in evidence]
    places = {_key(curve["parameters"], along): place for place, curve in enumerate(curves)}
    if all(_key(point, along) in places for point in points):
        return [places[_key(point, along)] for point in points]
    # The curves leave out the arrays whose size follows the axis.
    by_index = {index: place for place, series in enumerate(series_of(points, along)) for index in series}
    return [by_index[index] for index in range(len(points))]


def as_csv(along: str, all_series: list[Series]) -> bytes:
    """The markers' rows, and then the line's, which have the formula alone."""
    names = list(dict.fromkeys([along, *(name for series in all_series for name in series.parameters)]))
    fields = ["formula", "simulated", "low", "high", "trials", "verdict"]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        map(spreadsheet_safe, [f"{name} (parameter)" if name in fields else name for name in names] + fields)
    )
    for series in all_series:
        rest = [spreadsheet_safe(_cell(series.parameters.get(name, ""))) for name in names[1:]]
        writer.writerows([each.x, *rest, *(getattr(each, field) for field in fields)] for each in series.markers)
        writer.writerows([x, *rest, y, *[""] * (len(fields) - 1)] for x, y in series.line)
    return text.getvalue().encode()


def _cell(value: object) -> object:
    """A matrix is repeated in every row, so all but a small one is given by its summary."""
    return number(value) if len(shape := shape_of(value)) > 1 and math.prod(shape) > _MOST_IN_A_CELL else value


def _through_the_points(evidence: list[Evidence], along: str | None) -> list[dict[str, Any]]:
    """For a result that was stored without curves."""
    if along is None or not all(isinstance(point.parameters.get(along), int | float) for point in evidence):
        return []
    points = [point.parameters for point in evidence]
    left_out = {along, *resized_along(points, along)}
    return [
        {
            "along": along,
            "parameters": {name: value for name, value in points[series[0]].items() if name not in left_out},
            "x": [points[index][along] for index in series],
            "y": [evidence[index].formula for index in series],
        }
        for series in series_of(points, along)
    ]


def _key(parameters: Mapping[str, Any], along: str) -> str:
    return repr(sorted((name, value) for name, value in parameters.items() if name != along))


def _marker(x: float, point: Evidence) -> Marker:
    return Marker(x, point.formula, point.simulated, point.low, point.high, point.trials, point.verdict)


def _distribution(point: Evidence) -> Series:
    """The extreme samples are left out, as a long tail would take up the whole axis. Few values make a staircase."""
    band, is_discrete = (point.high - point.low) / 2, len(point.profile) < _FEWEST_CONTINUOUS
    rows = point.profile if is_discrete else point.profile[1:-1]
    every = 1 + len(rows) // (2 * _MARKER_EVERY) if is_discrete else _MARKER_EVERY
    markers = [
        Marker(
            x,
            formula,
            found,
            found - band,
            found + band,
            point.trials,
            REFUTED if abs(found - formula) > band else CONFIRMED,
        )
        for x, formula, found in rows[(every - 1) // 2 :: every]
    ]
    line = [(x, formula) for x, formula, _ in rows]
    if is_discrete:
        line = [corner for (x, y), (following, _) in pairwise(line) for corner in ((x, y), (following, y))] + line[-1:]
    return Series(point.parameters, line, markers)
