"""A named formula with its place in a paper."""

from dataclasses import dataclass, field

import sympy as sp

from symbolic.printing import CatalogueSymbol, declare, latex

OURS = "not in the paper"

_FORMULAS: dict[str, "Formula"] = {}


def formula_of(symbol: sp.Basic) -> "Formula | None":
    """The formula that `symbol` stands for. A user's own symbol of the same name stands for none."""
    return formula_named(symbol.name) if isinstance(symbol, CatalogueSymbol) else None


def formula_named(name: str) -> "Formula | None":
    """Return the formula of that name, or None if there is none."""
    return _FORMULAS.get(name)


@dataclass(frozen=True)
class Formula:
    """`symbol` = `expression`. The expression may use the symbols of earlier formulas."""

    symbol: CatalogueSymbol
    expression: sp.Expr
    meaning: str
    place: str
    correction: str | None = None
    """For a form that is wrong as printed, the name of the right one."""
    basic: bool = False
    """The paper writes its results in this symbol, so an expansion stops at it."""

    @property
    def name(self) -> str:
        """The name of the formula's symbol."""
        return str(self.symbol.name)

    def latex(self) -> str:
        """Return the defining equation in LaTeX."""
        return f"{latex(self.symbol)} = {latex(_telling(self.expression))}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


def _telling(expression: sp.Expr) -> sp.Expr:
    """A function of one named formula says little, and a bare special function nothing, so those are written out."""
    if not isinstance(expression, sp.Function) or not all(argument.is_Atom for argument in expression.args):
        return expression
    if len(expression.args) == 1 and (inner := formula_of(expression.args[0])):
        return expression.func(inner.expression)
    return expression.written_out() if hasattr(expression, "written_out") else expression


@dataclass(frozen=True)
class Section:
    """The formulas on one topic, in the order in which they build on each other."""

    title: str
    formulas: list[Formula] = field(default_factory=list)

    def define(
        self,
        name: str,
        notation: str,
        expression: sp.Expr,
        meaning: str,
        place: str,
        basic: bool = False,
        **assumptions: bool,
    ) -> CatalogueSymbol:
        """Add a formula, and return the symbol that stands for it in later ones."""
        symbol = declare(name, notation, **assumptions)
        self._add(Formula(symbol, expression, meaning, place, basic=basic))
        return symbol

    def misprint(self, name: str, right: CatalogueSymbol, expression: sp.Expr, meaning: str, place: str) -> None:
        """Add a form as the paper prints it, beside its correction `right`."""
        symbol = declare(name, rf"\left[{sp.latex(right)}\right]_{{\mathrm{{printed}}}}")
        self._add(Formula(symbol, expression, meaning, place, correction=right.name))

    def _add(self, formula: Formula) -> None:
        self.formulas.append(formula)
        _FORMULAS[formula.name] = formula
