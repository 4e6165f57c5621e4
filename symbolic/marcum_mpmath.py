"""Marcum Q, its complement and their logarithms, in both tails to the precision of the mpmath context `mp`."""

import mpmath
from mpmath import MPContext, mpf

from symbolic.marcum_tails import contour_converges, tail_by_contour, tail_by_series

_GUARD_BITS = 30


def marcum_q(a: mpf | float, b: mpf | float, nu: mpf | float = 1, mp: MPContext = mpmath.mp) -> mpf:
    """Q_ν(a, b) = Σ_k e^(−a²/2) (a²/2)^k / k! · Γ(ν + k, b²/2) / Γ(ν + k).

    The noncentral χ² tail (Abramowitz and Stegun, Handbook of Mathematical Functions, 26.4.25).
    Arguments count as exact. Raises ValueError unless ν > 0 and a, b ≥ 0.

    >>> from mpmath import mp
    >>> with mp.workdps(30):
    ...     print(marcum_q(0, 2), mp.exp(-2))
    0.135335283236612691893999494972 0.135335283236612691893999494972
    """
    tail, upper = _smaller_tail(a, b, nu, mp)
    return +tail if upper else 1 - tail


def marcum_p(a: mpf | float, b: mpf | float, nu: mpf | float = 1, mp: MPContext = mpmath.mp) -> mpf:
    """P_ν(a, b) = 1 − Q_ν(a, b), without cancellation. See `marcum_q`.

    >>> mpmath.nstr(marcum_p(100, 70), 12)
    '4.10434922357e-198'
    """
    tail, upper = _smaller_tail(a, b, nu, mp)
    return 1 - tail if upper else +tail


def log_marcum_q(a: mpf | float, b: mpf | float, nu: mpf | float = 1, mp: MPContext = mpmath.mp) -> mpf:
    """ln Q_ν(a, b), with full relative precision also where Q is near 1. See `marcum_q`.

    >>> mpmath.nstr(log_marcum_q(10_000, 11_000), 12)
    '-500007.77904'
    """
    tail, upper = _smaller_tail(a, b, nu, mp)
    return mp.log(tail) if upper else mp.log1p(-tail)


def log_marcum_p(a: mpf | float, b: mpf | float, nu: mpf | float = 1, mp: MPContext = mpmath.mp) -> mpf:
    """ln(1 − Q_ν(a, b)), with full relative precision also where Q is near 0. See `marcum_q`.

    >>> mpmath.nstr(log_marcum_p(10_000, 11_000), 12)
    '-2.40245005846e-217151'
    """
    tail, upper = _smaller_tail(a, b, nu, mp)
    return mp.log1p(-tail) if upper else mp.log(tail)


def brief(value: mpf) -> str:
    """Return a number in short form for a message. Writing out one like exp(−1e400) would take mpmath minutes."""
    if value and abs(mpmath.mag(value)) > 1e6 and mpmath.isfinite(value):
        return "a tiny number" if mpmath.mag(value) < 0 else "a huge number"
    return str(mpmath.nstr(value, 6))


def _smaller_tail(a: mpf | float, b: mpf | float, nu: mpf | float, mp: MPContext) -> tuple[mpf, bool]:
    """The tail that is not near 1, with guard digits, and whether it is Q."""
    a, b, nu = mp.convert(a), mp.convert(b), mp.convert(nu)
    if not (all(isinstance(value, mp.mpf) for value in (+a, +b, +nu)) and a >= 0 and b >= 0 and nu > 0):
        given = f"nu={brief(nu)}, a={brief(a)}, b={brief(b)}"
        raise ValueError(f"Marcum Q needs real nu > 0, a >= 0 and b >= 0, not {given}")
    mass_at_infinity = mp.isinf(a) or mp.isinf(nu)
    if mp.isinf(b):
        if mass_at_infinity:
            raise ValueError("Marcum Q has no limit when b is infinite together with a or nu")
        return mp.zero, True
    if b == 0 or mass_at_infinity:
        return mp.zero, False
    # The exponent's terms cancel, so each bit before their binary point costs one after it.
    exponent_bits = mp.mag(1 + a * a + b * b + nu * (1 + abs(mp.log(b)) + abs(mp.log(nu))))
    with mp.extraprec(_GUARD_BITS + exponent_bits):
        x, y = a * a / 2, b * b / 2
        method = tail_by_contour if contour_converges(x, y, nu, mp) else tail_by_series
        return method(x, y, nu, mp)
