"""A stand-in for NumPy's generator, which makes every draw from standard normal variables that it is handed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, DTypeLike
from scipy.special import expit

from numeric.arrays import Floats, Reals
from numeric.errors import BadInput
from numeric.rare import quantiles

Shape = tuple[int, ...]
Size = int | Shape | None
Out = Floats | None
MOST_CATEGORIES = 20_000
_WORD = np.uint64(2**32)


@dataclass(frozen=True)
class DrawKind:
    """What kind of draw a standard normal variable is turned into."""

    normal: bool = False
    masses: Floats = field(default_factory=lambda: np.zeros(0), compare=False)
    """The probabilities of a small discrete draw's categories, the rarest first. It is empty for other draws."""
    rarest: float = field(default=1.0, compare=False)
    """The probability of a discrete draw's rarest category, however many it has."""
    discrete: bool = False
    uniform: bool = False


_PLAIN, _NORMAL, _COUNT, _UNIFORM = DrawKind(), DrawKind(normal=True), DrawKind(discrete=True), DrawKind(uniform=True)
Normals = Callable[[Shape, DrawKind], Floats]
"""Returns standard normal variables of the given shape."""


class Unsteerable(BadInput):
    """The sampler is no fixed function of its draws, trial by trial."""


class _Draws:
    """NumPy's names and arguments. Parameters are not checked: the sampler has already run on NumPy's own."""

    _normals: Normals

    def _z(self, size: Size, *parameters: Any, kind: DrawKind = _PLAIN) -> Floats:
        shape = np.broadcast_shapes(*map(np.shape, parameters)) if size is None else np.atleast_1d(size).tolist()
        return self._normals(tuple(shape), kind)

    def standard_normal(self, size: Size = None, dtype: DTypeLike = float, out: Out = None) -> Any:
        return _delivered(self._z(size, out, kind=_NORMAL), dtype, out)

    def normal(self, loc: Reals = 0.0, scale: Reals = 1.0, size: Size = None) -> Any:
        return self._z(size, loc, scale, kind=_NORMAL) * scale + loc

    def lognormal(self, mean: Reals = 0.0, sigma: Reals = 1.0, size: Size = None) -> Any:
        return np.exp(self._z(size, mean, sigma) * sigma + mean)

    def multivariate_normal(self, mean: Floats, cov: Floats, size: Size = None, *_: object, **__: object) -> Any:
        variances, axes = np.linalg.eigh(cov)
        shape = (*(() if size is None else np.atleast_1d(size).tolist()), len(variances))
        return self._z(shape, kind=_NORMAL) * np.sqrt(np.maximum(variances, 0)) @ axes.T + mean

    def random(self, size: Size = None, dtype: DTypeLike = float, out: Out = None) -> Any:
        # In single precision too it stays below 1.
        values = quantiles.uniform(self._z(size, out, kind=_UNIFORM))
        return _delivered(np.minimum(values, 1 - np.finfo(dtype).epsneg), dtype, out)

    def uniform(self, low: Reals = 0.0, high: Reals = 1.0, size: Size = None) -> Any:
        return quantiles.uniform(self._z(size, low, high, kind=_UNIFORM)) * np.subtract(high, low) + low

    def standard_exponential(
        self, size: Size = None, dtype: DTypeLike = float, method: str = "", out: Out = None
    ) -> Any:
        return _delivered(quantiles.exponential(self._z(size, out)), dtype, out)

    def exponential(self, scale: Reals = 1.0, size: Size = None) -> Any:
        return quantiles.exponential(self._z(size, scale)) * scale

    def rayleigh(self, scale: Reals = 1.0, size: Size = None) -> Any:
        return np.sqrt(2 * quantiles.exponential(self._z(size, scale))) * scale

    def weibull(self, a: Reals, size: Size = None) -> Any:
        return quantiles.exponential(self._z(size, a)) ** np.divide(1, a)

    def pareto(self, a: Reals, size: Size = None) -> Any:
        return np.expm1(quantiles.exponential(self._z(size, a)) / a)

    def power(self, a: Reals, size: Size = None) -> Any:
        return quantiles.uniform(self._z(size, a)) ** np.divide(1, a)

    def laplace(self, loc: Reals = 0.0, scale: Reals = 1.0, size: Size = None) -> Any:
        z = self._z(size, loc, scale)
        return np.sign(z) * (quantiles.exponential(np.abs(z)) - np.log(2)) * scale + loc

    def logistic(self, loc: Reals = 0.0, scale: Reals = 1.0, size: Size = None) -> Any:
        z = self._z(size, loc, scale)
        return (quantiles.exponential(z) - quantiles.exponential(-z)) * scale + loc

    def gumbel(self, loc: Reals = 0.0, scale: Reals = 1.0, size: Size = None) -> Any:
        return -np.log(quantiles.exponential(-self._z(size, loc, scale))) * scale + loc

    def standard_cauchy(self, size: Size = None) -> Any:
        z = self._z(size)
        return np.sign(z) / np.tan(np.pi * quantiles.uniform(-np.abs(z)))

    def standard_gamma(self, shape: Reals, size: Size = None, dtype: DTypeLike = float, out: Out = None) -> Any:
        return _delivered(quantiles.gamma(self._z(size, shape, out), np.asarray(shape)), dtype, out)

    def gamma(self, shape: Reals, scale: Reals = 1.0, size: Size = None) -> Any:
        return quantiles.gamma(self._z(size, shape, scale), np.asarray(shape)) * scale

    def chisquare(self, df: Reals, size: Size = None) -> Any:
        return self.gamma(np.divide(df, 2), 2.0, size)

    def noncentral_chisquare(self, df: Reals, nonc: Reals, size: Size = None) -> Any:
        z = self._z(size, df, nonc)
        if np.min(df) < 1:
            return self.chisquare(np.add(df, 2 * quantiles.poisson(z, np.divide(nonc, 2))), z.shape)
        return (z + np.sqrt(nonc)) ** 2 + self.chisquare(np.subtract(df, 1), z.shape)

    def beta(self, a: Reals, b: Reals, size: Size = None) -> Any:
        return expit(self._log_gamma_ratio(a, b, size))

    def f(self, dfnum: Reals, dfden: Reals, size: Size = None) -> Any:
        return np.exp(self._log_gamma_ratio(np.divide(dfnum, 2), np.divide(dfden, 2), size)) * dfden / dfnum

    def _log_gamma_ratio(self, a: Reals, b: Reals, size: Size) -> Floats:
        """At small shapes both variates underflow."""
        top = quantiles.log_gamma(self._z(size, a, b), np.asarray(a))
        return top - quantiles.log_gamma(self._z(np.shape(top)), np.asarray(b))

    def standard_t(self, df: Reals, size: Size = None) -> Any:
        z = self._z(size, df)
        return z * np.sqrt(df / self.chisquare(df, z.shape))

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size = None,
        dtype: DTypeLike = int,
        endpoint: bool = False,
    ) -> Any:
        low, high = (0, low) if high is None else (low, high)
        # Arithmetic modulo 2⁶⁴ holds the range of every integer type.
        last = np.subtract(np.subtract(_unsigned(high), _unsigned(low)), np.uint64(not endpoint))
        count = last.astype(float) + 1
        # Where the bounds are arrays, the finest categories reach into each of the coarser ones.
        most = float(np.max(count, initial=1))
        kind = _categories(np.broadcast_to(1 / most, min(int(most), MOST_CATEGORIES + 1)))
        steps = quantiles.uniform(self._z(size, last, kind=kind)) * count
        if np.max(last, initial=0) < _WORD:
            offsets = steps.astype(np.uint64)
        else:
            # One variable has too few digits, so it chooses a block, and a second one the place within that.
            starts = np.minimum((steps / _WORD).astype(np.uint64), last // _WORD) * _WORD
            lengths = np.minimum(last - starts, _WORD - 1) + 1
            offsets = starts + (quantiles.uniform(self._z(np.shape(steps))) * lengths).astype(np.uint64)
        return np.add(_unsigned(low), offsets).astype(dtype)

    def choice(
        self,
        a: Any,
        size: Size = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        if not replace:
            _refuse("choice(replace=False)")
        count = np.shape(a)[axis] if np.ndim(a) else int(a)
        index = self.integers(count, size=size) if p is None else self._category(np.asarray(p, dtype=float), size)
        return np.take(a, index, axis) if np.ndim(a) else index

    def _category(self, p: Floats, size: Size) -> Any:
        """The rarest come first, or the running sum would round them away."""
        order = np.argsort(p, kind="stable")[np.count_nonzero(p == 0) :]
        masses = p[order] / p.sum()
        z = self._z(size, kind=_categories(masses))
        return order[np.cumsum(masses)[:-1].searchsorted(quantiles.uniform(z))]

    def binomial(self, n: Reals, p: Reals, size: Size = None) -> Any:
        return quantiles.binomial(self._z(size, n, p, kind=_COUNT), np.asarray(n), np.asarray(p))

    def poisson(self, lam: Reals = 1.0, size: Size = None) -> Any:
        return quantiles.poisson(self._z(size, lam, kind=_COUNT), np.asarray(lam))

    def geometric(self, p: Reals, size: Size = None) -> Any:
        trials = np.ceil(quantiles.exponential(self._z(size, p, kind=_COUNT)) / -np.log1p(np.negative(p)))
        return np.maximum(trials, 1).astype(np.int64)


DRAWS = sorted(name for name in vars(_Draws) if not name.startswith("_"))
_OTHERS = {name for name in dir(np.random.Generator) if not name.startswith("_")} - set(DRAWS)
_UNUSED_BITS = np.random.PCG64(0)


# NumPy's signatures are overloaded for many more types than these methods name.
class SteeredGenerator(_Draws, np.random.Generator):  # type: ignore[misc]
    """A real subclass, so that `scipy.stats` and `default_rng` take it."""

    def __init__(self, normals: Normals) -> None:
        super().__init__(_UNUSED_BITS)
        self._normals = normals

    def __getattribute__(self, name: str) -> Any:
        return _refuse(name) if name in _OTHERS else super().__getattribute__(name)


def _categories(masses: Floats) -> DrawKind:
    return DrawKind(masses=masses if len(masses) <= MOST_CATEGORIES else masses[:0], rarest=masses[0], discrete=True)


def _refuse(name: str) -> NoReturn:
    raise Unsteerable(f"`rng.{name}` is not supported; build that draw from {', '.join(DRAWS)}")


def _unsigned(whole: ArrayLike) -> Any:
    if np.ndim(whole) and np.asarray(whole).dtype.kind in "iu":
        return np.asarray(whole).astype(np.uint64)
    wrapped = [int(each) % 2**64 for each in np.asarray(whole, dtype=object).flat]
    return np.array(wrapped, np.uint64).reshape(np.shape(whole))


def _delivered(values: Floats, dtype: DTypeLike, out: Out) -> Any:
    if out is None:
        return np.array(values, dtype=dtype)[()]
    out[...] = values
    return out
