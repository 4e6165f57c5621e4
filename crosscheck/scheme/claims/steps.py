"""Claims on the numbered steps of the paper's derivations, with their integrals evaluated numerically.

Real and imaginary parts are independent in every Gaussian density here, so the real part stands for both. Bob's
signal enters through t, which is a sufficient statistic for his gain.
"""

import math
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import Claim, Exact
from crosscheck.scheme.claims.builder import symbol
from crosscheck.scheme.claims.points import SMALL, TINY, on
from crosscheck.scheme.claims.samplers import measured, observer_at, split
from numeric.scheme.link import circular_normals, power
from numeric.scheme.simulation.observer import Observer, gains_given_pilot
from numeric.scheme.system import System
from symbolic.scheme.symbols import M, N_d, delta, g, t, x, y, zeta

TOPIC = "Steps of the derivations"
_SEEN = {"zeta": 6.5, "t": 0.42}
_IN_MODEL = "Bob's linear regression, which gain-estimate and eve-estimate check against the signals."
u = sp.Symbol("u", real=True)
y_rms = sp.Symbol("y_rms", positive=True)


def claims(system: System) -> list[Claim]:
    return [*_likelihood(), *_posteriors(), *_errors(), _outage_integral()]


def _density(value: sp.Expr, mean: sp.Expr, variance: sp.Expr) -> sp.Expr:
    """Of the real part of a circular normal variable."""
    return sp.exp(-((value - mean) ** 2) / variance) / sp.sqrt(sp.pi * variance)


def _integral(integrand: sp.Expr, upper: sp.Expr = sp.oo) -> sp.Expr:
    return sp.Integral(integrand, (u, -sp.oo, upper))


def _gain_prior() -> sp.Expr:
    return _density(u, symbol("gain_mean"), symbol("gain_variance"))


def _likelihood() -> list[Claim]:
    mean, noise = symbol("gain_mean"), symbol("interference_bob") / N_d
    return [
        Claim(
            "likelihood-integral",
            _integral(sp.erfc((u - mean - x) / sp.sqrt(noise)) / 2 * _gain_prior()),
            measured(lambda bob, x, zeta: (bob.trials.t - bob.prior.bob_mean).real <= x),
            on("gaussian", *(SMALL | {"zeta": 6.5, "x": x} for x in (0.1, 0.4))),
            statement="The likelihood of Bob's signal is its mean over his gain. Shown: the chance that Re t is at "
            "most x above the mean of g.",
            place="Section III-B, (16)",
        ),
        Claim(
            "attack-estimate-nears-maximum",
            sp.Subs(symbol("attack_estimate"), zeta, y_rms * sp.sqrt(M)),
            _exact_maximum,
            on("direct search", *({"y_rms": 35.4, "t": 0.89 + 0.01j, "M": M} for M in (4, 40, 400, 4000))),
            kind="asymptote",
            along="M",
            tolerance=0.01,
            statement="As the array grows, the closed form of ŵ approaches the exact maximum of the likelihood.",
            remark="The block is a typical one at the paper's set-up, with t and ζ/√M held fixed.",
            place="Section III-B, (15) and (17)",
        ),
    ]


def _posteriors() -> list[Claim]:
    c, w = symbol("c"), symbol("w")
    joint = _density(t, u, symbol("interference_bob") / N_d) * _gain_prior()
    channel = _density(y, sp.sqrt(c) * u, 1 + w**2 * c) * _density(u, 0, 1) / _density(y, 0, symbol("D"))
    return [
        Claim(
            "channel-posterior-by-bayes",
            _integral(channel, symbol("channel_estimate") + x),
            _channel_error_below,
            on("one antenna", *(SMALL | {"y": 1.5, "x": x} for x in (0.2, 0.8))),
            statement="Bayes' rule on the three printed densities gives the posterior of Bob's channel. Shown: the "
            "chance that its real part is at most x above the estimate.",
            place="Appendix D, (38)",
        ),
        Claim(
            "gain-posterior-by-bayes",
            _integral(joint, symbol("gain_estimate") + x) / _integral(joint),
            measured(lambda bob, x, **seen: (bob.trials.g - bob.gain_estimate).real <= x),
            on("gaussian", *(SMALL | _SEEN | {"x": x} for x in (0.05, 0.2))),
            statement="Bayes' rule gives the posterior of Bob's gain. Shown: the chance that its real part is at "
            "most x above the estimate.",
            place="Appendix E, (39)",
        ),
        Claim(
            "eve-estimate-by-integration",
            _integral(symbol("eve_slope") * (symbol("pilot_level") - u) * joint) / _integral(joint),
            lambda rng, size, engine, **point: Exact(observer_at(point).eve_estimate),
            on("regression", SMALL | _SEEN, TINY | {"zeta": 2.4, "t": 0.9}),
            tolerance=1e-8,
            statement="The estimate of gᵉ is its mean given g, averaged over the posterior of g.",
            place="Section III-B, (19) and (21)",
            shared=_IN_MODEL,
        ),
    ]


def _errors() -> list[Claim]:
    return [
        Claim(
            "error-decomposition",
            symbol("eve_mean_given_gain") + symbol("eve_slope") * (g - symbol("gain_estimate")),
            lambda rng, size, engine, **point: Exact(observer_at(point).eve_estimate),
            on("regression", SMALL | _SEEN | {"g": 0.7}, TINY | {"zeta": 2.4, "t": 0.9 - 0.3j, "g": 0.2 + 0.5j}),
            tolerance=1e-9,
            statement="The estimate of gᵉ is the one for a known g, plus a multiple of the error in estimating g.",
            place="Section III-B, (22)",
            shared=_IN_MODEL,
        ),
        Claim(
            "errors-independent",
            symbol("eve_variance_given_gain") * symbol("gain_estimate_variance"),
            measured(_product_of_errors),
            on("gaussian", SMALL),
            statement="The two parts of the error are independent. Shown: the mean of the product of their powers.",
            place="Section III-B, after (22)",
        ),
    ]


def _outage_integral() -> Claim:
    mean, variance = sp.Abs(symbol("eve_estimate")), symbol("eve_estimate_variance")
    density = sp.exp(-(u + mean**2) / variance) * sp.besseli(0, 2 * mean * sp.sqrt(u) / variance) / variance
    return Claim(
        "outage-integral",
        sp.Integral(density, (u, (1 + delta) ** 2 * mean**2, sp.oo)),
        measured(_outage_given_statistic),
        on("gaussian", SMALL | _SEEN | {"delta": 0.1}, TINY | {"zeta": 2.4, "t": 0.9}),
        statement="The outage is the integral of the density of |gᵉ|² over the outage event.",
        place="Section III-C, (26) and (27)",
    )


def _exact_maximum(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Exact:
    """Only t depends on w, and given ζ it is circular normal. Narrow a grid onto the peak of that density."""
    system, seen = split(point)
    noise = (system.K - 1 + 1 / (system.p_d * system.beta)) / (system.M * system.N_d)
    low, high = 0.0, 100.0
    for _ in range(6):
        grid = np.linspace(low, high, 401)
        prior = gains_given_pilot(system, seen["y_rms"] * math.sqrt(system.M), grid)
        variance = prior.bob_variance + noise
        best = int(np.argmin(np.log(variance) + np.abs(seen["t"] - prior.bob_mean) ** 2 / variance))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 400)]
    return Exact(grid[best])


def _channel_error_below(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Any:
    """The error is independent of the pilot, so every pilot serves for the point's own."""
    system, further = split(point)
    bob, eve, noise = circular_normals(rng, 3, size)
    pilot = math.sqrt(system.c) * (bob + system.w * eve) + noise
    return (bob - math.sqrt(system.c) / (1 + system.c * (1 + system.w**2)) * pilot).real <= further["x"]


def _product_of_errors(bob: Observer) -> Any:
    return power(bob.trials.g - bob.gain_estimate) * power(bob.trials.g_eve - bob.eve_estimate_genie)


def _outage_given_statistic(bob: Observer, zeta: float, t: complex) -> Any:
    """The error is independent of ζ and t, so that of any block may be added to the point's own estimate."""
    estimate = gains_given_pilot(bob.system, zeta, bob.system.w).eve_given(t, bob.noise_in_t)
    return np.abs(estimate + bob.trials.g_eve - bob.eve_estimate) > bob.with_margin(estimate)
