"""Smooth curves through a few analytic values, since some take tens of milliseconds each."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import Akima1DInterpolator, make_interp_spline

from numeric.arrays import Floats

_STEPS = 8


def refined(x: Sequence[float], heights: Floats, log_x: bool, axis: int = 0) -> tuple[Floats, Floats]:
    """More places, `x` among them, and the heights there.

    Next to a height that is not finite the result is nan, which matplotlib leaves blank.
    """
    nodes = np.log(x) if log_x else np.array(x)
    count = len(nodes)
    places = np.interp(np.arange((count - 1) * _STEPS + 1) / _STEPS, np.arange(count), nodes)
    heights = np.moveaxis(heights, axis, 0)
    finite = np.isfinite(heights).reshape(count, -1).all(axis=1)
    result = np.full((len(places), *heights.shape[1:]), np.nan)
    if finite.sum() > 2:
        # Unlike a cubic spline, this one does not ring where a curve turns sharply.
        result = Akima1DInterpolator(nodes[finite], heights[finite], method="makima")(places)
    elif finite.sum() == 2:
        result = make_interp_spline(nodes[finite], heights[finite], k=1)(places)
    result[np.interp(places, nodes, finite) < 1] = np.nan
    result[::_STEPS][finite] = heights[finite]
    return np.exp(places) if log_x else places, np.moveaxis(result, 0, axis)
