"""A pasted formula often starts with its own name, as in P_out = ... or F(x) = ..."""

from dataclasses import replace

import sympy as sp

from crosscheck.readers.formulas.latex.conditions import RELATIONS
from crosscheck.readers.formulas.latex.cursor import Cursor
from crosscheck.readers.formulas.latex.names import Name
from crosscheck.readers.formulas.latex.tokens import GROUP, Refusal, Tokens, flattened, outside_brackets, ungrouped

_DEFINING = ("=", r"\triangleq")
_OTHERS = (r"\approx", r"\sim", r"\lesssim", r"\gtrsim", *(RELATIONS.keys() - {"=", r"\ne"}))


def right_side(cursor: Cursor, tokens: Tokens) -> Tokens:
    """All the tokens, if they hold no relation."""
    context, tokens = cursor.context, ungrouped(tokens)
    if not (places := outside_brackets(tokens, (*_DEFINING, *_OTHERS))):
        return tokens
    if len(places) > 1:
        raise Refusal("this is a second relation; give one side, without conditions", tokens[places[1]].offset)
    left, sign, right = tokens[: places[0]], tokens[places[0]], tokens[places[0] + 1 :]
    if sign.text not in _DEFINING:
        context.state(sign, f"only the right side of '{sign.text}' is read")
    if not left:
        return right
    if (name := _name(cursor.over(left))) is None:
        raise Refusal("the left side is more than a name; give only the side that you want", left[0].offset)
    if name.superscript and (name.superscript[0].is_digit or name.superscript[0].text == "-"):
        context.state(sign, f"the formula gives the power of {name.base} on its left side, not {name.base} itself")

    def check(whole: sp.Expr) -> None:
        if sp.Symbol(name.identifier) in whole.free_symbols:
            raise Refusal(f"{name.identifier} stands on both sides, so this is an equation to solve", sign.offset)

    context.checks.append(check)
    return right


def _name(cursor: Cursor) -> Name | None:
    """It may have scripts and arguments, and may be an abbreviation in italic capitals."""
    while cursor.ahead.text == GROUP and cursor.ahead.children:
        cursor.open_group()
    letters = [cursor.next()]
    while cursor.ahead.is_letter and not cursor.ahead.gap:
        letters.append(cursor.next())
    word = "".join(each.text for each in letters)
    is_abbreviation = len(word) > 2 and word.isalpha() and (word.isupper() or word in ("snr", "sinr"))
    if not (letters[0].is_letter or word == r"\Pr") or (len(letters) > 1 and not is_abbreviation):
        return None
    scripts = cursor.scripts()
    if cursor.bracket_ahead() and any(each.text in ("+", "-") for each in flattened(cursor.bracket())):
        return None
    if cursor.ahead.text:
        return None
    return Name(replace(letters[0], text=word), scripts.lower, scripts.upper, scripts.primes)
