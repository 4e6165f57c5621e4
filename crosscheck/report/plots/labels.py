"""Parameters' names as a figure prints them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.mathtext import MathTextParser

from crosscheck.claims import number
from numeric.decibels import is_in_db

_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega"
    "|Gamma|Delta|Theta|Lambda|Sigma|Phi|Psi|Omega"
)
_WORDS = {"snr": "SNR", "sinr": "SINR", "sir": "SIR", "inr": "INR", "ebn0": "$E_b/N_0$", "ebno": "$E_b/N_0$"}
_LONGEST_LABEL = 30


def axis_label(name: str) -> str:
    """
    >>> axis_label("snr_db"), axis_label("gamma_e")
    ('SNR (dB)', '$\\\\gamma_{\\\\mathrm{e}}$')
    """
    return f"{_symbol(name[:-3])} (dB)" if is_in_db(name) else _symbol(name)


def drawable(text: str) -> str:
    """A user's label may hold mathematics. If matplotlib cannot set it, it is shown as typed."""
    try:
        MathTextParser("path").parse(text or " ")
    except ValueError:
        return _escaped(text)
    return text


def series_labels(settings: Sequence[Mapping[str, Any]]) -> tuple[str, list[str]]:
    """What all series share, if that is short; and what sets each apart."""
    shared = {name: value for name, value in settings[0].items() if all(each.get(name) == value for each in settings)}
    own = [{name: value for name, value in each.items() if name not in shared} for each in settings]
    if max(map(_length, own)) > _LONGEST_LABEL:
        return "", [f"series {place}" for place in range(1, len(own) + 1)]
    return _label(shared) if _length(shared) <= 2 * _LONGEST_LABEL else "", list(map(_label, own))


def _label(settings: Mapping[str, Any]) -> str:
    return ", ".join(_setting(name, value) for name, value in settings.items())


def _length(settings: Mapping[str, Any]) -> int:
    return sum(len(f"{name} = {number(value)}") for name, value in settings.items())


def _setting(name: str, value: object) -> str:
    shown = _escaped(value) if isinstance(value, str) else number(value).replace("-", "−")
    return f"{_symbol(name[:-3])} = {shown} dB" if is_in_db(name) else f"{_symbol(name)} = {shown}"


def _symbol(name: str) -> str:
    if name.lower() in _WORDS:
        return _WORDS[name.lower()]
    if (match := re.fullmatch(r"([A-Za-z]+)_([A-Za-z0-9]{1,3})", name)) and match[1].lower() in ("snr", "sinr", "sir"):
        return rf"{match[1].upper()}$_{{\mathrm{{{match[2]}}}}}$"
    if match := re.fullmatch(rf"(?:({_GREEK})|([A-Za-z]))(?:_([A-Za-z0-9]+)|([0-9]+))?", name):
        index = match[3] or match[4]
        return "$" + (match[2] or "\\" + match[1]) + (rf"_{{\mathrm{{{index}}}}}" if index else "") + "$"
    return " ".join(_WORDS.get(word.lower(), _escaped(word)) for word in name.split("_"))


def _escaped(text: str) -> str:
    return text.replace("$", r"\$")
