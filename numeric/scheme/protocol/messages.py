"""The public channel: messages as bytes, and the exchange that carries them between two parties."""

import hashlib
import struct
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Bits


class Abort(Exception):
    """A party gives the block up; the argument is the reason."""


@dataclass(frozen=True)
class Message:
    """One message on the public channel."""

    sender: str
    kind: str
    payload: bytes = b""

    def bits(self, kind: str, count: int) -> Bits:
        """Return the payload as `count` bits, or abort if the message is not of this kind and size."""
        self._expect(kind, -(-count // 8))
        return np.unpackbits(np.frombuffer(self.payload, np.uint8), count=count)

    def number(self, kind: str, layout: str) -> Any:
        """Return the payload as a number in this `struct` layout, or abort if the message does not fit."""
        self._expect(kind, struct.calcsize(layout))
        return struct.unpack(layout, self.payload)[0]

    def _expect(self, kind: str, size: int) -> None:
        if self.kind != kind or len(self.payload) != size:
            raise Abort("a message was malformed")


COUNT, REAL = ">I", ">d"

Channel = Callable[[Message], Message]
"""What happens to a message on its way."""
Talk = Generator[Message | None, Message, Any]
"""A party: it yields what it says, is sent the reply, and returns its key with any last message."""


@dataclass
class Line:
    """One party's end of the channel, with a hash of everything that this party has said and heard."""

    name: str
    digest: bytes = b""
    """Of public messages only, so sending it discloses nothing."""
    digest_before_last: bytes = b""

    def say(self, kind: str, payload: bytes = b"") -> Talk:
        """Send, and return the reply."""
        message = Message(self.name, kind, payload)
        self._record(message)
        return self._record((yield message))

    def listen(self) -> Talk:
        """Wait for the other party's first message, and return it."""
        return self._record((yield None))

    def _record(self, message: Message) -> Message:
        self.digest_before_last = self.digest
        entry = repr((self.digest, message.sender, message.kind, message.payload))
        self.digest = hashlib.sha256(entry.encode()).digest()
        return message


def exchange(
    opener: Talk, listener: Talk, transcript: list[Message], channel: Channel | None = None
) -> tuple[Any, Any]:
    """Carry messages to and fro until both have a key."""
    next(listener)
    message, turn = next(opener), listener
    keys: dict[Talk, Any] = {}
    while len(keys) < 2:
        if message is None:
            raise Abort("a message was malformed")
        transcript.append(channel(message) if channel else message)
        try:
            message = turn.send(transcript[-1])
        except StopIteration as finished:
            keys[turn], message = finished.value
        turn = opener if turn is listener else listener
    return keys[opener], keys[listener]
