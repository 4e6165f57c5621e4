"""What the pilot at one antenna says of the two downlink channels. It comes from the signal model alone.

With hᵉ = κh + κ̄e, the pilot is y = √c·((1 + wκ)·h + wκ̄·e) + noise, where the noise includes other cells' pilots.
Every variance below is a sum of positive terms, so none cancels when c is large.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from numeric.scheme.link import Levels, levels_for, noise_variance
from numeric.scheme.system import System


@dataclass(frozen=True)
class Regression:
    """The linear regression of Bob's and Eve's channels on the received pilot."""

    pilot_variance: float
    bob_weight: float
    """The mean of Bob's channel is this times √c·y over the pilot's variance."""
    eve_weight: float
    bob_variance: float
    """The variance of the residual of Bob's channel."""
    eve_slope: float
    """Eve's residual is this times Bob's, plus an independent part with the variance `eve_rest`."""
    eve_rest: float


@lru_cache(maxsize=64)
def regression(system: System) -> Regression:
    """Return the regression coefficients and the residual variances."""
    c, w, rho, kappa = system.c, system.w, system.reciprocity, system.eve_correlation
    apart, stale = math.sqrt(1 - kappa**2), 1 - rho**2
    own, other, noise = 1 + w * kappa, w * apart, 1 + c * system.v**2
    masking = noise + other**2 * c
    uplink_variance = masking / (masking + c * own**2)
    uplink_slope = kappa - apart * own * other * c / masking
    bob_variance = rho**2 * uplink_variance + stale
    return Regression(
        pilot_variance=noise + c * own**2 + other**2 * c,
        bob_weight=rho * own,
        eve_weight=w + kappa,
        bob_variance=bob_variance,
        eve_slope=uplink_slope * (rho * uplink_variance / bob_variance),
        eve_rest=apart**2 * noise / masking + uplink_slope**2 * uplink_variance * stale / bob_variance,
    )


def true_levels(system: System) -> tuple[Levels, Levels]:
    """Return the interference and noise powers at Bob and at Eve, on the true channels."""
    left = regression(system)
    eve_variance = left.eve_slope**2 * left.bob_variance + left.eve_rest
    at_bob = levels_for(system, left.bob_variance, left.pilot_variance, noise_variance(system))
    return at_bob, levels_for(system, eve_variance, left.pilot_variance)


def beam_antennas(system: System) -> int:
    """ζ² is the pilot's variance times a Gamma variable of this shape. Zero forcing spends the rest on nulls."""
    return {"mf": system.M, "zf": system.M - system.K + 1}[system.precoder]
