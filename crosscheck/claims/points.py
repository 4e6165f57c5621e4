"""A point: the values at which a formula and a sampler are tried."""

import inspect
import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from numbers import Real
from types import FunctionType
from typing import Any

import numpy as np

from crosscheck.claims.arrays import MOST_STORED, LargeArray, Summary, nested, shape_of, stored
from numeric.arrays import Array
from numeric.decibels import is_in_db, with_linear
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
    """As JSON holds it: lists, text for a complex number, and a summary of a large array."""
    return {name: stored(value) for name, value in point.items()}


def as_plain_data(point: Point) -> dict[str, Any]:
    """As `as_stored`, but for a result, which must not keep the large arrays alive."""
    return {name: str(value) if isinstance(value, Summary) else value for name, value in as_stored(point).items()}


def series_of(points: Sequence[Point], along: str) -> list[list[int]]:
    """The indices of points that differ in `along` alone, each series in rising order.

    An array whose size follows `along`, as a correlation matrix follows the number of antennas, must differ too. If
    several such points share a value of `along`, the first belongs to the first series, and so on.
    """
    series: dict[tuple[str, int], list[int]] = {}
    resized, turns = resized_along(points, along), Counter[tuple[str, float]]()
    for index in sorted(range(len(points)), key=lambda index: float(points[index][along])):
        rest = _settings(points[index], {along, *resized})
        turns[rest, points[index][along]] += bool(resized)
        series.setdefault((rest, turns[rest, points[index][along]]), []).append(index)
    return sorted(series.values())


def resized_along(points: Sequence[Point], along: str) -> set[str]:
    """The names of the arrays whose size changes with `along`, and with nothing else among otherwise equal points."""
    arrays = {name for name, value in points[0].items() if shape_of(value)} if points else set()
    if not arrays or is_in_db(along):
        return set()
    sizes: dict[tuple[str, str], set[tuple[float, tuple[int, ...]]]] = {}
    for point in points:
        for name in arrays:
            seen = sizes.setdefault((name, _settings(point, {along, *arrays})), set())
            seen.add((point[along], shape_of(point.get(name))))
    changing = {name for (name, _), seen in sizes.items() if len({shape for _, shape in seen}) > 1}
    return changing - {name for (name, _), seen in sizes.items() if len(dict(seen)) < len(seen)}


def _settings(point: Point, left_out: set[str]) -> str:
    return repr(sorted((name, value) for name, value in point.items() if name not in left_out))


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
    if isinstance(value, str | int | LargeArray):
        return value
    try:
        numbers = as_numbers(name, value)
    except BadInput:
        raise BadInput(f"a point holds numbers, arrays of them and text, but {name} is {excerpt(value)}") from None
    if numbers.size <= MOST_STORED:
        return nested(numbers.tolist())
    return LargeArray(np.array(nested(numbers.tolist())) if numbers.dtype == object else numbers.astype(_wide(numbers)))


def _wide(numbers: Array) -> type:
    """The type that the entries have as Python's numbers."""
    return {"c": complex, "f": float}.get(numbers.dtype.kind, int)
