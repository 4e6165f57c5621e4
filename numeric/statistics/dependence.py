"""Signs that a sampler's draws are not independent. The order within a sampler's batch plays no part."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Array
from numeric.statistics.quantiles import gamma_quantile

_FALSE_ALARM, _SUSPICIOUS = 1e-9, 1e-3
_SMALLEST_POOL = 100
_LEAST_EFFECTIVE_SIZE = 100
_STRETCHES = 32


@dataclass(frozen=True)
class Dependence:
    inflation: float = 1.0
    """How many of these samples tell what one independent sample would."""
    cause: str = ""
    is_severe: bool = False
    """Whether no interval from them can be trusted."""


def dependence_in(batches: Sequence[Array], trials: int) -> Dependence:
    """Test the first batches of one column for dependence, given that there are `trials` samples in all."""
    by_size: dict[int, list[Array]] = {}
    for batch in batches:
        by_size.setdefault(len(batch), []).append(batch)
    tables = [np.array(group) for group in by_size.values() if len(group) > 1]
    if any(map(_repeats_itself, tables)):
        cause = "the sampler returns the same samples at every call; draw them from `rng`, not from a seed of its own"
        return Dependence(cause=cause, is_severe=True)
    samples = np.concatenate(batches)
    return worst([Dependence(), *map(_scatter, tables), _pool(samples, trials / len(samples))])


def dependence_in_record(samples: Array) -> Dependence:
    """Here order counts: stretches of a record must agree as batches do, unless it has been sorted."""
    steps = np.diff(samples.astype(float))
    found = [Dependence(), _pool(samples, 1)]
    if (steps > 0).any() and (steps < 0).any() and (length := len(samples) // _STRETCHES) > 1:
        scatter = _scatter(samples[: length * _STRETCHES].reshape(_STRETCHES, length))
        cause = (
            "the recorded samples are not independent, as their mean varies too much from stretch to stretch; "
            "record one mean for each fading block or run"
        )
        found.append(replace(scatter, cause=cause) if scatter.cause else scatter)
    return worst(found)


def worst(found: Iterable[Dependence]) -> Dependence:
    return max(found, key=lambda each: (each.is_severe, each.inflation))


def _repeats_itself(table: Array) -> bool:
    """Rare events can repeat by chance, but not four times in the same places."""
    if not (table[1] == table[0]).all() or not (table == table[0]).all():
        return False
    unusual = table.shape[1] - np.unique(table[0], return_counts=True)[1].max()
    return bool(unusual * (len(table) - 1) >= 4)


def _scatter(table: Array) -> Dependence:
    """The means of equal batches must differ no more than their samples' variance explains."""
    deviations = table / (float(np.abs(table).max()) or 1.0)
    deviations -= deviations.mean()
    squares = deviations**2
    variance = float(squares.mean())
    # Rounding is no variance; and where a few samples carry it, the chi-square test is far off.
    if variance < 1e-26 or squares.sum() ** 2 < _LEAST_EFFECTIVE_SIZE * (squares**2).sum():
        return Dependence()
    freedom = len(table) - 1
    statistic = table.shape[1] * float((deviations.mean(axis=1) ** 2).sum()) / variance
    suspicious, certain = 2 * gamma_quantile([_SUSPICIOUS, _FALSE_ALARM], freedom / 2, upper=True)
    if statistic <= suspicious:
        return Dependence()
    cause = (
        "the samples of one call are not independent, as their mean varies too much from call to call; "
        "draw everything afresh for each of the `size` trials"
    )
    is_severe = statistic > max(certain, 2 * freedom)
    return Dependence(statistic / freedom, cause if is_severe else "", bool(is_severe))


def _pool(samples: Array, growth: float) -> Dependence:
    """Values that recur equally often, yet lie as if by chance, come from a store. Discrete ones have a pattern."""
    if samples.dtype.kind != "f":
        return Dependence()
    ordered = np.sort(samples)
    # An atom at either end, such as the 0 of an event's weights, is no sign of a store.
    inner = ordered[np.searchsorted(ordered, ordered[0], "right") : np.searchsorted(ordered, ordered[-1])]
    if (inner[1:] != inner[:-1]).all():
        return Dependence()
    values, counts = np.unique(ordered, return_counts=True)
    middle = float(np.median(counts))
    # A few atoms, such as a clipped 0, may stand beside the store.
    usual = counts <= middle + 6 * np.sqrt(middle) + 3
    values, counts = values[usual], counts[usual]
    copies = float((counts * (counts - 1.0)).sum() / counts.sum())
    equally_often = usual.mean() > 0.97 and counts.var() < 1.5 * counts.mean()
    if len(values) < _SMALLEST_POOL or copies < 0.1 or not equally_often or _have_a_pattern(values):
        return Dependence()
    cause = (
        f"the samples are not independent: only {len(values):,} different values recur in {counts.sum():,}, as when "
        "stored ones are resampled or repeated; draw each afresh, or return `Exact` if they are all the outcomes"
    )
    return Dependence(1 + copies * growth, cause)


def _have_a_pattern(values: Array) -> bool:
    """By chance, neighbouring gaps differ by a factor of 3 in the median, and are all but never equal."""
    changes = np.abs(np.diff(np.log(np.diff(values.astype(float)))))
    return bool(np.median(changes) < 0.6 or (changes < 1e-3).mean() > 0.02)
