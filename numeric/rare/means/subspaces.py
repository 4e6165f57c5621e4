"""A proposal for a union of tails in any directions, such as the peaks of an OFDM symbol or a codeword's neighbours.

Each normal component is wide in a few directions and standard in all others, so few particles are enough to fit it.
"""

from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates
from numeric.rare.density import squared_norms

_RANK, _ROUNDS, _MOST, _FEWEST_MEMBERS = 2, 12, 96, 12
_FEWEST_DIMENSIONS = 6


@dataclass(frozen=True)
class Subspaces:
    system: Coordinates
    shares: Floats
    axes: Floats
    """For each component, its wide directions as rows."""
    variances: Floats

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        w, chosen = rng.standard_normal((size, self.axes.shape[2])), rng.choice(len(self.shares), size, p=self.shares)
        more = rng.standard_normal((size, _RANK)) * np.sqrt(self.variances - 1)[chosen]
        return np.asarray(w + np.einsum("nr,nrd->nd", more, self.axes[chosen]))

    def log_density(self, w: Floats) -> Floats:
        top = (logs := self.log_ratios(w)).max(axis=0)
        return np.asarray(top + np.log(np.exp(logs - top).sum(axis=0)) - squared_norms(w) / 2)

    def log_ratios(self, w: Floats) -> Floats:
        """Return, with a row for each component, its share times its density over the standard one."""
        scaled = self.axes * np.sqrt((1 - 1 / self.variances) / 2)[:, :, None]
        squares = (scaled.reshape(-1, w.shape[1]) @ w.T).reshape(len(self.shares), _RANK, -1) ** 2
        return np.asarray(squares.sum(axis=1) + (np.log(self.shares) - np.log(self.variances).sum(axis=1) / 2)[:, None])


def subspace_fits(system: Coordinates, w: Floats, rng: np.random.Generator) -> list[Subspaces]:
    """Fit by expectation–maximisation, from directions that lie far apart. In few dimensions, clusters do as well."""
    if w.shape[1] < _FEWEST_DIMENSIONS or squared_norms(w).mean() < w.shape[1] + 6:
        return []
    most = min(_MOST, len(w) // (2 * _FEWEST_MEMBERS))
    counts = sorted({min(round(share * w.shape[1]), most) for share in (0.6, 1, 2)})
    return [_fitted(system, w, count, rng) for count in counts]


def _fitted(system: Coordinates, w: Floats, count: int, rng: np.random.Generator) -> Subspaces:
    directions = w / np.sqrt(squared_norms(w))[:, None]
    cosines = [np.abs(directions @ directions[rng.integers(len(w))])]
    while len(cosines) < count:
        cosines.append(np.abs(directions @ directions[np.max(cosines, axis=0).argmin()]))
    memberships = (np.argmax(cosines, axis=0) == np.arange(count)[:, None]).astype(float)
    for _ in range(_ROUNDS):
        memberships = memberships[memberships.sum(axis=1) >= min(_FEWEST_MEMBERS / 2, memberships.sum(axis=1).max())]
        axes, variances = map(np.array, zip(*(_widest(w, row) for row in memberships), strict=True))
        fit = Subspaces(system, memberships.sum(axis=1) / memberships.sum(), axes, variances)
        memberships = np.exp((logs := fit.log_ratios(w)) - logs.max(axis=0))
        memberships /= memberships.sum(axis=0)
    return fit


def _widest(w: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the widest directions and their variances. One that chance explains is 1 (Marchenko–Pastur)."""
    members = np.argsort(weights)[-max(_RANK, int((weights > 0.05).sum())) :]
    rows = w[members] * np.sqrt(weights[members] / weights.sum())[:, None]
    _, deviations, axes = np.linalg.svd(rows, full_matrices=False)
    by_chance = 1.2 * (1 + np.sqrt(w.shape[1] / weights.sum())) ** 2
    return axes[:_RANK], np.where(deviations**2 > by_chance, deviations**2, 1)[:_RANK]
