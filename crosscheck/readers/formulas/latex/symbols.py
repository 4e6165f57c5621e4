"""A name that is no function: a constant, a symbol, an entry of an array, a vector or a matrix."""

from dataclasses import replace

import sympy as sp

from crosscheck.readers.formulas.latex.algebra import raised
from crosscheck.readers.formulas.latex.context import IMAGINARY, Context
from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts
from crosscheck.readers.formulas.latex.functions import function_name
from crosscheck.readers.formulas.latex.indexed import entry, holds_an_index
from crosscheck.readers.formulas.latex.names import Name, label
from crosscheck.readers.formulas.latex.tokens import (
    GROUP,
    Gap,
    Refusal,
    Token,
    Tokens,
    flattened,
    holds_a_sum,
    outside_brackets,
    texts,
)

_PROSE = {"if", "for", "where", "with", "when", "and", "or", "otherwise", "then", "as", "mod"}
_PROSE |= {"db", "dbm", "dbw", "dbi", "bit", "bits", "nats", "hz", "khz", "mhz", "ghz"}
_MARKS = ("e", r"\star", r"\infty", r"\max", r"\min")


def symbol(cursor: Cursor, token: Token, scripts: Scripts) -> sp.Expr:
    """With its power."""
    context, upper = cursor.context, scripts.upper
    name = Name(token, scripts.lower, (), scripts.primes)
    if name.base.lower() in _PROSE:
        raise Refusal(f"'{name.base}' is a word or a unit, and no part of a formula", token.offset)
    if token.font == "operator" and len(name.base) > 1:
        raise Refusal(f"the function {name.base} is unknown", token.offset)
    if (value := _constant(context, name, upper)) is not None:
        bracket = cursor.bracket_ahead()
        if bracket and not upper and len(bracket.inside) == 1 and bracket.following not in ("^", "!", "_"):
            raise Refusal(f"{name.base}(...) could be an unknown function or a product", token.offset)
        return raised(cursor, value, upper)
    if name.base == "C" and name.subscript and upper and not _is_label(upper) and texts(upper) != ["2"]:
        raise Refusal(r"C_n^k could be a binomial coefficient or a power; write \binom or (C_n)^k", token.offset)
    if _is_label(upper):
        name, upper = replace(name, superscript=upper), ()
        if holds_an_index(context, name.superscript):
            raise Refusal("this superscript could be a power, a derivative or an index", token.offset)
        context.state(token, f"the superscript of {name.identifier} is read as part of its name, not as a power")
    elif upper and "bar" in token.accents and not _is_matrix(context, name):
        context.state(token, f"the power of {name.identifier} is read as a power of the mean, not a mean of the power")
    value = _named(cursor, name)
    _doubt_a_bracket(cursor, name)
    return raised(cursor, value, upper)


def _constant(context: Context, name: Name, upper: Tokens) -> sp.Expr | None:
    base, token, is_italic = name.base, name.letter, not name.letter.font
    if not name.is_bare or base not in ("pi", "e", "i", "j", "imath", "jmath"):
        return None
    if base in context.variables or (base in context.known and is_italic):
        return None
    if is_italic and base in ("pi", "e", "i", "j"):
        context.reserved.add(base)
    if base == "pi":
        return sp.pi
    if base == "e":
        if is_italic and all(each.is_digit for each in upper):
            context.state(token, r"e is read as Euler's number, not as a symbol; \mathrm{e} leaves no doubt")
        return sp.E
    if is_italic and base in ("i", "j"):
        context.state(
            token, rf"{base} is read as the imaginary unit, not as a symbol; \mathrm{{{base}}} leaves no doubt"
        )
    return IMAGINARY


def _is_label(upper: Tokens) -> bool:
    """As in x^{(k)}, g^e, and with an upright word or ∞."""
    marks = texts(upper)
    if len(marks) == 1 and marks[0] in _MARKS:
        return True
    if (marks[:1], marks[-1:]) == (["("], [")"]):
        inside = upper[1:-1]
        return bool(inside) and (len(inside) == 1 or all(each.is_digit for each in inside) or "," in marks)
    if len(marks) == 1 and function_name(upper[0]):
        return True
    is_upright = all(each.text in (",", "-") or (each.font in ("rm", "sf") and each.is_letter) for each in upper)
    return bool(upper) and is_upright and upper[0].is_letter and not (len(marks) == 1 and marks[0] in ("H", "T"))


def _named(cursor: Cursor, name: Name) -> sp.Expr:
    context, token = cursor.context, name.letter
    is_entry = name.identifier not in context.indices and holds_an_index(context, name.subscript)
    if not _is_matrix(context, name):
        if name.font == "sf" and name.base.isupper():
            context.state(token, f"{name.identifier} is read as a number; write a matrix in bold")
        return entry(cursor, name) if is_entry else sp.Symbol(context.declare(name))
    if is_entry:
        raise Refusal("a family of vectors or matrices cannot be summed over; write out its members", token.offset)
    if name.base == "I" and not (token.accents or name.primes or name.superscript):
        is_size = name.subscript and r"\times" not in texts(name.subscript)
        with context.reading_indices():
            return sp.Identity(cursor.scalar(name.subscript) if is_size else context.sizes.new())
    identifier = context.declare(name, "matrix")
    if name.font != "bold" and "vec" not in token.accents:
        context.state(token, f"{identifier} is read as a matrix, as it is a capital in a trace or a determinant")
    columns = context.sizes.new(f"{identifier}_columns") if name.base[0].isupper() else 1
    return sp.MatrixSymbol(identifier, context.sizes.new(f"{identifier}_rows"), columns)


def _is_matrix(context: Context, name: Name) -> bool:
    if name.font == "bold" or "vec" in name.letter.accents:
        return True
    is_capital = len(name.base) == 1 and name.base.isupper()
    return is_capital and name.letter.font in context.matrix_fonts and name.identifier not in context.known


def _doubt_a_bracket(cursor: Cursor, name: Name) -> None:
    """A name before a bracket is read as a factor. It may be a function, unless it also occurs without a bracket."""
    context, token, identifier = cursor.context, name.letter, name.identifier
    bracket = cursor.bracket_ahead()
    if not bracket and cursor.ahead.text == GROUP:
        bracket = cursor.over(cursor.ahead.children).bracket_ahead()
    if not bracket:
        context.plain.add(identifier)
        return
    inside = bracket.inside
    if outside_brackets(inside, (",", ";", r"\mid")):
        raise Refusal(f"the function {identifier} is unknown with these arguments", token.offset)
    if bracket.following in ("!", "_") or (texts(inside) == ["-", "1"] and bracket.following == "^"):
        return
    if any(each.text.startswith(r"\begin") for each in inside):
        return
    is_lone = not any(each.text in ("+", "-", "/", r"\frac") for each in flattened(inside)) and len(inside) < 4
    is_needed = holds_a_sum(inside) or (bracket.following == "^" and len(inside) > 1)
    is_usual_function = name.base in ("f", "F") or name.font in ("cal", "scr") or bool(name.primes and is_lone)

    def check(_: sp.Expr) -> None:
        if context.is_symbol(identifier) and is_needed and not is_usual_function:
            return
        if (not context.is_symbol(identifier) and (is_usual_function or not is_needed)) or (is_lone and not is_needed):
            advice = r"write out the function, or put \cdot before the bracket"
            raise Refusal(f"{identifier}(...) could be an unknown function or a product; {advice}", token.offset)
        if bracket.opening.gap < Gap.THIN or not is_needed:
            context.state(token, f"{identifier}(...) is read as a product, not as a function")

    context.checks.append(check)


def variable(cursor: Cursor) -> tuple[sp.Symbol, Tokens]:
    """The name ahead as the variable of a sum, an integral or a derivative, and its superscript."""
    while cursor.ahead.text == GROUP and cursor.ahead.children:
        cursor.open_group()
    token = cursor.next()
    scripts = cursor.scripts()
    name = Name(token, scripts.lower, (), scripts.primes)
    if not token.is_letter or function_name(token) or name.font == "bold" or label([token]) == "pi":
        raise Refusal("the name of a scalar variable is needed here", token.offset)
    return sp.Symbol(cursor.context.declare(name)), scripts.upper
