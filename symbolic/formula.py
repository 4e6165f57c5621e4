"""A named formula with its place in the paper."""

from dataclasses import dataclass, field

import sympy as sp

from symbolic.symbols import CatalogueSymbol, declare

OURS = "not in the paper"


@dataclass(frozen=True)
class Formula:
    """`symbol` = `expression`. The expression may use the symbols of earlier formulas."""

    symbol: CatalogueSymbol
    expression: sp.Expr
    meaning: str
    place: str
    correction: str | None = None
    """For a form that is wrong as printed, the name of the right one."""

    @property
    def name(self) -> str:
        return str(self.symbol.name)

    def latex(self) -> str:
        return f"{sp.latex(self.symbol)} = {sp.latex(self.expression)}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex()}$"


@dataclass(frozen=True)
class Section:
    """The formulas on one topic, in the order in which they build on each other."""

    title: str
    formulas: list[Formula] = field(default_factory=list)

    def define(
        self, name: str, latex: str, expression: sp.Expr, meaning: str, place: str, **assumptions: bool
    ) -> CatalogueSymbol:
        """Add a formula, and return the symbol that stands for it in later ones."""
        symbol = declare(name, latex, **assumptions)
        self.formulas.append(Formula(symbol, expression, meaning, place))
        return symbol

    def misprint(self, name: str, right: CatalogueSymbol, expression: sp.Expr, meaning: str, place: str) -> None:
        """Add a form as the paper prints it, beside its correction `right`."""
        symbol = declare(name, rf"\left[{sp.latex(right)}\right]_{{\mathrm{{printed}}}}")
        self.formulas.append(Formula(symbol, expression, meaning, place, correction=right.name))
