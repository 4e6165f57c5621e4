"""Means that reduce to one dimension: outage and its bound with w known, Eve's information, detection."""

import math

import numpy as np
import sympy as sp
from scipy.special import logsumexp

from numeric.scheme.formulas import Values
from numeric.scheme.formulas.information import information
from numeric.scheme.means.rules import gamma_grid, power_rule
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.variants import BITS

_LOG_TIGHT = sp.log(CATALOGUE["marcum_bound_tight"].expression)
_LOG_EXPONENTIAL = sp.log(CATALOGUE["marcum_bound"].expression)
_LOG_DETECTION = sp.log(CATALOGUE["conditional_detection"].expression)

# The trapezoid rule in ln tan(φ/2), for an angle φ that is uniform on (0, π).
_STEP = 0.15
_LOG_TANGENTS = np.arange(-60, 36, _STEP)
_LOG_WEIGHTS = np.log(_STEP / (np.pi * np.cosh(_LOG_TANGENTS)))


def log_outage(cell: Values) -> float:
    """Q₁(a, (1 + δ)a) is an average of exponentials in a², and their means have a closed form.

    All terms are positive, so nothing cancels however small the outage. docs/methods.md has the steps.
    """
    delta = cell["delta"]
    squares = (np.exp(_LOG_TANGENTS) * [[1], [delta / (2 + delta)]]) ** 2
    rates = delta**2 + 4 * (1 + delta) * squares / (1 + squares)
    logs = cell.given(x=rates).evaluate(sp.log(cell.expression("estimate_transform"))) + _LOG_WEIGHTS
    peak = logs.max()
    return min(0.0, float(peak + np.log(np.exp(logs - peak).sum() / 2)))


def log_outage_bound_tight(cell: Values) -> float:
    """The first bound's mean, times the mean ratio of the two bounds under the law that the first tilts."""
    delta, scatter, strength = cell["delta"], cell["estimate_scatter"], cell["estimate_strength"]
    narrowing, widening = 1 + delta**2 * scatter, 1 + delta**2 * (scatter + strength)
    powers, weights = power_rule(int(cell.beam_antennas), scatter / narrowing, strength / (narrowing * widening))
    arguments = cell.given(a=np.sqrt(2 * powers), b=(1 + delta) * np.sqrt(2 * powers))
    ratios = np.exp(arguments.evaluate(_LOG_TIGHT) - arguments.evaluate(_LOG_EXPONENTIAL))
    return float(cell.evaluate(sp.log(cell.expression("outage_bound")))) + math.log(np.sum(weights * ratios))


def log_eve_information(cell: Values) -> float:
    """Return the logarithm of Eve's mean information per symbol."""
    alphabet = cell.variant.alphabet
    if cell["interference_eve"] == 0:
        return math.log(BITS[alphabet])
    strength = cell.given(zeta=np.sqrt(cell["D"]))["eve_mean"] ** 2
    powers, weights = power_rule(int(cell.beam_antennas), cell["eve_variance"], strength)
    return math.log(min(BITS[alphabet], np.sum(weights * information(powers / cell["interference_eve"], alphabet))))


def log_detection(cell: Values) -> float:
    """Return the logarithm of the probability that the attack is detected."""
    energies, weights = gamma_grid(cell.beam_antennas, step=0.05, depth=100)
    logs = cell.given(zeta=np.sqrt(cell["D"] * energies)).evaluate(_LOG_DETECTION)
    return min(0.0, float(logsumexp(logs, b=weights)))
