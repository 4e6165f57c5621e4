"""Meijer G and Fox H formulas of the kinds that fading papers print, each with a sampler of its physical model."""

import math
from collections.abc import Callable

import numpy as np
import sympy as sp
from scipy import special as sc
from sympy import I, gamma, log, meijerg, oo, pi, sqrt

from symbolic import FoxH

snr = sp.Symbol("snr", positive=True)
j, k = sp.symbols("j k", integer=True)
s, t = sp.symbols("s t")
HALF = sp.S.Half

# Turbulence and pointing errors; Málaga's scattered and shadowed powers; and the α-F distribution.
ALPHA, BETA, XI2 = 4.2, 3, 1.21
SCATTERED, SHADOWED = 0.3, 1.1
POWER, MU, MS = 2.7, 1.6, 3.4


def _pointing(rng, size, xi2=XI2):
    return rng.random(size) ** (1 / xi2)


def _unit_gamma(rng, size, shape):
    return rng.gamma(shape, 1 / shape, size)


def _normal(rng, size):
    return (rng.normal(size=size) + 1j * rng.normal(size=size)) / math.sqrt(2)


def _alpha_f(rng, size):
    return (rng.gamma(MU, 1, size) / rng.gamma(MS, 1, size)) ** (1 / POWER)


def _kappa_mu(rng, size):
    return rng.noncentral_chisquare(2 * MU, 2 * 3, size) / 2


def _turbulent_outage(beta, z):
    return XI2 * meijerg([1], [XI2 + 1], [XI2, ALPHA, beta], [0], ALPHA * z) / (gamma(ALPHA) * gamma(beta))


def _malaga_outage():
    total = SCATTERED * BETA + SHADOWED
    weight = sp.binomial(BETA - 1, k - 1) * (SHADOWED / total) ** (k - 1) * (1 - SHADOWED / total) ** (BETA - k)
    return sp.Sum(weight * _turbulent_outage(k, BETA / (total * snr)), (k, 1, BETA))


def _malaga(rng, size):
    field = np.sqrt(SHADOWED * _unit_gamma(rng, size, BETA)) + math.sqrt(SCATTERED) * _normal(rng, size)
    return np.abs(field) ** 2 * _unit_gamma(rng, size, ALPHA) * _pointing(rng, size)


def _foggy_link():
    """Two hops by way of an optical surface, in light fog. Its Meijer G has 36 parameters."""
    length, xi2, fog = 1000 / 3, 2.7**2, 2
    rytov = 0.5 * 2.3e-13 * (2 * math.pi / 1.55e-6) ** (7 / 6) * length ** (11 / 6)
    a = 1 / math.expm1(0.49 * rytov / (1 + 0.56 * rytov**1.2) ** (7 / 6))
    b = 1 / math.expm1(0.51 * rytov / (1 + 0.69 * rytov**1.2) ** (5 / 6))
    rate = 4343 / (length * 13.12)
    gain = math.e / (2 * math.pi) / (xi2 / (1 + xi2) * (rate / (1 + rate)) ** fog) ** 4

    def halved(*values):
        return [(value + shift) / 2 for value in values for shift in (0, 1, 0, 1)]

    factor = (2 ** (a + b - fog - 3) * rate**fog * xi2 / (math.pi * math.gamma(a) * math.gamma(b))) ** 2 / math.log(2)
    upper, lower = [1, *halved(xi2 + 1, *[rate + 1] * fog)], [*halved(xi2, a, b, *[rate] * fog), 0, 0]

    def sample(rng, size, snr):
        shape = (2, size)
        turbulence = _unit_gamma(rng, shape, a) * _unit_gamma(rng, shape, b) * _pointing(rng, shape, xi2)
        return np.log2(1 + gain * snr * (turbulence * np.exp(-rng.gamma(fog, 1 / rate, shape))).prod(axis=0) ** 2)

    return factor * meijerg([0], upper, lower, [], (a * b) ** 4 / (256 * gain * snr)), sample


def _two_alpha_f(an, ap, bm, bq, z):
    """Two α-F hops with pointing errors, and the further pairs of a measure of performance."""
    hop = [[(1 - MS, 1 / POWER)], [(XI2 / POWER + 1, 1 / POWER)], [(MU, 1 / POWER), (XI2 / POWER, 1 / POWER)], []]
    groups = (own + 2 * each for own, each in zip((an, ap, bm, bq), hop, strict=True))
    return (XI2 / (POWER * gamma(MU) * gamma(MS))) ** 2 * FoxH(*groups, z)


def _two_hops(rng, size):
    return (_alpha_f(rng, (2, size)) * _pointing(rng, (2, size))).prod(axis=0) ** 2


def _poisson(n):
    return sp.exp(-3) * 3**n / sp.factorial(n) / gamma(MU + n)


_LINE = (-HALF - I * oo, -HALF + I * oo)
_TWO_BRANCHES = (
    gamma(MU + s / 1.35) * gamma(MS + t / 0.8) * gamma(-s) * gamma(-t) / gamma(1 - s - t) * (snr / 6) ** (s + t)
)

FORMULAS: dict[str, tuple[sp.Expr, Callable]] = {
    "gamma-gamma with pointing errors, outage": (
        _turbulent_outage(BETA, BETA / snr),
        lambda rng, size, snr: (
            snr * _unit_gamma(rng, size, ALPHA) * _unit_gamma(rng, size, BETA) * _pointing(rng, size) < 1
        ),
    ),
    "Málaga with pointing errors, outage": (_malaga_outage(), lambda rng, size, snr: snr * _malaga(rng, size) < 1),
    "optical surface in fog, capacity": _foggy_link(),
    "α-μ, error rate": (
        FoxH([(HALF, 1), (1, 1)], [], [(MU, 2 / POWER)], [(0, 1)], 1 / snr) / (2 * sqrt(pi) * gamma(MU)),
        lambda rng, size, snr: sc.erfc(np.sqrt(snr * rng.gamma(MU, 1, size) ** (2 / POWER))) / 2,
    ),
    "Fisher–Snedecor, capacity": (
        meijerg([1, 1, 1 - MU], [], [1, MS], [0], snr) / (gamma(MU) * gamma(MS) * log(2)),
        lambda rng, size, snr: np.log2(1 + snr * _alpha_f(rng, size) ** POWER),
    ),
    "extended generalised K, outage": (
        FoxH([(1, 1)], [], [(MU, 1 / 0.8), (MS, 1 / 1.3)], [(0, 1)], 1 / snr) / (gamma(MU) * gamma(MS)),
        lambda rng, size, snr: snr * rng.gamma(MU, 1, size) ** (1 / 0.8) * rng.gamma(MS, 1, size) ** (1 / 1.3) < 1,
    ),
    "five cascaded Rayleigh channels, outage": (
        meijerg([1], [], [1] * 5, [0], 1 / snr),
        lambda rng, size, snr: snr * rng.exponential(1, (5, size)).prod(axis=0) < 1,
    ),
    "a surface of 64 elements with random phases, capacity": (
        meijerg([1, 1, 0, -63], [], [1], [0], snr) / (gamma(64) * log(2)),
        lambda rng, size, snr: np.log2(1 + snr * np.abs(_normal(rng, (2, 64, size)).prod(axis=0).sum(axis=0)) ** 2),
    ),
    "cascaded α-F with pointing errors, outage": (
        _two_alpha_f([(1, 1)], [], [], [(0, 1)], 1 / sqrt(snr)),
        lambda rng, size, snr: snr * _two_hops(rng, size) < 1,
    ),
    "cascaded α-F with pointing errors, capacity": (
        _two_alpha_f([(0, HALF)], [(1, HALF)], [(0, HALF)] * 2, [], 1 / sqrt(snr)) / (2 * log(2)),
        lambda rng, size, snr: np.log2(1 + snr * _two_hops(rng, size)),
    ),
    "α-F in generalised Gaussian noise, error rate": (
        FoxH(
            [(1, 2 / 1.5), (1 - 1 / 1.5, 2 / 1.5), (1 - MS, 2 / POWER)], [], [(MU, 2 / POWER)], [(0, 2 / 1.5)], 1 / snr
        )
        / (1.5 * gamma(1 / 1.5) * gamma(MU) * gamma(MS)),
        lambda rng, size, snr: sc.gammaincc(1 / 1.5, (math.sqrt(snr) * _alpha_f(rng, size)) ** 1.5) / 2,
    ),
    "double κ-μ, outage, as a double series": (
        sp.Sum(_poisson(j) * _poisson(k) * meijerg([1], [], [MU + j, MU + k], [0], 20 / snr), (j, 0, oo), (k, 0, oo)),
        lambda rng, size, snr: snr * _kappa_mu(rng, size) * _kappa_mu(rng, size) < 20,
    ),
    "two α-μ branches combined, outage, as a bivariate Fox H": (
        sp.Integral(_TWO_BRANCHES, (s, *_LINE), (t, *_LINE)) / ((2 * pi * I) ** 2 * gamma(MU) * gamma(MS)),
        lambda rng, size, snr: snr * (rng.gamma(MU, 1, size) ** (1 / 1.35) + rng.gamma(MS, 1, size) ** (1 / 0.8)) < 6,
    ),
}
