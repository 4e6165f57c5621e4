"""A typed formula, cut into numbers, names and operators."""

import re
from dataclasses import dataclass

from crosscheck.inputs.numbers import plain
from numeric.errors import BadInput

MAX_LENGTH = 2000

_SPELLINGS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "∕": "/"}
_SPELLINGS |= {"β": "beta", "δ": "delta", "ε": "epsilon", "π": "pi", "√": "sqrt"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(
    r"(?P<space>\s+)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z_][A-Za-z_0-9]*|[βδεπ√])"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<operator>\*\*|[-+*/^×·⋅∗÷∕(),\[\]{}])"
)


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    column: int


def tokens_of(text: str) -> list[Token]:
    """The last token is of kind "end"."""
    if len(text) > MAX_LENGTH:
        raise BadInput(f"the formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}")
    text, position, tokens = plain(text), 0, []
    while position < len(text):
        if not (match := _TOKEN.match(text, position)):
            raise BadInput(f"the formula cannot have {text[position]!r}, at column {position + 1}")
        if match.lastgroup == "superscript":
            tokens += [
                Token("operator", "^", position + 1),
                Token("number", match[0].translate(_SUPERSCRIPTS), position + 1),
            ]
        elif match.lastgroup != "space":
            tokens.append(Token(str(match.lastgroup), _SPELLINGS.get(match[0], match[0]), position + 1))
        position = match.end()
    return [*tokens, Token("end", "", len(text) + 1)]
