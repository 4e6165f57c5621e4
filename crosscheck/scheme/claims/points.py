"""Where the paper's claims are tried. A point names only what differs from the paper's set-up."""

import math
from collections.abc import Iterable
from typing import Any

from crosscheck.claims import Point
from numeric.scheme.quantities import for_drawing
from numeric.scheme.system import System, differences

# Every term of every formula matters here, so a lost "+ 1" or a K for K − 1 shows.
TINY = {"M": 2, "K": 2, "N_d": 4, "N_u": 2, "p_u_db": -3.0, "p_d_db": 2.0, "w2_db": -3.0, "delta": 0.2}
SMALL = {"M": 5, "K": 3, "N_d": 7, "N_u": 4, "p_u_db": 3.0, "p_d_db": 6.0, "beta": 0.5, "w2_db": -1.0, "delta": 0.3}
UNKIND: dict[str, Any] = {"reciprocity": 0.8, "eve_correlation": 0.35, "reuse_db": -4.0}
PASSIVE: dict[str, Any] = {"w2_db": -math.inf}

# With more users the reduced engine is too slow for a report; the gaussian one has the same second moments.
MOST_PHYSICAL_USERS = 300


def on(engine: str, *points: Point) -> list[Point]:
    return distinct({**point, "engine": engine} for point in points)


def distinct(points: Iterable[Point]) -> list[Point]:
    """Without entries at the paper's values, and without repeats."""
    trimmed = [
        {name: value for name, value in point.items() if value != getattr(System, name, None)} for point in points
    ]
    return [point for index, point in enumerate(trimmed) if point not in trimmed[:index]]


def own(system: System, name: str | None = None, least: float = 1e-290, **changes: Any) -> list[Point]:
    """The user's point, unless the quantity `name` is infinite there, or too small for a ratio to be sampled."""
    point = differences(system) | changes
    return [point] if name is None or least < for_drawing(name, System(**point)) < math.inf else []


def physical_engine(system: System) -> str:
    return "reduced" if system.K <= MOST_PHYSICAL_USERS or system.precoder != "mf" else "gaussian"


def small_systems(**changes: float | str) -> list[Point]:
    return on("antenna", TINY | changes, SMALL | changes)
