"""The scale against which a formula is judged near a zero of its curve, where no relative error can be measured."""

import math
from collections.abc import Iterator
from contextlib import suppress

from crosscheck.claims import Point
from crosscheck.judging.decision import ROUNDING
from crosscheck.judging.experiment import Experiment
from numeric.decibels import is_in_db

_NEAR_ZERO, _STEP, _MOST_POINTS = 0.1, 0.25, 50


def curve_scale(experiment: Experiment, formula: float, spread: float) -> float:
    """The size of the curve, but no more than the samples' `spread`; or 0 if the formula is not near a zero.

    The curve runs through the claim's points that differ from this one in a single entry. It also runs through nearby
    values of a parameter, if the formula changes its sign between those.
    """
    if abs(formula) <= ROUNDING * spread:
        return spread
    here, claim = experiment.point, experiment.claim
    others = [point for point in claim.points if sum(point.get(name) != here[name] for name in here) == 1]
    sizes = [abs(value) for value in _values(experiment, others[:: 1 + len(others) // _MOST_POINTS])]
    for name, value in here.items():
        if isinstance(value, float) and not is_in_db(name):
            ends = list(_values(experiment, [{**here, name: value * (1 + side * _STEP)} for side in (-1, 1)]))
            if len(ends) == 2 and ends[0].real * ends[1].real < 0:
                sizes.append(min(map(abs, ends)))
    size = max(sizes, default=0.0)
    return min(size, spread) if abs(formula) <= _NEAR_ZERO * size and math.isfinite(spread) else 0.0


def _values(experiment: Experiment, points: list[Point]) -> Iterator[complex]:
    for point in points:
        # Whatever the formula raises at another point costs only that point's part in the scale.
        with suppress(Exception):
            yield Experiment(experiment.claim, point).formula()
