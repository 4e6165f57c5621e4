"""Tail probabilities of the gamma and beta distributions, to eight digits at parameters of any size.

SciPy's lose their digits at large parameters: in version 1.17, `gammainc` is 3% off at a shape of 1e7, and `betainc`
6% at a = b = 5e14. There the saddlepoint approximation r* = r + log(u/r)/r takes over, whose error falls as the
shape to the power 3/2.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from numeric.arrays import Floats, Mask, Reals

_Function = Callable[..., Floats]
_LARGE_GAMMA, _LARGE_BETA = 2e5, 1e7
# So many standard deviations out, a tail is below every double.
_FURTHEST = 45
# The Taylor series of (2(t − log(1 + t))/t² − 1)/t, which cancels as written. Here |t| stays below 0.11.
_REMAINDER = -2 * (-1.0) ** np.arange(16) / np.arange(3, 19)


def gamma_tail(x: ArrayLike, shape: ArrayLike, upper: bool = False) -> Floats:
    """Return P(X < x), or P(X > x) if `upper`, for the gamma distribution of scale 1."""
    library = special.gammaincc if upper else special.gammainc
    return _either(np.less(shape, _LARGE_GAMMA), library, _gamma_z, upper, shape, x)


def beta_tail(x: ArrayLike, a: ArrayLike, b: ArrayLike, upper: bool = False) -> Floats:
    """Return P(X < x), or P(X > x) if `upper`, for the beta distribution."""
    library = special.betaincc if upper else special.betainc
    return _either(np.minimum(a, b) < _LARGE_BETA, library, _beta_z, upper, a, b, x)


def _either(is_small: Mask, library: _Function, to_z: _Function, upper: bool, *arguments: ArrayLike) -> Floats:
    if is_small.all():
        return np.asarray(library(*arguments), dtype=float)
    is_small, *columns = np.broadcast_arrays(is_small, *(np.asarray(each, dtype=float) for each in arguments))
    tails = np.empty(is_small.shape)
    tails[is_small] = library(*(column[is_small] for column in columns))
    tails[~is_small] = special.ndtr(to_z(*(column[~is_small] for column in columns)) * (-1 if upper else 1))
    return tails


def _gamma_z(shape: Floats, x: Floats) -> Floats:
    return _saddlepoint_z((x - shape) / np.sqrt(shape), [(1.0, 1 / np.sqrt(shape))])


def _beta_z(a: Floats, b: Floats, x: Floats) -> Floats:
    mean, rest = a / (a + b), b / (a + b)
    deviations = (x - mean) * np.sqrt((a + b) / (mean * rest))
    return _saddlepoint_z(deviations, [(rest, np.sqrt(rest / a)), (mean, -np.sqrt(mean / b))])


def _saddlepoint_z(u: Floats, terms: list[tuple[Reals, Floats]]) -> Floats:
    """Return the normal quantile r*, where u is the distance from the mean in standard deviations.

    The deviance is r² = u² Σ weight · 2(t − log(1 + t))/t², with t = slope · u for each (weight, slope) of `terms`.
    """
    u = np.clip(u, -_FURTHEST, _FURTHEST)
    skew = sum(weight * slope * _remainder(slope * u) for weight, slope in terms)
    excess = skew * u
    ratio = np.sqrt(1 + excess)
    # log(1 + excess)/excess, which is 1 at the mean.
    logarithm = 1 - excess * (1 + excess * _remainder(excess)) / 2
    return np.asarray(u * ratio - skew * logarithm / (2 * ratio))


def _remainder(t: Floats) -> Floats:
    return np.asarray(np.polyval(_REMAINDER[::-1], t))
