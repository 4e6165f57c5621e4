"""Sums and products over an index. Each reaches to the end of its term."""

import sympy as sp

from crosscheck.readers.formulas.latex.algebra import multiplied
from crosscheck.readers.formulas.latex.binders import BINDERS, binder, substituted
from crosscheck.readers.formulas.latex.calculus import bind
from crosscheck.readers.formulas.latex.conditions import condition, rows_of
from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts, applied
from crosscheck.readers.formulas.latex.symbols import variable
from crosscheck.readers.formulas.latex.tokens import Refusal, Token, Tokens, split, ungrouped


def series(cursor: Cursor) -> sp.Expr:
    token, scripts, context = cursor.next(), cursor.scripts(), cursor.context
    index, lower, upper, tests = _range(cursor, token, scripts)
    bind(cursor, token, index)
    outer, context.indices = context.indices, context.indices | {index.name: lower}
    with context.reading_indices():
        test = sp.And(*(condition(cursor, each) for each in tests))
    context.known = {*context.known, *(each.name for each in test.atoms(sp.Symbol))}
    factors, context.indices = cursor.factors(), outer
    outside: list[sp.Expr] = []
    if token.text == r"\prod":
        factors, outside = _reach_of_product(cursor, token, index, factors)
    body = applied(token, sp.Mul, multiplied(context, token, factors))
    kind, neutral = (sp.Sum, 0) if token.text == r"\sum" else (sp.Product, 1)
    if tests:
        body = sp.Piecewise((body, test), (neutral, True), evaluate=False)
    return multiplied(context, token, [context.opaque(binder(kind, body, (index, lower, upper))), *outside])


def _range(cursor: Cursor, token: Token, scripts: Scripts) -> tuple[sp.Symbol, sp.Expr, sp.Expr, list[Tokens]]:
    """The index, its limits, and any further conditions such as j ≠ k."""
    below = scripts.lower
    rows = rows_of(below[0]) if len(below) == 1 and below[0].text.startswith(r"\begin") else [below]
    first, *tests = [ungrouped(part) for row in rows for part in split(ungrouped(row), [","]) if part] or [()]
    if len(sides := split(first, ["="])) == 2 and scripts.upper:
        name, lower, upper = sides[0], sides[1], scripts.upper
    elif len(sides := split(first, [r"\le"])) == 3 and not scripts.upper:
        lower, name, upper = sides
    else:
        raise Refusal(f"{token.text} needs its index and both limits, as in {token.text}_{{k=0}}^{{n}}", token.offset)
    index, power = variable(inner := cursor.over(name))
    if power or inner.ahead.text or scripts.primes:
        raise Refusal(f"{token.text} needs one name as its index", token.offset)
    with cursor.context.reading_indices():
        return index, cursor.limit(lower), cursor.limit(upper), list(tests)


def _reach_of_product(
    cursor: Cursor, token: Token, index: sp.Symbol, factors: list[sp.Expr]
) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """The factors inside and outside. Unlike in a sum, it matters where a factor without the index stands."""
    last = max((place for place, each in enumerate(factors) if index in each.free_symbols), default=0)
    if not (rest := factors[last + 1 :]):
        return factors, []
    if substituted(rest[0], cursor.context.hidden).has(*BINDERS):
        cursor.context.state(token, f"the product over {index} is read as ending after its last factor with {index}")
        return factors[: last + 1], rest
    cursor.context.state(token, f"the product over {index} is read as holding the later factors without {index} too")
    return factors, []
