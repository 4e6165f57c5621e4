"""Claims on the secrecy outage."""

import math
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, REFUTED, Claim, Exact, Point
from crosscheck.scheme.claims.builder import about, about_mean, symbol
from crosscheck.scheme.claims.points import MOST_PHYSICAL_USERS, PASSIVE, SMALL, TINY, on, own
from crosscheck.scheme.claims.samplers import given, measured, simulated
from numeric.scheme.quantities import evaluate
from numeric.scheme.simulation.observables import outage_excess
from numeric.scheme.system import System
from symbolic.marcum import MarcumQ
from symbolic.scheme.symbols import epsilon, x

TOPIC = "Secrecy outage"
SLOPE_SHARES = "The slope is that of the outage's quadrature, which rests on the same V and R: see outage."
_DOWN_THE_TAIL: tuple[Point, ...] = ({}, {"K": 10}, {"M": 3000, "K": 10}, {"M": 15_000, "K": 10})


def claims(system: System) -> list[Claim]:
    def where_common(name: str, least: float) -> list[Any]:
        return on("gaussian", *own(system, name, least), {"M": 100}, TINY, SMALL)

    tail = on("gaussian", *own(system, "outage"), TINY, *_DOWN_THE_TAIL)
    scale = sp.sqrt(2 / symbol("eve_estimate_variance"))
    return [
        Claim(
            "eve-gain-rician",
            1 - MarcumQ(1, symbol("outage_a"), scale * x),
            given(lambda bob: np.abs(bob.trials.g_eve), "zeta", "t"),
            on("gaussian", *own(system), TINY, SMALL),
            kind="distribution",
            along="x",
            statement="Given ζ and t, |gᵉ| is Rician (not its square). Shown: the chance that it is at most x.",
            place="Section III-C",
        ),
        about(
            "conditional_outage",
            where_common("outage", 0.1),
            given(lambda bob: outage_excess(bob, "outage") > 0, "zeta", "t"),
        ),
        about_mean("outage", tail[:-1], [{"M": 100}, SMALL]),
        about_mean(
            "outage_plugin",
            on("gaussian", *own(system, "outage_plugin"), PASSIVE, TINY, _DOWN_THE_TAIL[2]),
            [{"M": 100}, SMALL],
        ),
        about("outage_bound", where_common("outage_bound", 0.02), origin=OUR_OWN),
        about_mean("outage_bound_tight", where_common("outage_bound_tight", 0.02), [{"M": 100}, SMALL], origin=OUR_OWN),
        *(
            about(
                name,
                tail,
                simulated("outage"),
                id=f"{name.replace('_', '-')}-holds",
                kind="upper-bound",
                tolerance=0.1,
                statement=f"The mean of the {ordinal} Marcum bound lies above the outage, far down the tail.",
            )
            for name, ordinal in (("outage_bound", "first"), ("outage_bound_tight", "second"))
        ),
        about(
            "outage_exponent",
            on("quadrature", *own(system, "outage_exponent", 1e-3), {"K": 10}, SMALL),
            slope_in_M,
            shared=SLOPE_SHARES,
            tolerance=1e-3,
        ),
        Claim(
            "outage-without-margin",
            sp.Rational(1, 2),
            simulated("outage"),
            on("gaussian", *({"M": M, "delta": 0.0} for M in (2, 20, 500))),
            kind="lower-bound",
            statement="With no margin the outage is at least one half.",
            place="Section IV-C",
            also_show=[symbol("outage") >= sp.Rational(1, 2)],
        ),
        *_findings(system),
    ]


def _findings(system: System) -> list[Claim]:
    outage_with_estimate = measured(lambda bob: outage_excess(bob, "outage_plugin") > 0)
    physical = own(system, "outage", 1e-100) if system.K <= MOST_PHYSICAL_USERS else []
    return [
        about(
            "printed_asymptotic_bound",
            on("gaussian", *_DOWN_THE_TAIL[:2], {"M": 2000}),
            simulated("outage"),
            kind="upper-bound",
            expected=REFUTED,
            statement="The printed large-M expression bounds the mean outage.",
            remark="Its exponent lacks the factor w²c/(1 + c + w²c), and with it is still no bound. The exact mean "
            "of the first Marcum bound is one: see outage-bound-holds.",
        ),
        about(
            "outage",
            on("reduced", *physical, {"M": 200, "K": 10}, {"K": 10}),
            id="gaussian-interference-tail",
            tolerance=0.1,
            expected=REFUTED,
            statement="Interference is white Gaussian, so the outage formula is exact for the physical system.",
            remark="The interference power varies from block to block. Second moments are exact, but with few "
            "users the true tail is far heavier. Within the Gaussian model the formula is right: see outage.",
            place="Section II-B, before (8)",
        ),
        Claim(
            "array-covers-passive-eve",
            epsilon,
            outage_with_estimate,
            on("reduced", *(PASSIVE | {"M": M} for M in (500, 10**7))),
            kind="upper-bound",
            rarest=2e-3,
            expected=REFUTED,
            statement="A large array brings the outage below any target ε, such as 1e-3, for a passive Eve too.",
            remark="The paper allows w = 0, and makes no exception for it. Bob's estimate of her gain is then 0 in "
            "half of all blocks, at any M. She learns little in such a block, but the key allows for none of it. "
            "Under an attack, even a weak one, the promise holds: see array-covers-weak-attack.",
            place="Sections I and V",
            also_show=[symbol("outage_plugin") <= epsilon],
        ),
        Claim(
            "array-covers-weak-attack",
            epsilon,
            outage_with_estimate,
            on("reduced", {"M": 10**6, "w2_db": -20.0}),
            kind="upper-bound",
            rarest=2e-3,
            statement="Under an attack, even a weak one, a large array brings the outage below a target ε of 1e-3.",
            place="Sections I and V",
            also_show=[symbol("outage_plugin") <= epsilon],
        ),
        Claim(
            "margin-covers-weak-attack",
            epsilon,
            outage_with_estimate,
            on(
                "reduced", *({"w2_db": w2_db, "delta": delta} for w2_db in (-math.inf, -20.0) for delta in (0.1, 100.0))
            ),
            kind="upper-bound",
            # Half of all blocks fail, and no rare part can move a probability by more than its own chance.
            rarest=2e-3,
            expected=REFUTED,
            origin=OUR_OWN,
            statement="At 500 antennas, a wide margin δ brings the outage of a weak attack below a target ε of 1e-3.",
            remark="The paper promises that of a growing array, not of the margin. Under a weak attack ŵ is often 0. "
            "The estimate of Eve's gain is then 0, and no margin helps. A calibrated limit does: see calibrated-rule.",
            place="Section III-C, (26)",
            also_show=[symbol("outage_plugin") <= epsilon],
        ),
    ]


def slope_in_M(rng: np.random.Generator, size: int, engine: str, **parameters: Any) -> Exact:
    """The fall of ln(outage) for each antenna, where the outage's prefactor no longer counts."""
    sizes = np.array([5e6, 1e7])
    logs = math.log(10) * evaluate("log10_outage", System(**parameters), M=sizes)
    return Exact(-np.diff(logs)[0] / np.diff(sizes)[0])
