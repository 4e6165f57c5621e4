"""A function of several means, by the delta method."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from numeric.arrays import Floats
from numeric.statistics.accumulator import MeanEstimate, MomentAccumulator
from numeric.statistics.quantiles import critical_value

_MOST_WAITING = 4_000_000


class FunctionOfMeans:
    """Its standard error comes from the covariances; its skewness from each sample's influence, as for one mean."""

    def __init__(self, function: Callable[[Floats], float], first: Floats) -> None:
        self._function, width = function, first.shape[1]
        self._centre, self._units = first.mean(axis=0), np.zeros(width)
        self._count, self._sums, self._products = 0, np.zeros(width), np.zeros((width, width))
        self._waiting: list[Floats] = []
        self._gradient: Floats | None = None
        self._influence = MomentAccumulator()

    def add(self, rows: Floats) -> None:
        offsets = rows - self._centre
        # A column that has not varied yet is 0 in any unit.
        self._units = np.where(self._units > 0, self._units, np.abs(offsets).max(axis=0))
        offsets /= np.where(self._units > 0, self._units, 1)
        self._count += len(rows)
        self._sums += offsets.sum(axis=0)
        self._products += offsets.T @ offsets
        self._waiting.append(offsets)
        if self._gradient is not None or self._count * rows.shape[1] > _MOST_WAITING:
            self._pass_on(self._gradient if self._gradient is not None else self._linearised()[2])

    def estimate(self, alpha: float) -> MeanEstimate | None:
        """Return the estimate, or None if the function has a pole, a jump or no value near the means."""
        axes, slopes, gradient = self._linearised()
        self._pass_on(gradient)
        value, stderr, z = self._at(0), math.hypot(*slopes), critical_value(alpha)

        def bend(axis: Floats, slope: float) -> float:
            return float(np.max([abs(self._at(side * axis) - value - side * slope) for side in (z, -z)]))

        bends = np.array([0, *map(bend, axes, slopes)])
        steepest = bend(slopes @ axes / stderr, stderr) if stderr else 0
        # The largest bend within the interval, and the bias that all of them make together.
        slack = float(np.maximum(bends.max(), steepest) + bends.sum() / z**2)
        suspects = [slopes @ axes / (stderr or 1), *axes[np.argsort(bends[1:])[-2:]]]
        if not math.isfinite(value + stderr + slack) or any(self._has_a_pole(z * axis, value) for axis in suspects):
            return None
        shape = self._influence.mean()
        unit = stderr / shape.moments.stderr if stderr and shape.moments.stderr > 0 else 0.0
        moments = shape.moments if unit else shape.moments.rescaled(np.zeros(1))
        moments = replace(moments, means=np.array([value / (unit or 1)]), events=None)
        return MeanEstimate(moments, unit or 1.0, shape.peak if unit else 0.0, slack)

    @property
    def effective_size(self) -> float:
        """Return the effective sample size of the influence, or of the columns where the function is flat.

        It is infinite if no column varies.
        """
        return self._influence.mean().effective_size if self._units.any() else math.inf

    def _at(self, shift: Floats | float) -> float:
        return self._function(self._centre + (self._sums / self._count + shift) * self._units)

    def _has_a_pole(self, reach: Floats, value: float) -> bool:
        """A smooth function strays furthest at the ends of so short a stretch, and much less half way there."""
        places = np.linspace(-1, 1, 41)
        strays = np.abs([self._at(place * reach) - value for place in places])
        ends = max(strays[0], strays[-1]) + 1e-12 * abs(value)
        return not (strays.max() <= ends and strays[np.abs(places) <= 0.5].max() <= 0.9 * ends + 1e-12 * abs(value))

    def _linearised(self) -> tuple[Floats, Floats, Floats]:
        """Independent errors of the means, each one standard error long; the change along each; and the gradient."""
        means = self._sums / self._count
        covariance = (self._products / self._count - np.outer(means, means)) / max(1, self._count - 1)
        scales = np.sqrt(np.maximum(covariance.diagonal(), 1e-300))
        variances, directions = np.linalg.eigh(covariance / np.outer(scales, scales))
        deviations, directions = np.sqrt(variances[variances > 1e-12]), directions.T[variances > 1e-12]
        axes = directions * deviations[:, None] * scales
        slopes = np.array([(self._at(axis) - self._at(-axis)) / 2 for axis in axes])
        with np.errstate(invalid="ignore"):
            return axes, slopes, np.where(self._units > 0, (slopes / deviations) @ directions / scales, 0)

    def _pass_on(self, gradient: Floats) -> None:
        """Where there is no gradient, the columns' own tails are watched."""
        size = math.hypot(*gradient)
        self._gradient = gradient / size if 0 < size < math.inf else np.ones(len(gradient))
        while self._waiting:
            self._influence.add(self._waiting.pop() @ self._gradient)
