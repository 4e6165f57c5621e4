"""Random streams that depend on what is run, and never on where or in which order."""

import hashlib
import json
from numbers import Integral

import numpy as np

from numeric.errors import BadInput, excerpt


def digest(identity: object) -> str:
    """Return a hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()


def generator(seed: int, identity: object, index: int = 0) -> np.random.Generator:
    """Return the random generator for one batch of one task, which depends on these three arguments alone."""
    if isinstance(identity, dict):
        # A summary of a large array stands for its entries.
        identity = {name: value.in_full() if hasattr(value, "in_full") else value for name, value in identity.items()}
    return np.random.default_rng(int(digest([seed, identity, index]), 16))


def checked_seed(seed: object) -> int:
    """Return a user's seed as an int, or raise `BadInput`."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**128:
        raise BadInput(f"seed must be a whole number from 0 to 2^128 - 1, not {excerpt(seed)}")
    return int(seed)
