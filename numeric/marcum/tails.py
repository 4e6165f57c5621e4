"""Which tail to compute, and by which method. The other tail follows from it without cancellation."""

import numpy as np

from numeric.arrays import Floats, Mask
from numeric.marcum import contour, hermite, series
from numeric.marcum.blocks import fill_where

# The values of ab, and of √(ν² + a²b²), from which each quadrature reaches double precision.
_HERMITE_FROM = 20
_CONTOUR_FROM = 50


def log_smaller_tail(a: Floats, b: Floats, nu: Floats) -> tuple[Floats, Mask]:
    """The logarithm of the tail that is not near 1, and where that tail is Q. A bad element gives nan."""
    regular = (a >= 0) & (b > 0) & (nu > 0) & (np.maximum(np.maximum(a, b), nu) < np.inf)
    # Beyond ab = 1e200 a change of order moves the distribution by far less than the rounding of b.
    order_one = regular & ((nu == 1) | ((a * b > 1e200) & (nu < 1e50)))
    if order_one.all():
        return _order_one(a, b)

    infinite_mean = (a == np.inf) | (nu == np.inf)
    upper = b == np.inf
    valid = (a >= 0) & (b >= 0) & (nu > 0) & ~(upper & infinite_mean)
    log_tail = np.where(valid, -np.inf, np.nan)
    if (chosen := np.flatnonzero(order_one)).size:
        log_tail[chosen], upper[chosen] = _order_one(a[chosen], b[chosen])
    if (chosen := np.flatnonzero(regular & ~order_one)).size:
        log_tail[chosen], upper[chosen] = _any_order(a[chosen], b[chosen], nu[chosen])
    return log_tail, upper


def log_complement(log_tail: Floats) -> Floats:
    """ln(1 − tail), for a tail that is not near 1."""
    return np.log1p(-np.exp(log_tail))


def _order_one(a: Floats, b: Floats) -> tuple[Floats, Mask]:
    large = a * b >= _HERMITE_FROM
    # Below b = 1 it is P that is small, however small a is.
    upper = b >= np.maximum(a, 1)
    log_tail = np.empty(a.shape)
    fill_where(log_tail, large, hermite.log_tail, a, b)
    fill_where(log_tail, ~large & upper, series.log_q_order_one, a, b)
    fill_where(log_tail, ~large & ~upper, series.log_p_order_one, a, b)
    return log_tail, upper


def _any_order(a: Floats, b: Floats, nu: Floats) -> tuple[Floats, Mask]:
    large = np.hypot(nu, a * b) >= _CONTOUR_FROM
    upper = contour.excess(a, b, nu) >= 0
    log_tail = np.zeros(a.shape)
    fill_where(log_tail, large, contour.log_tail, a, b, nu)
    fill_where(log_tail, ~large & ~upper, series.log_p, a, b, nu)
    # At a tiny order nearly all the mass lies below the mean, and Q is still the small side.
    upper |= ~large & (log_tail > np.log(0.9))
    fill_where(log_tail, ~large & upper, series.log_q, a, b, nu)
    return log_tail, upper
