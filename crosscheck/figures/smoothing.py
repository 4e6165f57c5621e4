"""Smooth curves through a few analytic values, since some take tens of milliseconds each."""

from typing import Any

import numpy as np
from scipy.interpolate import Akima1DInterpolator

from crosscheck.figures.charts import Sweep
from numeric.parameters import RANGES

_STEPS = 8


def refined(sweep: Sweep, heights: Any, axis: int = 0) -> tuple[Any, Any]:
    """More places along the sweep, its own among them, and the heights there. Counts go by their logarithm.

    Next to a height that is not finite the result is nan, which matplotlib leaves blank.
    """
    whole = RANGES[sweep.parameter].whole
    nodes = np.log(sweep.values) if whole else np.array(sweep.values)
    count = len(nodes)
    places = np.interp(np.arange((count - 1) * _STEPS + 1) / _STEPS, np.arange(count), nodes)
    heights = np.moveaxis(heights, axis, 0)
    finite = np.isfinite(heights).reshape(count, -1).all(axis=1)
    result = np.full((len(places), *heights.shape[1:]), np.nan)
    if finite.sum() > 2:
        result = Akima1DInterpolator(nodes[finite], heights[finite], method="makima")(places)
    elif finite.sum() == 2:
        first, last = nodes[finite]
        share = (places - first) / (last - first)
        result = heights[finite][0] + np.multiply.outer(share, heights[finite][1] - heights[finite][0])
    result[np.interp(places, nodes, finite) < 1] = np.nan
    result[::_STEPS][finite] = heights[finite]
    return np.exp(places) if whole else places, np.moveaxis(result, 0, axis)
