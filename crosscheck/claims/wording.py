"""Numbers and points in words."""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

_LONGEST_MATRIX = 100


def number(value: object, digits: int = 4) -> str:
    """Short, with a bare exponent: 3.48e-3."""
    if isinstance(value, list | tuple):
        from crosscheck.claims.arrays import shape_of, summary_of  # `--help` must not load NumPy

        shown = [_entry(item, min(digits, 4)) for item in value[:6]]
        text = f"[{', '.join(shown + ['...'] * (len(value) > 6))}]"
        is_long = len(text) > _LONGEST_MATRIX and len(shape_of(value)) > 1
        return summary_of(value) if is_long else text
    if isinstance(value, complex):
        return f"{number(value.real, digits)} {'-' if value.imag < 0 else '+'} {number(abs(value.imag), digits)}j"
    if not isinstance(value, float):
        return str(value)
    if not math.isfinite(value) or value == 0 or 0.01 <= abs(value) < 10**digits:
        return f"{value:.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}"


def _entry(value: object, digits: int = 4) -> str:
    """A stored array holds a complex number as text, with all its digits."""
    with suppress(ValueError):
        value = complex(value) if isinstance(value, str) and len(value) > 12 else value
    return number(value, digits)


def percent(fraction: float) -> str:
    if not math.isfinite(fraction):
        return "none"
    return f"{100 * fraction:.{1 if fraction < 0.1 else 0}f}%" if fraction >= 0.001 else number(fraction, 1)


def rounded_up(chance: float) -> str:
    """To two digits, on the safe side."""
    step = 10.0 ** (math.floor(math.log10(chance)) - 1)
    return number(math.ceil(chance / step - 1e-9) * step, 2)


def describe_point(point: Mapping[str, Any]) -> str:
    """An `engine` entry is set apart, and a point that has nothing else is the paper's set-up."""
    shown = ", ".join(f"{name} = {number(value, 8)}" for name, value in point.items() if name != "engine")
    if "engine" not in point:
        return shown or "the only point"
    shown = shown or "the paper's set-up"
    return f"{shown} ({point['engine']})"
