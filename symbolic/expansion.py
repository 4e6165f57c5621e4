"""Following a formula's symbols back through the catalogue."""

import sympy as sp

from symbolic.catalogue import CATALOGUE
from symbolic.formula import Formula
from symbolic.symbols import CatalogueSymbol

# The paper writes its results in these, so an expansion stops at them.
_BASIC = frozenset({"c", "w", "p_u", "p_d"})


def formula_of(symbol: sp.Basic) -> Formula | None:
    """The formula that `symbol` stands for. A user's own symbol of the same name stands for none."""
    return CATALOGUE.get(symbol.name) if isinstance(symbol, CatalogueSymbol) else None


def definitions(*expressions: sp.Basic) -> list[Formula]:
    """The formulas that the expressions rest on, nearest first."""
    found: dict[str, Formula] = {}
    pending = list(expressions)
    while pending:
        for symbol in sorted(pending.pop(0).atoms(CatalogueSymbol), key=str):
            formula = formula_of(symbol)
            if formula is not None and formula.name not in found:
                found[formula.name] = formula
                pending.append(formula.expression)
    return list(found.values())


def expand(expression: sp.Expr | str) -> sp.Expr:
    """An expression, or the formula of that name, in the paper's own terms: M, K, N_d, c, w, p_d and so on.

    >>> expand("sinr_eve")
    (M*c*w**2 + c + 1)/((K - 1)*(c*w**2 + c + 1))
    """
    if isinstance(expression, str):
        return expand(CATALOGUE[expression].expression)
    if isinstance(expression, sp.Subs):
        pairs = zip(expression.variables, map(expand, expression.point), strict=True)
        return expand(expression.expr).xreplace(dict(pairs))
    if formula := formula_of(expression):
        return expression if formula.name in _BASIC else expand(formula.expression)
    return expression.func(*map(expand, expression.args)) if expression.args else expression
