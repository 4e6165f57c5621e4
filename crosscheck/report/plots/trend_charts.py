"""The geometry of a small chart for each series of a trend. A page can have dozens, as none needs matplotlib."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from crosscheck.claims import number, suits_log_axis
from crosscheck.report.plots.interval_chart import Axis, linear_axis, log_axis
from crosscheck.report.plots.series import Series, series_in

WIDTH, HEIGHT = 190, 120


@dataclass(frozen=True)
class Sketch:
    """In pixels from the top left corner of its frame."""

    along: str
    parameters: Mapping[str, Any]
    line: list[tuple[float, float]]
    markers: list[tuple[float, float, float, float, str]]
    """Each has x, the simulation's height, its interval's two, and the verdict."""
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]


def sketches_of(result: Mapping[str, Any]) -> list[Sketch]:
    along, all_series = series_in(result)
    return [_sketch(along, series) for series in all_series if any(math.isfinite(y) for _, y in series.line)]


def _sketch(along: str, series: Series) -> Sketch:
    line = [(x, y) for x, y in series.line if math.isfinite(y)]
    markers = [each for each in series.markers if math.isfinite(each.simulated)]
    across, _ = _axis([x for x, _ in series.line], 10)
    up, ticks = _axis([y for _, y in line] + [each.simulated for each in markers], 100)

    def left(x: float) -> float:
        return round(across(x) * WIDTH / 100, 1)

    def top(y: float) -> float:
        return round(HEIGHT - up(y) * HEIGHT / 100, 1)

    return Sketch(
        along,
        series.parameters,
        [(left(x), top(y)) for x, y in line],
        [(left(each.x), top(each.simulated), top(each.low), top(each.high), each.verdict) for each in markers],
        [(left(each.x), number(each.x)) for each in series.markers],
        [(top(at), text) for at, text in ticks],
    )


def _axis(values: list[float], log_span: float) -> Axis:
    return (log_axis if suits_log_axis(values, log_span) else linear_axis)(min(values), max(values))
