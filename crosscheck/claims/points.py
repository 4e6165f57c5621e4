"""A point: the values at which a formula and a sampler are tried."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from numbers import Real
from types import FunctionType
from typing import Any

import numpy as np

from numeric.decibels import with_linear
from numeric.errors import BadInput, excerpt
from numeric.expressions.inputs import as_numbers

Point = Mapping[str, Any]
"""Its entries are text, Python's numbers, and nested tuples of those for vectors and matrices."""
MOST_SERIES = 24
"""The most series that a plot tells apart."""
# It is asked for at every draw.
_signature = lru_cache(maxsize=64)(inspect.signature)


def checked_point(point: object) -> Point:
    if not isinstance(point, Mapping):
        raise BadInput(f"points must be a list of dictionaries, such as [{{'n': 2}}]; found {excerpt(point)}")
    return {str(name): _checked_entry(str(name), value) for name, value in point.items()}


def as_arguments(point: Point) -> dict[str, Any]:
    """For a sampler or a function, which gets arrays of its own."""
    return {name: np.array(value) if isinstance(value, tuple) else value for name, value in point.items()}


def arguments_for(function: Callable[..., Any], point: Point) -> tuple[dict[str, Any], list[str]]:
    """The entries that it takes, and the names that it needs beyond those."""
    try:
        parameters = (_signature if isinstance(function, FunctionType) else inspect.signature)(
            function
        ).parameters.values()
    except ValueError:
        return as_arguments(point), []
    named = {each.name: each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)}
    needed = [name for name, each in named.items() if each.default is each.empty]
    takes_all = any(each.kind is each.VAR_KEYWORD for each in parameters)
    entries = {name: value for name, value in with_linear(point, named).items() if takes_all or name in named}
    return as_arguments(entries), [name for name in needed if name not in entries]


def as_stored(point: Point) -> dict[str, Any]:
    """As JSON holds it: lists, and text for a complex number."""

    def stored(value: object) -> object:
        if isinstance(value, tuple):
            return [stored(item) for item in value]
        return str(value).strip("()") if isinstance(value, complex) else value

    return {name: stored(value) for name, value in point.items()}


def series_of(points: Sequence[Point], along: str) -> list[list[int]]:
    """The indices of points that differ in `along` alone, each series in rising order."""
    series: dict[str, list[int]] = {}
    for index in sorted(range(len(points)), key=lambda index: float(points[index][along])):
        rest = sorted((name, value) for name, value in points[index].items() if name != along)
        series.setdefault(repr(rest), []).append(index)
    return sorted(series.values())


def check_series(points: Sequence[Point], along: str | None, kind: str) -> None:
    if not along or not all(isinstance(point.get(along), Real) for point in points):
        raise BadInput(f"{kind} needs `along`, the name of a number that every point has, among {list(points[0])}")
    for series in series_of(points, along):
        if len(series) < 2 or len({points[index][along] for index in series}) < len(series):
            raise BadInput(f"each point of {kind} needs another that differs from it in {along} alone")


def suits_log_axis(values: Iterable[float], span: float = 30) -> bool:
    finite = [value for value in values if math.isfinite(value)]
    return bool(finite) and min(finite) > 0 and max(finite) > span * min(finite)


def _checked_entry(name: str, value: object) -> object:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str | int):
        return value
    try:
        numbers = as_numbers(name, value)
    except BadInput:
        raise BadInput(f"a point holds numbers, arrays of them and text, but {name} is {excerpt(value)}") from None
    return _nested(numbers.tolist())


def _nested(value: list[Any] | complex | Fraction) -> object:
    if isinstance(value, list):
        return tuple(map(_nested, value))
    if isinstance(value, int | float | complex):
        return value
    return int(value) if value.denominator == 1 else float(value)
