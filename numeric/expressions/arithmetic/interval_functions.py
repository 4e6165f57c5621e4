"""Bounds on the range of a function over an interval, mostly from monotonicity. A function not listed has no bound."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special as sc

from numeric.arrays import Floats
from numeric.expressions.arithmetic import intervals
from numeric.expressions.arithmetic.intervals import ONE, UNBOUNDED, Interval, between, multiply, negative, positive
from numeric.expressions.arithmetic.kernels import KERNELS

_HALF, _MINUS_ONE = Interval(-math.log(2), -math.inf, -math.log(2)), negative(ONE)
_GAMMA_DIP = 1.4616321449683623
# Below this logarithm of its argument, a function through 0 is linear.
_LINEAR = -30
# For positive functions: whether each argument raises the value, lowers it, or must not vary.
_DIRECTIONS = {
    "erfc": (-1,),
    "lowergamma": (0, 1),
    "uppergamma": (0, -1),
    "expint": (-1, -1),
    "besselk": (0, -1),
    "besseli": (-1, 1),
    "beta": (-1, -1),
    "betainc_regularized": (-1, 1, 0, 1),
    "marcum_q": (1, 1, -1),
    "marcum_p": (-1, -1, 1),
}


def _rising(function: Callable[[Any], Any], slope: float = 0.0) -> Callable[[Interval], Interval]:
    """Return the interval version of an increasing function. A `slope` is that of a function through the origin."""

    def over(x: Interval) -> Interval:
        found = between(*map(function, x.ends()))
        return Interval(*(each + math.log(slope) for each in x)).where(x.most < _LINEAR, found) if slope else found

    return over


def _monotone(op: str, *arguments: Interval) -> Interval:
    if len(arguments) != len(_DIRECTIONS[op]):
        return UNBOUNDED
    ends, kernel = [each.ends() for each in arguments], KERNELS[op, None]
    usable = ends[0][0] >= 0 if op == "besseli" else np.True_
    if op in ("besseli", "lowergamma", "betainc_regularized"):
        # With whole parameters these are real for a negative argument too, but not monotone there.
        usable = usable & (ends[-1][0] >= 0)
    for (low, high), direction in zip(ends, _DIRECTIONS[op], strict=True):
        usable = usable & (bool(direction) | (high - low <= 1e-12 * np.abs(high)))

    def log_at(side: int) -> Any:
        places = [pair[direction * side > 0] for pair, direction in zip(ends, _DIRECTIONS[op], strict=True)]
        places = [_if_whole(place) for place in places[:-1]] + places[-1:]
        logs = np.log(kernel.function(*places))
        if kernel.log and not np.all(np.abs(logs) < 600):
            logs = np.where(np.abs(logs) < 600, logs, kernel.log(*places))
        in_domain = usable & (kernel.domain(*places) if kernel.domain else True)
        # An underflow gives no upper bound but the smallest double.
        return np.where(in_domain, np.where(logs == -np.inf, -700 if side > 0 else logs, logs), np.nan)

    least, most = log_at(-1), log_at(1)
    return UNBOUNDED.where(np.isnan(most), positive(least, most))


def _if_whole(values: Floats) -> Any:
    """Round values that are nearly whole, because an order picks up a rounding error from its logarithm."""
    return np.where(np.abs(values - np.rint(values)) < 1e-12 * np.abs(values), np.rint(values), values)


def _gamma(x: Interval) -> Interval:
    low, high = x.ends()
    least = sc.gammaln(np.clip(_GAMMA_DIP, low, high))
    return positive(least, np.maximum(sc.gammaln(low), sc.gammaln(high))).where(low > 0, UNBOUNDED)


def _wave(function: Callable[[Any], Any], crest: float, x: Interval) -> Interval:
    """Return the range of the sine or the cosine, which has a maximum at `crest`."""
    low, high = x.ends()
    rounding = 1e-14 * np.maximum(np.abs(low), np.abs(high))
    low, high = low - rounding, high + rounding
    values = function(low), function(high)
    passes = [~(np.floor((high - each) / math.tau) < (low - each) / math.tau) for each in (crest, crest + math.pi)]
    return between(np.where(passes[1], -1, np.minimum(*values)), np.where(passes[0], 1, np.maximum(*values)))


def _sin(x: Interval) -> Interval:
    return x.where(x.most < _LINEAR, _wave(np.sin, math.pi / 2, x))


_cos = partial(_wave, np.cos, 0)


def _besselj(order: Interval, x: Interval) -> Interval:
    """|J′| ≤ 1, and |J| is below 1, below (x/2)^ν/ν! and below 0.786/∛x (Landau, 2000)."""
    (nu, nu_high), (low, high) = order.ends(), x.ends()
    rising = np.where(nu > 0, nu * (x.most - math.log(2)) - sc.gammaln(nu + 1), 0)
    ceiling = np.minimum(np.minimum(0, rising), -0.24 - x.least / 3)
    middle, reach = sc.jv(nu, np.minimum((low + high) / 2, 1e8)), (high - low) / 2 + 1e-12
    near = between(middle - reach, middle + reach)
    is_near = (near.most < ceiling) & (high < 1e8) & ((nu == 0) | (nu >= 1) | (low >= 1))
    found = near.where(is_near, Interval(ceiling, ceiling, -math.inf))
    return found.where((nu >= 0) & (nu_high - nu <= 1e-12 * nu) & (low >= 0), UNBOUNDED)


def _expm1(x: Interval) -> Interval:
    return _rising(np.expm1, 1)(x).where(x.above < 6, intervals.add([intervals.exp(x), _MINUS_ONE]))


def _log1p(x: Interval) -> Interval:
    return _rising(np.log1p, 1)(x).where(x.above < 6, intervals.log(intervals.add([x, ONE])))


def _reciprocal(x: Interval) -> Interval:
    return intervals.power(x, _MINUS_ONE)


def _cosh(x: Interval) -> Interval:
    return positive(*(np.logaddexp(each, -each) - math.log(2) for each in map(np.exp, (x.least, x.most))))


def _sinh(x: Interval) -> Interval:
    return multiply(_HALF, intervals.add([_expm1(x), negative(_expm1(negative(x)))]))


def _exponential_integral(x: Interval) -> Interval:
    return negative(_monotone("expint", ONE, negative(x))).where(x.above == -math.inf, UNBOUNDED)


RANGES: dict[str, Callable[..., Interval]] = {
    "power": intervals.power,
    "exp": intervals.exp,
    "log": intervals.log,
    "log_to_base": lambda ratio, argument, base: ratio,
    "expm1": _expm1,
    "log1p": _log1p,
    "abs": lambda x: positive(x.least, x.most),
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: multiply(_sin(x), _reciprocal(_cos(x))),
    "cot": lambda x: multiply(_cos(x), _reciprocal(_sin(x))),
    "sec": lambda x: _reciprocal(_cos(x)),
    "csc": lambda x: _reciprocal(_sin(x)),
    "sinc": lambda x: between(np.cos(np.exp(x.most)), 1).where(x.most < 0, multiply(_sin(x), _reciprocal(x))),
    "sinh": _sinh,
    "cosh": _cosh,
    "sech": lambda x: _reciprocal(_cosh(x)),
    "csch": lambda x: _reciprocal(_sinh(x)),
    "tanh": _rising(np.tanh, 1),
    "coth": lambda x: _reciprocal(_rising(np.tanh, 1)(x)),
    "atan": _rising(np.arctan, 1),
    "asin": _rising(lambda x: np.arcsin(np.clip(x, -1, 1)), 1),
    "acos": lambda x: _rising(lambda x: np.arccos(np.clip(-x, -1, 1)))(negative(x)),
    "asinh": _rising(np.arcsinh, 1),
    "atanh": _rising(np.arctanh, 1),
    "erf": _rising(sc.erf, 2 / math.sqrt(math.pi)),
    "floor": _rising(np.floor),
    "ceiling": _rising(np.ceil),
    "sign": _rising(np.sign),
    "gamma": _gamma,
    "factorial": lambda n: _gamma(intervals.add([n, ONE])),
    "Ei": _exponential_integral,
    "besselj": _besselj,
    **{op: partial(_monotone, op) for op in _DIRECTIONS},
}
