"""A printed number."""

import re

import sympy as sp

from crosscheck.readers.formulas.guard import constant
from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts
from crosscheck.readers.formulas.latex.tokens import Gap, Refusal
from crosscheck.readers.formulas.latex.words import indicator_ahead, with_power
from numeric.errors import BadInput


def number(cursor: Cursor) -> sp.Expr:
    """With its power. A 1 may also start an indicator."""
    token = cursor.ahead
    text = cursor.next().text
    while _goes_on(cursor, text):
        text += cursor.next().text
    if cursor.ahead.is_digit or cursor.ahead.text == "." or re.match("0[0-9]", text):
        raise Refusal(r"these digits could be one number or two; write \cdot for a product", token.offset)
    following = [cursor.peek(step) for step in range(3)]
    attached = "".join(each.text if not each.gap else " " for each in following)
    if re.match("[eE][-+]?[0-9]", attached):
        raise Refusal(r"this could be a power of ten or a product with e; write \times 10^{n}", token.offset)
    if text == "1":
        scripts = cursor.scripts() if token.font in ("bb", "bold") and cursor.ahead.text == "_" else Scripts()
        if (indicator := indicator_ahead(cursor, scripts)) is not None:
            return with_power(cursor, indicator)
    if token.font in ("bb", "bold"):
        raise Refusal("a bold number could be a vector or a matrix of any size", token.offset)
    try:
        value = constant(text)
    except BadInput as error:
        raise Refusal(str(error), token.offset) from None
    return with_power(cursor, value)


def _goes_on(cursor: Cursor, text: str) -> bool:
    ahead = cursor.ahead
    if ahead.text == ".":
        return "." not in text and not ahead.gap and cursor.peek(1).is_digit and not cursor.peek(1).gap
    # As in 10\,000.
    is_thousands = [cursor.peek(step).is_digit and not (step and cursor.peek(step).gap) for step in range(4)]
    is_grouped = ahead.gap is Gap.THIN and ahead.text == "0" and is_thousands == [True, True, True, False]
    return ahead.is_digit and (not ahead.gap or is_grouped)
