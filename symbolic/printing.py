"""LaTeX in the order in which people write: κ(s − g), 1 + w²c and K − 1 + 1/(p β)."""

from functools import lru_cache

import sympy as sp
from sympy.printing.latex import LatexPrinter

_LATEX: dict[str, str] = {}
_RANKS: dict[str, int] = {}
_USUAL_RANK = 5


class CatalogueSymbol(sp.Symbol):
    """A symbol with a Python name for code and the paper's notation for print."""

    def _latex(self, printer: LatexPrinter) -> str:
        return _LATEX[self.name]


def declare(name: str, latex: str, **assumptions: bool) -> CatalogueSymbol:
    """Return a new catalogue symbol, and record its notation."""
    _LATEX[name] = latex
    return CatalogueSymbol(name, **assumptions)


def write_first(counts: list[str], factors: list[str]) -> None:
    """Terms with a count lead a sum. In a product the counts come first, and then these factors in their order."""
    _RANKS.update(
        dict.fromkeys(counts, 0) | {name: min(place, _USUAL_RANK - 1) for place, name in enumerate(factors, 1)}
    )


@lru_cache(maxsize=1024)
def latex(expression: sp.Basic) -> str:
    """Return an expression in LaTeX, with its terms and factors in the paper's order."""
    if not (symbols := expression.atoms(CatalogueSymbol)):
        return str(sp.latex(expression))
    # SymPy orders factors by name.
    ranked = {
        each: _Ranked(f"{_RANKS.get(each.name, _USUAL_RANK)}{each.name}", **each.assumptions0) for each in symbols
    }
    return str(_Printer({"ln_notation": True}).doprint(expression.xreplace(ranked)))


class _Ranked(sp.Symbol):
    def _latex(self, printer: LatexPrinter) -> str:
        return _LATEX[self.name[1:]]


class _Printer(LatexPrinter):
    def _as_ordered_terms(self, total: sp.Add, order: str | None = None) -> list[sp.Expr]:
        def is_count(term: sp.Expr) -> bool:
            return any(isinstance(each, _Ranked) and each.name[0] == "0" for each in sp.Mul.make_args(term))

        def place(term: sp.Expr) -> int:
            if term.is_Number and counted:
                return 1 if term.is_negative else 4
            if term.could_extract_minus_sign():
                return 3 if term.is_Number else 5 - 3 * counted
            return 0 if term.is_Number or is_count(term) else 2

        counted = any(is_count(term) and not term.could_extract_minus_sign() for term in total.args)
        terms = total.as_ordered_terms()
        return sorted(
            terms, key=lambda term: (place(term), term.could_extract_minus_sign(), not counted and sp.count_ops(term))
        )

    def _print_Mul(self, product: sp.Expr) -> str:
        top, bottom = sp.fraction(product)
        if top.is_Add and bottom.is_Symbol and any(sp.denom(term) != 1 for term in top.args):
            return rf"\frac{{1}}{{{self._print(bottom)}}} \left({self._print(top)}\right)"
        # SymPy keeps x/√2 as √2·x/2.
        if sp.sqrt(2) in product.args and product.as_coeff_Mul()[0] == sp.S.Half:
            top, bottom = sp.fraction(sp.Mul(*(each for each in product.args if each not in (sp.sqrt(2), sp.S.Half))))
            return rf"\frac{{{self._print(top)}}}{{{self._print(sp.sqrt(2) * bottom)}}}"
        return str(super()._print_Mul(product))

    def _print_re(self, part: sp.re, exp: str | None = None) -> str:
        return str(self._do_exponent(rf"\mathrm{{Re}}\,{self.parenthesize(part.args[0], 60)}", exp))

    def _print_Max(self, expression: sp.Max, exp: str | None = None) -> str:
        if len(expression.args) != 2 or expression.args[0] != 0 or exp:
            return str(super()._print_Max(expression, exp))
        return rf"\left[{self._print(expression.args[1])}\right]^{{+}}"

    def _print_exp(self, expression: sp.exp, exp: str | None = None) -> str:
        return self._do_exponent(rf"\exp\left[{self._print(expression.args[0])}\right]", exp)
