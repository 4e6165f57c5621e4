"""How the margin responds to the draws: strongly, weakly, only in jumps, or in steps that rounding makes."""

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.rare.margin import MarginFunction, Particles

UNCHANGED = 1e-7
"""A smaller relative change in the margin may be rounding."""
_MOST_DIMENSIONS = 300
_SMALL_STEP, _WIDEST, _WIDE_TRIALS = 1e-5, 6, 200
# A draw is weak beside another if it changes the margin by less than this share of what the other does.
_WEAK = 0.03
# Beside an ordinary margin, a smaller jump is rounding, in single precision too. A larger one is part of the model.
_TINY_JUMP = 1e-6
_HALVINGS, _JUMP_QUANTILE = 60, 0.95


def changes_when_redrawn(margin: MarginFunction, trials: Particles, rng: np.random.Generator) -> Floats:
    """Return the size of the margin's change, with a row for each draw and a column for each trial."""
    return _changes(margin, trials.z, rng.standard_normal(trials.z.shape))


def share_changed(changes: Floats, trials: Particles) -> Floats:
    """Return, for each draw, the share of the trials whose margin it changed."""
    return np.mean(~(changes <= UNCHANGED * np.abs(np.nan_to_num(trials.margins))), axis=1)


def weak_groups(*tables: Floats) -> list[Indices]:
    """From each table of changes, return up to three nested groups of ever weaker draws.

    The groups are nested because a weak draw can hide a still weaker one.
    """
    found: dict[tuple[int, ...], Indices] = {}
    for changes in tables:
        influence, groups = np.median(changes, axis=1), [np.arange(len(changes))]
        while 0 < len(weaker := np.flatnonzero(influence < _WEAK * influence[groups[-1]].max())) < len(groups[-1]):
            groups.append(weaker)
        found |= {tuple(group): group for group in groups[1:3] + groups[3:][-1:]}
    return list(found.values())


def flat_draws(margin: MarginFunction, failures: Particles, rng: np.random.Generator) -> Mask:
    """Mark the draws in which a small step changes no margin, in these failures or in trials that are widely spread."""
    wide = np.geomspace(1, _WIDEST, _WIDE_TRIALS)[:, None] * rng.standard_normal((_WIDE_TRIALS, margin.dimensions))
    z = np.concatenate([failures.z, wide])
    return _changes(margin, z, z * (1 + _SMALL_STEP)).sum(axis=1) == 0


def rounding_step(margin: MarginFunction, failures: Particles, held: Mask, rng: np.random.Generator) -> float:
    """Return the step in which rounding moves the margin at the event's boundary, relative to a failure's margin.

    Bisection between a failure and an ordinary trial finds the boundary. The `held` draws keep their values on the
    way, because their jumps are meant.
    """
    system, z = margin.systems[-1], np.where(held, failures.z, rng.standard_normal(failures.z.shape))
    inside, outside, below, above = system.of(failures.z).copy(), system.of(z), failures.margins.copy(), margin(z)
    if not (is_ordinary := np.isfinite(above) & (above > 0) & np.isfinite(below)).any():
        return 0.0
    tiny = _TINY_JUMP * np.median(above[is_ordinary])
    for _ in range(_HALVINGS):
        middle = (inside + outside) / 2
        margins = margin(system.back(middle, failures.z[:, system.folded]))
        fails = margins < 0
        inside[fails], below[fails] = middle[fails], margins[fails]
        outside[~fails], above[~fails] = middle[~fails], margins[~fails]
    jumps = above[is_ordinary] - below[is_ordinary]
    return float(np.quantile(np.where(jumps < tiny, jumps, 0), _JUMP_QUANTILE) / -np.median(failures.margins))


def _changes(margin: MarginFunction, z: Floats, other: Floats) -> Floats:
    """Replace one column of `z` at a time by that of `other`. If the draws are too many, all count as strong."""
    if margin.dimensions > _MOST_DIMENSIONS:
        return np.full(z.T.shape, np.inf)
    margins = np.array([margin(np.where(column, other, z)) for column in np.eye(margin.dimensions, dtype=bool)])
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.abs(margins - margin(z)), posinf=np.inf)
