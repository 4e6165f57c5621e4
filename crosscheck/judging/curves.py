"""The formula between a claim's points, for its plot. No verdict rests on it."""

import math
from collections.abc import Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import KINDS, MOST_SERIES, Claim, Evidence, series_of, suits_log_axis
from crosscheck.claims.points import resized_along
from crosscheck.judging.experiment import Experiment, real_value
from numeric.arrays import Array, Floats
from numeric.decibels import is_in_db

PLACES, _PLACES_IF_DEAR = 81, 13


def curves_of(claim: Claim, evidence: Sequence[Evidence], places: int = PLACES) -> list[dict[str, Any]]:
    """One for each value of the other parameters, if the claim has an axis."""
    if KINDS[claim.kind].is_distribution or (along := axis_of(claim)) is None:
        return []
    places = min(places, _PLACES_IF_DEAR) if is_dear(claim) else places
    all_series = series_of(claim.points, along)
    every_place = [point[along] for point in claim.points]
    resized, curves = resized_along(claim.points, along), []
    for series in all_series:
        known = {claim.points[index][along]: evidence[index].formula for index in series}
        first = Experiment(claim, claim.points[series[0]])
        # A formula that failed at a point may take long to fail between them.
        is_smooth = len(known) > 1 and all(map(math.isfinite, known.values()))
        # Nor has it a value between sizes for which there are no matrices.
        if is_smooth and not resized and places > 2 and len(all_series) <= MOST_SERIES:
            spacing = np.geomspace if suits_log_axis(every_place) and not is_in_db(along) else np.linspace
            known = _between(first, along, spacing(min(known), max(known), places), known) | known
        rest = {name: value for name, value in evidence[series[0]].parameters.items() if name not in {along, *resized}}
        curves.append({"along": along, "parameters": rest, "x": sorted(known), "y": [known[x] for x in sorted(known)]})
    return curves


def is_dear(claim: Claim) -> bool:
    """Whether the formula has a multiple integral, whose every value can take seconds."""
    integrals = claim.expression.atoms(sp.Integral) if isinstance(claim.expression, sp.Expr) else ()
    return any(len(each.limits) > 1 or each.function.has(sp.Integral) for each in integrals)


def axis_of(claim: Claim) -> str | None:
    """`along`; or else the one parameter that varies, or the one in decibels among several."""
    numbers = {
        name: {point[name] for point in claim.points}
        for name in claim.points[0]
        if all(isinstance(point.get(name), Real) and math.isfinite(point[name]) for point in claim.points)
    }
    if claim.along:
        return claim.along if claim.along in numbers else None
    varying = [name for name, values in numbers.items() if len(values) > 1]
    choices = list(filter(is_in_db, varying)) or varying
    is_sweep = len(choices) == 1 and min(map(len, series_of(claim.points, choices[0]))) > 1
    return choices[0] if is_sweep else None


def _between(experiment: Experiment, along: str, places: Floats, known: dict[float, float]) -> dict[float, float]:
    """At whole numbers only, where the formula takes no others."""
    are_whole = not is_in_db(along) and all(float(place).is_integer() for place in known)
    symbols = getattr(experiment.claim.expression, "free_symbols", ())
    counts = any(getattr(symbol, "name", "") == along and symbol.is_integer for symbol in symbols)
    grids = [places] * (not (are_whole and counts)) + [np.unique(places.round().astype(int))] * are_whole
    for grid in grids:
        # Whatever a user's function raises between the points costs the curve, and not the check.
        with suppress(Exception):
            values = _values(experiment, along, grid)
            # A conditional or complex formula is summarised at the points, and has no such curve.
            if math.isclose(values[0], known[min(known)], rel_tol=1e-6):
                return dict(zip(grid.tolist(), values, strict=True))
    return {}


def _values(experiment: Experiment, along: str, grid: Array) -> list[float]:
    if experiment.is_symbolic:
        return [real_value(value) for value in experiment.formula_given({along: grid}, len(grid), 0.0)]
    return [Experiment(experiment.claim, {**experiment.point, along: place}).real_formula() for place in grid.tolist()]
