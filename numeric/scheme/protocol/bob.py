"""The user's side. He knows what he received and the public parameters, which do not include w."""

import struct

import numpy as np

from numeric.arrays import Floats
from numeric.scheme.link import ALPHABETS, Reception
from numeric.scheme.protocol.coding import Decoder, rateless_code, toeplitz_hash
from numeric.scheme.protocol.demodulation import blind_estimate, log_likelihood_ratios
from numeric.scheme.protocol.messages import COUNT, REAL, Abort, Line, Message, Talk
from numeric.scheme.protocol.rules import Notes, key_length
from numeric.scheme.protocol.settings import ProtocolSettings
from numeric.scheme.system import System


def bob(received: Reception, public: System, settings: ProtocolSettings, notes: Notes) -> Talk:
    """Play Bob's part: yield his messages, and return his key."""
    line = Line("Bob")
    notes.blind_gain, variance = blind_estimate(received.data, public.alphabet, received.pilot_gain)
    ratios = log_likelihood_ratios(received.data, notes.blind_gain, variance, public.alphabet)
    bits = yield from _reconcile(line, ratios, settings, notes)
    zeta = (yield from line.say("reconciled")).number("zeta", REAL)
    if not 1e-50 < zeta < 1e50:
        raise Abort("a message was malformed")
    length = key_length(public, settings, zeta, received, ALPHABETS[public.alphabet].modulate(bits), notes)
    reply = yield from line.say("key length", struct.pack(COUNT, length))
    key = toeplitz_hash(bits, reply.bits("hash seed", len(bits) + length - 1), length)
    reply = yield from line.say("confirm", line.digest)
    if reply != Message("Alice", "confirm", line.digest_before_last):
        raise Abort("the two transcripts differ")
    return key, None


def _reconcile(line: Line, ratios: Floats, settings: ProtocolSettings, notes: Notes) -> Talk:
    """Ask for parity until a decoded word has Alice's tag."""
    seed_length = len(ratios) + settings.tag_bits - 1
    offer = (yield from line.listen()).bits("tag", seed_length + settings.tag_bits)
    tag_seed, tag = offer[:seed_length], offer[seed_length:]
    decoder = Decoder(rateless_code(len(ratios)), ratios, predictable=settings.rule == "proven")
    parity = np.zeros(0, np.uint8)
    while (wanted := decoder.wanted()) is not None:
        reply = yield from line.say("request", struct.pack(COUNT, wanted))
        parity = np.concatenate([parity, reply.bits("parity", wanted - len(parity))])
        notes.rounds, notes.parity_bits = notes.rounds + 1, len(parity)
        word = decoder.attempt(parity)
        if word is not None and np.array_equal(toeplitz_hash(word, tag_seed, settings.tag_bits), tag):
            notes.reconciled = True
            return word
    raise Abort("reconciliation failed: no word had Alice's tag")
