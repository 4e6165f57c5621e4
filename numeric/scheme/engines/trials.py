"""What every engine yields, and how an engine is described."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from numeric.scheme.system import System

# glibc hands freed memory back to the system once it exceeds twice the largest block freed so far, and every
# batch then faults its pages in again. Freeing one large, untouched block ends that; elsewhere it does nothing.
np.empty(2**24, np.uint8)

Detail = Literal["gains", "statistic", "powers", "secrecy"]
"""What is wanted besides ζ and the two gains: nothing, t, the interference powers, or what the proven rule is about."""


@dataclass(frozen=True)
class Trials:
    """One entry for each independent coherence block, seen from the first user."""

    zeta: Any
    t: Any
    g: Any
    g_eve: Any
    interference_bob: Any = None
    """The power of all but the wanted signal. Engines agree on its mean."""
    interference_eve: Any = None
    symbol_energy: Any = None
    """qᴴq, where the alphabet makes it random."""
    level: Any = None
    """Re t from the data alone."""
    residual: Any = None
    """The energy in the data that t leaves unexplained."""
    informed_snr: Any = None


@dataclass(frozen=True)
class Engine:
    """A Monte Carlo method for drawing independent coherence blocks."""

    draw: Callable[[System, np.random.Generator, int, Detail], Trials]
    """The whole number is that of the trials."""
    batch: Callable[[System, Detail], int]
    """How many trials to draw at once, so that the arrays stay in the cache."""
    work: Callable[[System, Detail], int]
    """About how many random numbers a trial takes."""


def batch_sizes(total: int, batch: int) -> list[int]:
    """Split `total` trials into batches of at most `batch`."""
    return [min(batch, total - start) for start in range(0, total, batch)]
