"""The uplink SINR of maximum-ratio combining with correlated fading, MMSE estimates and pilot contamination.

Björnson, Hoydis and Sanguinetti, "Massive MIMO networks", 2017, Corollary 4.5. All users send with the same power.
"""

import numpy as np
import sympy as sp

from crosscheck import Claim, Means

M = sp.Symbol("M", positive=True, integer=True)
snr, tau = sp.symbols("snr tau", positive=True)
# The correlation matrices of the wanted user, of one who shares its pilot, and of one who has another pilot.
R, R_c, R_o = (sp.MatrixSymbol(name, M, M) for name in ("R", "R_c", "R_o"))

Psi = (snr * tau * (R + R_c) + sp.Identity(M)).inv()
gain = sp.Trace(R * Psi * R)
signal = snr**2 * tau * gain
noncoherent = snr * sp.Trace((R + R_c + R_o) * R * Psi * R) / gain
coherent = snr**2 * tau * sp.Abs(sp.Trace(R_c * Psi * R)) ** 2 / gain


def sinr_from_means(rng, size, M, snr, tau, R, R_c, R_o):
    def bound(gain, powers, noise):
        signal = snr * abs(gain) ** 2
        return signal / (snr * powers.sum() - signal + noise)

    def white():
        return rng.standard_normal((size, 2 * M)).view(complex) / np.sqrt(2)

    channels = [white() @ np.linalg.cholesky(each).T for each in (R, R_c, R_o)]
    pilot = np.sqrt(snr * tau) * (channels[0] + channels[1]) + white()
    estimate = pilot @ np.linalg.solve(snr * tau * (R + R_c) + np.eye(M), np.sqrt(snr * tau) * R).conj()
    gains = np.stack([np.vecdot(estimate, channel) for channel in channels], axis=1)
    return Means(bound, gains[:, 0], np.abs(gains) ** 2, np.vecdot(estimate, estimate).real)


def correlation(antennas, path_gain, degrees):
    """The exponential model of a uniform linear array, for a user at this angle."""
    lags = np.subtract.outer(range(antennas), range(antennas))
    return path_gain * 0.5 ** np.abs(lags) * np.exp(1j * np.pi * lags * np.sin(np.radians(degrees)))


def point(antennas):
    users = {"R": (1.0, 30), "R_c": (0.3, 10), "R_o": (1.0, -20)}
    return {"M": antennas, "snr_db": 0, "tau": 2} | {name: correlation(antennas, *user) for name, user in users.items()}


POINTS = [point(antennas) for antennas in (4, 8, 16, 32, 64, 128, 200)]
SHARED = {
    "along": "M",
    "rarest": 1e-3,
    "quantity": "SINR",
    "topic": "Capacity and rates",
    "place": "Björnson, Hoydis and Sanguinetti, 2017",
}
CLAIMS = [
    Claim(
        "correlated-uplink",
        signal / (noncoherent + coherent + 1),
        sinr_from_means,
        POINTS,
        statement="The SINR of the use-and-then-forget bound, when another user shares the pilot.",
        **SHARED,
    ),
    Claim(
        "correlated-uplink-no-coherent",
        signal / (noncoherent + 1),
        sinr_from_means,
        POINTS,
        statement="The same SINR without the coherent interference, so that it grows without limit.",
        expected="refuted",
        **SHARED,
    ),
]
