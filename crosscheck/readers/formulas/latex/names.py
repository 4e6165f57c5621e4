"""A printed name with its decorations, and the Python identifier that stands for it."""

import keyword
import re
from dataclasses import dataclass, replace

from crosscheck.readers.formulas.latex.tokens import GROUP, Refusal, Token, Tokens, flattened

_SIGNS = {"+": "plus", "-": "minus", "/": "over", "*": "star", "'": "prime", "|": "given", "^": "sup", r"\infty": "inf"}
_SIGNS |= {"<": "lt", ">": "gt", "=": "eq", r"\mid": "given", r"\star": "star"}
_SEPARATORS = {",", ";", ":", ".", "_", "(", ")", "[", "]", r"\{", r"\}", GROUP, r"\_"}
_DISTINCT_FONTS = ("bold", "cal", "scr", "bb", "frak", "sf")


@dataclass(frozen=True)
class Name:
    letter: Token
    subscript: Tokens = ()
    superscript: Tokens = ()
    """One that is a label, and no power."""
    primes: int = 0

    @property
    def base(self) -> str:
        return self.letter.text.removeprefix("\\").replace("varepsilon", "epsilon")

    @property
    def font(self) -> str:
        """Upright and italic are one. So are all fonts of a word, such as SNR."""
        is_word = len(self.letter.text) > 1 and self.letter.text[0] != "\\"
        return self.letter.font if self.letter.font in _DISTINCT_FONTS and not is_word else ""

    @property
    def is_bare(self) -> bool:
        return not (self.font or self.letter.accents or self.subscript or self.superscript or self.primes)

    @property
    def identifier(self) -> str:
        parts = [self.base, self.font, *self.letter.accents, *["prime"] * self.primes, label(self.subscript)]
        if self.superscript:
            parts += ["sup", label(self.superscript)]
        joined = "_".join(filter(None, parts))
        return joined + "_" * keyword.iskeyword(joined)

    @property
    def spelling(self) -> tuple[object, ...]:
        """What tells it from another name, even if the two have one identifier."""
        scripts = (
            "".join(each.text.removeprefix("\\") + "".join(each.accents) for each in flattened(script))
            for script in (self.subscript, self.superscript)
        )
        return self.letter.text.removeprefix("\\"), self.font, self.letter.accents, self.primes, *scripts

    @property
    def stem(self) -> "Name":
        return replace(self, subscript=())


def label(tokens: Tokens) -> str:
    """A subscript as part of an identifier."""
    pieces = []
    for token in flattened(tokens):
        marks = [token.font] * (token.font in ("cal", "scr", "bb", "frak")) + list(token.accents)
        if token.text in _SEPARATORS:
            pieces.append("_")
        elif token.text.isalnum() and token.text.isascii() and not marks:
            pieces.append(token.text)
        elif token.text in _SIGNS or re.fullmatch(r"\\?[A-Za-z0-9]+", token.text):
            pieces.append("_".join(["", _SIGNS.get(token.text, token.text.removeprefix("\\")), *marks, ""]))
        else:
            raise Refusal(f"a name cannot hold '{token.text}'", token.offset)
    joined = re.sub("_+", "_", "".join(pieces)).strip("_")
    if tokens and not joined:
        raise Refusal("this script is neither a label nor a number", tokens[0].offset)
    return joined
