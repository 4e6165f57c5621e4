"""Noticing that the sampler's rounding decides the event, as that of 1 − u does when u is near 1e-16."""

import numpy as np

from numeric.arrays import Mask
from numeric.rare.charts import charts_for
from numeric.rare.space import Space
from numeric.rare.walk import Cloud

_HALVINGS = 60
# Beside an ordinary margin, a smaller jump is rounding, in single precision too. A larger one is part of the model.
_TINY_JUMP = 1e-6
_SHARE = 0.05


def rounding_step(space: Space, failures: Cloud, held: Mask, rng: np.random.Generator) -> float:
    """Return the step in which rounding moves the margin at the event's boundary, relative to a failure's margin.

    Bisection between a failure and an ordinary trial finds the boundary. The `held` draws keep their values on the
    way, because their jumps are meant.
    """
    chart = charts_for(space.normal)[-1]
    z = np.where(held, failures.z, rng.standard_normal(failures.z.shape))
    inside, outside, below, above = chart.of(failures.z).copy(), chart.of(z), failures.margins.copy(), space(z)
    if not (is_ordinary := np.isfinite(above) & (above > 0) & np.isfinite(below)).any():
        return 0.0
    tiny = _TINY_JUMP * np.median(above[is_ordinary])
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        margins = space(chart.back(middle, failures.z[:, chart.folded]))
        fails = margins < 0
        inside[fails], below[fails] = middle[fails], margins[fails]
        outside[~fails], above[~fails] = middle[~fails], margins[~fails]
    jumps = above[is_ordinary] - below[is_ordinary]
    return float(np.quantile(np.where(jumps < tiny, jumps, 0), 1 - _SHARE) / -np.median(failures.margins))
