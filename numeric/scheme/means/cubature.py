"""Adaptive integration over a rectangle, in the log domain.

SciPy's cubature needs the integrand itself, which here may be e^(−10000) at its peak, and the peak may be
too narrow for any first grid to see. The logarithm's slope leads to such a peak, unless something else
lies above its flanks at every node.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from numeric.arrays import Floats, Indices

LogIntegrand = Callable[[Any, Any], Any]

_ORDER = 12
_NODES, _WEIGHTS = legendre.leggauss(_ORDER)
# The last Legendre coefficients along an axis tell how well the nodes resolve the integrand there.
_TAIL = legendre.legvander(_NODES, _ORDER - 1)[:, -2:] * _WEIGHTS[:, None] * (_ORDER - 1)
_MAX_BOXES = 20_000
# For a drawing. The error estimate is cautious: the true error stays below the width of a line.
_ROUGH_RELATIVE, _ROUGH_FLOOR = 0.03, 100


def log_integral(
    log_integrand: LogIntegrand,
    x_edges: Sequence[float],
    y_edges: Sequence[float],
    relative: float,
    absolute: float = 0.0,
    rough: bool = False,
) -> float:
    """The logarithm of the integral, from a first grid whose edges should lie on any jumps or kinks.

    The integrand gets x of shape (boxes, nodes, 1) and y of shape (boxes, 1, nodes).
    """
    if rough:
        relative, absolute = _ROUGH_RELATIVE, _ROUGH_FLOOR * absolute
    boxes = np.array(list(product(pairwise(x_edges), pairwise(y_edges))), dtype=float)
    boxes = boxes[(boxes[..., 1] > boxes[..., 0]).all(axis=1)]
    values, errors = _assess(log_integrand, boxes)
    floor = np.log(absolute) if absolute else -np.inf
    while len(boxes) < _MAX_BOXES:
        total = np.logaddexp.reduce(values)
        allowed = max(total + np.log(relative), floor)
        worst = errors.max(axis=1)
        if np.logaddexp.reduce(worst) <= allowed:
            return float(total)
        chosen = worst > max(allowed - np.log(len(boxes)), worst.max() - 5)
        chosen[worst.argmax()] = True
        halves = _halved(boxes[chosen], errors[chosen].argmax(axis=1))
        new_values, new_errors = _assess(log_integrand, halves)
        boxes = np.concatenate([boxes[~chosen], halves])
        values = np.concatenate([values[~chosen], new_values])
        errors = np.concatenate([errors[~chosen], new_errors])
    raise ArithmeticError("the integral did not converge at these parameters")


def _assess(log_integrand: LogIntegrand, boxes: Floats) -> tuple[Any, Any]:
    """For each box, the logarithms of its integral and of an error estimate along each axis."""
    half_widths = (boxes[..., 1] - boxes[..., 0]) / 2
    points = boxes.mean(axis=2)[..., None] + half_widths[..., None] * _NODES
    with np.errstate(divide="ignore", under="ignore"):
        logs = log_integrand(points[:, 0, :, None], points[:, 1, None, :])
        if np.isnan(logs).any():
            raise ArithmeticError("the integrand is undefined at these parameters")
        logs = np.maximum(logs, -1e300)
        peaks = logs.max(axis=(1, 2))
        relative = logs - peaks[:, None, None]
        scaled = np.exp(relative)
        log_scales = peaks + np.log(half_widths).sum(axis=1)
        sums = np.einsum("bij,i,j->b", scaled, _WEIGHTS, _WEIGHTS)
        errors = [
            np.maximum(np.log(_rule_error(values, sums)), _hidden_peak(log_values))
            for values, log_values in ((scaled, relative), (scaled.mT, relative.mT))
        ]
    return log_scales + np.log(sums), log_scales[:, None] + np.stack(errors, axis=1)


def _rule_error(scaled: Floats, sums: Floats) -> Any:
    """A Gauss rule is exact to twice the degree that it resolves, so its error is well below the tail."""
    tail = np.einsum("bjk,j->b", np.abs(np.einsum("bij,ik->bjk", scaled, _TAIL)), _WEIGHTS)
    return tail * np.minimum(1, tail / sums) ** 0.25


def _hidden_peak(relative: Floats) -> Any:
    """Where the logarithm drops steeply beside the highest node, as much may rise unseen next to it."""
    box = np.arange(len(relative))
    row, column = np.divmod(relative.reshape(len(relative), -1).argmax(axis=1), _ORDER)
    beside = [relative[box, np.clip(row + step, 0, _ORDER - 1), column] for step in (-1, 1)]
    drop = -np.minimum(*beside)
    return np.where((drop > 4) & (drop < 1e200), drop, -np.inf)


def _halved(boxes: Floats, axes: Indices) -> Any:
    box = np.arange(len(boxes))
    lower, upper = boxes.copy(), boxes.copy()
    lower[box, axes, 1] = upper[box, axes, 0] = boxes[box, axes].mean(axis=1)
    return np.concatenate([lower, upper])
