"""A typed formula, cut into numbers, names and operators."""

import re
from dataclasses import dataclass
from itertools import pairwise

from crosscheck.readers.numbers import GREEK, greek_spelt, plain
from numeric.errors import BadInput, excerpt

MAX_LENGTH = 2000

_SPELLINGS = {"**": "^", "×": "*", "·": "*", "⋅": "*", "∗": "*", "÷": "/", "∕": "/", "√": "sqrt"}
_SPELLINGS |= {".*": "*", "./": "/", ".^": "^"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_TOKEN = re.compile(
    r"(?P<space>\s+|\.\.\.|;\s*\Z)"
    r"|(?P<number>(?:[0-9]+(?:\.(?!\.\.))?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>[A-Za-z_][A-Za-z_0-9]*|{GREEK}(?:_[A-Za-z_0-9]+)?|√)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<elementwise>\.[*/^])"
    r"|(?P<option>'[A-Za-z]+'|\"[A-Za-z]+\")"
    r"|(?P<operator>\*\*|[-+*/^×·⋅∗÷∕(),;@\[\]{}])"
)


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    column: int
    before: str = ""
    """The character before it: in MATLAB a space parts a vector's entries, and the dot of 2.^x is the operator's."""
    typed: str = ""
    """As it stands in the text, such as γ for gamma."""

    @property
    def nesting(self) -> int:
        """1 if it opens a bracket, and -1 if it closes one."""
        return (self.text in ("(", "[", "{")) - (self.text in (")", "]", "}"))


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
            spelt = _SPELLINGS.get(match[0]) or greek_spelt(match[0])
            tokens.append(Token(str(match.lastgroup), spelt, position + 1, text[position - 1 : position], match[0]))
        position = match.end()
    return [*tokens, Token("end", "", len(text) + 1)]


class Tokens:
    """A reader of them."""

    def __init__(self, text: str) -> None:
        self.pending = tokens_of(text)[::-1]

    @property
    def ahead(self) -> Token:
        return self.pending[-1]

    def next(self) -> Token:
        return self.pending.pop()

    def takes(self, *texts: str) -> str:
        return self.next().text if self.ahead.text in texts else ""

    def expect(self, text: str, wanted: str) -> None:
        if self.ahead.text != text:
            raise self.missing(wanted)
        self.next()

    def bracket(self) -> list[Token]:
        """The bracket ahead, with both its ends."""
        depth, tokens = 0, []
        for token in reversed(self.pending):
            tokens.append(token)
            if (depth := depth + token.nesting) <= 0:
                break
        return tokens

    def later_arguments(self) -> list[Token]:
        """Of the bracket ahead: the first token of each argument but the first."""
        depth, starts = 0, []
        for token, following in pairwise(self.bracket() if self.ahead.nesting > 0 else []):
            depth += token.nesting
            if depth == 1 and token.text == ",":
                starts.append(following)
        return starts

    def missing(self, wanted: str) -> BadInput:
        found = f"{excerpt(self.ahead.text)} at column {self.ahead.column}" if self.ahead.text else "its end"
        return BadInput(f"the formula needs {wanted} before {found}")
