"""The calibrated rule: a limit on |gᵉ| that fails with probability at most ε for every w in [0, 1].

docs/calibrated-rule.md derives it. Nothing here reads the true w: every use of it is overridden.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr

from numeric.errors import BadInput
from numeric.formulas import Values
from numeric.marcum import marcum_q_inverse
from numeric.parameters import common_shape
from numeric.system import System, system_with

_FIRST_GRID = 8
_REFINEMENTS = 3


def calibrated_limit(zeta: ArrayLike, t: ArrayLike, system: System | None = None, **changes: Any) -> Any:
    """Bob's upper limit on |gᵉ| from ζ and t. It is infinite where no w in [0, 1] explains them.

    >>> calibrated_limit(791.0, [0.89, 0.3]).round(2)
    array([0.52,  inf])
    """
    if not (np.isfinite(t).all() and np.isrealobj(zeta) and np.all(np.isfinite(zeta) & np.greater(zeta, 0))):
        raise BadInput("zeta must be positive and finite, and t finite")
    common_shape({"zeta": zeta, "t": t})
    return limit(Values.of(system_with(system, changes)).given(zeta=zeta, t=t))[()]


def limit(block: Values) -> Any:
    """The largest, over the plausible w, of the Rice quantile that the region leaves for that w."""
    block = block.given(radius=region_radius(block["epsilon"]))
    lowest, highest = accepted_range(block)
    accepted = (lowest <= block["t"].real) & (block["t"].real <= highest)
    weakest, strongest = (
        _attack_power(block, block["share_centre"] + side * np.nan_to_num(block["share_half_width"]))
        for side in (1, -1)
    )

    def posterior(angle: Any) -> tuple[Any, Any, Any]:
        """Of gᵉ, at the w that lies `angle` round a half circle over the plausible ones."""
        guess = block.given(w=np.sqrt(weakest + (strongest - weakest) * np.sin(angle / 2) ** 2))
        room = np.sqrt(np.maximum(0, block["radius"] ** 2 - guess["attack_score"] ** 2))
        return guess["outage_a"], room, np.sqrt(guess["eve_estimate_variance"] / 2)

    def rough_quantile(angle: Any) -> Any:
        """Exact for a = 0 and for large a: good enough to find the worst w, and much cheaper."""
        a, room, spread = posterior(angle)
        return spread * np.sqrt(a * (a + 2 * room) - 2 * log_ndtr(-room))

    a, room, spread = posterior(_peak_angle(rough_quantile))
    return np.where(accepted, spread * marcum_q_inverse(a, ndtr(-room)), np.inf)


def accepted_range(block: Values) -> list[Any]:
    """The least and the greatest Re t that some w in [0, 1] explains, given ζ."""
    radius = region_radius(block["epsilon"])
    # The upper edge of the band, mean + r·spread, is concave in c/D and peaks here.
    peak_share = block["share_ceiling"] - radius**2 / (8 * block["M"] * block["pilot_level"] ** 2)
    low, high = block.given(w=1.0), block.given(w=np.sqrt(_attack_power(block, peak_share)))
    return [low["gain_mean"] - radius * low["statistic_spread"], high["gain_mean"] + radius * high["statistic_spread"]]


@lru_cache(maxsize=256)
def region_radius(epsilon: float) -> float:
    """The r at which the catalogue's `region_miss` is ε, by bisection, rounded to the safe side."""
    low, high = 0.0, math.sqrt(-2 * math.log(epsilon))
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if Values({"radius": middle})["region_miss"] > epsilon else (low, middle)
    return high


def _attack_power(block: Values, share: Any) -> Any:
    """The w² at which c/D is `share`, held to [0, 1]."""
    return np.clip(1 / np.maximum(share, 1e-300) - 1 - 1 / block["c"], 0, 1)


def _peak_angle(height: Any) -> Any:
    """Where `height` peaks on [0, π], element by element. It is even about both ends."""
    step = np.pi / _FIRST_GRID
    heights = np.array([height(step * index) for index in range(_FIRST_GRID + 1)])
    angle, top = step * heights.argmax(axis=0), heights.max(axis=0)
    for _ in range(_REFINEMENTS):
        step /= 2
        heights = np.array([top, height(angle - step), height(angle + step)])
        angle, top = angle + step * np.array([0, -1, 1])[heights.argmax(axis=0)], heights.max(axis=0)
    before, after = height(angle - step), height(angle + step)
    bend = np.maximum(2 * top - before - after, 1e-300)
    return angle + step * np.clip((after - before) / 2, -bend, bend) / bend
