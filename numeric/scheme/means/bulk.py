"""Means over ζ and one complex normal, for quantities that the typical blocks decide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Floats
from numeric.scheme.formulas import Values
from numeric.scheme.means.cubature import log_integral
from numeric.scheme.means.rules import gamma_rule


@dataclass(frozen=True)
class Observed:
    """A complex variable that is circular normal given ζ, by the catalogue's names for it and its moments."""

    name: str
    mean: str
    variance: str


STATISTIC = Observed("t", "gain_mean", "statistic_variance")
EVE_GAIN = Observed("g_eve", "eve_mean", "eve_variance")


def log_bulk_mean(
    cell: Values,
    function: Callable[[Values], Any],
    breaks: Callable[[Values], list[Any]],
    *,
    relative: float,
    absolute: float = 0.0,
    observed: Observed = STATISTIC,
    reach: float = 7.0,
) -> float:
    """The logarithm of the mean of a non-negative `function` that is even in the imaginary part.

    `breaks` gives, for each ζ, rising real parts between which the function is smooth; it counts as 0 outside
    them. The integral goes `reach` deviations from the mean.
    """
    energies, weights = gamma_rule(cell.beam_antennas, cell.rough)
    blocks = cell.given(zeta=np.sqrt(cell["D"] * energies))
    centre, spread = blocks[observed.mean], np.sqrt(blocks[observed.variance] / 2)
    edges = np.clip([(edge - centre) / spread for edge in breaks(blocks)], -reach, reach)
    widths = np.diff(edges, axis=0)
    starts, widths = edges[:-1][widths.any(axis=1)], widths[widths.any(axis=1)]
    if not len(starts):
        return -np.inf

    def log_integrand(along: Floats, across: Floats) -> Any:
        """Each unit of `along` is one piece. The cosine map smooths a square root at its ends."""
        piece = along.astype(int)
        angle = np.pi * (along - piece)[..., None]
        offset = starts[piece] + widths[piece] * (1 - np.cos(angle)) / 2 + 1j * across[..., None]
        density = weights * widths[piece] * np.sin(angle) / 2 * np.exp(-(np.abs(offset) ** 2) / 2)
        values = function(blocks.given(**{observed.name: centre + spread * offset}))
        return np.log(np.sum(density * values, axis=-1))

    def box_by_box(along: Floats, across: Floats) -> Any:
        """Every node fans out over ζ and further, so a few boxes at a time keep the memory small."""
        step = max(1, 40 // len(weights))
        return np.concatenate(
            [log_integrand(along[i : i + step], across[i : i + step]) for i in range(0, len(along), step)]
        )

    along = np.arange(0, len(starts) + 0.25, 0.5).tolist()
    return log_integral(box_by_box, along, [0, 7.0], relative, absolute, cell.rough)
