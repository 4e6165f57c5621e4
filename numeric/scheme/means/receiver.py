"""Means of what Bob does with ζ and t: the error of his estimate, his key rates, the calibrated outage."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import i0e

from numeric.arrays import Floats
from numeric.marcum import marcum_q
from numeric.scheme import calibration
from numeric.scheme.formulas import Values
from numeric.scheme.formulas.information import information
from numeric.scheme.leakage import calibrated_limits, eve_information, papers_limits
from numeric.scheme.means.bulk import EVE_GAIN, log_bulk_mean

_RICE_NODES, _RICE_WEIGHTS = np.polynomial.legendre.leggauss(24)
_RICE_REACH = 6.0
_SERIES_FROM = 25
_BESSEL_SERIES = np.cumprod([(2 * np.pi) ** -0.5, *((2 * order - 1) ** 2 / (8 * order) for order in range(1, 13))])
# For the cautious error estimate: the true error is far smaller.
_RATE_TOLERANCE: dict[str, Any] = {"relative": 2e-4, "absolute": 2e-6}


def log_mse_plugin(cell: Values) -> float:
    """Return the logarithm of the mean square error of Bob's estimate of Eve's gain, with w estimated."""

    def square_error(block: Values) -> Any:
        return block["eve_estimate_variance"] + np.abs(block["eve_estimate"] - block["eve_estimate_plugin"]) ** 2

    return log_bulk_mean(cell, square_error, _plugin_breaks, relative=1e-7, reach=8.0)


def log_key_rate(cell: Values) -> float:
    """Return the logarithm of the mean key rate under the paper's rule."""
    return _log_rate_from_statistic(cell, papers_limits, _plugin_breaks)


def log_key_rate_calibrated(cell: Values) -> float:
    """Return the logarithm of the mean key rate under the calibrated rule."""
    return _log_rate_from_statistic(cell, calibrated_limits, calibration.accepted_range)


def log_key_rate_genie(cell: Values) -> float:
    """Return the logarithm of the mean key rate if Bob were told Eve's gain."""
    # Given ζ the two gains are jointly normal, with the covariance −κ·σ_g².
    covariance = -cell["eve_slope"] * cell["gain_variance"]
    variance = cell["gain_variance"] * cell["eve_variance_given_gain"] / cell["eve_variance"]

    def rate(block: Values) -> Any:
        mean = block["gain_mean"] + covariance / cell["eve_variance"] * (block["g_eve"] - block["eve_mean"])
        return _conditional_rate(cell, np.abs(mean), variance, np.abs(block["g_eve"]), cell["interference_eve"])

    return log_bulk_mean(cell, rate, lambda _: [-np.inf, np.inf], observed=EVE_GAIN, **_RATE_TOLERANCE)


def conditional_outage_calibrated(block: Values) -> Any:
    """Return the probability that Eve's gain exceeds the calibrated limit, given ζ and t."""
    return marcum_q(block["outage_a"], calibration.limit(block) * np.sqrt(2 / block["eve_estimate_variance"]))


def log_outage_calibrated(cell: Values) -> float:
    """Return the logarithm of the mean outage probability under the calibrated rule."""
    reach = calibration.region_radius(cell["epsilon"]) + 5
    # The floor keeps an outage that is far below any use from taking all the time.
    tolerance: dict[str, Any] = {"relative": 1e-3, "absolute": 1e-9 * cell["epsilon"]}
    return log_bulk_mean(cell, conditional_outage_calibrated, calibration.accepted_range, reach=reach, **tolerance)


def _plugin_breaks(blocks: Values) -> list[Any]:
    """ŵ is infinite below the second of these, and 0 above the third."""
    return [-np.inf, 0.0, blocks.given(w=0.0)["gain_mean"], np.inf]


def _log_rate_from_statistic(
    cell: Values, limits: Callable[[Values], tuple[Any, Any]], breaks: Callable[[Values], list[Any]]
) -> float:
    def rate(block: Values) -> Any:
        return _conditional_rate(cell, np.abs(block["gain_estimate"]), block["gain_estimate_variance"], *limits(block))

    return log_bulk_mean(cell, rate, breaks, **_RATE_TOLERANCE)


def _conditional_rate(cell: Values, mean: Floats, variance: float, eve_gain: Floats, interference: Floats) -> Any:
    """The mean of max(0, Bob's information − Eve's) over a Rician |g|, from where the two are level."""
    if cell["interference_eve"] == 0:
        return np.zeros(np.shape(mean))
    spread, alphabet = np.sqrt(variance / 2), cell.variant.alphabet
    centre = (mean / spread)[..., None]
    level = eve_gain * np.sqrt(cell["interference_bob"] / interference) / spread
    high = centre + _RICE_REACH
    low = np.clip(level[..., None], centre - _RICE_REACH, high)
    gain = low + (high - low) * (1 + _RICE_NODES) / 2
    density = gain * _scaled_bessel(gain * centre) * np.exp(-((gain - centre) ** 2) / 2)
    advantage = information(gain**2 * (spread**2 / cell["interference_bob"]), alphabet)
    advantage -= eve_information(eve_gain, interference, alphabet)[..., None]
    rate = np.einsum("...n,n->...", density * np.maximum(advantage, 0), _RICE_WEIGHTS) * (high - low)[..., 0] / 2
    return rate * (1 - cell["N_p"] / cell["N_d"])


def _scaled_bessel(x: Floats) -> Any:
    """i0e. Most arguments lie where a few terms in 1/x are within 1e-13, and much faster."""
    small, inverse = x < _SERIES_FROM, 1 / np.maximum(x, _SERIES_FROM)
    total = np.full_like(x, _BESSEL_SERIES[-1])
    for coefficient in _BESSEL_SERIES[-2::-1]:
        total *= inverse
        total += coefficient
    total *= np.sqrt(inverse, out=inverse)
    total[small] = i0e(x[small])
    return total
