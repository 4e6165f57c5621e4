"""The base station's side. She knows her bits and the pilot's norm, and nothing else of the block."""

import struct
from collections.abc import Callable
from typing import Any

import numpy as np

from numeric.arrays import Bits
from numeric.scheme.protocol.coding import rateless_code, toeplitz_hash
from numeric.scheme.protocol.messages import COUNT, REAL, Abort, Line, Message, Talk
from numeric.scheme.protocol.settings import ProtocolSettings


def alice(bits: Bits, zeta: float, settings: ProtocolSettings, random_bits: Callable[[int], Any]) -> Talk:
    """Play Alice's part: yield her messages, and return her key with her last message."""
    line = Line("Alice")
    tag_seed = random_bits(len(bits) + settings.tag_bits - 1)
    tag = toeplitz_hash(bits, tag_seed, settings.tag_bits)
    reply = yield from line.say("tag", np.packbits(np.concatenate([tag_seed, tag])).tobytes())

    stream, sent = rateless_code(len(bits)).parity(bits), 0
    while reply.kind == "request":
        wanted = reply.number("request", COUNT)
        if not sent <= wanted <= len(stream):
            raise Abort("a message was malformed")
        reply = yield from line.say("parity", np.packbits(stream[sent:wanted]).tobytes())
        sent = wanted
    reply.bits("reconciled", 0)

    reply = yield from line.say("zeta", struct.pack(REAL, zeta))
    length = reply.number("key length", COUNT)
    if not 0 < length <= len(bits) - sent - settings.tag_bits:
        raise Abort("a message was malformed")
    key_seed = random_bits(len(bits) + length - 1)
    reply = yield from line.say("hash seed", np.packbits(key_seed).tobytes())

    # Bob's digest covers what came before it; hers covers his too.
    if reply != Message("Bob", "confirm", line.digest_before_last):
        raise Abort("the two transcripts differ")
    return toeplitz_hash(bits, key_seed, length), Message("Alice", "confirm", line.digest)
