"""Measuring how much each draw changes the margin."""

import numpy as np

from numeric.arrays import Floats, Mask
from numeric.rare.space import Space
from numeric.rare.walk import Cloud

UNCHANGED = 1e-7
"""A smaller relative change in the margin may be rounding."""
_MOST_DIMENSIONS = 300
_SMALL_STEP, _WIDEST, _WIDE_TRIALS = 1e-5, 6, 200


def changes_when_redrawn(space: Space, trials: Cloud, rng: np.random.Generator) -> Floats:
    """Return the size of the margin's change, with a row for each draw and a column for each trial."""
    return _changes(space, trials.z, rng.standard_normal(trials.z.shape))


def share_changed(changes: Floats, margins: Floats) -> Floats:
    """Return, for each draw, the share of the trials whose margin it changed."""
    return np.mean(~(changes <= UNCHANGED * np.abs(np.nan_to_num(margins))), axis=1)


def flat_draws(space: Space, failures: Cloud, rng: np.random.Generator) -> Mask:
    """Mark the draws in which a small step changes no margin, in these failures or in trials that are widely spread."""
    wide = np.geomspace(1, _WIDEST, _WIDE_TRIALS)[:, None] * rng.standard_normal((_WIDE_TRIALS, space.dimensions))
    z = np.concatenate([failures.z, wide])
    return _changes(space, z, z * (1 + _SMALL_STEP)).sum(axis=1) == 0


def _changes(space: Space, z: Floats, other: Floats) -> Floats:
    """Replace one column of `z` at a time by that of `other`. If the draws are too many, all count as strong."""
    if space.dimensions > _MOST_DIMENSIONS:
        return np.full(z.T.shape, np.inf)
    columns = np.arange(space.dimensions)
    margins = np.array([space(np.where(columns == column, other, z)) for column in columns])
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.abs(margins - space(z)), posinf=np.inf)
