"""Bob's side of reconciliation: ask for parity, and try to decode what has come."""

from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Bits
from numeric.scheme.protocol.coding.bits import as_bits
from numeric.scheme.protocol.coding.code import Checks, RatelessCode
from numeric.scheme.protocol.coding.ordered import likely_words
from numeric.scheme.protocol.coding.propagation import Soft, propagate
from numeric.scheme.protocol.coding.schedule import entropy_bits, request_lengths

# Below two saturated messages, so that parity can overrule a bit that Bob is wrongly sure of.
LLR_LIMIT = 30.0
MAX_ROUNDS = 200
# Propagation has stalled after this many rounds without a new low of violated checks.
PATIENCE = 10
# The search costs the square of the number of checks.
MAX_SEARCH_CHECKS = 256
# Some word of probability about 2^-m meets any m checks; one this many bits less likely is no find.
SURPRISE_MARGIN = 8


class Decoder:
    """Recovers Alice's word from Bob's LLRs and a growing prefix of her parity stream.

    A returned word may be wrong, so the caller checks it against a tag. Going on tells the
    decoder that it was wrong: short of the whole stream, no word is returned twice.

    >>> from numeric.scheme.protocol.coding import rateless_code
    >>> code, word = rateless_code(100), np.zeros(100, dtype=np.uint8)
    >>> decoder = Decoder(code, [-0.5] + [6.0] * 99)
    >>> while (length := decoder.wanted()) is not None:
    ...     if np.array_equal(decoder.attempt(code.parity(word)[:length]), word):
    ...         break
    >>> length < 10
    True
    """

    def __init__(self, code: RatelessCode, llr: ArrayLike, predictable: bool = False) -> None:
        """If `predictable`, the first request fixes all the others, so that they disclose nothing more."""
        values = np.asarray(llr, dtype=np.float64)
        if values.shape != (code.n,):
            raise ValueError(f"llr must have shape ({code.n},), not {values.shape}")
        if np.isnan(values).any():
            raise ValueError("llr must not hold NaN")
        self._code = code
        self._llr = values.clip(-LLR_LIMIT, LLR_LIMIT).astype(np.float32)
        entropy = entropy_bits(self._llr)
        self._requests = request_lengths(max(1, int(entropy)) if predictable else entropy, code.n)
        self._received = 0
        self._offered: set[bytes] = set()
        self._messages = np.zeros(code.graph.bit.size + code.plain_bits.size, dtype=np.float32)

    def wanted(self) -> int | None:
        """The total prefix length to ask for next, or None once the whole stream has been tried."""
        return next((length for length in self._requests if length > self._received), None)

    def attempt(self, prefix: ArrayLike) -> Bits | None:
        """A new word whose parity stream starts with `prefix`, or None if none was found."""
        parity = as_bits(prefix, "prefix")
        if parity.size > self._code.n:
            raise ValueError(f"prefix has {parity.size} bits, but the whole stream has {self._code.n}")
        self._received = parity.size
        if parity.size == self._code.n:
            return self._code.invert(parity)
        checks = self._code.checks(parity)
        word, belief = self._propagate(checks)
        if (word is None or word.tobytes() in self._offered) and parity.size <= MAX_SEARCH_CHECKS:
            word = self._search(checks, belief)
        if word is None or word.tobytes() in self._offered:
            return None
        self._offered.add(word.tobytes())
        return word

    def _propagate(self, checks: Checks) -> tuple[Bits | None, Soft]:
        """The word that propagation converges to, if any, and its posterior LLRs summed over the rounds."""
        messages = self._messages[checks.edge]
        # Messages are kept only from a run that stalls: those of a wrong word would lead back to it.
        self._messages[:] = 0
        belief = np.zeros_like(self._llr)
        fewest, fewest_at = checks.syndrome.size + 1, 0
        for rounds, posterior in enumerate(islice(propagate(checks, self._llr, messages), MAX_ROUNDS)):
            belief += posterior
            word = (posterior < 0).astype(np.uint8)
            violated = int(np.count_nonzero(checks.violated(word)))
            if violated == 0:
                return word, belief
            if violated < fewest:
                fewest, fewest_at = violated, rounds
            if rounds - fewest_at >= PATIENCE:
                break
        self._messages[checks.edge] = messages
        return None, belief

    def _search(self, checks: Checks, belief: Soft) -> Bits | None:
        """The likeliest new word that ordered statistics find, unless it looks like chance."""
        words = likely_words(checks, self._llr, belief)
        word = next((word for word in words if word.tobytes() not in self._offered), None)
        if word is None:
            return None
        surprise = np.logaddexp2(0, np.where(word == 1, self._llr, -self._llr) / np.log(2)).sum()
        return word if surprise <= checks.syndrome.size + SURPRISE_MARGIN else None
