"""Claims on the posteriors, the estimators and their errors."""

from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, REFUTED, Claim, Exact, Point
from crosscheck.scheme.claims.builder import about, about_mean, symbol
from crosscheck.scheme.claims.points import SMALL, TINY, on, own, physical_engine, small_systems
from crosscheck.scheme.claims.samplers import given, measured, simulated, split
from numeric.scheme.link import power
from numeric.scheme.simulation.observer import Observer, gains_given_pilot
from numeric.scheme.system import System
from symbolic.scheme.symbols import x

TOPIC = "Posteriors and estimators"


def claims(system: System) -> list[Claim]:
    def points(engine: str, applies: bool = True) -> list[Point]:
        return on(engine, *(own(system) if applies else [])) + small_systems()

    # Eve's posterior mean is 0 without an attack, and lost in her variance under a very weak one.
    attacked = system.M * system.w**2 * min(system.c, 1) > 0.1
    physical = physical_engine(system)
    bob, eve = (lambda seen: seen.trials.g), (lambda seen: seen.trials.g_eve)
    in_model = on("gaussian", *own(system), {"K": 10}, TINY, SMALL)

    def given_t(applies: bool = True) -> list[Point]:
        """On the physical link the noise in t is not normal, so there the estimates are only the best linear ones."""
        return on("gaussian", *(own(system) if applies else []), TINY, SMALL)

    return [
        about("gain_mean", points("gaussian"), given(bob, "zeta")),
        about("eve_mean", points("gaussian", attacked), given(eve, "zeta"), origin=OUR_OWN),
        about("eve_mean_given_gain", points("gaussian", attacked), given(eve, "zeta", "g")),
        *(about(name, points("gaussian")) for name in ("gain_variance", "eve_variance", "eve_variance_given_gain")),
        Claim(
            "gain-law",
            sp.erfc((symbol("gain_mean") - x) / sp.sqrt(symbol("gain_variance"))) / 2,
            given(lambda seen: seen.trials.g.real, "zeta"),
            small_systems(),
            kind="distribution",
            along="x",
            statement="Given ζ, Bob's gain is circular normal. Shown: the chance that its real part is at most x.",
            place="Appendix D",
        ),
        about("attack_estimate", _observations(), _most_likely_attack, tolerance=1e-6),
        about("gain_estimate", given_t(), given(bob, "zeta", "t"), origin=OUR_OWN),
        about("eve_estimate", given_t(attacked), given(eve, "zeta", "t")),
        *(about(name, points(physical)) for name in ("gain_estimate_variance", "eve_estimate_variance", "mse", "nmse")),
        *(about(name, points("gaussian")) for name in ("statistic_variance", "nmse_ideal")),
        about_mean("mse_plugin", in_model, [SMALL]),
        about("nmse_plugin", in_model),
        *_findings(),
    ]


def _findings() -> list[Claim]:
    return [
        about(
            "printed_eve_mean",
            on("reduced", {}) + small_systems(),
            given(lambda bob: bob.trials.g_eve, "zeta"),
            expected=REFUTED,
            statement="The mean of gᵉ given ζ is as Appendix D prints it.",
            remark="The mean of gᵉ has an M too many in its denominator: see eve-mean.",
        ),
        about(
            "mse",
            on("reduced", {}) + small_systems(),
            measured(_printed_error),
            id="printed-correlation",
            expected=REFUTED,
            statement="The MSE formula holds for the estimator as printed, with rᴴq.",
            remark="With rᴴq Bob estimates his gain's conjugate. With qᴴr the formula is right: see mse.",
            place="Section III-B, (17) and (18)",
            also_show=[symbol("printed_gain_estimate")],
        ),
        about(
            "mse",
            on("reduced", {}, {"K": 10}, {"K": 10, "N_d": 100_000}),
            simulated("mse_plugin"),
            id="plugin-mse-matches",
            expected=REFUTED,
            statement="The MSE formula still holds when w is estimated.",
            remark="The formula assumes that w is known. Estimating it adds an error that more symbols do not "
            "remove: see mse-plugin.",
            place="Section IV-A",
        ),
    ]


def _printed_error(bob: Observer) -> Any:
    """rᴴq is the conjugate of qᴴr."""
    return power(bob.trials.g_eve - bob.prior.eve_given(bob.trials.t.conj(), bob.noise_in_t))


def _observations() -> list[Point]:
    return [
        {"zeta": 790.0, "t": 0.89, "engine": "direct search"},
        {"zeta": 715.0, "t": 0.99, "engine": "direct search"},
        {**TINY, "zeta": 2.5, "t": 0.4, "engine": "direct search"},
    ]


def _most_likely_attack(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Exact:
    """With g at its mean the likelihood of r peaks where that mean is nearest to t. Narrow a grid onto it."""
    system, seen = split(point)
    low, high = 0.0, 100.0
    for _ in range(10):
        grid = np.linspace(low, high, 41)
        best = int(np.abs(seen["t"] - gains_given_pilot(system, seen["zeta"], grid).bob_mean).argmin())
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, 40)]
    return Exact(grid[best])
