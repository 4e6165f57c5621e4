"""Two systems of standard normal coordinates for the same trials.

A deep fade of a complex normal gain is a tiny disc in the plain coordinates, which no search finds. The folded
coordinates turn each normal draw's magnitude into a standard normal variable, and keep its sign apart. There a fade is
a tail.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from numeric.arrays import Floats, Indices, Mask, Reals
from numeric.rare.quantiles import FURTHEST


@dataclass(frozen=True, eq=False)
class Coordinates:
    folded: Indices
    """The indices of the folded variables. The plain system has none."""

    def of(self, z: Floats) -> Floats:
        if not len(self.folded):
            return z
        w, size = z.copy(), np.abs(z[:, self.folded]) / math.sqrt(2)
        inner = size < 0.5
        tail = special.erf(size)
        tail[~inner] = special.erfc(size[~inner])
        w[:, self.folded] = np.maximum(special.ndtri(tail), -FURTHEST) * np.where(inner, 1, -1)
        return w

    def back(self, w: Floats, signs: Reals) -> Floats:
        """`signs` has a column for each folded coordinate."""
        if not len(self.folded):
            return w
        z, folded = w.copy(), np.clip(w[:, self.folded], -FURTHEST, FURTHEST)
        tail, inner = special.ndtr(-np.abs(folded)), folded < 0
        size = np.empty_like(tail)
        size[inner], size[~inner] = math.sqrt(2) * special.erfinv(tail[inner]), -special.ndtri(tail[~inner] / 2)
        z[:, self.folded] = np.copysign(size, signs)
        return z

    def with_any_signs(self, w: Floats, rng: np.random.Generator) -> Floats:
        return self.back(w, rng.random((len(w), len(self.folded))) - 0.5)


def coordinate_systems(normal: Mask) -> list[Coordinates]:
    plain = Coordinates(np.zeros(0, dtype=np.intp))
    return [plain, Coordinates(np.flatnonzero(normal))] if normal.any() else [plain]
