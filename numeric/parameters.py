"""What each parameter may be, checked for one value or a whole array."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.errors import BadInput, excerpt, unknown_name

MAX_POINTS = 10_000_000


@dataclass(frozen=True)
class Range:
    meaning: str
    low: float
    high: float
    whole: bool = False


RANGES = {
    "M": Range("base-station antennas", 1, 10_000_000, whole=True),
    "K": Range("users, each with one eavesdropper", 1, 100_000, whole=True),
    "N_d": Range("downlink symbols", 1, 10_000_000, whole=True),
    "N_u": Range("pilot length, at least K", 1, 1_000_000, whole=True),
    "p_u_db": Range("uplink power over noise, in dB", -100, 100),
    "p_d_db": Range("downlink power over noise, in dB", -100, 100),
    "beta": Range("large-scale fading", 1e-15, 1e3),
    "w2_db": Range("attack strength w², in dB; -inf is a passive eavesdropper", -math.inf, 40),
    "delta": Range("secrecy margin", 0, 1000),
    "epsilon": Range("outage target of the calibrated rule", 1e-30, 0.5),
}


def checked(name: str, value: Any, allowed: Range | None = None) -> NDArray[np.float64]:
    """`value` as doubles, which cannot overflow as integers do, or the reason why it is no such parameter."""
    if allowed is None and name not in RANGES:
        raise unknown_name("parameter", name, RANGES)
    allowed = allowed or RANGES[name]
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


def checked_number(name: str, value: Any, allowed: Range | None = None) -> Any:
    """One value, as an int where it counts something and as a float elsewhere."""
    values = checked(name, value, allowed)
    if values.ndim:
        raise BadInput(f"{name} must be a single number here, not {excerpt(value)}")
    return int(values) if (allowed or RANGES[name]).whole else float(values)


def common_shape(values: Mapping[str, Any]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(value)}" for name, value in values.items() if np.ndim(value))
        raise BadInput(f"these shapes do not broadcast together: {shapes}") from None
    if math.prod(shape) > MAX_POINTS:
        raise BadInput(f"the arrays broadcast to {math.prod(shape):,} points; the limit is {MAX_POINTS:,}")
    return shape


def check_pilot_length(N_u: Any, K: Any) -> None:
    N_u, K = np.broadcast_arrays(N_u, K)
    if (short := N_u < K).any():
        raise BadInput(
            f"N_u must be at least K, as each user needs an orthogonal pilot: "
            f"N_u = {N_u[short].flat[0]:.0f}, K = {K[short].flat[0]:.0f}"
        )


def _as_doubles(name: str, value: Any) -> NDArray[np.float64]:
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
