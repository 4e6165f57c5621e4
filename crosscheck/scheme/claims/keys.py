"""Claims on information, key rates, the calibrated rule and the attack detector."""

import math
from typing import Any

import numpy as np

from crosscheck.claims import OUR_OWN, REFUTED, Claim
from crosscheck.scheme.claims.builder import about, about_mean, symbol
from crosscheck.scheme.claims.points import PASSIVE, SMALL, on, own
from crosscheck.scheme.claims.samplers import measured, simulated
from numeric.arrays import Array, Floats
from numeric.marcum import marcum_q
from numeric.scheme.detector import alarm_threshold
from numeric.scheme.engines.regression import true_levels
from numeric.scheme.link import circular_normals, power
from numeric.scheme.simulation.observables import calibrated_limit, limit_to_compare
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.simulation.task import ALPHABET
from numeric.scheme.system import System
from symbolic.formula import OURS
from symbolic.scheme.symbols import epsilon

TOPIC = "Keys, the calibrated rule and the detector"
_MODEST = {"M": 16, "K": 8, "N_d": 100, "N_u": 8, "p_u_db": 3.0, "p_d_db": 6.0, "w2_db": -10.0}
# Either gain is often the greater here, so that a slip in their difference shows.
_CLOSE_RACE = SMALL | {"w2_db": -6.0}
# The rate is a small difference of two steady terms here, so that a slip in either SNR is magnified.
_NARROW_LEAD = {"M": 2000, "K": 2000, "N_u": 2000, "N_d": 10**5, "w2_db": -2.0}
_OFTEN_EXCEEDED = _CLOSE_RACE | {"epsilon": 0.5}
TABLE_SHARED = "The table of the information of BPSK, which is checked against the likelihoods: see eve-information."
_RULE = "The search for the calibrated limit, which defines the rule. That it keeps its promise is a claim of its own"
_ATTACKS = (-math.inf, -30.0, -20.0, -12.0, -6.0, 0.0)


def claims(system: System) -> list[Claim]:
    def rate_points(name: str) -> list[Any]:
        return on("gaussian", *own(system, name, 0.02), {"w2_db": -12.0}, _MODEST)

    # Counting events cannot confirm a much smaller target in the time of a report.
    countable = max(system.epsilon, System.epsilon)
    attacks = [point for w2_db in _ATTACKS for point in own(system, w2_db=w2_db, epsilon=countable)]
    return [
        about("bpsk_information", [{"snr": snr} for snr in (0.2, 1.0, 4.0)], _information_density, origin=OUR_OWN),
        about_mean(
            "eve_information",
            on("gaussian", *own(system, "eve_information", 0.1), SMALL),
            [SMALL],
            measured(_eve_density),
            origin=OUR_OWN,
        ),
        *(
            about_mean(name, rate_points(name), [_NARROW_LEAD, _CLOSE_RACE], shared=TABLE_SHARED, origin=OUR_OWN)
            for name in ("key_rate", "key_rate_genie")
        ),
        about_mean(
            "key_rate_calibrated",
            rate_points("key_rate_calibrated"),
            [_MODEST | {"w2_db": -6.0, "epsilon": 0.3}],
            shared=f"The table of the information of BPSK. {_RULE}: see calibrated-rule.",
        ),
        Claim(
            "calibrated-rule",
            epsilon,
            simulated("outage_calibrated"),
            on("gaussian", *attacks, SMALL | {"w2_db": -6.0, "epsilon": 0.05}),
            kind="upper-bound",
            tolerance=0.2,
            max_trials=4_000_000,
            statement="The calibrated limit on |gᵉ| is exceeded with probability at most ε, for every w in [0, 1].",
            place=OURS,
            also_show=[symbol("outage_calibrated") <= epsilon],
        ),
        about_mean(
            "outage_calibrated",
            on("gaussian", {"epsilon": 0.5}, _MODEST | {"epsilon": 0.3}),
            [_OFTEN_EXCEEDED],
            measured(_chance_beyond_limit),
            limit_to_compare,
            remark="Sampled as the mean of the conditional outage, which eve-gain-rician checks.",
            shared=f"The fast Marcum Q. {_RULE}: see calibrated-rule.",
        ),
        about_mean(
            "detection",
            _roc_points(system),
            [SMALL | {"threshold": 0.8}],
            measured(_alarm),
            id="detector-roc",
            origin=OUR_OWN,
        ),
        about(
            "eve_information",
            on("antenna", {"M": 32, "K": 10, "N_u": 10, "p_u_db": 20.0}, {"M": 8, "K": 4, "N_u": 4, "p_d_db": 10.0}),
            simulated(ALPHABET),
            id="gaussian-leakage",
            rarest=3e-3,
            kind="upper-bound",
            expected=REFUTED,
            statement="Eve learns no more than a Gaussian channel of her SINR would give.",
            remark="The other users send BPSK too. A receiver that knows its gains and uses that learns more at "
            "Bob's noise level, as here, and without noise learns every bit. The figure holds for one who takes "
            "interference as noise: see eve-information.",
        ),
    ]


def _roc_points(system: System) -> list[Any]:
    def at(false_alarm: float) -> dict[str, Any]:
        return {"threshold": round(float(alarm_threshold(false_alarm)), 4)}

    weak = {"w2_db": -17.0}
    return on(
        "gaussian", *own(system, **at(0.2)), PASSIVE | at(0.1), weak | at(0.001), weak | at(0.05), SMALL | at(0.2)
    )


def _alarm(bob: Observer, threshold: float) -> Any:
    return bob.standardised(0.0) < -threshold


def _chance_beyond_limit(bob: Observer) -> Any:
    scale = np.sqrt(2 / bob.eve_error_variance)
    return marcum_q(scale * np.abs(bob.eve_estimate), scale * calibrated_limit(bob))


def _bits(gain: complex | Array, noise: Array, variance: float | Floats) -> Floats:
    """The information density of the symbol +1, straight from the two likelihoods."""
    return 1 - np.logaddexp(0, (power(noise) - power(2 * gain + noise)) / variance) / math.log(2)


def _information_density(rng: np.random.Generator, size: int, snr: float) -> Any:
    return _bits(math.sqrt(snr), circular_normals(rng, size), 1.0)


def _eve_density(bob: Observer) -> Any:
    """In the Gaussian model t − g is independent of gᵉ, so rescaled it serves as a sample of Eve's interference."""
    trials, interference = bob.trials, true_levels(bob.system)[1].on_data
    if interference == 0:
        return np.ones(len(trials.t))
    return _bits(trials.g_eve, (trials.t - trials.g) * math.sqrt(interference / bob.noise_in_t), interference)
