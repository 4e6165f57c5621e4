"""Bob's side of reconciliation: ask for parity, and try to decode what has come."""

import numpy as np
from numpy.typing import ArrayLike

from numeric.protocol.coding.bits import Bits, as_bits
from numeric.protocol.coding.code import RatelessCode
from numeric.protocol.coding.propagation import propagate
from numeric.protocol.coding.schedule import entropy_bits, request_lengths

LLR_LIMIT = 30.0
MAX_ROUNDS = 200
PATIENCE = 10


class Decoder:
    """Recovers Alice's word from Bob's LLRs and a growing prefix of her parity stream."""

    def __init__(self, code: RatelessCode, llr: ArrayLike) -> None:
        values = np.asarray(llr, dtype=np.float64)
        if values.shape != (code.n,):
            raise ValueError(f"llr must have shape ({code.n},), not {values.shape}")
        if np.isnan(values).any():
            raise ValueError("llr must not hold NaN")
        self._code = code
        self._llr = values.clip(-LLR_LIMIT, LLR_LIMIT).astype(np.float32)
        self._requests = request_lengths(entropy_bits(self._llr), code.n)
        self._received = 0
        self._messages = np.zeros(code.graph.bit.size + code.plain_bits.size, dtype=np.float32)

    def wanted(self) -> int | None:
        """The total prefix length to ask for next, or None once the whole stream has been tried."""
        return next((length for length in self._requests if length > self._received), None)

    def attempt(self, prefix: ArrayLike) -> Bits | None:
        """A word whose parity stream starts with `prefix`, or None if none was found."""
        parity = as_bits(prefix, "prefix")
        if parity.size > self._code.n:
            raise ValueError(f"prefix has {parity.size} bits, but the whole stream has {self._code.n}")
        self._received = parity.size
        if parity.size == self._code.n:
            return self._code.invert(parity)
        checks = self._code.checks(parity)
        messages = self._messages[checks.edge]
        self._messages[:] = 0
        best, best_round = checks.syndrome.size + 1, 0
        for round_, posterior in zip(range(MAX_ROUNDS), propagate(checks, self._llr, messages), strict=False):
            word = (posterior < 0).astype(np.uint8)
            violated = int(np.count_nonzero(checks.violated(word)))
            if violated == 0:
                return word
            if violated < best:
                best, best_round = violated, round_
            if round_ - best_round >= PATIENCE:
                break
        self._messages[checks.edge] = messages
        return None
