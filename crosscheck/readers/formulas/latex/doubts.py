"""What looks like a symbol may be something else. These checks refuse it, or state that it was read as a symbol."""

import sympy as sp

from crosscheck.readers.formulas.latex.cursor import Cursor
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


def doubt_a_name(cursor: Cursor, name: Name, power: Tokens) -> None:
    context, token, ahead = cursor.context, name.letter, cursor.ahead
    if name.base.lower() in _PROSE:
        raise Refusal(f"'{name.base}' is a word or a unit, and no part of a formula", token.offset)
    if token.font == "operator" and len(name.base) > 1:
        raise Refusal(f"the function {name.base} is unknown", token.offset)
    if name.base == "C" and name.subscript and power and texts(power) != ["2"]:
        raise Refusal(r"C_n^k could be a binomial coefficient or a power; write \binom or (C_n)^k", token.offset)
    if name.base in ("Sigma", "Pi") and "=" in texts(name.subscript):
        raise Refusal(r"this is a Greek letter; write \sum or \prod", token.offset)
    if not name.is_bare or power:
        return
    if ahead.is_digit and not ahead.gap and token.text[0] != "\\" and cursor.peek(1).text != "^":
        raise Refusal("a digit after a letter could be a factor or a subscript", ahead.offset)
    if name.base == "Delta" and flattened([ahead])[0].is_letter:
        context.state(token, "Δ before a letter is read as a factor, not as part of that name")
    if name.base == "d":
        _doubt_a_differential(cursor, token)


def doubt_a_bracket(cursor: Cursor, name: Name) -> None:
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


def _doubt_a_differential(cursor: Cursor, token: Token) -> None:
    """A d that no integral has taken."""
    if not cursor.ahead.is_letter:
        return
    context, following = cursor.context, label([cursor.ahead])

    def check(_: sp.Expr) -> None:
        if token.font or following in context.variables:
            raise Refusal(f"d{following} could be a differential, but no integral takes it here", token.offset)

    context.checks.append(check)
