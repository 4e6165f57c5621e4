"""The maximum of many functions of an angle at once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.arrays import Floats

_GRID = 12
_HALVINGS = 2
# A call costs as much as some thousands of elements, so small arrays take several angles at once.
_BLOCK = 16_000


def peak_angle(function: Callable[[Any], Any], shape: tuple[int, ...]) -> Floats:
    """Return the angle in [0, π] at which `function` is greatest, element by element.

    The function must be even about both ends, and may have two local maxima.
    """
    step = np.pi / _GRID
    grid = step * np.arange(_GRID + 1).reshape(-1, *[1] * len(shape))
    together = max(1, _BLOCK // max(1, math.prod(shape)))
    heights = np.concatenate([function(grid[start : start + together]) for start in range(0, len(grid), together)])
    mirrored = np.concatenate([heights[1:2], heights, heights[-2:-1]])
    local_maxima = np.where((heights >= mirrored[:-2]) & (heights >= mirrored[2:]), heights, -np.inf)
    first = local_maxima.argmax(axis=0)[None]
    np.put_along_axis(local_maxima, first, -np.inf, axis=0)
    angle, top = _refined_maximum(function, step * first, np.take_along_axis(heights, first, axis=0), step)
    # A second maximum is rare, but is refined too, because the grid may rank a narrow peak below a broad one.
    has_second = (local_maxima.max(axis=0) > -np.inf) & (heights.min(axis=0) < heights.max(axis=0))
    if has_second.any():
        second = local_maxima.argmax(axis=0)[None]
        other, other_top = _refined_maximum(function, step * second, np.take_along_axis(heights, second, axis=0), step)
        angle = np.where(has_second & (other_top > top), other, angle)
    return angle[0]


def _refined_maximum(function: Callable[[Any], Any], angle: Floats, top: Floats, step: float) -> tuple[Any, Any]:
    """Halve the step a few times, then go to the vertex of a parabola."""
    for _ in range(_HALVINGS):
        step /= 2
        before, after = function(np.stack([angle - step, angle + step]))
        best = np.maximum(top, np.maximum(before, after))
        angle, top = np.where(top == best, angle, np.where(after > before, angle + step, angle - step)), best
    step /= 2
    before, after = function(np.stack([angle - step, angle + step]))
    bend = np.maximum(2 * top - before - after, 1e-300)
    shift = np.clip((after - before) / 2, -bend, bend) / bend
    return angle + step * shift, top + shift * (after - before - shift * bend) / 2
