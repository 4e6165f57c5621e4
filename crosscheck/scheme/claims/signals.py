"""Claims on the pilots, the interference and the SINRs."""

from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, REFUTED, Claim, Conditional, Point
from crosscheck.scheme.claims.builder import about, symbol
from crosscheck.scheme.claims.points import PASSIVE, SMALL, TINY, on, own, physical_engine, small_systems
from crosscheck.scheme.claims.samplers import from_uplink, given, measured, simulated
from numeric.scheme.link import Uplink, beam_gains, noise_variance, power
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.system import System
from symbolic.marcum import MarcumQ
from symbolic.scheme.symbols import M, x

TOPIC = "Pilots, interference and SINR"


def claims(system: System) -> list[Claim]:
    return [*_pilot_claims(system), *_sinr_claims(system), *_limit_claims(), *_misprints()]


def _pilot_claims(system: System) -> list[Claim]:
    # The estimate is made antenna by antenna and user by user, so one of each shows it at the user's powers.
    one_antenna = own(system, M=1, K=1) if system.N_u <= 1000 else []
    # Further users add samples to a mean, and little to the cost of a long pilot.
    few_users = [{**point, "K": min(system.K, 10)} for point in one_antenna]
    return [
        about("channel_estimate", on("antenna", *one_antenna, TINY, SMALL), from_uplink(_channel_given_pilot)),
        about("channel_estimate_unaware", small_systems(**PASSIVE), from_uplink(_channel_given_pilot)),
        about("channel_error_variance", on("antenna", *few_users, TINY, SMALL), from_uplink(_channel_error)),
        Claim(
            "pilot-norm-law",
            1 - MarcumQ(M, 0, x * sp.sqrt(2 / symbol("D"))),
            given(lambda bob: bob.trials.zeta),
            small_systems(),
            kind="distribution",
            along="x",
            statement="ζ²/D is Gamma-distributed with shape M. Shown: the chance that ζ is at most x.",
            place="Appendices B and D",
        ),
        Claim(
            "cross-beam-law",
            1 - sp.exp(-M * x),
            from_uplink(lambda system, uplink: power(beam_gains(system, uplink.channels[:, 0], uplink.beams)[0, 1])),
            small_systems(),
            kind="distribution",
            along="x",
            statement="Another user's beam reaches Bob as a circular normal gain. Shown: the chance that its "
            "power is at most x.",
            place="Appendix A",
        ),
    ]


def _sinr_claims(system: System) -> list[Claim]:
    def points(name: str, engine: str = physical_engine(system), **changes: float) -> list[Point]:
        return on(engine, *own(system, name, **changes)) + small_systems(**changes)

    return [
        *(about(name, points(name)) for name in ("interference_bob", "interference_eve", "sinr_bob", "sinr_eve")),
        about("bob_power", points("bob_power", "gaussian")),
        about("eve_power", points("eve_power", "gaussian"), origin=OUR_OWN),
        about("sinr_bob_passive", points("sinr_bob_passive", **PASSIVE), simulated("sinr_bob")),
        about("sinr_eve_passive", points("sinr_eve_passive", **PASSIVE), simulated("sinr_eve")),
    ]


def _limit_claims() -> list[Claim]:
    """At sizes where the terms that a limit drops are far below the sampling error."""
    large = on("reduced", {"M": 10**7}, {"M": 10**7, "K": 40, "p_u_db": -17.0, "p_d_db": 40.0, "w2_db": -2.0})
    noisy = on("reduced", SMALL | {"M": 10**7})
    return [
        about("sinr_bob_large_array", large + noisy, simulated("sinr_bob"), origin=OUR_OWN),
        about("sinr_eve_large_array", large, simulated("sinr_eve"), origin=OUR_OWN),
        about("sinr_ratio_limit", large, measured(_sinr_ratio, "powers")),
        about("gain_limit", large, measured(lambda bob: np.abs(bob.trials.g))),
    ]


def _misprints() -> list[Claim]:
    # Four pilots at 24 dB have the energy of the paper's hundred at 10 dB, for a small part of the work.
    four_users = {"K": 4, "N_u": 4, "p_u_db": 24.0}
    return [
        about(
            "sinr_bob",
            on("antenna", four_users, SMALL),
            from_uplink(_transposed_powers),
            id="printed-precoder",
            rarest=0.01,
            expected=REFUTED,
            statement="Theorem 1 holds for the gain as printed, hᵀa with a = ĥ/‖ĥ‖.",
            remark="As printed, with hᵀa, the array forms no beam. With hᴴa the theorem is right: see sinr-bob.",
            place="Section II-B, (5) and (6)",
            also_show=[symbol("printed_gain")],
        ),
        about(
            "sinr_bob",
            on("reduced", {}) + small_systems(),
            measured(_printed_sinr, "powers"),
            id="printed-sinr-definition",
            expected=REFUTED,
            statement="Theorem 1 holds for the SINR as the two-column text defines it.",
            remark="The two-column SINR has an extra N_d. The one-column text is right: see sinr-bob.",
            place="Section III-A, above Theorem 1",
            also_show=[symbol("printed_sinr_definition")],
        ),
    ]


def _channel_given_pilot(system: System, uplink: Uplink) -> Conditional:
    return Conditional(uplink.channels[0, 0, 0], {"y": uplink.pilots[0, 0]})


def _channel_error(system: System, uplink: Uplink) -> Any:
    """After the regression of h on y = √c·(h + w·hᵉ) + noise."""
    weight = np.sqrt(system.c) / (system.c * (1 + system.w**2) + 1)
    return power(uplink.channels[0] - weight * uplink.pilots).mean(axis=(0, 1))


def _sinr_ratio(bob: Observer) -> tuple[Any, Any]:
    """In a large array the gains are steady, so the ratio of these means is that of the two SINRs."""
    trials = bob.trials
    return power(trials.g) * trials.interference_eve, power(trials.g_eve) * trials.interference_bob


def _printed_sinr(bob: Observer) -> tuple[Any, Any]:
    """Both energies are those of N_d symbols, and the printed denominator has N_d once more."""
    return power(bob.trials.g), bob.system.N_d * bob.trials.interference_bob


def _transposed_powers(system: System, uplink: Uplink) -> tuple[Any, Any]:
    """Averaged over the users, who are alike."""
    powers = power(np.einsum("jmn,kmn->jkn", uplink.channels[0], uplink.beams)) / (system.M * system.K)
    wanted = np.trace(powers)
    return wanted, powers.sum(axis=(0, 1)) - wanted + noise_variance(system)
