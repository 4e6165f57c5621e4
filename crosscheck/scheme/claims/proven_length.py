"""Claims that the protocol's own code keeps to the theorem of docs/proven-rule.md.

The steps of the proof leave much room, so a key that is far too long would pass every count of events. Here the
theorem is worked out a second time from Bob's signal, with none of the rule's code. That pins the key's length to
within a few bits.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp
from scipy import special

from crosscheck.claims import Claim, Exact
from crosscheck.scheme.claims.points import on
from numeric.arrays import Array
from numeric.scheme.link import Reception, draw_paths, receive, send_data
from numeric.scheme.protocol import rules
from numeric.scheme.protocol.agreement import system_and_settings
from numeric.scheme.protocol.coding import MAX_ATTEMPTS
from numeric.scheme.protocol.messages import Abort
from numeric.scheme.system import System
from symbolic.formula import OURS
from symbolic.scheme.symbols import epsilon

_CELL = {"M": 100, "K": 4, "N_u": 4, "N_d": 400, "p_u_db": 24.0, "precoder": "zf", "noise_share": 0.98}
_CASES = (
    _CELL | {"w2_db": -15.0, "alphabet": "qpsk", "epsilon": 1e-9},
    _CELL | {"w2_db": -math.inf, "N_e": 3, "epsilon": 1e-6},
)
_BLOCKS, _SPLITS, _PARITY_BITS = 2, 2000, 50


@dataclass(frozen=True)
class _Block:
    rules_limit: float
    theorems_limit: float
    tag_bits: int
    spare_bits: float
    """Eve's surprisal by the theorem, less the key and all that was said in public."""


def claims() -> list[Claim]:
    def bound(claim_id: str, expression: sp.Expr, measure: Callable[..., float], statement: str) -> Claim:
        def sampler(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Exact:
            return Exact(min(map(measure, _blocks(rng, point))))

        points = on("the worse of two blocks", *_CASES)
        return Claim(claim_id, expression, sampler, points, kind="lower-bound", statement=statement, place=OURS)

    share = epsilon / 20
    return [
        bound(
            "proven-limit",
            sp.Integer(1),
            lambda block: block.rules_limit / block.theorems_limit,
            "The protocol's limit on Eve's SNR is at least the theorem's. Shown: their ratio.",
        ),
        bound(
            "proven-length",
            -2 * sp.log(2 * share, 2),
            lambda block: block.spare_bits,
            "After the key, the parity, the tag and Bob's messages, Eve's surprisal has the bits to spare that "
            "hashing needs.",
        ),
        bound(
            "proven-tag",
            sp.log(MAX_ATTEMPTS / share, 2),
            lambda block: block.tag_bits,
            "The protocol's tag has enough bits to reject every wrong word, but for its share of ε.",
        ),
    ]


def _blocks(rng: np.random.Generator, point: dict[str, Any]) -> Iterator[_Block]:
    """Each as Bob has it after reconciliation, which for the key's length is only a count of parity bits."""
    system, settings = system_and_settings(None, point | {"rule": "proven"})
    for _ in range(_BLOCKS):
        sent = send_data(system, rng, draw_paths(system, rng, 1), system.N_d)
        zeta, symbols, signal = sent.paths.zeta[0], sent.symbols[0, :, 0], receive(system, rng, sent).data[:, 0]
        notes = rules.Notes(parity_bits=_PARITY_BITS)
        try:
            length = rules.key_length(
                rules.public_part(system), settings, zeta, Reception(signal, None), symbols, notes
            )
        except Abort:
            length = 0
        each = 2 if system.alphabet == "qpsk" else 1
        bits = each * system.N_d
        limit = _theorems_limit(system, rng, zeta, symbols, signal if each == 2 else signal.real)
        public = _PARITY_BITS + settings.tag_bits + math.log2(MAX_ATTEMPTS * bits**2)
        surprisal = _chernoff_bound(limit / each, bits, 0.4 * system.epsilon)
        yield _Block(notes.eve_snr_limit, limit, settings.tag_bits, surprisal - length - public)


def _theorems_limit(system: System, rng: np.random.Generator, zeta: float, symbols: Array, signal: Array) -> float:
    """Steps 2 to 5, over random splits of the level. That falls a little short of the greatest, never beyond it."""
    N, each, spare = len(symbols), 1 + np.iscomplexobj(symbols), system.M - system.K
    t = np.vdot(symbols, signal) / N
    noise = np.sum(np.abs(signal - t * symbols) ** 2) / (1 - 2 * math.log(100 * each / system.epsilon) / N)
    levels = rng.dirichlet(np.ones(4), _SPLITS).T * special.gammainccinv(4, 0.48 * system.epsilon)
    least_gain = t.real - np.sqrt(2 * levels[0] * noise / each) / N
    expected = zeta / math.sqrt(system.c)
    shortfall = np.maximum(0, expected * (expected - math.sqrt(system.M) * least_gain))
    along_beam = special.erfcinv(np.exp(-levels[1]))
    amplitude = (along_beam + np.sqrt(along_beam**2 + 4 * shortfall)) / 2
    others = special.gammainccinv(system.N_e + 0.5, np.exp(-levels[2]))
    jammed = special.gammaincinv(spare - system.N_e, np.exp(-levels[3]))
    jamming = system.K * system.noise_share / (1 - system.noise_share)
    return float(np.max((amplitude**2 + others) / jammed)) * spare / jamming


def _chernoff_bound(snr: float, bits: int, chance: float) -> float:
    """Step 6, by Gauss–Hermite quadrature."""
    nodes, weights = special.roots_hermitenorm(80)
    orders = np.geomspace(1e-2, 10, 400)
    means = special.expit(4 * snr + math.sqrt(8 * snr) * nodes) ** orders[:, None] @ (weights / weights.sum())
    return float(np.max((math.log2(chance) - bits * np.log2(means)) / orders))
