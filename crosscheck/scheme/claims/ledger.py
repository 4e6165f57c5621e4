"""Claims on the account of a key's bits."""

import itertools
import math
from typing import Any

import numpy as np

from crosscheck.claims import OUR_OWN, Claim, Exact
from crosscheck.scheme.claims.builder import about, symbol

_RESTATES = "Only the arithmetic is checked: the count restates the paper's conditions, and does not prove them."
_SECURITY = {"N_d": 400, "information_eve": 0.25, "security_a": 7, "security_b": 19, "engine": "counting"}
_HASHING = {"information_bob": 1, "information_eve": 0, "security_a": 0, "engine": "random hashing"}


def claims() -> list[Claim]:
    counted: dict[str, Any] = {"tolerance": 1e-9, "shared": _RESTATES, "origin": OUR_OWN}
    return [
        about("key_length", [_SECURITY | {"information_bob": bits} for bits in (0.75, 0.3)], _longest_key, **counted),
        about("key_length_disclosed", [_SECURITY | {"disclosed": bits} for bits in (90, 390)], _longest_key, **counted),
        about(
            "key_entropy_bound",
            [_HASHING | {"N_d": 6 + spare, "security_b": spare} for spare in (1, 3)],
            _hashed_entropy,
            kind="lower-bound",
            remark="Tried where Eve knows nothing of the input, and the hash is a random binary matrix.",
        ),
        # A lower bound stays true under a larger penalty, so only the case of equality can pin the penalty down.
        Claim(
            "key-entropy-penalty",
            symbol("key_length") - symbol("key_entropy_bound"),
            _collision_entropy_lost,
            [_HASHING | {"N_d": 40, "security_b": spare, "engine": "counting"} for spare in (10, 14)],
            tolerance=1e-3,
            statement="The bound's penalty is what a random linear hash loses of the key's collision entropy.",
            place="Section II-C, (12)",
            origin=OUR_OWN,
        ),
    ]


def _longest_key(
    rng: np.random.Generator, size: int, N_d: int, information_bob: float = 1, disclosed: int = 0, **point: Any
) -> Exact:
    """Bit by bit, while b bits stay spare beyond all that Eve may know: her signal, the parities, and 2a + 2."""
    known = N_d * point["information_eve"] + N_d * (1 - information_bob) + disclosed + 2 * (point["security_a"] + 1)
    return Exact(next(length for length in itertools.count() if N_d - known - (length + 1) < point["security_b"]))


def _hashed_entropy(rng: np.random.Generator, size: int, N_d: int, security_b: int, **point: Any) -> Any:
    """A linear hash of uniform bits has as many bits of entropy as its rank."""
    inputs = N_d - 2
    rows = rng.integers(2**inputs, size=(inputs - security_b, size))
    for index, pivot in enumerate(rows):
        rows[index + 1 :] = np.minimum(rows[index + 1 :], rows[index + 1 :] ^ pivot)
    return np.count_nonzero(rows, axis=0)


def _collision_entropy_lost(rng: np.random.Generator, size: int, N_d: int, security_b: int, **point: Any) -> Exact:
    """Two keys of a hash of rank r collide with probability 2⁻ʳ. The rank's distribution is built up row by row."""
    inputs = N_d - 2
    length, ranks = inputs - security_b, np.arange(inputs + 1)
    chances, in_span = (ranks == 0).astype(float), 2.0 ** (ranks - inputs)
    for _ in range(length):
        chances = chances * in_span + np.roll(chances * (1 - in_span), 1)
    return Exact(math.log2(chances @ 2.0 ** (length - ranks)))
