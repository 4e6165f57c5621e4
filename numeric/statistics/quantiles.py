"""Quantiles, each verified through its distribution function.

SciPy's inverses fail without warning: in version 1.17, `betaincinv(1000, 1e9, 1e-7)` lies above the mean. So its
answer is only a first guess. One that fails the check is found anew as a root, and is nan if that fails it too.

Each function returns the x with P(X < x) = `chance`, or with P(X > x) = `chance` if `upper`.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from numeric.statistics.tails import Array, beta_tail, gamma_tail

_Tail = Callable[..., Any]
"""A tail probability, from x and then the parameters."""

# A quantile passes if its tail is this close by ratio, or if the true one is within its rounding.
_TAIL_ERROR, _ROUNDING, _UNDERFLOW = 1e-9, 1e-14, 1e-300


def normal_quantile(chance: ArrayLike, upper: bool = False) -> Array:
    def size(tail: Array) -> Array:
        return _verified(-special.ndtri(tail), tail, lambda x: special.ndtr(-x), (), lambda: (1.0, 1.0), upper=True)

    return _symmetric(size, chance, upper)


@lru_cache(maxsize=256)
def critical_value(alpha: float) -> float:
    """The z that a standard normal variable exceeds in size with the chance `alpha`."""
    return float(normal_quantile(alpha / 2, upper=True))


def student_quantile(chance: ArrayLike, freedom: ArrayLike, upper: bool = False) -> Array:
    def beyond(x: Array, freedom: Array) -> Any:
        return special.stdtr(freedom, -x)

    def size(tail: Array) -> Array:
        return _verified(-special.stdtrit(freedom, tail), tail, beyond, (freedom,), lambda _: (1.0, 1.0), upper=True)

    return _symmetric(size, chance, upper)


def gamma_quantile(chance: ArrayLike, shape: ArrayLike, upper: bool = False) -> Array:
    """At a scale of 1."""

    def tail(x: Array, shape: Array) -> Array:
        return gamma_tail(x, shape, upper)

    guess = (special.gammainccinv if upper else special.gammaincinv)(shape, chance)
    return _verified(guess, chance, tail, (shape,), lambda shape: (shape, shape**-0.5), upper)


def beta_quantile(chance: ArrayLike, a: ArrayLike, b: ArrayLike, upper: bool = False) -> Array:
    def tail(x: Array, a: Array, b: Array) -> Array:
        return beta_tail(np.minimum(x, 1), a, b, upper)

    def bulk(a: Array, b: Array) -> tuple[Array, Array]:
        return a / (a + b), np.sqrt(b / (a * (a + b + 1)))

    guess = (special.betainccinv if upper else special.betaincinv)(a, b, chance)
    return np.minimum(_verified(guess, chance, tail, (a, b), bulk, upper), 1)


def _symmetric(size: Callable[[Array], Array], chance: Any, upper: bool) -> Array:
    """`size` gives the quantile of an upper tail of at most 1/2."""
    is_positive = (np.asarray(chance) < 0.5) == upper
    return np.asarray(size(np.minimum(chance, 1 - np.asarray(chance))) * np.where(is_positive, 1, -1))


def _verified(
    guess: Any, chance: Any, tail: _Tail, parameters: tuple[Any, ...], bulk: Callable[..., Any], upper: bool
) -> Array:
    """For a positive variable. From the parameters, `bulk` gives a typical value and its relative spread."""
    x = np.array(guess, dtype=float)
    with np.errstate(all="ignore"):
        doubtful = ~_is_close(tail(x, *parameters), chance)
        if not doubtful.any():
            return x
        columns = np.array([np.broadcast_to(each, x.shape)[doubtful] for each in (chance, *parameters)], dtype=float)
        found = x[doubtful]
        if (wrong := ~_passes(found, tail, *columns)).any():
            roots = _roots(tail, bulk, upper, *columns[:, wrong])
            found[wrong] = np.where(_passes(roots, tail, *columns[:, wrong]), roots, np.nan)
    x[doubtful] = found
    return x


def _is_close(found: Any, chance: Any) -> Any:
    return np.abs(found - chance) <= _TAIL_ERROR * np.minimum(chance, 1 - np.asarray(chance) + 1e-6)


def _passes(x: Array, tail: _Tail, chance: Array, *parameters: Array) -> Any:
    step = _ROUNDING * x + _UNDERFLOW
    before, here, after = (tail(np.maximum(each, 0), *parameters) for each in (x - step, x, x + step))
    return (x >= 0) & (_is_close(here, chance) | (np.sign(before - chance) * np.sign(after - chance) <= 0))


def _roots(tail: _Tail, bulk: Callable[..., Any], upper: bool, chance: Array, *parameters: Array) -> Array:
    """The normal score of the tail is nearly linear in log x, so a few steps suffice."""
    # Slow to import, and seldom needed.
    from scipy.optimize.elementwise import bracket_root, find_root

    def score(chance: Array) -> Any:
        return special.ndtri(np.clip(chance, 1e-320, 1 - 1e-16)) * (-1 if upper else 1)

    def error(log_ratio: Array, centre: Array, wanted: Array, *parameters: Array) -> Any:
        return score(tail(centre * np.exp(log_ratio), *parameters)) - wanted

    centre, spread, wanted = np.broadcast_arrays(*bulk(*parameters), score(chance))
    arguments = (centre, wanted, *parameters)
    bracket = bracket_root(error, (wanted - 1) * spread, (wanted + 1) * spread, args=arguments, maxiter=60).bracket
    root = find_root(error, bracket, args=arguments, tolerances={"xatol": 1e-16, "fatol": 1e-12}, maxiter=200).x
    return np.asarray(centre * np.exp(root))
