"""The functions that NumPy and SciPy compute accurately, each with its domain and its error bound.

The tests check each bound against Arb.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special as sc

from numeric import marcum
from numeric.arrays import Array

Function = Callable[..., Any]

_PFAFF_REACH = -9
_LARGE_ORDER = 50


@dataclass(frozen=True)
class Kernel:
    """A vectorised function in doubles, and what is known about its accuracy."""

    function: Function
    accuracy: float | Function
    """The relative error, or a function of the value's logarithm and the arguments that gives it.

    Near a root the bound holds for a last argument that is off by a few units in its last place.
    """
    domain: Function | None = None
    """Tells where the error bound holds. None means everywhere."""
    log: Function | None = None
    """The function's logarithm, for positive values beyond the range of a double. It is nan where it does not apply."""
    slope: float | None = None
    """The derivative at 0, for a function that is 0 there."""
    takes_complex: bool = False
    directions: tuple[int, ...] | None = None
    """For a function that is monotone in each of its positive arguments, the sign of each partial derivative."""


def _growing(base: float, each_nat: float = 1e-15) -> Function:
    """Return an error bound that grows with |ln value|, as it does for a value computed from its logarithm."""
    return lambda log, *arguments: base + each_nat * np.abs(log)


def _through_gammas(log: Array, *arguments: Array) -> Array:
    size = sum(map(np.abs, arguments)) + 1
    return 1e-14 + 2e-15 * (np.abs(log) + size * np.log(size))


def _positive(*arguments: Array) -> Array:
    return np.logical_and.reduce(np.broadcast_arrays(*(argument > 0 for argument in arguments)))


def _log_gamma_tail(a: Array, x: Array) -> Array:
    """ln(Γ(a, x)·e^x·x^(−a)), by its continued fraction, which is quick for x well above |a|, or a very negative a."""
    fraction = 0.0
    for n in range(30, 0, -1):
        fraction = n * (n - a) / (x + 2 * n + 1 - a - fraction)
    return np.where((x > 2 * np.abs(a) + 30) | (1 - a > _LARGE_ORDER), -np.log(x + 1 - a - fraction), np.nan)


def _exponential_integral(n: Array, x: Array) -> Array:
    if np.all(n == 1):
        return sc.exp1(x)
    low = sc.expn(np.rint(np.nan_to_num(n)).clip(0, _LARGE_ORDER), x)
    return np.where(n > _LARGE_ORDER, np.exp(_log_gamma_tail(1 - n, x) - x), low) if np.any(n > _LARGE_ORDER) else low


def _log_upper_gamma(a: Array, x: Array) -> Array:
    share = sc.gammaincc(a, x)
    return np.where(share > 1e-280, np.log(share) + sc.gammaln(a), a * np.log(x) - x + _log_gamma_tail(a, x))


def _log_lower_gamma(a: Array, x: Array) -> Array:
    share = sc.gammainc(a, x)
    series = np.log(sc.hyp1f1(1, a + 1, np.minimum(x, a)) / a)
    return np.where(share > 1e-280, np.log(share) + sc.gammaln(a), a * np.log(x) - x + series)


def _log_besseli(nu: Array, x: Array) -> Array:
    near = nu * np.log(x / 2) - sc.gammaln(nu + 1)
    far = np.log1p(-(4 * nu**2 - 1) / (8 * x)) - np.log(2 * np.pi * x) / 2
    scaled = sc.ive(nu, x)
    return np.where(x < 1e-9, near, x + np.where(x > 1e9, np.where(nu < 20, far, np.nan), _log_if_normal(scaled)))


def _log_besselk(nu: Array, x: Array) -> Array:
    near = np.where(np.abs(nu) >= 1, sc.gammaln(np.abs(nu)) - math.log(2) - np.abs(nu) * np.log(x / 2), np.nan)
    far = np.log1p((4 * nu**2 - 1) / (8 * x)) + np.log(np.pi / (2 * x)) / 2
    log_scaled = np.where(x > 1e9, np.where(np.abs(nu) < 20, far, np.nan), _log_if_normal(sc.kve(nu, x)))
    return np.where(x < 1e-9, near, log_scaled - x)


def _log_if_normal(values: Array) -> Array:
    return np.where((values > 1e-280) & (values < 1e280), np.log(values), np.nan)


def _is_whole(values: Array) -> Array:
    return values == np.floor(values)


def _away_from_whole(values: Array) -> Array:
    return np.abs(values - np.rint(values)) >= 0.02


def _gauss_domain(a: Array, b: Array, c: Array, z: Array) -> Array:
    """Positive parameters, where SciPy's series and transformations are not near their degenerate cases."""
    modest = _positive(a - 1e-3, b - 1e-3, c - a + 1e-9, c - b + 1e-9) & (c <= 12)
    return modest & (z <= 0.9) & (z > -1e100) & ((z >= _PFAFF_REACH) | _away_from_whole(a - b))


def _gauss(a: Array, b: Array, c: Array, z: Array) -> Array:
    """SciPy's transformation to 1/z cancels just below −2, where Pfaff's has positive terms (DLMF 15.8.1)."""
    near = (z < -2) & (z >= _PFAFF_REACH)
    return sc.hyp2f1(a, np.where(near, c - b, b), c, np.where(near, z / (z - 1), z)) * np.where(near, 1 - z, 1) ** -a


def _confluent(a: Array, b: Array, z: Array) -> Array:
    """By a series of positive terms (DLMF 13.2.39), as SciPy's loses up to seven digits in scattered places."""
    top, x, total = np.where(z < 0, b - a, a), np.abs(z), 1.0
    # The terms fall from this index on, and at least as fast as Poisson's probabilities.
    peak = np.fmax.reduce(np.ravel(x + np.sqrt(x * (x + 4 * np.abs(top)))) / 2, initial=0)
    for n in range(int(peak + 9 * math.sqrt(peak)) + 20, -1, -1):
        total = 1 + total * x * ((top + n) / ((b + n) * (n + 1)))
    return total * np.exp(np.minimum(z, 0))


def _beta_domain(a: Array, b: Array, start: Array, x: Array) -> Array:
    """SciPy forms x^a, which loses its digits near underflow though the value does not."""
    modest = _positive(a - 1e-3, b - 1e-3, x) & (start == 0) & (x <= 1) & (a + b < 200)
    return modest & (np.maximum(a, 1) * np.log(x) > -680)


def _marcum(log_tail: Function) -> Kernel:
    return Kernel(
        lambda nu, a, b: np.exp(log_tail(a, b, nu)),
        lambda log, nu, a, b: np.where(nu == 1, 1e-14, 1e-13) * (1 + np.abs(log)),
        lambda nu, a, b: (nu >= 1e-3) & (nu <= 1e4),
        lambda nu, a, b: log_tail(a, b, nu),
        directions=(1, 1, -1),
    )


def _elementary(function: Function, slope: float | None = None, log: Function | None = None) -> Kernel:
    return Kernel(function, 6e-16, slope=slope, log=log)


def _log_half_exp(x: Array) -> Array:
    return np.where(x > 40, x - math.log(2), np.nan)


def _bessel_accuracy(log: Array, nu: Array, x: Array) -> Array:
    return 3e-13 + 2e-15 * (np.abs(log) + np.abs(nu))


def _wave_accuracy(log: Array, nu: Array, x: Array) -> Array:
    """Return the error bound of an oscillating Bessel function, whose error is relative to its envelope."""
    return _bessel_accuracy(log, nu, x) * np.where(x > nu, 1 + np.exp(-log) / np.sqrt(1 + x), 1)


KERNELS: dict[tuple[str, Any], Kernel] = {
    (name, None): kernel
    for name, kernel in {
        "sin": Kernel(np.sin, 1e-15, slope=1, takes_complex=True),
        "cos": Kernel(np.cos, 1e-15, takes_complex=True),
        "arg": Kernel(lambda z: np.angle(z + 0.0), 6e-16, takes_complex=True),
        "tan": _elementary(np.tan, 1),
        "cot": _elementary(lambda x: 1 / np.tan(x)),
        "sec": _elementary(lambda x: 1 / np.cos(x)),
        "csc": _elementary(lambda x: 1 / np.sin(x)),
        "sinc": _elementary(lambda x: np.sin(x) / x),
        "asin": _elementary(np.arcsin, 1),
        "acos": _elementary(np.arccos),
        "atan": _elementary(np.arctan, 1),
        "acot": _elementary(lambda x: np.arctan(1 / (x + 0.0))),
        "atan2": _elementary(lambda y, x: np.arctan2(y + 0.0, x + 0.0)),
        "sinh": _elementary(np.sinh, 1, _log_half_exp),
        "cosh": _elementary(np.cosh, log=lambda x: _log_half_exp(np.abs(x))),
        "tanh": _elementary(np.tanh, 1),
        "coth": _elementary(lambda x: 1 / np.tanh(x)),
        "sech": _elementary(lambda x: 1 / np.cosh(x), log=lambda x: -_log_half_exp(np.abs(x))),
        "asinh": _elementary(np.arcsinh, 1),
        "acosh": _elementary(np.arccosh),
        "atanh": _elementary(np.arctanh, 1),
        "erf": Kernel(sc.erf, 2e-15, slope=2 / math.sqrt(math.pi)),
        "erfc": Kernel(sc.erfc, _growing(3e-15), log=lambda x: np.log(sc.erfcx(x)) - x * x),
        "erfi": Kernel(sc.erfi, _growing(1e-13), slope=2 / math.sqrt(math.pi)),
        "erfinv": Kernel(sc.erfinv, 5e-15, slope=math.sqrt(math.pi) / 2),
        "erfcinv": Kernel(sc.erfcinv, 5e-15),
        "gamma": Kernel(sc.gamma, _growing(4e-15), log=lambda x: np.where(x > 0, sc.gammaln(x), np.nan)),
        "factorial": Kernel(
            lambda n: sc.gamma(n + 1), _growing(4e-15), lambda n: n > -0.5, lambda n: sc.gammaln(n + 1)
        ),
        "loggamma": Kernel(sc.gammaln, lambda log, x: 4e-15 * (1 + np.exp(-log)), _positive),
        "digamma": Kernel(sc.psi, 1e-14, _positive),
        "polygamma": Kernel(
            sc.polygamma, _growing(3e-14), lambda n, x: _is_whole(n) & (n >= 0) & (n <= 20) & (x > 0) & (x < 1e7)
        ),
        "harmonic": Kernel(lambda n: sc.psi(n + 1) + np.euler_gamma, 1e-14, lambda n: n >= 1),
        "zeta": Kernel(sc.zeta, 1e-14, lambda s: s > 1),
        "beta": Kernel(sc.beta, _through_gammas, _positive, sc.betaln),
        "binomial": Kernel(
            # SciPy's own loses digits where n is tiny.
            lambda n, k: np.where(n < 1, 1 / ((n + 1) * sc.beta(n - k + 1, k + 1)), sc.binom(n, k)),
            _through_gammas,
            lambda n, k: (k >= 0) & (n - k > -0.5) & (n < 1e5),
            lambda n, k: -np.log1p(n) - sc.betaln(n - k + 1, k + 1),
        ),
        "RisingFactorial": Kernel(
            sc.poch, _through_gammas, lambda x, k: (x > 0) & (k >= 0), lambda x, k: sc.gammaln(x + k) - sc.gammaln(x)
        ),
        "lowergamma": Kernel(
            lambda a, x: np.exp(_log_if_normal(sc.gammainc(a, x))) * sc.gamma(a),
            lambda log, a, x: _through_gammas(log, a) + 5e-14,
            lambda a, x: (a > 1e-3) & (a < 1e4) & (x > 0),
            _log_lower_gamma,
        ),
        "uppergamma": Kernel(
            lambda a, x: np.exp(_log_if_normal(sc.gammaincc(a, x))) * sc.gamma(a),
            lambda log, a, x: _through_gammas(log, a) + 2e-13,
            lambda a, x: (a > 1e-3) & (a < 1e4) & (x >= 0),
            _log_upper_gamma,
        ),
        "betainc_regularized": Kernel(
            lambda a, b, start, x: sc.betainc(a, b, x),
            lambda log, a, b, start, x: _through_gammas(log, a, b),
            _beta_domain,
        ),
        "expint": Kernel(
            _exponential_integral,
            _growing(3e-14),
            lambda n, x: ((_is_whole(n) & (n >= 0)) | (n > _LARGE_ORDER)) & (x > 0),
            lambda n, x: _log_gamma_tail(1 - n, x) - x,
        ),
        "Ei": Kernel(sc.expi, lambda log, x: np.where(x > 0, 1e-13, 1e-14) + 1e-15 * np.abs(log)),
        "Si": Kernel(lambda x: sc.sici(x)[0], 4e-15, slope=1),
        "LambertW": Kernel(lambda x: sc.lambertw(x).real, 1e-14, lambda x: x > -0.3),
        "elliptic_k": Kernel(sc.ellipk, 4e-15, lambda m: np.abs(m) < 1),
        "elliptic_e": Kernel(sc.ellipe, 4e-15, lambda m: np.abs(m) < 1),
        "besseli": Kernel(
            lambda nu, x: sc.i0(x) if np.all(nu == 0) else sc.iv(nu, x),
            _bessel_accuracy,
            lambda nu, x: (nu >= -0.5) & (nu <= 1000) & (x > 0),
            _log_besseli,
        ),
        "besselk": Kernel(sc.kv, _bessel_accuracy, lambda nu, x: (np.abs(nu) <= 1000) & (x > 0), _log_besselk),
        "besselj": Kernel(sc.jv, _wave_accuracy, lambda nu, x: (nu >= 0) & (nu <= 20) & (x > 0) & (x < 1e14)),
        "bessely": Kernel(
            sc.yv,
            lambda log, nu, x: _wave_accuracy(log, nu, x) * 4,
            lambda nu, x: _is_whole(2 * nu) & (nu >= 0) & (nu <= 20) & (x > 0) & (x < 1e14),
        ),
        "marcum_q": _marcum(marcum.log_marcum_q),
        "marcum_p": _marcum(marcum.log_marcum_p),
    }.items()
}
KERNELS["hyper", (2, 1)] = Kernel(
    _gauss, lambda log, a, b, c, z: np.where(z < _PFAFF_REACH, 5e-12, 1e-12), _gauss_domain
)
KERNELS["hyper", (1, 1)] = Kernel(
    _confluent,
    lambda log, a, b, z: 2e-13 + 4e-15 * np.abs(log) + 1e-15 * np.abs(z),
    lambda a, b, z: _positive(a, b) & (a + b < 200) & (np.abs(z) < 600) & ((z > 0) | (a < b)),
)
ARITY = {"harmonic": 1, "zeta": 1, "LambertW": 1, "elliptic_e": 1, "beta": 2}
"""SymPy lets these take other numbers of arguments too, and those forms are left to mpmath."""
