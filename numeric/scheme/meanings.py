"""What the catalogue's symbols stand for in an expression that the general evaluator is given."""

from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.utilities.lambdify import implemented_function

from numeric.arrays import Array
from numeric.errors import BadInput
from numeric.ranges import common_shape
from numeric.scheme.coverage import check_covered
from numeric.scheme.formulas.values import variant_of
from numeric.scheme.parameters import (
    CHOICES,
    LINK_SETTINGS,
    MEANINGS,
    check_link,
    check_pilot_length,
    checked_parameter,
    link_changes,
)
from numeric.scheme.quantities import AllValues, further_symbols, is_integrated
from numeric.scheme.system import System, system_with
from symbolic.formula import formula_of
from symbolic.printing import CatalogueSymbol
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.symbols import PARAMETERS
from symbolic.scheme.variants import PAPERS, Variant, expression_on


def meaning_of(symbol: sp.Symbol, replaced: frozenset[str], variant: Variant) -> sp.Expr | None:
    """Return the expression that a symbol stands for. It is None for an input, and for the formulas in `replaced`."""
    formula = formula_of(symbol)
    if formula is None or formula.name in replaced:
        return None
    if is_integrated(formula.name, variant):
        return _integrated(formula.name, replaced, variant)
    return expression_on(formula.name, variant)


def variant_for(
    expression: sp.Basic, system: System | None, values: Mapping[str, Any], own: Collection[str]
) -> Variant:
    """The link that is set, or a refusal if one of the expression's formulas does not hold on it."""
    settings = vars(system_with(system, {}))
    given = {name: values[name] for name in values if name in settings and name not in own}
    settings = settings | given | {name: checked_parameter(name, given[name]) for name in given.keys() & LINK_SETTINGS}
    if not link_changes(settings):
        return PAPERS
    if any(np.ndim(settings[name]) for name in CHOICES):
        raise BadInput("an expression takes one precoder and one alphabet at a time")
    settings |= {name: np.asarray(settings[name]) for name in ("M", "K", "N_d")}
    common_shape(settings)
    check_link(settings)
    for symbol in sorted(expression.atoms(CatalogueSymbol), key=str):
        # A typed formula's D is short for 1 + c + w²c, whatever the link.
        if formula_of(symbol) and symbol.name != "D":
            check_covered(symbol.name, settings)
    return variant_of(settings)


def parameter_values(system: System | None, changes: Mapping[str, Any], own: Collection[str]) -> dict[str, Any]:
    """Those of `system` or of the paper, with `changes` checked. A user's `own` symbol has no default."""
    values = vars(system_with(system, {}))
    values = values | {name: checked_parameter(name, changes[name]) for name in changes.keys() & MEANINGS.keys()}
    common_shape({name: values[name] for name in ("K", "N_u")})
    check_pilot_length(values["N_u"], values["K"])
    return {name: value for name, value in values.items() if name not in own}


@lru_cache(maxsize=128)
def _integrated(name: str, replaced: frozenset[str], variant: Variant) -> sp.Expr:
    """A mean as a function of all that it rests on, so that a `Subs` or a `Sum` around it reaches inside."""
    formulas = (formula.symbol for formula in CATALOGUE.values() if formula.basic or formula.name in replaced)
    symbols = (*PARAMETERS, *further_symbols(name), *formulas)

    def integrate(*values: Array) -> Any:
        return AllValues({symbol.name: value for symbol, value in zip(symbols, values, strict=True)}, variant)[name]

    return implemented_function(name, integrate)(*symbols)
