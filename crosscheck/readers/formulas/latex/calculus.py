"""Integrals and derivatives."""

import re
from dataclasses import replace
from itertools import pairwise

import sympy as sp

from crosscheck.readers.formulas.latex.algebra import multiplied
from crosscheck.readers.formulas.latex.binders import binder, substituted
from crosscheck.readers.formulas.latex.cursor import Cursor, applied
from crosscheck.readers.formulas.latex.functions import function_name
from crosscheck.readers.formulas.latex.symbols import variable
from crosscheck.readers.formulas.latex.tokens import GROUP, Refusal, Token, Tokens, flattened, holds_a_sum, split, texts
from crosscheck.readers.formulas.vocabulary import unevaluated


def at_differential(cursor: Cursor) -> bool:
    """Whether dx comes next, where an integral waits for it."""
    if not cursor.open_integrals:
        return False
    open_integrand(cursor)
    cursor.pending[-1:] = _letters([cursor.ahead])[::-1]
    return at_d_and_letter(cursor)


def at_d_and_letter(cursor: Cursor) -> bool:
    following = cursor.peek(1)
    while following.text == GROUP and following.children:
        following = following.children[0]
    return _is_d(cursor.ahead) and following.is_letter and not function_name(following)


def open_integrand(cursor: Cursor) -> None:
    """Drop the braces ahead if they hold the differential, as equation editors write {f dx}."""
    while cursor.open_integrals and cursor.ahead.text == GROUP and cursor.peek(1).text not in ("^", "_", "!"):
        inside = flattened(cursor.ahead.children)
        count = sum(_is_d(token) and following.is_letter for token, following in pairwise(inside))
        if count <= texts(inside).count(r"\int") or holds_a_sum(cursor.ahead.children):
            return
        cursor.open_group()


def integral(cursor: Cursor) -> sp.Expr:
    """Its differential may come last, first, or in a numerator."""
    token, scripts, context = cursor.next(), cursor.scripts(), cursor.context
    if not scripts.lower or not scripts.upper or scripts.primes:
        raise Refusal("an integral needs a lower and an upper limit", token.offset)
    limits = cursor.limit(scripts.lower), cursor.limit(scripts.upper)
    cursor.open_integrals += 1
    is_first = at_differential(cursor)
    factors = [] if is_first else [cursor.sum()]
    if cursor.differentials:
        symbol, power = cursor.differentials.pop(0)
    elif at_differential(cursor):
        symbol, power = _differential(cursor)
        cursor.open_integrals -= 1
        if not cursor.open_integrals and at_d_and_letter(cursor):
            raise Refusal("there are more differentials than integral signs", cursor.ahead.offset)
        if cursor.ahead.text == "/":
            cursor.pending.append(replace(cursor.ahead, text="1"))
            factors += cursor.factors()
        elif is_first and (cursor.takes(r"\cdot", r"\times") or cursor.starts_a_factor()):
            factors += cursor.factors()
    else:
        raise Refusal("this integral lacks its differential, such as dx", token.offset)
    body = applied(token, sp.Mul, *factors)
    if power != 1:
        context.state(token, f"d{symbol}^{power} is read with the limits as values of {symbol}^{power}")
        body = substituted(body, {symbol: sp.Pow(symbol, 1 / power)})
    bind(cursor, token, symbol, limits)
    return context.opaque(binder(sp.Integral, body, (symbol, *limits)))


def bind(cursor: Cursor, token: Token, symbol: sp.Symbol, limits: tuple[sp.Expr, ...] = ()) -> None:
    """If the variable also occurs outside, the text may mean a longer sum or integral than was read."""
    context = cursor.context

    def check(whole: sp.Expr) -> None:
        if any(limit.has(symbol) for limit in limits):
            context.state(token, f"{symbol} is read as one variable inside the integral and as another in its limits")
        elif symbol in whole.free_symbols or symbol.name in context.reserved:
            raise Refusal(f"{symbol} also occurs outside this {token.text}; show its end by brackets", token.offset)

    context.variables.add(symbol.name)
    context.checks.append(check)


def without_differentials(cursor: Cursor, numerator: Tokens) -> Tokens:
    """An open integral takes those at the end of a numerator."""
    numerator = _letters(numerator)
    starts = [index for index, token in enumerate(numerator) if _is_d(token)]
    if not cursor.open_integrals or r"\int" in texts(numerator):
        return numerator
    for start in starts:
        rest = cursor.over(numerator[start:])
        rest.open_integrals = cursor.open_integrals
        found: list[tuple[sp.Symbol, sp.Expr]] = []
        while len(found) < cursor.open_integrals and at_differential(rest):
            found.append(_differential(rest))
        before = numerator[:start]
        if found and not rest.ahead.text and texts(before[-1:]) not in (["_"], ["^"]) and not holds_a_sum(before):
            cursor.differentials += found
            cursor.open_integrals -= len(found)
            return before or [replace(numerator[0], text="1", font="")]
    return numerator


def _differential(cursor: Cursor) -> tuple[sp.Symbol, sp.Expr]:
    token = cursor.next()
    symbol, upper = variable(cursor)
    power = cursor.scalar(upper) if upper else sp.S.One
    if not (power.is_Integer and power > 0):
        raise Refusal("this differential has no clear meaning", token.offset)
    return symbol, power


def derivative(cursor: Cursor, token: Token, top: Tokens, bottom: Tokens) -> sp.Expr | None:
    """None if the fraction is no derivative."""
    top, bottom = _letters(top), _letters(bottom)
    if len(bottom) < 2 or not top or not _is_d(top[0], r"\partial") or bottom[0].text != top[0].text:
        return None
    if bottom[1].text in ("_", "^", "+", "-", "'") or texts(top[1:2]) in (["_"], ["+"], ["-"], ["'"]):
        return None
    above, below, context = cursor.over(top[1:]), cursor.over(bottom), cursor.context
    total = cursor.scalar(upper) if (upper := above.scripts().upper) else sp.S.One
    orders = []
    while below.takes(top[0].text):
        symbol, upper = variable(below)
        orders.append((symbol, cursor.scalar(upper) if upper else sp.S.One))
    if below.ahead.text or sp.Add(*(order for _, order in orders)) != total:
        raise Refusal("this could be a derivative, but its orders do not agree", token.offset)
    if above.ahead.text:
        body = cursor.scalar(above.pending[:0:-1])
    else:
        factors = [cursor.factor()] if (is_bracket := bool(cursor.bracket_ahead())) else cursor.factors()
        if len(factors) > 1 or cursor.starts_a_factor() or cursor.ahead.text in ("/", r"\cdot", r"\times"):
            reach = "the bracket after it" if is_bracket else "all the factors after it"
            context.state(token, f"the derivative is applied to {reach}")
        body = applied(token, sp.Mul, multiplied(context, token, factors))
    for symbol, _ in orders:
        if symbol not in body.free_symbols:
            raise Refusal(f"the text does not show how this derivative's operand depends on {symbol}", token.offset)
    return sp.Derivative(body, *orders, evaluate=False)


def evaluated_at(cursor: Cursor, token: Token, value: sp.Expr) -> sp.Expr:
    """After the bar of f|_{x=a}."""
    scripts = cursor.scripts()
    sides = split(scripts.lower, ["="])
    if len(sides) != 2 or scripts.upper or scripts.primes or value.is_Matrix:
        raise Refusal("a bar with a subscript is read only in the form f|_{x=a}", token.offset)
    symbol = cursor.scalar(sides[0])
    if not symbol.is_Symbol or symbol not in value.free_symbols:
        raise Refusal("the variable at this bar does not occur before it", token.offset)
    return cursor.context.opaque(unevaluated(sp.Subs)(value, symbol, cursor.scalar(sides[1])))


def _letters(tokens: Tokens) -> list[Token]:
    """With an upright dx as its two letters, unless it is a script."""
    found: list[Token] = []
    for token in tokens:
        is_differential = token.font == "rm" and re.fullmatch("d[a-z]", token.text)
        is_script = texts(found[-1:]) in (["_"], ["^"])
        found += [replace(token, text=each) for each in token.text] if is_differential and not is_script else [token]
    return found


def _is_d(token: Token, *others: str) -> bool:
    return token.text in ("d", *others) and token.font in ("", "rm", "operator") and not token.accents
