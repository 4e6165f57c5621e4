"""Outage of maximum-ratio combining over L Rician branches. Run it, or: crosscheck run --claims rician_mrc.py"""

import numpy as np
import sympy as sp

from crosscheck import Claim, check
from symbolic import MarcumQ

# Branches, Rice factor, mean SNR of a branch, and the SNR below which the link is in outage.
L, kappa, snr, threshold = sp.symbols("L kappa snr threshold", positive=True)
a, b = sp.sqrt(2 * L * kappa), sp.sqrt(2 * (1 + kappa) * threshold / snr)


def in_outage(rng: np.random.Generator, size: int, L: int, kappa: float, snr: float, threshold: float) -> np.ndarray:
    scatter = (rng.standard_normal((size, L)) + 1j * rng.standard_normal((size, L))) / np.sqrt(2)
    branches = (np.sqrt(kappa) + scatter) / np.sqrt(1 + kappa)
    return snr * (np.abs(branches) ** 2).sum(axis=1) < threshold


POINTS = [
    {"L": 2, "kappa": 0.5, "snr": 1.0, "threshold": 1.2},
    {"L": 3, "kappa": 4.0, "snr": 2.0, "threshold": 5.0},
    {"L": 6, "kappa": 1.5, "snr": 0.5, "threshold": 2.5},
]
CLAIMS = [
    Claim("mrc-outage", 1 - MarcumQ(L, a, b), in_outage, POINTS, statement="The outage is a Marcum Q of order L."),
    Claim("mrc-order-one", 1 - MarcumQ(1, a, b), in_outage, POINTS, statement="Order 1 will do.", expected="refuted"),
]

if __name__ == "__main__":
    for claim in CLAIMS:
        print(check(claim))
