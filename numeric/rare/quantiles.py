"""Variates as rising functions of a standard normal variable z, with both tails kept to full relative precision."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from numeric.arrays import Floats, Reals
from numeric.statistics.quantiles import gamma_quantile, normal_quantile
from numeric.statistics.tails import beta_tail, gamma_tail

_Counts = NDArray[np.int64]
FURTHEST = 37.0
"""Beyond this many standard deviations a normal tail is below every double."""
_KNOTS_A_UNIT = 32
_MOST_TABLES, _LONGEST_TABLE = 16, 20_000
_SPLINE_ERROR = 1e-5
_TINY = 1e-100


def uniform(z: Floats) -> Floats:
    return np.clip(special.ndtr(z), 1e-300, 1 - 2.0**-53)


def exponential(z: Floats) -> Floats:
    return np.asarray(-special.log_ndtr(-z))


def gamma(z: Floats, shape: Reals) -> Floats:
    return np.exp(log_gamma(z, shape))


def log_gamma(z: Floats, shape: Reals) -> Floats:
    """The variate's logarithm, which a small shape takes far below the range of a double.

    It comes from a spline where the shapes are few, as the exact inverse is fifty times slower.
    """
    shapes = np.unique(shape)
    if len(shapes) > _MOST_TABLES:
        return _exact_log_gamma(z, shape)
    if len(shapes) == 1:
        return _tabled_log_gamma(z, float(shapes[0]))
    return np.select([shape == each for each in shapes], [_tabled_log_gamma(z, float(each)) for each in shapes])


def poisson(z: Floats, mean: Reals) -> _Counts:
    def tail(count: _Counts, upper: bool) -> Floats:
        return gamma_tail(mean, count + 1, not upper)

    return _count(z, tail, mean, np.sqrt(mean), np.inf)


def binomial(z: Floats, n: Reals, p: Reals) -> _Counts:
    def tail(count: _Counts, upper: bool) -> Floats:
        return np.where(count < n, beta_tail(p, count + 1, np.maximum(n - count, 1), not upper), float(not upper))

    return _count(z, tail, n * p, np.sqrt(n * p * (1 - p)), n)


def _count(z: Floats, tail: Callable[[_Counts, bool], Floats], mean: Reals, spread: Reals, most: Reals) -> _Counts:
    """Return the least count whose distribution function reaches that of z. `tail` is P(X ≤ count) or P(X > count)."""
    z = np.clip(z, -FURTHEST, FURTHEST)

    def bound(at: Reals, side: int) -> _Counts:
        """Skewness moves a quantile by less than z²/2 from the normal one. A large mean is itself rounded."""
        reach = at**2 / 2 + 3 + 1e-15 * mean
        return np.asarray(np.clip(mean + at * spread + side * reach, 0, most)).astype(np.int64)

    if not np.ndim(mean) and 2 * FURTHEST * spread < _LONGEST_TABLE:
        counts = np.arange(int(bound(-FURTHEST, -1)), int(bound(FURTHEST, 1)))
        if len(counts) < 8 * z.size:
            below, above = tail(counts, False), tail(counts, True)
            # A smaller tail is beyond every z, and has too few digits to pass the quantile's check.
            tails = np.maximum(np.minimum(below, above), 1e-300)
            edges = normal_quantile(tails) * np.where(below < above, 1, -1)
            return np.asarray(bound(-FURTHEST, -1) + np.searchsorted(edges, z))
    low, high, probability = bound(z, -1), bound(z, 1), special.ndtr(-np.abs(z))
    while (low < high).any():
        middle = low + (high - low) // 2
        reached = np.where(z < 0, tail(middle, False) >= probability, tail(middle, True) <= probability)
        low, high = np.where(reached, low, np.minimum(middle + 1, high)), np.where(reached, middle, high)
    return low


def _exact_log_gamma(z: Floats, shape: Reals) -> Floats:
    z, shape = np.broadcast_arrays(np.clip(z, -FURTHEST, FURTHEST), shape)
    # Where the variate is tiny, its distribution function is x^shape / Γ(shape + 1).
    with np.errstate(divide="ignore"):
        logs = np.asarray((special.log_ndtr(z) + special.gammaln(shape + 1)) / shape)
    is_plain = logs > np.log(_TINY)
    for side, upper in ((is_plain & (z < 0), False), (is_plain & (z >= 0), True)):
        logs[side] = np.log(gamma_quantile(special.ndtr(-np.abs(z[side])), shape[side], upper))
    return logs


def _tabled_log_gamma(z: Floats, shape: float) -> Floats:
    if shape in (0, 1):
        with np.errstate(divide="ignore"):
            return np.log(shape * exponential(z))
    if (coefficients := _gamma_spline(shape)) is None:
        return _exact_log_gamma(z, shape)
    place = (np.clip(z, -FURTHEST, FURTHEST - 1e-9) + FURTHEST) * _KNOTS_A_UNIT
    index = place.astype(np.intp)
    offset = place - index
    cubic, square, linear, constant = (row[index] for row in coefficients)
    return np.asarray(((cubic * offset + square) * offset + linear) * offset + constant)


@lru_cache(maxsize=64)
def _gamma_spline(shape: float) -> Floats | None:
    """Return the coefficients, or None if the spline is off by more than `_SPLINE_ERROR` in z between two knots."""
    from scipy.interpolate import CubicSpline

    places = np.arange(4 * FURTHEST * _KNOTS_A_UNIT + 1) / 2
    logs = _exact_log_gamma(places / _KNOTS_A_UNIT - FURTHEST, shape)
    if not np.isfinite(logs).all():
        return None
    spline = CubicSpline(places[::2], logs[::2])
    errors = np.abs(spline(places[1::2]) - logs[1::2])
    return np.asarray(spline.c) if (errors <= _SPLINE_ERROR * np.diff(logs[::2]) * _KNOTS_A_UNIT).all() else None
