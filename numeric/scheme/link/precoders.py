"""From the despread pilots, of shape (K, M, trials), to a direction for each user's beam, of the same shape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Array, Reals
from numeric.scheme.system import System

_FEW_USERS = 4


@dataclass(frozen=True)
class Precoder:
    """A rule that turns the received pilots into beam directions."""

    directions: Callable[[System, Any], Any]
    nulling: Callable[[System, Any], Any]
    """From the pilots' variance, the share of another user's pilot that a beam cancels. Only receivers use it."""


def matched_filter(system: System, pilots: Array) -> Array:
    """Return the pilots themselves as the directions."""
    return pilots


def zero_forcing(system: System, pilots: Array) -> Array:
    """Return directions that are each orthogonal to the other users' pilots."""
    return _regularised_inverse(pilots, 0.0)


def mmse(system: System, pilots: Array) -> Array:
    """Return the directions of regularised zero forcing."""
    return _regularised_inverse(pilots, _loading(system))


def _loading(system: System) -> float:
    """Alice assumes no attack, so her estimates are √c/(1 + c) times the pilots, each with an error of 1/(1 + c)."""
    return (system.K / (1 + system.c) + 1 / (system.p_d * system.beta)) * (1 + system.c) ** 2 / system.c


def _mmse_nulling(system: System, pilot_variance: Reals) -> Reals:
    """In a large system: the smaller root of (K − 1)μ² − (α + M + K − 1)μ + M."""
    alpha, M, others = _loading(system) / pilot_variance, system.M, system.K - 1
    return 2 * M / (alpha + M + others + np.sqrt((alpha + M - others) ** 2 + 4 * alpha * others))


def _regularised_inverse(pilots: Array, loading: float) -> Array:
    """The columns of Y(YᴴY + loading·I)⁻¹, by way of the smaller of the two Gram matrices."""
    users, antennas, trials = pilots.shape
    if users <= min(antennas, _FEW_USERS, trials // 16):
        return _by_elimination(pilots, loading)
    rows = np.moveaxis(pilots, -1, 0)
    if users <= antennas:
        directions = np.linalg.solve(rows @ rows.conj().mT + loading * np.eye(users), rows)
    else:
        directions = np.linalg.solve(rows.mT @ rows.conj() + loading * np.eye(antennas), rows.mT).mT
    return np.moveaxis(directions, 0, -1)


def _by_elimination(pilots: Array, loading: float) -> Array:
    """Gauss–Jordan on all trials at once, as LAPACK's cost a call outweighs so small a matrix.

    The Gram matrix is positive definite, so it needs no pivoting.
    """
    users = len(pilots)
    gram = np.einsum("kmn,jmn->kjn", pilots, pilots.conj()) + loading * np.eye(users)[..., None]
    rows = np.concatenate([gram, pilots], axis=1)
    for pivot in range(users):
        rows[pivot] *= 1 / rows[pivot, pivot].real
        for other in set(range(users)) - {pivot}:
            rows[other] -= rows[other, pivot] * rows[pivot]
    return rows[:, users:]


PRECODERS = {
    "mf": Precoder(matched_filter, nulling=lambda system, variance: 0.0),
    "zf": Precoder(zero_forcing, nulling=lambda system, variance: 1.0),
    "mmse": Precoder(mmse, _mmse_nulling),
}
