"""A stand-in for NumPy's generator, which makes every draw from standard normal scores that it is handed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
from scipy.special import expit

from numeric.errors import BadInput
from numeric.rare import quantiles
from numeric.rare.quantiles import Array

Shape = tuple[int, ...]
MOST_CATEGORIES = 20_000
_WORD = np.uint64(2**32)


@dataclass(frozen=True)
class Use:
    """What a draw's scores serve as."""

    normal: bool = False
    chances: Array | None = field(default=None, compare=False)
    """Of a small discrete draw's categories, in the order of its score, which puts the rarest first."""
    rarest: float = field(default=1.0, compare=False)
    """The chance of a discrete draw's rarest category, however many it has."""
    discrete: bool = False


_PLAIN, _NORMAL, _COUNT = Use(), Use(normal=True), Use(discrete=True)
Scores = Callable[[Shape, Use], Array]
"""Gives scores of a shape."""


class Unsteerable(BadInput):
    """The sampler is no fixed function of its draws, trial by trial."""


class _Draws:
    """NumPy's names and arguments. Parameters are not checked: the sampler has already run on NumPy's own."""

    _scores: Scores

    def _z(self, size: Any, *parameters: Any, use: Use = _PLAIN) -> Array:
        shape = np.broadcast_shapes(*map(np.shape, parameters)) if size is None else np.atleast_1d(size).tolist()
        return self._scores(tuple(shape), use)

    def standard_normal(self, size: Any = None, dtype: Any = float, out: Any = None) -> Any:
        return _delivered(self._z(size, out, use=_NORMAL), dtype, out)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        return self._z(size, loc, scale, use=_NORMAL) * scale + loc

    def lognormal(self, mean: Any = 0.0, sigma: Any = 1.0, size: Any = None) -> Any:
        return np.exp(self._z(size, mean, sigma) * sigma + mean)

    def multivariate_normal(self, mean: Any, cov: Any, size: Any = None, *_: Any, **__: Any) -> Any:
        variances, axes = np.linalg.eigh(cov)
        shape = (*(() if size is None else np.atleast_1d(size).tolist()), len(variances))
        return self._z(shape, use=_NORMAL) * np.sqrt(np.maximum(variances, 0)) @ axes.T + mean

    def random(self, size: Any = None, dtype: Any = float, out: Any = None) -> Any:
        # In single precision too it stays below 1.
        return _delivered(np.minimum(quantiles.uniform(self._z(size, out)), 1 - np.finfo(dtype).epsneg), dtype, out)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        return quantiles.uniform(self._z(size, low, high)) * np.subtract(high, low) + low

    def standard_exponential(self, size: Any = None, dtype: Any = float, method: str = "", out: Any = None) -> Any:
        return _delivered(quantiles.exponential(self._z(size, out)), dtype, out)

    def exponential(self, scale: Any = 1.0, size: Any = None) -> Any:
        return quantiles.exponential(self._z(size, scale)) * scale

    def rayleigh(self, scale: Any = 1.0, size: Any = None) -> Any:
        return np.sqrt(2 * quantiles.exponential(self._z(size, scale))) * scale

    def weibull(self, a: Any, size: Any = None) -> Any:
        return quantiles.exponential(self._z(size, a)) ** np.divide(1, a)

    def pareto(self, a: Any, size: Any = None) -> Any:
        return np.expm1(quantiles.exponential(self._z(size, a)) / a)

    def power(self, a: Any, size: Any = None) -> Any:
        return quantiles.uniform(self._z(size, a)) ** np.divide(1, a)

    def laplace(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        z = self._z(size, loc, scale)
        return np.sign(z) * (quantiles.exponential(np.abs(z)) - np.log(2)) * scale + loc

    def logistic(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        z = self._z(size, loc, scale)
        return (quantiles.exponential(z) - quantiles.exponential(-z)) * scale + loc

    def gumbel(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        return -np.log(quantiles.exponential(-self._z(size, loc, scale))) * scale + loc

    def standard_cauchy(self, size: Any = None) -> Any:
        z = self._z(size)
        return np.sign(z) / np.tan(np.pi * quantiles.uniform(-np.abs(z)))

    def standard_gamma(self, shape: Any, size: Any = None, dtype: Any = float, out: Any = None) -> Any:
        return _delivered(quantiles.gamma(self._z(size, shape, out), np.asarray(shape)), dtype, out)

    def gamma(self, shape: Any, scale: Any = 1.0, size: Any = None) -> Any:
        return quantiles.gamma(self._z(size, shape, scale), np.asarray(shape)) * scale

    def chisquare(self, df: Any, size: Any = None) -> Any:
        return self.gamma(np.divide(df, 2), 2.0, size)

    def noncentral_chisquare(self, df: Any, nonc: Any, size: Any = None) -> Any:
        z = self._z(size, df, nonc)
        if np.min(df) < 1:
            return self.chisquare(df + 2 * quantiles.poisson(z, np.divide(nonc, 2)), z.shape)
        return (z + np.sqrt(nonc)) ** 2 + self.chisquare(np.subtract(df, 1), z.shape)

    def beta(self, a: Any, b: Any, size: Any = None) -> Any:
        return expit(self._log_gamma_ratio(a, b, size))

    def f(self, dfnum: Any, dfden: Any, size: Any = None) -> Any:
        return np.exp(self._log_gamma_ratio(np.divide(dfnum, 2), np.divide(dfden, 2), size)) * dfden / dfnum

    def _log_gamma_ratio(self, a: Any, b: Any, size: Any) -> Array:
        """At small shapes both variates underflow."""
        top = quantiles.log_gamma(self._z(size, a, b), np.asarray(a))
        return top - quantiles.log_gamma(self._z(np.shape(top)), np.asarray(b))

    def standard_t(self, df: Any, size: Any = None) -> Any:
        z = self._z(size, df)
        return z * np.sqrt(df / self.chisquare(df, z.shape))

    def integers(self, low: Any, high: Any = None, size: Any = None, dtype: Any = int, endpoint: bool = False) -> Any:
        low, high = (0, low) if high is None else (low, high)
        # Arithmetic modulo 2⁶⁴ holds the range of every integer type.
        last = np.subtract(np.subtract(_unsigned(high), _unsigned(low)), np.uint64(not endpoint))
        count = last.astype(float) + 1
        # Where the bounds are arrays, the finest categories reach into each of the coarser ones.
        most = float(np.max(count, initial=1))
        chances = np.broadcast_to(1 / most, int(most)) if most <= MOST_CATEGORIES else None
        steps = quantiles.uniform(self._z(size, last, use=Use(chances=chances, rarest=1 / most, discrete=True))) * count
        if np.max(last, initial=0) < _WORD:
            offsets = steps.astype(np.uint64)
        else:
            # One score has too few digits, so it chooses a block, and a second one the place within that.
            starts = np.minimum((steps / _WORD).astype(np.uint64), last // _WORD) * _WORD
            lengths = np.minimum(last - starts, _WORD - 1) + 1
            offsets = starts + (quantiles.uniform(self._z(np.shape(steps))) * lengths).astype(np.uint64)
        return np.add(_unsigned(low), offsets).astype(dtype)

    def choice(
        self, a: Any, size: Any = None, replace: bool = True, p: Any = None, axis: int = 0, shuffle: bool = True
    ) -> Any:
        if not replace:
            _refuse("choice(replace=False)")
        count = np.shape(a)[axis] if np.ndim(a) else int(a)
        index = self.integers(count, size=size) if p is None else self._category(np.asarray(p, dtype=float), size)
        return np.take(a, index, axis) if np.ndim(a) else index

    def _category(self, p: Array, size: Any) -> Any:
        """The rarest come first, or the running sum would round them away."""
        order = np.argsort(p, kind="stable")[np.count_nonzero(p == 0) :]
        chances = p[order] / p.sum()
        listed = chances if len(chances) <= MOST_CATEGORIES else None
        z = self._z(size, use=Use(chances=listed, rarest=chances[0], discrete=True))
        return order[np.cumsum(chances)[:-1].searchsorted(quantiles.uniform(z))]

    def binomial(self, n: Any, p: Any, size: Any = None) -> Any:
        return quantiles.binomial(self._z(size, n, p, use=_COUNT), np.asarray(n), np.asarray(p))

    def poisson(self, lam: Any = 1.0, size: Any = None) -> Any:
        return quantiles.poisson(self._z(size, lam, use=_COUNT), np.asarray(lam))

    def geometric(self, p: Any, size: Any = None) -> Any:
        trials = np.ceil(quantiles.exponential(self._z(size, p, use=_COUNT)) / -np.log1p(np.negative(p)))
        return np.maximum(trials, 1).astype(np.int64)


DRAWS = sorted(name for name in vars(_Draws) if not name.startswith("_"))
_OTHERS = {name for name in dir(np.random.Generator) if not name.startswith("_")} - set(DRAWS)
_UNUSED_BITS = np.random.PCG64(0)


class SteeredGenerator(_Draws, np.random.Generator):
    """A real subclass, so that `scipy.stats` and `default_rng` take it."""

    def __init__(self, scores: Scores) -> None:
        super().__init__(_UNUSED_BITS)
        self._scores = scores

    def __getattribute__(self, name: str) -> Any:
        return _refuse(name) if name in _OTHERS else super().__getattribute__(name)


def _refuse(name: str) -> NoReturn:
    raise Unsteerable(f"`rng.{name}` is not supported; build that draw from {', '.join(DRAWS)}")


def _unsigned(whole: Any) -> Any:
    if np.ndim(whole) and np.asarray(whole).dtype.kind in "iu":
        return np.asarray(whole).astype(np.uint64)
    return np.array([int(each) % 2**64 for each in np.asarray(whole, dtype=object).flat], np.uint64).reshape(
        np.shape(whole)
    )


def _delivered(values: Array, dtype: Any, out: Any) -> Any:
    if out is None:
        return np.array(values, dtype=dtype)[()]
    out[...] = values
    return out
