"""A refutation would survive any slip in copying a misprint. So each misprint, with its one fault undone, must hold.

These claims only diagnose an error, so they count nothing in the paper's favour.
"""

import math
from dataclasses import replace

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, Claim, Exact
from crosscheck.scheme.claims.builder import about, symbol
from crosscheck.scheme.claims.outage import SLOPE_SHARES, slope_in_M
from crosscheck.scheme.claims.pieces import from_energies, gain_claim, small_margins
from crosscheck.scheme.claims.points import SMALL, TINY, on, small_systems
from crosscheck.scheme.claims.samplers import given
from numeric.scheme.simulation.observables import tight_marcum_bound
from numeric.scheme.system import System
from symbolic.scheme.symbols import M, N_d

TOPIC = "Diagnoses of the errors"


def claims(system: System) -> list[Claim]:
    return [replace(claim, origin=OUR_OWN) for claim in _mended_misprints()]


def _mended_misprints() -> list[Claim]:
    share = symbol("w") ** 2 * symbol("c") / symbol("D")
    return [
        gain_claim(
            "printed-gain-as-read", "printed_gain", np.conj, "The printed gain is that of the conjugate channel."
        ),
        from_energies(
            "printed-sinr-definition-mended",
            N_d * symbol("printed_sinr_definition"),
            "The printed definition of the SINR is off by N_d, and by nothing else.",
        ),
        Claim(
            "printed-eve-mean-mended",
            M * symbol("printed_eve_mean"),
            given(lambda bob: bob.trials.g_eve, "zeta"),
            small_systems(),
            statement="The printed mean of gᵉ is off by M, and by nothing else.",
            place="Appendix D",
        ),
        Claim(
            "printed-correlation-mended",
            sp.conjugate(symbol("printed_gain_estimate")),
            given(lambda bob: bob.trials.g, "zeta", "t"),
            on("gaussian", TINY, SMALL),
            statement="The conjugate of the printed estimate is the mean of g.",
            place="Section III-B, (18)",
        ),
        about(
            "printed_marcum_bound_tight",
            [{"a": 0.5, "b": 0.9}, {"a": 5.0, "b": 7.0}],
            lambda rng, size, a, b: Exact(tight_marcum_bound(a, b, erfc_factor=0.5 / math.sqrt(math.pi))),
            id="printed-erfc-as-read",
            tolerance=1e-8,
            statement="The printed bound differs from the right one in the prefactor of erfc alone.",
        ),
        Claim(
            "printed-asymptotic-bound-mended",
            -share * sp.log(symbol("printed_asymptotic_bound")) / M,
            slope_in_M,
            small_margins(),
            tolerance=3e-3,
            statement="For a small margin, the printed exponent is off by w²c/D, and by nothing else.",
            place="Section III-C, (32)",
            shared=SLOPE_SHARES,
        ),
    ]
