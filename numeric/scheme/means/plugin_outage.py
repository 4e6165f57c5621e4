"""The mean outage with w estimated.

Both estimates scale with (ζ, t), so the outage depends on their common size only through the arguments of
one Marcum Q. The size is a Gamma variable, which a few nodes cover; the direction t/ζ is a Student variable
in the plane, and is integrated adaptively.
"""

from typing import Any

import numpy as np

from numeric.arrays import Floats
from numeric.marcum import log_marcum_p, log_marcum_q
from numeric.scheme.formulas import Values
from numeric.scheme.means.cubature import log_integral
from numeric.scheme.means.rules import gamma_rule

_TOLERANCE = 2e-6


def log_outage_plugin(cell: Values) -> float:
    """Return the logarithm of the mean outage probability when Bob estimates w."""
    M = cell.beam_antennas
    typical = cell.given(zeta=np.sqrt(cell["D"] * M))
    centre, spread = typical["gain_mean"], typical["statistic_spread"]

    def log_integrand(along: Floats, across: Floats) -> Any:
        """Re t and Im t lie sinh(along) and sinh(across) deviations from the centre."""
        offset = np.sinh(along) + 1j * np.sinh(across)
        block = typical.given(t=centre + spread * offset)
        distance = np.abs(offset) ** 2 / (2 * M)
        log_density = np.log(np.cosh(along) * np.cosh(across) / np.pi) - (M + 1) * np.log1p(distance)
        size = 1 / np.sqrt(M * (1 + distance))
        a, b = block["outage_a"] * size, block["outage_b_plugin"] * size
        return log_density + log_mean_marcum_q(a, b, M + 1, cell.rough)

    # Outside these two values of Re t the estimate is 0, and the outage is certain.
    no_attack_seen = typical.given(w=0.0)["gain_mean"]
    kinks = np.arcsinh((np.array([0, no_attack_seen]) - centre) / spread)
    # The Student tail falls as a power, slowly when M is small.
    beyond = 1.5 + 9 / M
    low, high = min(kinks[0], -2) - beyond, max(kinks[1], 2) + beyond
    along = sorted({low, *kinks, *(edge for edge in (-2.0, 0.0, 2.0) if np.abs(kinks - edge).min() > 0.3), high})
    return min(0.0, log_integral(log_integrand, along, [0, 2.2, max(-low, high)], _TOLERANCE, rough=cell.rough))


def log_mean_marcum_q(a: Floats, b: Floats, shape: float, rough: bool = False) -> Any:
    """The logarithm of the mean of Q₁(a√G, b√G) for G ~ Gamma(shape).

    The smaller tail is exp(−(b − a)²G/2) times a slowly varying rest. That factor joins the Gamma law, which
    moves the nodes to where the tail has its mass.
    """
    a, b = np.broadcast_arrays(a, b)
    nodes, weights = gamma_rule(shape, rough)
    rate = (b - a) ** 2 / 2
    log_factor = -shape * np.log1p(rate)
    upper = b >= a
    # Where the lower tail is negligible, or b is 0, Q is 1.
    lower = ~upper & (b > 0) & (log_factor > -25)
    logs = np.zeros(a.shape)
    for side, log_tail in ((upper, log_marcum_q), (lower, log_marcum_p)):
        tilted = nodes / (1 + rate[side, None])
        roots = np.sqrt(tilted)
        rests = np.exp(log_tail(a[side, None] * roots, b[side, None] * roots) + rate[side, None] * tilted)
        logs[side] = log_factor[side] + np.log(np.einsum("pn,n->p", rests, weights))
    logs[lower] = np.log1p(-np.exp(logs[lower]))
    return logs
