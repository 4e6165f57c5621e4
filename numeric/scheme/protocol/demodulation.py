"""From what Bob received to the log-likelihood ratios of Alice's bits, without knowing the gain."""

import numpy as np

from numeric.arrays import Complexes, Floats
from numeric.scheme.link import power

_BPSK_ITERATIONS, _QPSK_ITERATIONS = 5, 40


def blind_estimate(
    received: Complexes, alphabet: str = "bpsk", pilot_gain: complex | None = None
) -> tuple[complex, float]:
    """Gain and noise variance, by expectation–maximisation.

    The symbols leave the gain's sign open, or its quadrant. Pilots settle that; without them Bob takes the gain
    nearest to the positive axis, where Alice's beam puts its mean.
    """
    total = float(power(received).mean())
    if pilot_gain is not None:
        gain = pilot_gain * min(1.0, np.sqrt(0.99 * total) / abs(pilot_gain))
    else:
        gain = np.sqrt(np.mean(received**2)) if alphabet == "bpsk" else np.sqrt(0.7 * total + 0j)
    for _ in range(_BPSK_ITERATIONS if alphabet == "bpsk" else _QPSK_ITERATIONS):
        variance = max(total - abs(gain) ** 2, 1e-12 * total)
        soft = np.tanh(log_likelihood_ratios(received, gain, variance, alphabet) / 2)
        gain = ((soft if alphabet == "bpsk" else soft.view(complex).conj() / np.sqrt(2)) * received).mean()
    return complex(gain), max(total - abs(gain) ** 2, 1e-12 * total)


def log_likelihood_ratios(received: Complexes, gain: complex, variance: float, alphabet: str) -> Floats:
    """Return ln P(bit = 0)/P(bit = 1) for each bit, given the gain and the noise variance."""
    aligned = gain.conjugate() * received
    return 4 * aligned.real / variance if alphabet == "bpsk" else np.sqrt(8) * aligned.view(float) / variance
