"""A proposal of independent variables, each with a histogram of its own, as in the VEGAS algorithm (Lepage, 1978).

It suits what no ellipsoid does: any two of seven bits in error, or several narrow windows in one draw.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, xlogy

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates
from numeric.rare.density import squared_norms

# A cut must raise the log-likelihood by more than chance does, so that a variable without influence stays as it is.
_LEAST_GAIN = 12
_NEIGHBOURS, _TRUE_SHARE = 10, 0.01


@dataclass(frozen=True)
class _Bins:
    """The standard normal density, scaled in each bin so that the bin has its share."""

    edges: Floats
    shares: Floats
    log_factors: Floats

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        chosen = np.cumsum(self.shares)[:-1].searchsorted(rng.random(size))
        # The upper tail is mirrored, where its probabilities keep their digits.
        signs = np.where(self.edges[:-1] > 0, -1, 1)
        starts, ends = (ndtr(signs * each)[chosen] for each in (self.edges[:-1], self.edges[1:]))
        return np.asarray(
            signs[chosen] * ndtri(np.clip(starts + rng.random(size) * (ends - starts), 1e-300, 1 - 1e-16))
        )


@dataclass(frozen=True)
class Histograms:
    system: Coordinates
    dimensions: int
    bins: dict[int, _Bins]

    @classmethod
    def fitted(cls, system: Coordinates, w: Floats) -> "Histograms":
        found = {index: _fitted_bins(np.unique(column)) for index, column in enumerate(w.T)}
        return cls(system, w.shape[1], {index: bins for index, bins in found.items() if len(bins.shares) > 1})

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        w = rng.standard_normal((size, self.dimensions))
        for index, bins in self.bins.items():
            w[:, index] = bins.draw(size, rng)
        return w

    def log_density(self, w: Floats) -> Floats:
        factors = (bins.log_factors[bins.edges[1:-1].searchsorted(w[:, index])] for index, bins in self.bins.items())
        return np.asarray(sum(factors, -squared_norms(w) / 2))


def _fitted_bins(values: Floats) -> _Bins:
    """Cut the line in two again and again, each time where that raises the likelihood of the sorted values most."""
    # A cut lies a little beyond a value, as the region that holds a cluster is a little wider than the cluster.
    reach = (values[_NEIGHBOURS:] - values[:-_NEIGHBOURS]) * 0.4
    places = np.concatenate([[-np.inf, np.inf], values[:-_NEIGHBOURS] - reach, values[_NEIGHBOURS:] + reach])
    counts = values.searchsorted(places := np.unique(places))
    below, above = ndtr(places), ndtr(-places)

    def likelihood(start: np.ndarray | int, end: np.ndarray | int) -> Floats:
        count = counts[end] - counts[start]
        mass = np.where(places[start] > 0, above[start] - above[end], below[end] - below[start])
        # A few values that lie close together by chance make no bin.
        is_sound = (mass > 1e-12 * np.minimum(below[end], above[start])) & ((count == 0) | (count >= _NEIGHBOURS))
        return np.where(is_sound, xlogy(count, count / np.where(is_sound, mass, 1)), -np.inf)

    def cuts(start: int, end: int) -> list[int]:
        inner = np.arange(start + 1, end)
        totals = likelihood(start, inner) + likelihood(inner, end)
        if not totals.max(initial=-np.inf) > likelihood(start, end) + _LEAST_GAIN:
            return []
        best = int(inner[totals.argmax()])
        return [*cuts(start, best), best, *cuts(best, end)]

    chosen = np.array([0, *cuts(0, len(places) - 1), len(places) - 1])
    masses = np.where(places[chosen[:-1]] > 0, -np.diff(above[chosen]), np.diff(below[chosen]))
    shares = (1 - _TRUE_SHARE) * np.diff(counts[chosen]) / len(values) + _TRUE_SHARE * masses
    return _Bins(places[chosen], shares, np.log(shares) - np.log(masses))
