"""Twenty textbook results at the default settings, each as it is and 5% off. None may get a wrong verdict.

They were written down before any of them was run, and the samplers are as a student would write them. The formulas are
those of Proakis and Salehi, "Digital Communications"; Simon and Alouini, "Digital Communication over Fading Channels";
Goldsmith, "Wireless Communications"; Tse and Viswanath, "Fundamentals of Wireless Communication"; and Kleinrock,
"Queueing Systems".
"""

import sys
import time
from dataclasses import replace

import numpy as np
import sympy as sp
from scipy.special import erfc

from crosscheck import Claim, Means, check
from symbolic import MarcumQ

a, g, K, L, m, n, p, x = sp.symbols("a snr K L m n p x", positive=True)
k = sp.Symbol("k", integer=True)


def q(value):
    return sp.erfc(value / sp.sqrt(2)) / 2


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def qam16(rng, size, snr):
    levels = 2 * rng.integers(4, size=(size, 2)) - 3
    received = levels + rng.normal(scale=np.sqrt(5 / snr), size=(size, 2))
    return (np.clip(2 * np.floor(received / 2) + 1, -3, 3) != levels).any(axis=1)


def dpsk(rng, size, snr):
    first, second = np.sqrt(snr) + gaussian(rng, 2, size)
    return (first * second.conj()).real < 0


def noncoherent_fsk(rng, size, snr, n):
    outputs = gaussian(rng, size, n)
    outputs[:, 0] += np.sqrt(snr)
    return np.abs(outputs).argmax(axis=1) != 0


def fsk_in_rayleigh(rng, size, snr):
    return np.abs(np.sqrt(snr) * gaussian(rng, size) + gaussian(rng, size)) < np.abs(gaussian(rng, size))


def alamouti(rng, size, snr):
    h, s = gaussian(rng, 2, size), rng.choice([-1, 1], (2, size)) * np.sqrt(snr / 2)
    first = h[0] * s[0] + h[1] * s[1] + gaussian(rng, size)
    second = -h[0] * s[1] + h[1] * s[0] + gaussian(rng, size)
    return (h[0].conj() * first + h[1] * second.conj()).real * s[0] < 0


def dpsk_in_rice(rng, size, snr, K):
    return np.exp(-snr * np.abs(np.sqrt(K) + gaussian(rng, size)) ** 2 / (1 + K)) / 2


def selection(rng, size, snr, L):
    return erfc(np.sqrt(snr * (np.abs(gaussian(rng, size, L)) ** 2).max(axis=1))) / 2


def zero_forcing(rng, size, snr):
    h = gaussian(rng, size, 3, 2)
    return snr / np.linalg.inv(h.conj().swapaxes(1, 2) @ h)[:, 0, 0].real < 1


def relay(rng, size, snr):
    direct, first, second = rng.exponential(snr, (3, size))
    return np.maximum(direct, np.minimum(first, second)) < 1


def false_alarm(rng, size, n, x):
    return (np.abs(gaussian(rng, size, n)) ** 2).sum(axis=1) > x


def missed_detection(rng, size, a, x):
    return np.abs(a + np.sqrt(2) * gaussian(rng, size)) < x


def peak_power(rng, size, n, x):
    return (np.abs(np.fft.ifft(gaussian(rng, size, n), norm="ortho")) ** 2).max(axis=1) > x


def amount_of_fading(rng, size, a):
    power = 10 ** (rng.normal(0, a, size) / 10)
    return Means(lambda first, second: second / first**2 - 1, power, power**2)


def sum_of_sinusoids(rng, size, x):
    return np.cos(x * np.cos(rng.uniform(0, 2 * np.pi, (size, 8)))).mean(axis=1)


def repetition(rng, size, n, p):
    return (rng.random((size, n)) < p).sum(axis=1) > n // 2


mu = sp.sqrt(g / (2 + g))
binomial_tail = sp.Sum(sp.binomial(n, k) * p**k * (1 - p) ** (n - k), (k, (n + 1) / 2, n))
CLAIMS = [
    Claim("16-qam", 1 - (1 - 3 * q(sp.sqrt(g / 5)) / 2) ** 2, qam16, [{"snr_db": 22}]),
    Claim("dpsk", sp.exp(-g) / 2, dpsk, [{"snr_db": 12}]),
    Claim(
        "noncoherent-8-fsk",
        sp.Sum((-1) ** (k + 1) * sp.binomial(n - 1, k) * sp.exp(-k * g / (k + 1)) / (k + 1), (k, 1, n - 1)),
        noncoherent_fsk,
        [{"snr_db": 15, "n": 8}],
    ),
    Claim("fsk-in-rayleigh", 1 / (2 + g), fsk_in_rayleigh, [{"snr_db": 50}]),
    Claim("alamouti", ((1 - mu) / 2) ** 2 * (2 + mu), alamouti, [{"snr_db": 30}]),
    Claim(
        "dpsk-in-nakagami",
        (m / (m + g)) ** m / 2,
        lambda rng, size, snr, m: np.exp(-rng.gamma(m, snr / m, size)) / 2,
        [{"snr_db": 35, "m": 2.5}],
    ),
    Claim(
        "dpsk-in-rice",
        (1 + K) / (1 + K + g) * sp.exp(-K * g / (1 + K + g)) / 2,
        dpsk_in_rice,
        [{"snr_db": 30, "K": 6}],
    ),
    Claim(
        "bpsk-with-selection",
        sp.Sum((-1) ** k * sp.binomial(L, k) / sp.sqrt(1 + k / g), (k, 0, L)) / 2,
        selection,
        [{"snr_db": 25, "L": 3}],
    ),
    Claim("zero-forcing-outage", sp.lowergamma(2, 1 / g), zero_forcing, [{"snr_db": 20}]),
    Claim("relay-outage", (1 - sp.exp(-1 / g)) * (1 - sp.exp(-2 / g)), relay, [{"snr_db": 40}]),
    Claim(
        "lognormal-outage",
        q(x / a),
        lambda rng, size, x, a: x + rng.normal(0, a, size) < 0,
        [{"x": 40, "a": 8}],
    ),
    Claim("energy-detector", sp.uppergamma(n, x) / sp.gamma(n), false_alarm, [{"n": 10, "x": 35}]),
    Claim("missed-detection", 1 - MarcumQ(1, a, x), missed_detection, [{"a": 9, "x": 4}]),
    Claim("ofdm-peak-power", 1 - (1 - sp.exp(-x)) ** n, peak_power, [{"n": 16, "x": 12}]),
    Claim("amount-of-fading", sp.exp((a * sp.log(10) / 10) ** 2) - 1, amount_of_fading, [{"a": 8}]),
    Claim(
        "channel-inversion",
        m / (m - 1),
        lambda rng, size, m: 1 / rng.gamma(m, 1 / m, size),
        [{"m": 1.5}],
    ),
    Claim("clarke", sp.besselj(0, x), sum_of_sinusoids, [{"x": each} for each in (1.0, 2.4, 4.0, 5.5)]),
    Claim("repetition-code", binomial_tail, repetition, [{"n": 5, "p": 1e-3}]),
    Claim(
        "poisson-arrivals",
        sp.uppergamma(x + 1, a) / sp.gamma(x + 1),
        lambda rng, size, a: rng.poisson(a, size),
        [{"a": 4.5}],
        kind="distribution",
        along="x",
    ),
    Claim(
        "high-snr-capacity",
        sp.log(g) - sp.EulerGamma,
        lambda rng, size, snr: np.log1p(rng.exponential(snr, size)),
        [{"snr_db": db} for db in (25, 30, 40)],
        kind="approximation",
    ),
]

if __name__ == "__main__":
    settled = wrong = 0
    for claim in CLAIMS:
        started = time.process_time()
        true, slip = (check(replace(claim, expression=claim.expression * factor)).verdict for factor in (1, 1.05))
        print(f"{claim.id:24}{true:14}{slip:14}{time.process_time() - started:5.1f} s", flush=True)
        settled += (true, slip) == ("confirmed", "refuted")
        wrong += true == "refuted" or slip == "confirmed"
    print(f"{settled} of {len(CLAIMS)} settled both ways, {wrong} wrongly")
    sys.exit(bool(wrong))
