"""Marcum Q, its complement and their logarithms, behaving like ufuncs."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Floats
from numeric.marcum.blocks import fill_where, map_blocks
from numeric.marcum.tails import log_complement, log_smaller_tail


def marcum_q(a: ArrayLike, b: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the generalised Marcum Q function.

    .. math:: Q_\nu(a, b) = \int_b^\infty t \, (t/a)^{\nu - 1} e^{-(t^2 + a^2)/2} I_{\nu - 1}(a t) \, dt

    This is the probability that a noncentral χ² variable with 2ν degrees of freedom and noncentrality a² exceeds b²
    (Abramowitz and Stegun, Handbook of Mathematical Functions, 26.4.25).

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    b : array_like
        The threshold, at least 0.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The probability. The arguments broadcast as in a NumPy ufunc. An element is nan outside the domain, and
        where `b` is infinite together with `a` or `nu`.

    Examples
    --------
    >>> from numeric import marcum_q
    >>> marcum_q(10, [0, 10, float("inf"), -1]).round(6).tolist()
    [1.0, 0.519972, 0.0, nan]
    """
    return map_blocks(partial(_probability, want_upper=True), a=a, b=b, nu=nu)


def marcum_p(a: ArrayLike, b: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the complement of the Marcum Q function, without the cancellation of a subtraction.

    .. math:: P_\nu(a, b) = 1 - Q_\nu(a, b)

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    b : array_like
        The threshold, at least 0.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The probability. The arguments broadcast, and the result is nan outside the domain.

    Examples
    --------
    >>> from numeric import marcum_p
    >>> print(f"{marcum_p(100, 70):.9e}")
    4.104349224e-198
    """
    return map_blocks(partial(_probability, want_upper=False), a=a, b=b, nu=nu)


def log_marcum_q(a: ArrayLike, b: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the natural logarithm of the Marcum Q function, even where Q underflows or rounds to 1.

    .. math:: \ln Q_\nu(a, b)

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    b : array_like
        The threshold, at least 0.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The logarithm. The arguments broadcast, and the result is nan outside the domain.

    Examples
    --------
    >>> from numeric import log_marcum_q
    >>> print(f"{log_marcum_q(10_000, 11_000):.6f} {log_marcum_q(100, 70):.9e}")
    -500007.779040 -4.104349224e-198
    """
    return map_blocks(partial(_log_probability, want_upper=True), a=a, b=b, nu=nu)


def log_marcum_p(a: ArrayLike, b: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the natural logarithm of 1 − Q, even where 1 − Q underflows or rounds to 1.

    .. math:: \ln P_\nu(a, b) = \ln(1 - Q_\nu(a, b))

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    b : array_like
        The threshold, at least 0.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The logarithm. The arguments broadcast, and the result is nan outside the domain.

    Examples
    --------
    >>> from numeric import log_marcum_p
    >>> print(f"{log_marcum_p(19, 1e-4):.9f}")
    -199.613827476
    """
    return map_blocks(partial(_log_probability, want_upper=False), a=a, b=b, nu=nu)


def _probability(a: Floats, b: Floats, nu: Floats, want_upper: bool) -> Floats:
    log_tail, upper = log_smaller_tail(a, b, nu)
    tail = np.exp(log_tail)
    return np.where(upper == want_upper, tail, 1 - tail)


def _log_probability(a: Floats, b: Floats, nu: Floats, want_upper: bool) -> Floats:
    result, upper = log_smaller_tail(a, b, nu)
    fill_where(result, upper != want_upper, log_complement, result)
    return result
