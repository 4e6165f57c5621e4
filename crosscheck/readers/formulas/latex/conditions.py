"""Relations, and the tables of cases that they decide."""

from itertools import pairwise

import sympy as sp

from crosscheck.readers.formulas.latex.cursor import Cursor
from crosscheck.readers.formulas.latex.tokens import (
    GROUP,
    Refusal,
    Token,
    Tokens,
    outside_brackets,
    split,
    texts,
    ungrouped,
)

RELATIONS = {"<": sp.Lt, ">": sp.Gt, r"\le": sp.Le, r"\ge": sp.Ge, "=": sp.Eq, r"\ne": sp.Ne}
_AND, _OR = (",", "and", r"\wedge", r"\cap", r"\&"), ("or", r"\vee", r"\cup")
_PUNCTUATION = (",", ".", ";")
_OTHERWISE = ("otherwise", "else", "elsewhere", "ow", "o.w")


def holds_a_relation(tokens: Tokens) -> bool:
    return bool(outside_brackets(ungrouped(tokens), RELATIONS))


def condition(cursor: Cursor, tokens: Tokens) -> sp.Basic:
    tokens = _with_words_opened(ungrouped(tokens))
    offset = tokens[0].offset if tokens else cursor.ahead.offset
    alternatives, parts = split(tokens, _OR), split(tokens, _AND)
    if len(alternatives) > 1 and len(parts) > 1:
        raise Refusal("a condition with both 'and' and 'or' needs brackets", offset)
    if len(alternatives) > 1:
        return sp.Or(*(condition(cursor, each) for each in alternatives))
    if len(parts) > 1:
        return sp.And(*(condition(cursor, each) for each in parts))
    if not (places := outside_brackets(tokens, RELATIONS)):
        inner = cursor.over(tokens)
        if (bracket := inner.bracket_ahead()) and not bracket.following:
            return condition(cursor, bracket.inside)
        raise Refusal("a condition needs a relation, such as x > 0", offset)
    sides = [cursor.limit(side) for side in split(tokens, RELATIONS)]
    pairs = zip(places, pairwise(sides), strict=True)
    return sp.And(*(_related(tokens[place], left, right) for place, (left, right) in pairs))


def _related(sign: Token, left: sp.Expr, right: sp.Expr) -> sp.Basic:
    if left.is_infinite or right.is_infinite:
        # Every value is finite, so 0 may stand for it.
        return RELATIONS[sign.text](*(side if side.is_infinite else 0 for side in (left, right)))
    return RELATIONS[sign.text](left, right, evaluate=False)


def indicator(cursor: Cursor, tokens: Tokens) -> sp.Expr:
    return cursor.context.opaque(sp.Piecewise((1, condition(cursor, tokens)), (0, True), evaluate=False))


def rows_of(table: Token) -> list[Tokens]:
    return [row for row in split(table.children, [r"\\"]) if row]


def cases(cursor: Cursor, table: Token) -> sp.Expr:
    """The first case that holds decides."""
    found: list[tuple[sp.Expr, sp.Basic]] = []
    for row in rows_of(table):
        cells = [cell for cell in map(_trimmed, split(row, ["&"])) if cell]
        if len(cells) < 2:
            raise Refusal("each case needs a value, an & and a condition", row[0].offset)
        test = _trimmed([token for cell in cells[1:] for token in _with_words_opened(cell)])
        if test and test[0].text.lower() in ("if", "for", "when"):
            test = test[1:]
        is_rest = "".join(texts(test)).lower() in _OTHERWISE
        if found and found[-1][1] is sp.true:
            raise Refusal("a case follows one that always holds", row[0].offset)
        found.append((cursor.scalar(cells[0]), sp.true if is_rest else condition(cursor, test)))
    if not found:
        raise Refusal("there are no cases", table.offset)
    return cursor.context.opaque(sp.Piecewise(*found, evaluate=False))


def _trimmed(tokens: Tokens) -> Tokens:
    tokens = ungrouped(tokens)
    while tokens and tokens[-1].text in _PUNCTUATION:
        tokens = tokens[:-1]
    return tokens


def _with_words_opened(tokens: Tokens) -> Tokens:
    r"""The braces of \text{if $x > 0$} group nothing."""
    words = ("if", "for", "when", "and", "or", *_OTHERWISE)
    opened: list[Token] = []
    for token in tokens:
        is_prose = token.text == GROUP and any(each.text.lower() in words for each in token.children)
        opened += token.children if is_prose else [token]
    return opened
