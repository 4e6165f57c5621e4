"""pFq, Meijer's G and Fox's H. The printed orders must agree with the parameters, which catches most misreadings."""

from collections.abc import Callable
from itertools import islice

import sympy as sp

from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts, applied
from crosscheck.readers.formulas.latex.nesting import table
from crosscheck.readers.formulas.latex.tokens import (
    GROUP,
    Refusal,
    Token,
    Tokens,
    flattened,
    outside_brackets,
    split,
    texts,
    ungrouped,
)
from symbolic.fox_h import FoxH

_BARS = ("|", r"\mid", r"\lvert", r"\rvert", ";")
_STACKS = (table("matrix"), table("stack"))
_NOTHING = {"-", r"\cdot", ".", r"\_", r"\emptyset", r"\varnothing", GROUP}


def pfq(cursor: Cursor) -> sp.Expr:
    token, p = cursor.next(), int(cursor.next().text)
    if cursor.ahead.text == GROUP:
        cursor.open_group()
    letter, scripts = cursor.next(), cursor.scripts()
    is_plain = (
        not (letter.accents or letter.font == "bold" or scripts.upper or scripts.primes) and len(scripts.lower) == 1
    )
    if not is_plain or not scripts.lower[0].is_digit or not cursor.bracket_ahead():
        raise Refusal("a hypergeometric function is read in the form {}_2F_1(a, b; c; z)", token.offset)
    q, inside = int(scripts.lower[0].text), cursor.bracket()
    if any(each.text in _STACKS for each in inside):
        upper, lower, argument = _stacked(token, inside)
    elif len(parts := split(inside, [";"])) == 3:
        upper, lower, argument = _entries(parts[0]), _entries(parts[1]), parts[2]
    else:
        *entries, argument = split(inside, [",", ";"])
        upper, lower = entries[:p], entries[p:]
    _check_counts(token, (p, q), upper, lower)
    groups = [[cursor.scalar(each) for each in group] for group in (upper, lower)]
    # SymPy would cancel equal parameters, which is wrong where they end the series.
    return _of_groups(token, lambda *given: sp.hyper(*given, evaluate=False), groups, cursor.scalar(argument))


def mellin_barnes(cursor: Cursor, token: Token, scripts: Scripts) -> sp.Expr | None:
    """Meijer's G or Fox's H, or None if the letter is neither."""
    top, bottom = _orders(scripts.upper), _orders(scripts.lower)
    has_orders = all(len(split(script, [","])) == 2 for script in (scripts.upper, scripts.lower))
    if token.text in ("G", "H") and has_orders and not (top and bottom) and cursor.bracket_ahead():
        raise Refusal(f"the orders of {token.text} must be numbers; write it out for one case", token.offset)
    if token.text not in ("G", "H") or not top or not bottom or not cursor.bracket_ahead():
        return None
    (m, n), (p, q) = top, bottom
    upper, lower, argument = _stacked(token, cursor.bracket())
    _check_counts(token, (p, q), upper, lower)
    if m > q or n > p or token.accents or scripts.primes:
        raise Refusal(f"{token.text}^{{m,n}}_{{p,q}} needs m ≤ q and n ≤ p, and no other mark", token.offset)
    parts, z = (upper[:n], upper[n:], lower[:m], lower[m:]), cursor.scalar(argument)
    if token.text == "G":
        return _of_groups(token, sp.meijerg, [[cursor.scalar(each) for each in part] for part in parts], z)

    def fox(*given: list[sp.Expr]) -> sp.Expr:
        an, ap, bm, bq = (list(zip(group[::2], group[1::2], strict=True)) for group in given[:-1])
        return FoxH(an, ap, bm, bq, given[-1])

    return _of_groups(token, fox, [[entry for each in part for entry in _pair(cursor, each)] for part in parts], z)


def _of_groups(token: Token, function: Callable[..., sp.Expr], groups: list[list[sp.Expr]], z: sp.Expr) -> sp.Expr:
    def build(*flat: sp.Expr) -> sp.Expr:
        entries = iter(flat)
        return function(*[list(islice(entries, len(group))) for group in groups], next(entries))

    return applied(token, build, *(entry for group in groups for entry in group), z)


def _orders(script: Tokens) -> tuple[int, int] | None:
    """From 2,1 or 21."""
    parts = split(script, [","])
    digits = ["".join(texts(part)) for part in parts] if len(parts) > 1 else texts(script)
    is_pair = len(digits) == 2 and all(each.isdigit() and each.isascii() and len(each) < 4 for each in digits)
    return (int(digits[0]), int(digits[1])) if is_pair else None


def _stacked(token: Token, inside: Tokens) -> tuple[list[Tokens], list[Tokens], Tokens]:
    """The two rows of parameters, and the argument on the other side of the bar."""
    is_hidden = not outside_brackets(inside, _BARS)
    opened = [each for part in inside for each in (part.children if is_hidden and _holds_a_bar(part) else [part])]
    opened = [each for each in opened if each.text != GROUP or each.children]
    # The rows may also be the two scripts of the bar.
    if sorted(texts(opened[-4::2])) == ["^", "_"] and texts(opened[-5:-4]) in [[bar] for bar in _BARS]:
        rows_by_mark = {opened[place].text: _entries([opened[place + 1]]) for place in (-4, -2)}
        return rows_by_mark["^"], rows_by_mark["_"], opened[:-5]
    places = outside_brackets(opened, _STACKS)
    if places == [0] and texts(opened[1:2]) in [[bar] for bar in (*_BARS, ",")]:
        stack, argument = opened[0], opened[2:]
    elif places == [len(opened) - 1] and texts(opened[-2:-1]) in [[bar] for bar in _BARS]:
        stack, argument = opened[-1], opened[:-2]
    else:
        raise Refusal("this function needs its argument, a bar, and two rows of parameters", token.offset)
    rows = split(stack.children, [r"\\"])
    if len(rows) < 2 or any(rows[2:]):
        raise Refusal("the parameters need two rows", stack.offset)
    return _entries(rows[0]), _entries(rows[1]), argument


def _holds_a_bar(token: Token) -> bool:
    marks = texts(token.children)
    return token.text == GROUP and sum(mark in _BARS for mark in marks) == 1


def _entries(row: Tokens) -> list[Tokens]:
    cells = [entry for cell in split(ungrouped(row), ["&"]) for entry in split(ungrouped(cell), [",", ";"])]
    return [cell for cell in cells if not set(texts(flattened(cell))) <= _NOTHING]


def _pair(cursor: Cursor, tokens: Tokens) -> list[sp.Expr]:
    bracket = cursor.over(tokens).bracket_ahead()
    if not bracket or bracket.following or len(parts := split(bracket.inside, [","])) != 2:
        raise Refusal("each parameter of Fox's H is a pair (a, A)", tokens[0].offset)
    return [cursor.scalar(part) for part in parts]


def _check_counts(token: Token, orders: tuple[int, int], upper: list[Tokens], lower: list[Tokens]) -> None:
    if orders != (len(upper), len(lower)):
        wanted = f"{orders[0]} upper and {orders[1]} lower parameters"
        raise Refusal(f"the orders call for {wanted}, but there are {len(upper)} and {len(lower)}", token.offset)
