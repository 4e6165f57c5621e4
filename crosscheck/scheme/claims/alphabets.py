"""Claims on larger alphabets, and on the downlink pilots of Remark 3."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crosscheck.claims import OUR_OWN, REFUTED, Claim
from crosscheck.scheme.claims.builder import about
from crosscheck.scheme.claims.keys import TABLE_SHARED
from crosscheck.scheme.claims.points import TINY, on
from crosscheck.scheme.claims.samplers import given, simulated
from numeric.scheme.link import ALPHABETS, circular_normals, power
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.system import System
from symbolic.formula import OURS
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.symbols import N_d, symbol_energy

TOPIC = "Larger alphabets, and downlink pilots"
_INFORMATION = {"qpsk_information": "qpsk", "qam16_information": "16qam", "qam64_information": "64qam"}
_SENTENCE = "Section IV"
# The prior, the pilots and the data each tell Bob about as much, so a slip in any shows.
_ALL_ALIKE = TINY | {"N_d": 11, "N_p": 2, "p_u_db": 20.0, "p_d_db": 3.0, "beta": 0.3}
# Here t tells Bob most of what he knows, so a random qᴴq raises the MSE by 18%.
_TWO_SYMBOLS = {"M": 4, "K": 1, "N_d": 2, "N_u": 1, "p_u_db": 20.0, "p_d_db": 10.0, "w2_db": 0.0, "alphabet": "16qam"}


def claims(system: System) -> list[Claim]:
    return [replace(claim, rarest=1e-3) for claim in (*_alphabets(), *_pilots())]


def _alphabets() -> list[Claim]:
    mse, snrs = CATALOGUE["mse"].expression, [{"snr": snr} for snr in (1.0, 8.0)]
    wider = {"M": 40, "K": 8, "N_d": 400, "N_u": 8, "precoder": "zf", "w2_db": -3.0}
    return [
        *(about(name, snrs, partial(_information_density, alphabet)) for name, alphabet in _INFORMATION.items()),
        Claim(
            "larger-alphabets",
            mse.xreplace({N_d: symbol_energy}),
            given(_square_error, "symbol_energy"),
            on("antenna", _TWO_SYMBOLS | {"alphabet": "64qam", "K": 2, "N_u": 2}, _TWO_SYMBOLS),
            statement="The estimator and its MSE carry over to larger alphabets, with qᴴq as printed.",
            place=_SENTENCE,
        ),
        Claim(
            "mse-with-qam",
            mse,
            simulated("mse"),
            on("antenna", _TWO_SYMBOLS),
            expected=REFUTED,
            origin=OUR_OWN,
            statement="With QAM, N_d may stand for qᴴq in the MSE formula.",
            remark="With QAM the symbols' energy is random. The paper prints qᴴq, and is right: see "
            "larger-alphabets. The difference matters in very short blocks alone, and QPSK has none.",
            place=_SENTENCE,
        ),
        about(
            "key_rate",
            on("gaussian", wider | {"alphabet": "qpsk", "N_p": 10}, wider | {"alphabet": "16qam"}),
            id="key-rate-with-alphabets",
            statement="The key rate follows the alphabet, the precoder and the pilots.",
            place=OURS,
            shared=TABLE_SHARED,
        ),
    ]


def _pilots() -> list[Claim]:
    def trend(claim_id: str, *cells: dict[str, Any], **fields: Any) -> Claim:
        points = [
            cell | {"N_p": pilots, "engine": "gaussian"} for cell in cells for pilots in (0, cell.get("K", System.K))
        ]
        return about(
            "key_rate_calibrated",
            points,
            id=claim_id,
            kind="rises",
            along="N_p",
            place="Remark 3",
            shared=TABLE_SHARED,
            **fields,
        )

    return [
        about(
            "mse_pilots",
            on("reduced", {"K": 10, "N_p": 10, "N_d": 20})
            + on("antenna", _ALL_ALIKE | {"p_u_db": 10.0, "K": 3, "N_u": 3, "N_p": 3}, _ALL_ALIKE),
            simulated("mse"),
            origin=OUR_OWN,
        ),
        trend(
            "pilots-can-lengthen-key",
            {"M": 2000, "w2_db": -12.0},
            {"M": 100, "K": 10, "N_d": 30, "w2_db": -12.0},
            tolerance=0.05,
            statement="Downlink pilots can lengthen the key.",
            remark="They do under a weak attack, with a large array or in a short block with few users. The keys are "
            "those of our calibrated rule, so that both are compared at the same target for the outage.",
        ),
        trend(
            "pilots-help-short-blocks",
            {"N_d": 150},
            tolerance=0.1,
            expected=REFUTED,
            origin=OUR_OWN,
            statement="With a hundred users, orthogonal downlink pilots lengthen the key of a block of 150 symbols.",
            remark="Orthogonal pilots take at least K symbols, and here that costs more than the better estimate "
            "gains. The remark says only that they may help, and elsewhere they do: see pilots-can-lengthen-key.",
        ),
    ]


def _square_error(bob: Observer) -> Any:
    return power(bob.trials.g_eve - bob.eve_estimate)


def _information_density(alphabet: str, rng: np.random.Generator, size: int, snr: float) -> Any:
    """Straight from the likelihood of every point in the plane."""
    points, noise = np.sqrt(snr) * ALPHABETS[alphabet].points, circular_normals(rng, size)
    heard = rng.choice(points, size) + noise
    return np.log2(len(points)) - np.log2(np.exp(power(noise) - power(heard - points[:, None])).sum(axis=0))
