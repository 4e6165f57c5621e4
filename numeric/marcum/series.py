"""Series of positive terms, for small ν and ab.

With x = a²/2 and y = b²/2, the distribution is a Poisson(x) mixture of Gamma(ν + k) laws cut at y.
Regrouped, each tail is an exponential times `_double_series`, whose arguments stay small however large
the greater of a and b is.
"""

import numpy as np
from scipy import special

from numeric.arrays import Floats

# Enough for double precision throughout the regions that `tails` sends here.
_ORDER_ONE_TERMS = 48
_ANY_ORDER_TERMS = 80


def log_q_order_one(a: Floats, b: Floats) -> Floats:
    """ln Q₁, for b above the bulk."""
    x, y = 0.5 * a * a, 0.5 * b * b
    return np.log(_double_series(x, (0.5 * (a * b)) ** 2, 0, 0, _ORDER_ONE_TERMS)) - x - y


def log_p_order_one(a: Floats, b: Floats) -> Floats:
    """ln P₁, for b below the bulk."""
    x, y = 0.5 * a * a, 0.5 * b * b
    total = _double_series(y, (0.5 * (a * b)) ** 2, 1, 0, _ORDER_ONE_TERMS)
    return np.log(0.5 * total) - y + 2 * np.log(b) - x


def log_q(a: Floats, b: Floats, nu: Floats) -> Floats:
    """ln Q_ν, as the central tail plus what the noncentrality adds to it."""
    total = _double_series(0.5 * a * a, (0.5 * (a * b)) ** 2, 1, nu, _ANY_ORDER_TERMS)
    added = _log_front(a, b, nu) + _log_half_square(a) + np.log(total)
    return np.logaddexp(_log_central_q(b, nu), added)


def log_p(a: Floats, b: Floats, nu: Floats) -> Floats:
    """ln P_ν, for b below the bulk."""
    total = _double_series(0.5 * b * b, (0.5 * (a * b)) ** 2, nu, 0, _ANY_ORDER_TERMS)
    return _log_front(a, b, nu) + np.log(total)


def _double_series(m: Floats, z: Floats, p: Floats | int, q: Floats | int, terms: int) -> Floats:
    """Σ_k Σ_n z^k m^n / ((p + 1)_(k+n) (q + 1)_k) over k + n ≤ terms, by two interleaved Horner schemes."""
    inner, total = np.ones_like(m), np.ones_like(m)
    for k in range(terms, 0, -1):
        reciprocal = 1 / (p + k)
        inner *= m
        inner *= reciprocal
        inner += 1
        total *= z
        total *= reciprocal / (q + k)
        total += inner
    return total


def _log_half_square(value: Floats) -> Floats:
    return 2 * np.log(value) - np.log(2)


def _log_front(a: Floats, b: Floats, nu: Floats) -> Floats:
    """ln(e^(−x−y) y^ν / Γ(ν + 1))."""
    return nu * _log_half_square(b) - special.gammaln(nu + 1) - 0.5 * a * a - 0.5 * b * b


def _log_central_q(b: Floats, nu: Floats) -> Floats:
    """ln(Γ(ν, y) / Γ(ν)) for ν ≤ 50, also where y or the ratio lies outside the range of a double."""
    y, log_y = 0.5 * b * b, _log_half_square(b)
    # Below these floors the ratio is proportional to ν, and its complement to y^ν.
    floored_nu, floored_y = np.maximum(nu, 1e-100), np.maximum(y, 1e-30)
    ratio = special.gammaincc(floored_nu, floored_y)
    ratio -= (1 - ratio) * np.expm1(floored_nu * np.minimum(log_y - np.log(1e-30), 0))
    near = np.log(ratio) + np.log(nu / floored_nu)

    # The asymptotic expansion in 1/y (Abramowitz and Stegun, 6.5.32).
    expansion = np.ones_like(y)
    for k in range(40, 0, -1):
        expansion = 1 + expansion * (nu - k) / y
    far = (nu - 1) * log_y - y - special.gammaln(nu + 1) + np.log(nu) + np.log(expansion)
    return np.where(y < 100, near, far)
