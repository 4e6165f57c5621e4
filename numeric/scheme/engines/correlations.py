"""Draws of |qᴴq′|/qᴴq, the correlation of two random sequences of BPSK or QPSK."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import gammaln, logsumexp

from numeric.scheme.system import System

_CELLS = 2**16
# In standard deviations. The chance of more is e^(−20000), beyond what importance sampling reaches.
_REACH = 200


@dataclass(frozen=True)
class CorrelationTable:
    """Inversion by table, several times faster than NumPy's binomial and just as exact."""

    values: Any
    cumulative: Any
    by_cell: Any
    """The value for each of 2¹⁶ equal cells of probability, or −1 where a cell holds more than one."""
    log_normaliser: float

    def draw(self, rng: np.random.Generator, *shape: int) -> Any:
        """Return an array of independent correlations of two BPSK sequences."""
        cells = rng.integers(0, _CELLS, np.prod(shape), dtype=np.uint16)
        drawn = self.by_cell.take(cells)
        mixed = np.flatnonzero(drawn < 0)
        uniforms = (cells[mixed] + rng.random(len(mixed))) / _CELLS
        drawn[mixed] = self.values[np.searchsorted(self.cumulative[:-1], uniforms, side="right")]
        return drawn.reshape(shape)


def draw_correlations(system: System, rng: np.random.Generator, *shape: int) -> Any:
    """Return correlations for the system's alphabet.

    Rotated by 45°, a product of two QPSK symbols has two independent signs as its real and imaginary parts.
    """
    table = correlation_table(system.data_symbols)
    first = table.draw(rng, *shape)
    return np.sqrt((first**2 + table.draw(rng, *shape) ** 2) / 2) if system.alphabet == "qpsk" else first


@lru_cache(maxsize=4)
def correlation_law(N_d: int) -> tuple[Any, Any]:
    """The values, largest first so that the rare ones keep their precision, and their log probabilities."""
    excess = np.arange(N_d % 2, min(N_d, int(_REACH * N_d**0.5)) + 1, 2)[::-1]
    logs = np.log(1 + (excess > 0)) - gammaln((N_d + excess) / 2 + 1) - gammaln((N_d - excess) / 2 + 1)
    return excess / N_d, logs - logsumexp(logs)


@lru_cache(maxsize=8)
def correlation_table(N_d: int, tilt: float = 0.0) -> CorrelationTable:
    """For the true law times exp(tilt²·N_d·ρ²/2), normalised."""
    values, logs = correlation_law(N_d)
    logs = logs + tilt**2 * N_d * values**2 / 2
    log_normaliser = float(logsumexp(logs))
    cumulative = np.cumsum(np.exp(logs - log_normaliser))
    # A value holds at the cells' edges up to the first that reaches its cumulative probability.
    ends = np.minimum(np.ceil(cumulative[:-1] * _CELLS), _CELLS + 1).astype(np.intp)
    at_edge = np.repeat(values, np.diff(ends, prepend=0, append=_CELLS + 1))
    by_cell = np.where(at_edge[:-1] == at_edge[1:], at_edge[:-1], -1.0)
    return CorrelationTable(values, cumulative, by_cell, log_normaliser)
