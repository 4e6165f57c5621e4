"""Settings as a panel prints them, in the paper's notation."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from numeric.scheme.parameters import RANGES
from numeric.scheme.system import System

_SYMBOLS = {"M": "M", "K": "K", "N_d": "N_d", "w2_db": "w^2", "delta": r"\delta", "epsilon": r"\epsilon"}
_SYMBOLS |= {"noise_share": r"\varphi", "N_e": "N_e"}
_NAMES = {"bpsk": "BPSK", "qpsk": "QPSK", "16qam": "16-QAM", "zf": "zero forcing"}
_NAMES |= {"reciprocity": r"reciprocity, $1 - \rho^2$", "eve_correlation": r"correlated Eve, $\kappa^2$"}
_NAMES |= {"reuse_db": "reused pilots, $v^2$"}


def settings_label(settings: Mapping[str, Any]) -> str:
    """
    >>> settings_label({"K": 10, "w2_db": -6.0})
    '$K = 10$, $w^2 = {-6}$ dB'
    """
    return ", ".join(_setting(name, value) for name, value in settings.items())


def held_label(system: System, names: Sequence[str]) -> str:
    return settings_label({name: getattr(system, name) for name in names})


def _setting(name: str, value: float | str) -> str:
    if isinstance(value, str):
        return _NAMES[value]
    if name == "w2_db":
        return "passive Eve" if value == -math.inf else f"$w^2 = {{{value:g}}}$ dB"
    shown = f"{value:.0f}" if RANGES[name].whole else f"{value:g}"
    if "e" in shown:
        mantissa, exponent = shown.split("e")
        shown = rf"{mantissa} \times 10^{{{int(exponent)}}}".removeprefix(r"1 \times ")
    return f"${_SYMBOLS[name]} = {shown}$"
