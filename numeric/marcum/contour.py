"""Any order at large R = √(ν² + a²b²): the inverse Laplace transform, by the midpoint rule.

With x = a²/2 and y = b²/2, integrate exp(x/s + ys − x − y) s^(−ν) / (2πi (1 − s)) round the circle through
the saddle point s = e^(−tilt). That gives Q when the pole s = 1 lies outside, and −P when it lies inside.
Along the circle the integrand is close to a Gaussian of width 1/√R, so a fixed number of nodes suffices.
"""

import math

import numpy as np

from numeric.arrays import Floats

# The step is in widths of that Gaussian. Both are set by the smallest R that `tails` sends here.
_STEP = 0.55
_NODE_COUNT = 17
_SINH_COEFFICIENTS = [1 / math.factorial(n) for n in range(21, 1, -2)]


def excess(a: Floats, b: Floats, nu: Floats) -> Floats:
    """How far y lies above the mean x + ν."""
    return (b - a) * (0.5 * b + 0.5 * a) - nu


def log_tail(a: Floats, b: Floats, nu: Floats) -> Floats:
    """ln Q_ν where `excess` ≥ 0, and ln P_ν elsewhere."""
    curvature, above_mean = np.hypot(nu, a * b), excess(a, b, nu)
    upper = above_mean >= 0
    tilt, log_height = _saddle_point(a, b, nu, curvature)
    distance, step = np.abs(tilt), _STEP / np.sqrt(curvature)
    radius, clearance = np.exp(-distance), -np.expm1(-distance)

    total = np.zeros_like(a)
    for k in range(_NODE_COUNT):
        angle = (k + 0.5) * step
        versine = 2 * np.sin(0.5 * angle) ** 2
        lag = angle**3 * _sinh_remainder(-angle * angle)
        phase = np.where(upper, angle - nu * lag, nu * lag)
        # The real part of e^(i phase) / (1 − radius e^(i angle)).
        real, imaginary = clearance + radius * versine, radius * (angle - lag)
        kernel = (real * np.cos(phase) - imaginary * np.sin(phase)) / (real * real + imaginary * imaginary)
        total += np.exp(-curvature * versine) * kernel
    total *= step / np.pi
    log_scale = log_height - np.maximum(tilt, 0)

    # A pole near the circle disturbs the rule by exactly 1 / (1 + e^(alias · distance)).
    alias = 2 * np.pi / step
    pole = np.exp(-np.logaddexp(0, alias * distance) - log_scale)
    total += np.where(np.abs(above_mean) < alias, pole, 0)
    return np.where(log_scale == -np.inf, -np.inf, log_scale + np.log(total))


def _saddle_point(a: Floats, b: Floats, nu: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """The tilt, and the logarithm of the integrand's numerator there (the Chernoff exponent)."""
    x, y, mean_root = 0.5 * a * a, 0.5 * b * b, 0.5 * curvature + 0.5 * nu
    far_tilt = 2 * np.log(b) - np.log(2) - np.log(mean_root)
    far_height = curvature - x - y + nu * far_tilt
    # Near the bulk those forms cancel; these equal them and do not.
    tilt = -np.log1p(-excess(a, b, nu) / (y + x * (y / mean_root)))
    height = -2 * curvature * np.sinh(0.5 * tilt) ** 2 - nu * tilt**3 * _sinh_remainder(tilt * tilt)
    near = np.abs(far_tilt) < 1
    return np.where(near, tilt, far_tilt), np.where(near, height, far_height)


def _sinh_remainder(square: Floats) -> Floats:
    """(sinh t − t) / t³ from t², for |t²| < 2; at t² = −θ² it is (θ − sin θ) / θ³."""
    return np.asarray(np.polyval(_SINH_COEFFICIENTS, square), dtype=np.float64)
