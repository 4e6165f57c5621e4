"""Claims on what the paper says of long blocks, large arrays and many users."""

import math
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, REFUTED, Claim, Exact, Point
from crosscheck.scheme.claims.builder import about, symbol
from crosscheck.scheme.claims.outage import SLOPE_SHARES, slope_in_M
from crosscheck.scheme.claims.points import SMALL, on
from crosscheck.scheme.claims.samplers import Sampler, measured, simulated
from numeric.scheme.quantities import evaluate, for_drawing
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.system import System
from symbolic.scheme.symbols import M

TOPIC = "Long blocks, large arrays and many users"
_USERS = (10, 100)
_TARGET = 1e-3
_QUADRATURE = "Nothing is sampled: the values come from the outage's quadrature: see outage."
_NEAREST_POWER = (
    "The paper reads this off a figure, so we ask only that the power of K, from 10 users to 100, be nearer to 1 "
    "than to 0."
)


def claims(system: System) -> list[Claim]:
    return [*_long_blocks(), *_large_arrays(), *_many_users()]


def _long_blocks() -> list[Claim]:
    limit: dict[str, Any] = {"kind": "asymptote", "along": "N_d", "tolerance": 0.1, "rarest": 2e-3}
    points = on("gaussian", *(SMALL | {"N_d": length} for length in (2, 30, 3000, 30_000)))
    return [
        about(
            "nmse_ideal",
            points,
            simulated("nmse"),
            id="nmse-reaches-floor",
            statement="With w known, the NMSE falls to that of a known gain g as the block grows.",
            place="Section IV-A",
            **limit,
        ),
        about(
            "outage",
            points,
            measured(_outage_with_known_gain),
            id="outage-reaches-floor",
            statement="With w known, the outage falls to that of a known gain g as the block grows.",
            place="Section IV-B",
            **limit,
        ),
    ]


def _large_arrays() -> list[Claim]:
    return [
        Claim(
            "outage-falls-exponentially",
            M * symbol("outage_exponent"),
            lambda rng, size, engine, **point: Exact(-math.log(10) * evaluate("log10_outage", **point)),
            on("quadrature", *({"M": M} for M in (100, 1000, 10_000))),
            kind="lower-bound",
            statement="Under an attack of known strength, the outage falls exponentially with M. Shown: −ln(outage).",
            place="Section III-C, after (32)",
            shared=_QUADRATURE,
        ),
        Claim(
            "outage-without-margin-nears-half",
            sp.Rational(1, 2),
            simulated("outage"),
            on("gaussian", *({"M": M, "delta": 0.0} for M in (4, 40, 4000, 40_000))),
            kind="asymptote",
            along="M",
            tolerance=0.05,
            rarest=2e-3,
            statement="With no margin, the outage tends to one half as the array grows.",
            place="Section IV-C",
        ),
    ]


def _many_users() -> list[Claim]:
    def power_law(claim_id: str, sampler: Sampler, *points: Point, **fields: Any) -> Claim:
        fields |= {"kind": "lower-bound", "place": "Section IV-B, Fig. 4(a)"}
        return Claim(claim_id, sp.Rational(1, 2), sampler, on("quadrature", *points), **fields)

    return [
        power_law(
            "antennas-follow-users",
            partial(_power_of_antennas, "outage"),
            {},
            statement="With w known, an outage of 1e-3 needs almost linearly more antennas for more users. Shown: "
            "the power of K by which M grows.",
            remark=_NEAREST_POWER,
            shared=_QUADRATURE,
        ),
        power_law(
            "antennas-follow-users-plugin",
            partial(_power_of_antennas, "outage_plugin"),
            {},
            expected=REFUTED,
            origin=OUR_OWN,
            statement="With w estimated, too, the antennas that are needed grow almost linearly with K.",
            remark="The error of ŵ hardly depends on K, so a few users need nearly as many antennas as a hundred.",
            shared=_QUADRATURE,
        ),
        power_law(
            "exponent-follows-antennas-per-user",
            _power_of_exponent,
            {},
            statement="At the figure's block length, the outage's exponent is roughly proportional to M/K. Shown: "
            "the power of 1/K in it.",
            remark=f"{_NEAREST_POWER} We take its “large N_d” to be the figure's 1,000, and its “inversely” to "
            "refer to K. As a limit in N_d it would not hold: see exponent-in-very-long-blocks.",
            shared=SLOPE_SHARES,
        ),
        power_law(
            "exponent-in-very-long-blocks",
            _power_of_exponent,
            {"N_d": 10**6},
            expected=REFUTED,
            origin=OUR_OWN,
            statement="The outage's exponent stays proportional to M/K however long the block is.",
            remark="Once N_d is well above cK, Bob as good as knows his gain and K drops out. "
            "The paper itself describes that floor: see outage-reaches-floor.",
            shared=SLOPE_SHARES,
        ),
    ]


def _outage_with_known_gain(bob: Observer) -> Any:
    return np.abs(bob.trials.g_eve) > bob.with_margin(bob.eve_estimate_genie)


def _power_of_users(few: float, many: float) -> float:
    return math.log(many / few) / math.log(_USERS[1] / _USERS[0])


def _power_of_antennas(outage: str, rng: np.random.Generator, size: int, engine: str) -> Exact:
    from scipy.optimize import brentq  # slow to import, and every run makes this list

    def needed(K: int) -> float:
        def excess(M: float) -> float:
            return for_drawing(f"log10_{outage}", System(M=round(M), K=K)) - math.log10(_TARGET)

        return float(brentq(excess, 100, 1000, xtol=1))

    return Exact(_power_of_users(*map(needed, _USERS)))


def _power_of_exponent(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Exact:
    few, many = (slope_in_M(rng, size, engine, **point, K=K).value.real for K in _USERS)
    return Exact(-_power_of_users(few, many))
