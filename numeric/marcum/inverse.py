"""The inverses of Marcum Q and of its complement, in the second argument."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from numeric.arrays import Floats
from numeric.marcum.blocks import fill_where, map_blocks
from numeric.marcum.functions import log_marcum_q
from numeric.marcum.tails import log_complement, log_smaller_tail

_EPSILON, _TINY = np.finfo(float).eps, np.finfo(float).tiny
_MAX_NEWTON_STEPS = 20


def marcum_q_inverse(a: ArrayLike, q: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the threshold b at which the Marcum Q function has a given value.

    .. math:: Q_\nu(a, b) = q

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    q : array_like
        The probability of the upper tail, from 0 to 1.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The threshold, which is 0 for q = 1 and infinite for q = 0.
        The arguments broadcast, and the result is nan outside the domain.

    Examples
    --------
    >>> from numeric import marcum_q_inverse
    >>> from math import exp
    >>> marcum_q_inverse(0, [1, exp(-2), exp(-450), 0]).round(12).tolist()
    [0.0, 2.0, 30.0, inf]
    """
    return map_blocks(_invert, a=a, q=q, nu=nu)


def marcum_p_inverse(a: ArrayLike, p: ArrayLike, nu: ArrayLike = 1) -> Floats:
    r"""Return the threshold b at which the complement of the Marcum Q function has a given value.

    .. math:: 1 - Q_\nu(a, b) = p

    Use this for a small p, whose digits would be lost in ``marcum_q_inverse(a, 1 - p)``.

    Parameters
    ----------
    a : array_like
        The noncentrality parameter, at least 0.
    p : array_like
        The probability of the lower tail, from 0 to 1.
    nu : array_like, default 1
        The order ν, which must be positive.

    Returns
    -------
    float or ndarray
        The threshold. The arguments broadcast, and the result is nan outside the domain.

    Examples
    --------
    >>> from numeric import marcum_p_inverse
    >>> print(f"{marcum_p_inverse(0, 5e-41):.9e}")
    1.000000000e-20
    """
    return map_blocks(_invert_lower, a=a, p=p, nu=nu)


def _invert_lower(a: Floats, p: Floats, nu: Floats) -> Floats:
    b = np.full(a.shape, np.nan)
    small = (p > 0) & (p < 0.5) & (a >= 0) & (a < np.inf) & (nu > 0) & (nu < np.inf)
    fill_where(b, small, _solve_in_bracket, a, np.log1p(-p), np.log(p), nu)
    # From a half up the complement is exact. Below it, what is left is at an edge and needs no digits.
    fill_where(b, ~small & (p >= 0), _invert, a, np.where((p > 0) & (p < 0.5), 0.5, 1 - p), nu)
    return b


def _invert(a: Floats, q: Floats, nu: Floats) -> Floats:
    valid = (a >= 0) & (nu > 0) & (q >= 0) & (q <= 1)
    b = np.where(valid, np.where(q == 1, 0, np.inf), np.nan)
    regular = valid & (q > 0) & (q < 1) & (a < np.inf) & (nu < np.inf)
    # Newton's stopping rule needs b resolved to better than 1e-8.
    by_newton = regular & (nu == 1) & (q <= 0.5) & (a < 1e6)
    fill_where(b, by_newton, _solve_by_newton, a, q)
    fill_where(b, regular & ~by_newton, _solve_in_bracket, a, np.log(q), np.log1p(-q), nu)
    return b


def _solve_by_newton(a: Floats, q: Floats) -> Floats:
    """The upper tail of order 1. ln Q₁ is concave in b, so the iteration needs no safeguard."""
    log_q, deviate = np.log(q), -special.ndtri(q)
    # The start is exact at a = 0 and tends to the Gaussian limit at large a.
    surplus = -2 * log_q - deviate**2 - 1
    b = np.sqrt((a + deviate) ** 2 + 1 + surplus / (1 + a * (1 + deviate)))
    active = np.arange(b.size)
    for _ in range(_MAX_NEWTON_STEPS):
        centre, guess = a[active], b[active]
        log_tail = log_marcum_q(centre, guess)
        hazard = guess * special.i0e(centre * guess) * np.exp(-0.5 * (guess - centre) ** 2 - log_tail)
        step = (log_tail - log_q[active]) / hazard
        b[active] = guess + step
        # The error left is about the square of the step.
        active = active[np.abs(step) > 1e-8]
        if not active.size:
            break
    b[active] = np.nan
    return b


def _solve_in_bracket(a: Floats, log_q: Floats, log_p: Floats, nu: Floats) -> Floats:
    """Any order and tail. The unknown is ln(b / high): a root may be hundreds of decades below `high`."""
    from scipy.optimize.elementwise import find_root  # it takes longer to import than all the rest

    low, high = _bracket(a, log_q, log_p, nu)
    arguments = (high, a, nu, log_q - log_p)
    left = np.log(low) - np.log(high) - 4 * _EPSILON * (1 + np.abs(np.log(high)))
    tolerances = {"xatol": _EPSILON, "xrtol": _EPSILON}
    root = find_root(_log_odds_error, (left, 0.0), args=arguments, tolerances=tolerances)
    underflows = (low == _TINY) & (_log_odds_error(left, *arguments) < 0)
    return np.where(underflows, 0, np.where(root.success, high * np.exp(root.x), np.nan))


def _bracket(a: Floats, log_q: Floats, log_p: Floats, nu: Floats) -> tuple[Floats, Floats]:
    """Bounds on the root, from Chernoff's bound on each tail and from P ≤ (b²/2)^ν / Γ(ν + 1)."""
    root_mean_square = np.hypot(a, np.sqrt(2) * np.sqrt(nu))
    high = (root_mean_square + np.sqrt(-2 * log_q)) * (1 + 8 * _EPSILON)
    chernoff = root_mean_square * np.sqrt(np.maximum(1 - 2 * np.sqrt(-2 * log_p) / root_mean_square, 0))
    power_law = np.exp((log_p + special.gammaln(nu + 1)) / (2 * nu))
    return np.maximum(np.maximum(chernoff, np.minimum(power_law, 1)), _TINY), high


def _log_odds_error(log_ratio: Floats, high: Floats, a: Floats, nu: Floats, target: Floats) -> Floats:
    log_tail, upper = log_smaller_tail(a, high * np.exp(log_ratio), nu)
    # The root finder rejects infinite values.
    log_odds = np.maximum(log_tail, -1e100) - log_complement(log_tail)
    return np.where(upper, log_odds, -log_odds) - target
