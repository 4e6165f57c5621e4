"""A claim about a formula of the catalogue, which supplies its expression, place and derivation."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from crosscheck.claims import Claim, Point
from crosscheck.scheme.claims.points import on
from crosscheck.scheme.claims.samplers import INTEGRAND, Sampler, simulated, with_integrand
from numeric.scheme.simulation.observables import Measure, calibrated_limit
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.derivations import derived


def symbol(name: str) -> sp.Symbol:
    return CATALOGUE[name].symbol


def about(name: str, points: Sequence[Point], sampler: Sampler | None = None, **fields: Any) -> Claim:
    """By default: the formula equals what `numeric.simulate` measures under the same name."""
    formula = CATALOGUE[name]
    defaults: dict[str, Any] = {"statement": formula.meaning + ".", "place": formula.place, "max_trials": 30_000_000}
    if "id" not in fields:
        defaults |= {"id": name.replace("_", "-"), "derivation": derived().get(name)}
    return Claim(expression=formula.symbol, sampler=sampler or simulated(name), points=points, **defaults | fields)


def about_mean(
    name: str,
    points: Sequence[Point],
    averaged_at: Sequence[Point],
    sampler: Sampler | None = None,
    limit: Measure = calibrated_limit,
    **fields: Any,
) -> Claim:
    """The same for a `Mean`, which at the points `averaged_at` must also be the average of its own integrand."""
    both = with_integrand(name, sampler or simulated(name), limit)
    return about(name, [*points, *on(INTEGRAND, *averaged_at)], both, **fields)
