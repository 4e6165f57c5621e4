"""Holding formulas to stored values. docs/formats.md describes the file."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp

from crosscheck import pytest_plugin
from crosscheck.claims import Point, as_arguments, as_stored, checked_point, describe_point
from crosscheck.claims.arrays import MOST_STORED, shape_of, summary_of
from crosscheck.judging.experiment import real_value, value_at
from crosscheck.report.text import strict_json
from numeric.errors import BadInput, excerpt
from numeric.expressions.precise import NoValue
from numeric.ranges import Range, checked_number
from numeric.running.files import prepare_folder, write_atomically

FORMAT = 2
_KIND = "ska-crosscheck baseline"
_ADVICE = f"If that is intended, run pytest with {pytest_plugin.FLAG} and review the change."


def assert_baseline(
    path: str | PathLike[str],
    formulas: Mapping[str, sp.Expr | Callable[..., Any]],
    points: Sequence[Point],
    *,
    rel_tol: float = 1e-9,
    update: bool = False,
) -> None:
    """Fail unless each formula still has its stored value at each point.

    Values are compared by ratio, so 1e-40 cannot become 1e-30 unseen. A name, an entry or a point that was added or
    dropped fails too. Below 1e-308, store a logarithm.

    Parameters
    ----------
    path : str or path
        The JSON file that holds the values. Give each call a file of its own.
    formulas : dict
        By name, SymPy expressions or functions of a point's entries. Each may give an array.
    points : sequence of dict
        Where to evaluate them.
    rel_tol : float, default 1e-9
        The relative change that is allowed.
    update : bool, default False
        Write the file, and compare nothing. ``pytest --update-baselines`` does the same.

    Raises
    ------
    AssertionError
        With the values that changed, or if the file does not exist.

    Examples
    --------
    >>> import sympy as sp
    >>> from crosscheck.testing import assert_baseline
    >>> formulas, points = {"outage": 1 - sp.exp(-sp.Symbol("x"))}, [{"x": 0.1}]
    >>> assert_baseline("outage.json", formulas, points, update=True)
    >>> assert_baseline("outage.json", formulas, points)
    """
    __tracebackhide__ = True
    path, rel_tol = Path(path), checked_number("rel_tol", rel_tol, Range("", 0, 0.5))
    if not formulas or not points:
        raise BadInput("a baseline needs at least one formula and one point")
    rows = [{"point": as_stored(point), "values": _values(formulas, point)} for point in map(checked_point, points)]
    stored = _read(path) if path.exists() else None
    if update or pytest_plugin.updating:
        prepare_folder(path.parent)
        # Arrays need format 2. A file without them stays one that any release reads.
        has_arrays = any(isinstance(value, list) for row in rows for value in row["values"].values())
        write_atomically(
            {path: strict_json({"kind": _KIND, "format": FORMAT if has_arrays else 1, "rows": rows}).encode()}
        )
        return
    if stored is None:
        raise AssertionError(f"there is no baseline {path}. To create it, run pytest with {pytest_plugin.FLAG}.")
    if changes := _changes(stored, _by_key(json.loads(strict_json(rows))), rel_tol):
        shown = changes[:20] + [f"and {len(changes) - 20} more"] * (len(changes) > 20)
        raise AssertionError("\n  ".join([f"formulas differ from the baseline {path}:", *shown]) + f"\n{_ADVICE}")


def _values(formulas: Mapping[str, Any], point: Point) -> dict[str, Any]:
    return {name: _value(name, formula, point) for name, formula in formulas.items()}


def _value(name: str, formula: sp.Expr | Callable[..., Any], point: Point) -> Any:
    """A number, or nested lists of them with None for a masked entry."""
    complaint = f"{name} has no real value at {describe_point(as_stored(point))}"
    formula = sp.ImmutableMatrix(formula) if isinstance(formula, sp.MatrixBase) else formula
    try:
        found = value_at(formula, point) if isinstance(formula, sp.Expr) else formula(**as_arguments(point))
        entries = np.ma.asarray(found)
    except NoValue as error:
        raise AssertionError(f"{complaint}: {error}") from None
    try:
        values = [None if entry is np.ma.masked else real_value(entry) for entry in entries.ravel()]
    except (TypeError, ValueError):
        raise BadInput(f"{name} must give a number or an array of them, not {excerpt(found)}") from None
    if all(value is None for value in values) or any(value != value for value in values):
        raise AssertionError(complaint)
    return values[0] if len(values) == 1 else np.array(values, object).reshape(entries.shape).tolist()


def _read(path: Path) -> dict[str, float]:
    """A file that is no readable baseline is never overwritten, flag or no flag."""
    try:
        content = json.loads(path.read_bytes())
        if content["kind"] == _KIND and content["format"] <= FORMAT:
            return _by_key(content["rows"])
        cause = (
            f"needs a newer ska-crosscheck for format {content['format']}"
            if content["kind"] == _KIND
            else "is no baseline"
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        cause = "is damaged, or is no baseline"
    raise BadInput(f"{path} {cause}; it is left as it is")


def _by_key(rows: list[Any]) -> dict[str, float]:
    def short(value: object) -> object:
        # A file of an earlier release holds a large array in full.
        return (
            summary_of(np.array(value, dtype=complex))
            if math.prod(shape_of(value)) > MOST_STORED and isinstance(value, list)
            else value
        )

    def place(point: Point) -> str:
        # 2 and 2.0 are one point.
        return ", ".join(f"{name} = {str(short(value)).removesuffix('.0')}" for name, value in sorted(point.items()))

    return {
        f"{name}{list(index) or ''} at ({where})": float(entry)
        for row, where in ((row, place(row["point"])) for row in rows)
        for name, value in row["values"].items()
        for index, entry in np.ndenumerate(np.array(value, object))
        if entry is not None
    }


def _changes(stored: dict[str, float], current: dict[str, float], rel_tol: float) -> list[str]:
    changes = [f"{key} is in the baseline, but no longer checked" for key in stored if key not in current]
    for key, value in current.items():
        if key not in stored:
            changes.append(f"{key} is not in the baseline")
        elif not math.isclose(value, stored[key], rel_tol=rel_tol):
            ratio = f" (ratio {value / stored[key]:.12g})" if stored[key] else ""
            changes.append(f"{key} was {stored[key]!r} and is {value!r}{ratio}")
    return changes
