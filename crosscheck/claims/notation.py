"""Plain text as a reader of papers expects it: symbols, units, subscripts and powers of ten."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from markupsafe import Markup, escape

from numeric.decibels import is_in_db

_NUMBER = r"-?(?:inf|\d+(?:\.\d+)?(?:e[+-]?\d+)?)"
# Few fonts draw these legibly.
_RAISED = str.maketrans({"ᴴ": "<sup>H</sup>", "ᵀ": "<sup>T</sup>", "ᵉ": "<sup>e</sup>"})
_SETTING = rf"(?P<name>[A-Za-z]\w*) = (?P<value>{_NUMBER})(?!\w)"
_SUBSCRIPTED = r"(?P<symbol>[A-Za-z]_[A-Za-z])(?!\w)"


@dataclass(frozen=True)
class Notation:
    symbols: Mapping[str, str] = field(default_factory=dict)
    """For parameters, by name. An underscore starts a subscript."""
    phrases: Mapping[str, str] = field(default_factory=dict)
    """Plain words for whole pieces of text."""

    def __call__(self, text: str) -> Markup:
        parts, done = [], 0
        for match in self._pattern.finditer(text):
            parts += [escape(text[done : match.start()]), self._shown(match)]
            done = match.end()
        return Markup(Markup("").join([*parts, text[done:]]).translate(_RAISED))

    def symbol(self, name: str) -> Markup:
        letter, _, index = self.symbols.get(name, _guessed(name)).partition("_")
        if len(letter.rstrip("²")) > 1 or len(index) > 3:
            return escape(letter + f"_{index}" * bool(index))
        return Markup("<i>{}</i><sub>{}</sub>" if index else "<i>{}</i>").format(letter, index)

    def axis(self, name: str) -> Markup:
        return self.symbol(name) + " (dB)" * is_in_db(name)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        phrases = "|".join(map(re.escape, sorted(self.phrases, key=len, reverse=True))) or "(?!)"
        return re.compile(
            rf"(?P<phrase>{phrases})|(?<![\w.#-])(?:{_SETTING}|{_SUBSCRIPTED}|(?P<number>{_NUMBER})(?![\w-]))"
        )

    def _shown(self, match: re.Match[str]) -> Markup:
        if match["phrase"]:
            return escape(self.phrases[match["phrase"]])
        if match["name"]:
            unit = "\N{NO-BREAK SPACE}dB" * is_in_db(match["name"])
            return Markup("{}&nbsp;=&nbsp;{}{}").format(self.symbol(match["name"]), _number(match["value"]), unit)
        return self.symbol(match["symbol"]) if match["symbol"] else _number(match["number"])


def _guessed(name: str) -> str:
    stem, mark, index = (name[:-3] if is_in_db(name) else name).partition("_")
    try:
        case = "CAPITAL" if stem.istitle() else "SMALL"
        stem = unicodedata.lookup(f"GREEK {case} LETTER {stem.lower().replace('lambda', 'lamda')}")
    except KeyError:
        stem = stem.upper() if stem in ("snr", "sinr", "sir") else stem
    return stem + mark + index


def _number(text: str) -> Markup:
    mantissa, _, exponent = text.replace("-", "−").replace("inf", "∞").partition("e")
    if not exponent:
        return escape(mantissa)
    return Markup("{}10<sup>{}</sup>").format("" if mantissa == "1" else f"{mantissa}×", exponent.lstrip("+"))
