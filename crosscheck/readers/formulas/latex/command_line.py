"""What the commands that take a formula as text need to take LaTeX too."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import sympy as sp

from crosscheck.readers.formulas.constants import in_decimals
from crosscheck.readers.formulas.latex.binders import substituted
from crosscheck.readers.formulas.latex.macros import MAX_PREAMBLE
from crosscheck.readers.formulas.latex.reader import Reading, read_latex, read_preamble
from crosscheck.readers.formulas.latex.statistics import Statistic
from numeric.errors import BadInput, unknown_name


def is_latex(text: str, preamble: str | None) -> bool:
    """No typed formula has a backslash or a dollar sign."""
    return "\\" in text or "$" in text or preamble is not None


def preamble_in(path: Path | None) -> str | None:
    if path is None:
        return None
    if not path.is_file():
        raise BadInput(f"there is no preamble file {path}")
    try:
        # An old source may be in any encoding, but its macros are ASCII.
        with path.open(encoding="utf-8", errors="replace") as file:
            text = file.read(MAX_PREAMBLE + 1)
    except OSError as error:
        raise BadInput(f"cannot read the preamble {path}: {error.strerror}") from None
    if len(text) > MAX_PREAMBLE:
        raise BadInput(f"the preamble {path} has more than {MAX_PREAMBLE:,} characters")
    return text


def scalar_formula(text: str, preamble: str | None, known: Collection[str] = ()) -> Reading:
    """A formula in plain numbers. Its λ is called lambda, as in a typed formula."""
    reading = read_latex(text, read_preamble(preamble or ""), known)
    if reading.expression.has(Statistic):
        raise BadInput("the formula holds an expectation, a variance or a probability; give its closed form")
    if reading.expression.has(sp.MatrixExpr, sp.Indexed):
        raise BadInput("the formula holds a vector, a matrix or an indexed array; give those to from_latex in Python")
    expression = substituted(reading.expression, {sp.Symbol("lambda_"): sp.Symbol("lambda")})
    # Decimals are only for display, and SymPy would rebuild a sum of cases wrongly.
    return replace(reading, expression=expression if expression.has(sp.Piecewise) else in_decimals(expression))


def in_symbols(expression: sp.Expr, symbols: Mapping[str, sp.Expr]) -> sp.Expr:
    """With these in place of its free symbols, which must all be among them."""
    for name in sorted({each.name for each in expression.free_symbols} - symbols.keys()):
        raise unknown_name("symbol", name, symbols)
    return substituted(expression, {each: symbols[each.name] for each in expression.free_symbols})
