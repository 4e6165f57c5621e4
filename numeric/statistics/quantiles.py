"""Quantiles, each verified through its distribution function.

SciPy's inverses fail without warning: in version 1.17, `betaincinv(1000, 1e9, 1e-7)` lies above the mean. So its
answer is only a first guess. One that fails the check is found anew as a root, and is nan if that fails it too.

Each function returns the x with P(X < x) = `p`, or with P(X > x) = `p` if `upper`.
"""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from numeric.arrays import Floats, Mask
from numeric.statistics.tails import beta_tail, gamma_tail

_Bulk = Callable[..., tuple[ArrayLike, ArrayLike]]
_Tail = Callable[..., Floats]
"""A tail probability, from x and then the parameters."""

# A quantile passes if its tail is this close by ratio, or if the true one is within its rounding.
_TAIL_ERROR, _ROUNDING, _UNDERFLOW = 1e-9, 1e-14, 1e-300


def normal_quantile(p: ArrayLike, upper: bool = False) -> Floats:
    return _symmetric(special.ndtri, special.ndtr, p, upper)


@lru_cache(maxsize=256)
def critical_value(alpha: float) -> float:
    """The z that a standard normal variable exceeds in size with probability `alpha`."""
    return float(normal_quantile(alpha / 2, upper=True))


def student_quantile(p: ArrayLike, freedom: ArrayLike, upper: bool = False) -> Floats:
    return _symmetric(special.stdtrit, special.stdtr, p, upper, freedom)


def gamma_quantile(p: ArrayLike, shape: ArrayLike, upper: bool = False) -> Floats:
    """Return a quantile of the gamma distribution of scale 1."""
    tail = partial(gamma_tail, upper=upper)
    guess = (special.gammainccinv if upper else special.gammaincinv)(shape, p)
    return _verified(guess, p, tail, (shape,), lambda shape: (shape, shape**-0.5), upper)


def beta_quantile(p: ArrayLike, a: ArrayLike, b: ArrayLike, upper: bool = False) -> Floats:
    def tail(x: Floats, a: Floats, b: Floats) -> Floats:
        return beta_tail(np.minimum(x, 1), a, b, upper)

    def bulk(a: Floats, b: Floats) -> tuple[Floats, Floats]:
        return a / (a + b), np.sqrt(b / (a * (a + b + 1)))

    guess = (special.betainccinv if upper else special.betaincinv)(a, b, p)
    return np.minimum(_verified(guess, p, tail, (a, b), bulk, upper), 1)


def _symmetric(inverse: _Tail, cdf: _Tail, p: ArrayLike, upper: bool, *parameters: ArrayLike) -> Floats:
    """Return a quantile of a symmetric distribution, from its smaller tail. SciPy's functions take x last."""
    p = np.asarray(p)
    tail = np.minimum(p, 1 - p)
    size = _verified(
        -inverse(*parameters, tail), tail, lambda x, *rest: cdf(*rest, -x), parameters, lambda *_: (1.0, 1.0), True
    )
    return np.asarray(size * np.sign(0.5 - p if upper else p - 0.5))


def _verified(
    guess: Floats, p: ArrayLike, tail: _Tail, parameters: tuple[ArrayLike, ...], bulk: _Bulk, upper: bool
) -> Floats:
    """For a positive variable. From the parameters, `bulk` gives a typical value and its relative spread."""
    x = np.array(guess, dtype=float)
    with np.errstate(all="ignore"):
        doubtful = ~_is_close(tail(x, *parameters), np.asarray(p))
        if not doubtful.any():
            return x
        columns = np.array([np.broadcast_to(each, x.shape)[doubtful] for each in (p, *parameters)], dtype=float)
        found = x[doubtful]
        if (wrong := ~_passes(found, tail, *columns)).any():
            roots = _roots(tail, bulk, upper, *columns[:, wrong])
            found[wrong] = np.where(_passes(roots, tail, *columns[:, wrong]), roots, np.nan)
    x[doubtful] = found
    return x


def _is_close(found: Floats, p: Floats) -> Mask:
    return np.abs(found - p) <= _TAIL_ERROR * np.minimum(p, 1 - p + 1e-6)


def _passes(x: Floats, tail: _Tail, p: Floats, *parameters: Floats) -> Mask:
    step = _ROUNDING * x + _UNDERFLOW
    before, here, after = (tail(np.maximum(each, 0), *parameters) for each in (x - step, x, x + step))
    return (x >= 0) & (_is_close(here, p) | (np.sign(before - p) * np.sign(after - p) <= 0))


def _roots(tail: _Tail, bulk: _Bulk, upper: bool, p: Floats, *parameters: Floats) -> Floats:
    """The normal quantile of the tail is nearly linear in log x, so a few steps suffice."""
    # Slow to import, and seldom needed.
    from scipy.optimize.elementwise import bracket_root, find_root

    def to_z(p: Floats) -> Floats:
        return special.ndtri(np.clip(p, 1e-320, 1 - 1e-16)) * (-1 if upper else 1)

    def error(log_ratio: Floats, centre: Floats, wanted: Floats, *parameters: Floats) -> Floats:
        return to_z(tail(centre * np.exp(log_ratio), *parameters)) - wanted

    centre, spread, wanted = np.broadcast_arrays(*bulk(*parameters), to_z(p))
    arguments = (centre, wanted, *parameters)
    bracket = bracket_root(error, (wanted - 1) * spread, (wanted + 1) * spread, args=arguments, maxiter=60).bracket
    root = find_root(error, bracket, args=arguments, tolerances={"xatol": 1e-16, "fatol": 1e-12}, maxiter=200).x
    return np.asarray(centre * np.exp(root))
