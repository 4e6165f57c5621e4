"""Order 1 at large ab: a Gaussian tail plus a correction by Gauss–Hermite quadrature.

Q₁ is an integral over an angle θ of exp(ab cos θ) times a Poisson kernel. Put u = 2√(ab) sin(θ/2) and
take out the kernel's pole, which integrates to the Gaussian tail. With d = b − a and c = √(4ab − u²),

    Q₁(a, b) = ½ erfc(d/√2) + exp(−d²/2) / 2π · ∫ exp(−u²/2) (1 + d / (a + b + c)) / c du.

What is left is smooth on the scale of the Gaussian weight for every d, so one rule serves the bulk and
both tails.
"""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss  # SciPy's rule would import its linear algebra
from scipy import special

from numeric.arrays import Floats

# The integrand is even: keep the positive nodes, and count each twice.
_NODES, _WEIGHTS = (column[8:] for column in hermegauss(16))


def log_tail(a: Floats, b: Floats) -> Floats:
    """ln Q₁ where b ≥ a, and ln P₁ elsewhere."""
    gap, span, four_ab = b - a, a + b, 4 * (a * b)
    correction = np.zeros_like(gap)
    for node, weight in zip(_NODES, _WEIGHTS / np.pi, strict=True):
        chord = np.sqrt(four_ab - node * node)
        term = gap / (span + chord)
        term += 1
        term /= chord
        term *= weight
        correction += term
    scaled = 0.5 * special.erfcx(np.abs(gap) * np.sqrt(0.5)) + np.copysign(correction, gap)
    # The two terms cancel entirely only beyond a/b = 1e30, where d²/2 leaves this factor no digit to affect.
    return np.log(np.maximum(scaled, np.finfo(float).tiny)) - 0.5 * gap * gap
