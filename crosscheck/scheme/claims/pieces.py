"""Claims on the formulas that no result of the paper would expose: definitions, and steps on the way."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, Claim, Exact
from crosscheck.scheme.claims import ledger
from crosscheck.scheme.claims.builder import about, symbol
from crosscheck.scheme.claims.outage import SLOPE_SHARES, slope_in_M
from crosscheck.scheme.claims.points import SMALL, TINY, on, small_systems
from crosscheck.scheme.claims.samplers import given, measured, observer_at, simulated, split
from numeric.arrays import Array
from numeric.scheme.link import beam_gains, power
from numeric.scheme.simulation.observer import Observer, gains_given_pilot
from numeric.scheme.system import System
from symbolic.formula import OURS
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.symbols import M, N_d, interference_energy, signal_energy

TOPIC = "Definitions and auxiliary formulas"
_VECTORS = {"M": 2, "h": [[0.3 - 1.1j], [0.8 + 0.2j]], "a": [[0.6j], [0.48 - 0.64j]], "engine": "antenna"}
_STATISTIC = {"zeta": 6.5, "t": 0.42, "radius": 1.1}


def claims(system: System) -> list[Claim]:
    sinr = from_energies("sinr-definition", symbol("sinr_definition"), "The ratio of the two energies is the SINR.")
    return [sinr, *(replace(claim, origin=OUR_OWN) for claim in _definitions()), *_calibration(), *ledger.claims()]


def _definitions() -> list[Claim]:
    return [
        gain_claim("gain", "gain", lambda h: h, "The gain hᴴa/√M is what the simulation computes."),
        about(
            "marcum_bound",
            [{"a": 0.6, "b": 1.4}, {"a": 4.0, "b": 5.5}],
            lambda rng, size, a, b: np.hypot(*rng.standard_normal((2, size))) > b - a,
            id="marcum-bound-as-tail",
            statement="The first Marcum bound is the chance that the noise alone is longer than b − a.",
        ),
        about(
            "eve_estimate_plugin", _statistics("regression", 1.4, -0.2, 0.42 + 0.1j), _plugin_estimate, tolerance=1e-9
        ),
        Claim(
            "attack-estimate-at-the-edges",
            1 / (1 + symbol("attack_estimate")),
            _edge_estimate,
            _statistics("direct search", 1.4, -0.2),
            tolerance=1e-9,
            statement="Where no w gives Re t as the mean of g, ŵ is the end of its range that comes nearer.",
            place="Section III-B, (17)",
        ),
        about("estimate_transform", on("gaussian", SMALL | {"x": 0.7}, {"M": 40, "x": 0.05}), measured(_transform)),
        Claim(
            "asymptotic-approximation",
            -sp.log(symbol("asymptotic_approximation")) / M,
            slope_in_M,
            small_margins(),
            tolerance=3e-3,
            statement="For a small margin, the large-M approximation has the outage's own exponent.",
            place=OURS,
            shared=SLOPE_SHARES,
        ),
    ]


def _calibration() -> list[Claim]:
    centre, half_width = symbol("share_centre"), symbol("share_half_width")
    statistics = on("root search", SMALL | _STATISTIC, TINY | _STATISTIC | {"zeta": 2.4, "radius": 0.3})
    return [
        Claim(
            "attack-score",
            sp.erfc(-symbol("attack_score") / sp.sqrt(2)) / 2,
            given(lambda bob: bob.trials.t.real, "zeta"),
            on("gaussian", TINY, SMALL),
            kind="distribution",
            along="t",
            statement="Given ζ, the score z₁ is standard normal. Shown: the chance that Re t is at most t.",
            place=OURS,
        ),
        about("region_miss", [{"radius": 0.7}, {"radius": 1.3}], _outside_region),
        Claim(
            "share-ceiling",
            (symbol("share_ceiling") - symbol("c") / symbol("D")) / M,
            simulated("statistic_variance"),
            small_systems(),
            statement="The variance of t given ζ is (A − c/D)/M.",
            place=OURS,
        ),
        *(
            Claim(
                f"share-{end}",
                centre + side * half_width,
                _share_edge(side),
                statistics,
                tolerance=1e-8,
                statement=f"The {end} c/D at which |z₁| is at most r.",
                place=OURS,
            )
            for end, side in (("least", -1), ("greatest", 1))
        ),
    ]


def _statistics(engine: str, *values: complex) -> list[Any]:
    return on(engine, *(SMALL | {"zeta": 6.5, "t": t} for t in values))


def _plugin_estimate(rng: np.random.Generator, size: int, **point: Any) -> Exact:
    return Exact(observer_at(point).eve_estimate_plugin.item())


def _edge_estimate(rng: np.random.Generator, size: int, **point: Any) -> Exact:
    """1/(1 + w) is 1 without an attack; it is 0 under an endless one, where the mean of g is 0 too."""
    passive_mean = gains_given_pilot(split(point)[0], point["zeta"], 0.0).bob_mean
    return Exact(float(abs(point["t"] - passive_mean) < abs(point["t"])))


def small_margins() -> list[Any]:
    return on("quadrature", *(point | {"delta": 0.02} for point in (TINY, SMALL)))


def gain_claim(claim_id: str, name: str, channel_as_used: Callable[[Array], Array], statement: str) -> Claim:
    def sampler(rng: np.random.Generator, size: int, engine: str, M: int, h: Array, a: Array) -> Exact:
        return Exact(beam_gains(System(M=M), channel_as_used(h)[None], a[None]).item())

    formula = CATALOGUE[name]
    fields: dict[str, Any] = {"tolerance": 1e-9, "statement": statement, "place": formula.place}
    return Claim(claim_id, formula.expression[0, 0], sampler, [_VECTORS], **fields)


def from_energies(claim_id: str, definition: sp.Expr, statement: str) -> Claim:
    energies = N_d * symbol("bob_power"), N_d * symbol("interference_bob")
    expression = sp.Subs(definition, (signal_energy, interference_energy), energies)
    return Claim(
        claim_id, expression, simulated("sinr_bob"), small_systems(), statement=statement, place="Section III-A"
    )


def _transform(bob: Observer, x: float) -> Any:
    return np.exp(-x * power(bob.eve_estimate) / bob.eve_error_variance)


def _outside_region(rng: np.random.Generator, size: int, radius: float) -> Any:
    first, second = rng.standard_normal((2, size))
    return first**2 + np.maximum(0, second) ** 2 > radius**2


def _share_edge(side: int) -> Any:
    def sampler(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Exact:
        from scipy.optimize import brentq  # slow to import, and every run makes this list

        bob = observer_at(point)
        w = brentq(lambda w: bob.standardised(w) + side * point["radius"], 0, 100, xtol=1e-14)
        return Exact(bob.system.c / (1 + bob.system.c * (1 + w**2)))

    return sampler
