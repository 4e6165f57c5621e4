"""What an eavesdropper learns when she knows her gains and every user's alphabet."""

from typing import Any

import numpy as np

from numeric.errors import BadInput
from numeric.scheme.link import ALPHABETS, EVE, add_noise, draw_paths, noise_variance, power, send_data
from numeric.scheme.system import System

_MOST_BITS = 12


def most_users(system: System) -> int:
    """Return the largest K at which all patterns of the users' symbols can be enumerated."""
    return _MOST_BITS // ALPHABETS[system.alphabet].bits


def patterns(system: System) -> int:
    """Return the number of patterns that the K users' symbols can form."""
    return int(2 ** (ALPHABETS[system.alphabet].bits * system.K))


def check_users(system: System) -> None:
    """Raise `BadInput` if there are too many patterns to enumerate."""
    if most_users(system) < system.K:
        raise BadInput(
            f"this receiver weighs every pattern of the users' symbols, so with {system.alphabet} K must be at most "
            f"{most_users(system)}, not {system.K}"
        )


def information_density(system: System, rng: np.random.Generator, size: int) -> Any:
    """Return the information density, in bits, of one symbol in each of `size` blocks.

    Its mean is I(Q; Rᵉ) given Eve's gains, at Bob's noise level.
    """
    check_users(system)
    alphabet, paths = ALPHABETS[system.alphabet], draw_paths(system, rng, size)
    sent, gains = send_data(system, rng, paths, 1), paths.gains[EVE]
    # What each pattern leaves unexplained: the user's own symbol varies along the first axis.
    residuals = add_noise(system, rng, sent.heard_by(EVE)) - gains[0] * alphabet.points[:, None, None]
    for gain in gains[1:]:
        residuals = np.concatenate([residuals - gain * point for point in alphabet.points], axis=1)
    distances = power(residuals) / (noise_variance(system) + power(paths.jamming[EVE]).sum(axis=0))
    likelihoods = np.exp(distances.min(axis=(0, 1)) - distances).sum(axis=1)
    true = (likelihoods * (alphabet.points[:, None] == sent.symbols[0])).sum(axis=0)
    return alphabet.bits - np.log2(likelihoods.sum(axis=0) / true)
