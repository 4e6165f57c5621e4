"""An eavesdropper who records the air and the transcript, and goes for the key."""

import math
from collections import Counter
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Bits, Floats
from numeric.ranges import checked_number
from numeric.running import Runner, checked_seed
from numeric.scheme.link import EVE, Downlink, combiner, power
from numeric.scheme.protocol.agreement import BLOCKS, system_and_settings
from numeric.scheme.protocol.block import check_runnable, recorded_block
from numeric.scheme.protocol.coding import Decoder, rateless_code, toeplitz_hash
from numeric.scheme.protocol.demodulation import log_likelihood_ratios
from numeric.scheme.protocol.messages import COUNT, Message
from numeric.scheme.protocol.settings import ProtocolSettings
from numeric.scheme.system import System

# She has no noise. This stands in for it, where fewer signals than antennas would leave a matrix singular.
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Attack:
    """The result of `attack`: how much of the keys the eavesdropper guessed.

    Attributes
    ----------
    blocks : int
        The number of coherence blocks that were run.
    keys : int
        The blocks that gave a key.
    recovered : int
        The keys of which Eve has every bit right.
    key_bits : int
        The total length of the keys.
    right_share : float
        The share of those bits that Eve has right. Guessing at random gives one half.
    chance_stderr : float
        The standard error of that share for an Eve who guesses at random.

    Examples
    --------
    >>> from numeric import attack
    >>> attack(2, rule="paper", M=64, K=20, N_u=20, N_e=20, w2_db=-15, seed=1).right_share
    1.0
    """

    blocks: int
    keys: int
    recovered: int
    key_bits: int
    right_share: float
    chance_stderr: float


def attack(
    blocks: int,
    system: System | None = None,
    *,
    seed: int | None = None,
    executor: Executor | None = None,
    **changes: Any,
) -> Attack:
    """Run the protocol as `agree` does, and let an eavesdropper with ``N_e`` antennas guess each key.

    Eve records the downlink and the public messages. She combines her antennas, decodes with Alice's parity bits
    as Bob does, and applies the public hash function to the result.

    Parameters
    ----------
    blocks : int
        The number of independent coherence blocks.
    system : System, optional
        The parameters of the cell. The default is the paper's set-up.
    seed : int, optional
        Makes the run repeatable. Without it, Alice's bits come from the operating system.
    executor : concurrent.futures.Executor, optional
        Runs the blocks in parallel. The result for a seed does not depend on it.
    **changes
        Parameters of `System` and settings of the protocol, by name, as for `agree`.

    Returns
    -------
    Attack
        How many keys, and what share of their bits, Eve has right.

    Examples
    --------
    >>> from numeric import attack
    >>> result = attack(2, rule="paper", M=64, K=20, N_u=20, N_e=20, w2_db=-15, seed=1)
    >>> result.keys, result.recovered
    (2, 2)
    """
    system, settings = system_and_settings(system, changes)
    return run_attack(system, settings, seed, checked_number("blocks", blocks, BLOCKS), Runner(executor))


def run_attack(system: System, settings: ProtocolSettings, seed: int | None, blocks: int, runner: Runner) -> Attack:
    """Attack so many blocks, and total the results."""
    check_runnable(system, settings.rule)
    seed = None if seed is None else checked_seed(seed)
    totals: Counter[str] = Counter()
    with closing(runner.map(attack_block, ((system, settings, seed, index) for index in range(blocks)))) as results:
        for done, counts in enumerate(results, 1):
            totals.update(counts)
            runner.progress(done / blocks)
    bits = totals["bits"] or math.nan
    return Attack(blocks, totals["keys"], totals["recovered"], totals["bits"], totals["right"] / bits, 0.5 / bits**0.5)


def attack_block(system: System, settings: ProtocolSettings, seed: int | None, index: int) -> dict[str, int]:
    """Run one block, and count the key bits that Eve guesses."""
    block, sent = recorded_block(system, settings, seed, index)
    if not block.key_bits:
        return {}
    right = guessed_key(eves_ratios(system, sent)[:, 0], block.transcript) == block.alice_key
    return {"keys": 1, "recovered": int(right.all()), "bits": len(right), "right": int(right.sum())}


def eves_ratios(system: System, sent: Downlink) -> Floats:
    """(bits, trials): her log-likelihood ratios, from her gains and her antennas' signals.

    Without artificial noise she must separate the users herself. With it, she is told the others' symbols.
    """
    gains, antennas = sent.paths.gains[EVE:], len(sent.paths.gains) - EVE
    heard = np.stack([sent.heard_by(EVE + antenna) for antenna in range(antennas)])
    if system.noise_share:
        heard -= np.einsum("lkn,kdn->ldn", gains[:, 1:], sent.symbols[1:])
    unwanted = sent.paths.jamming[EVE:] if system.noise_share else gains[:, 1:]
    floor = np.eye(antennas)[..., None] * _ROUNDING * np.sqrt(power(gains[:, 0]).mean(axis=0))
    weights = combiner(np.concatenate([unwanted, floor], axis=1), gains[:, 0].T)
    combined = np.ascontiguousarray(np.einsum("nl,ldn->nd", weights.conj(), heard))
    return log_likelihood_ratios(combined, 1 + 0j, 1.0, system.alphabet).T


def guessed_key(ratios: Floats, transcript: list[Message]) -> Bits:
    """She decodes with Alice's parity as Bob did, or failing that takes each bit's likelier value, and hashes that."""
    requests = [message.number("request", COUNT) for message in transcript if message.kind == "request"]
    replies = [message for message in transcript if message.kind == "parity"]
    steps = np.diff([0, *requests])
    parity = np.concatenate([reply.bits("parity", int(step)) for reply, step in zip(replies, steps, strict=True)])
    word = Decoder(rateless_code(len(ratios)), ratios).attempt(parity)
    last = {message.kind: message for message in transcript}
    length = last["key length"].number("key length", COUNT)
    seed = last["hash seed"].bits("hash seed", len(ratios) + length - 1)
    return toeplitz_hash((ratios < 0).astype(np.uint8) if word is None else word, seed, length)
