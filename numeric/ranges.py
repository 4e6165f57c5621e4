"""The allowed ranges of parameters, checked for one value or a whole array."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.errors import BadInput, excerpt

MAX_POINTS = 10_000_000


@dataclass(frozen=True)
class Range:
    """What a parameter means, its least and greatest values, and whether it must be a whole number."""

    meaning: str
    low: float
    high: float
    whole: bool = False

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high and not (self.whole and value % 1)


def checked(name: str, value: object, allowed: Range) -> NDArray[np.float64]:
    """Return `value` as an array of doubles, which cannot overflow as integers do, or raise `BadInput`."""
    values = _as_doubles(name, value)
    faults = [
        (np.isnan(values), "a number"),
        (values < allowed.low, f"at least {_shown(allowed.low)}"),
        (values > allowed.high, f"at most {_shown(allowed.high)}"),
        (allowed.whole & (values != np.floor(values)), "a whole number"),
    ]
    for fault, demand in faults:
        if fault.any():
            raise BadInput(f"{name} must be {demand}, not {_shown(values[fault].flat[0])}")
    return values


def checked_number(name: str, value: object, allowed: Range) -> Any:
    """Return a single checked value: an int if it must be whole, and a float otherwise."""
    if (type(value) is int or type(value) is float) and value in allowed:
        return int(value) if allowed.whole else float(value)
    values = checked(name, value, allowed)
    if values.ndim:
        raise BadInput(f"{name} must be a single number here, not {excerpt(value)}")
    return int(values) if allowed.whole else float(values)


def common_shape(values: Mapping[str, Any], most: float = MAX_POINTS) -> tuple[int, ...]:
    """Return the shape to which the values broadcast, or raise `BadInput` if there is none or it is too large."""
    try:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in values.items() if np.ndim(value))
        raise BadInput(f"these shapes do not broadcast together: {shapes}") from None
    if math.prod(shape) > most:
        raise BadInput(f"the arrays broadcast to {math.prod(shape):,} points; the limit is {most:,}")
    return shape


def _as_doubles(name: str, value: object) -> NDArray[np.float64]:
    try:
        values = np.asarray(value)
        boxed = values.dtype == object and all(isinstance(item, Real) for item in values.flat)
        if values.dtype.kind in "iuf" or boxed:
            return values.astype(float)
    except OverflowError:
        raise BadInput(f"{name} is too large") from None
    except ValueError:
        pass
    raise BadInput(f"{name} must be a real number, not {excerpt(value)}")


def _shown(value: float) -> str:
    return f"{value:,.0f}" if abs(value) < 1e15 and value == int(value) else repr(float(value))
