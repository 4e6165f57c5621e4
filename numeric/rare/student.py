"""The second search's proposal for importance sampling: Student's t distributions around clusters of particles.

A defensive component ignores the particles, and makes a few variables large at random. It finds failure regions that
the particles missed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates

_CLUSTERS, _ROUNDS = (4, 16), 8
_DEFENSIVE_SHARE, _DEFENSIVE_WIDTH = 0.15, 5.0
# Any thinner, relative to its place, and rounding would carry a draw out of its own density.
_THINNEST = 1e-12


@dataclass(frozen=True)
class _Student:
    system: Coordinates
    centre: Floats
    axes: Floats
    scales: Floats

    @property
    def freedom(self) -> float:
        return 4.0 + len(self.centre)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        noise = rng.standard_normal((size, len(self.centre)))
        noise *= np.sqrt(self.freedom / rng.chisquare(self.freedom, (size, 1)))
        return self.centre + (noise * self.scales) @ self.axes

    def log_density(self, w: Floats) -> Floats:
        """Return the logarithm of the density, without the factor of 2π that the normal density also has."""
        half, power = self.freedom / 2, (self.freedom + len(self.centre)) / 2
        constant = gammaln(power) - gammaln(half) - (power - half) * math.log(half) - np.log(self.scales).sum()
        squares = _squares((w - self.centre) @ (self.axes.T / self.scales))
        return np.asarray(constant - power * np.log1p(squares / self.freedom))


@dataclass(frozen=True)
class _Defensive:
    system: Coordinates
    dimensions: int

    @property
    def wide_share(self) -> float:
        return min(0.5, 2 / self.dimensions)

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        shape = size, self.dimensions
        return rng.standard_normal(shape) * np.where(rng.random(shape) < self.wide_share, _DEFENSIVE_WIDTH, 1)

    def log_density(self, w: Floats) -> Floats:
        wide = math.log(self.wide_share / _DEFENSIVE_WIDTH) - (w / _DEFENSIVE_WIDTH) ** 2 / 2
        return np.asarray(np.logaddexp(math.log1p(-self.wide_share) - w**2 / 2, wide).sum(axis=1))


@dataclass(frozen=True)
class StudentMixture:
    components: list[_Student | _Defensive]
    shares: Floats

    @classmethod
    def around(cls, z: Floats, systems: list[Coordinates], rng: np.random.Generator) -> "StudentMixture":
        """Combine several fits. The first half of the particles shapes them, and the second half sets their shares."""
        defensive, (shaping, weighing) = _Defensive(systems[-1], z.shape[1]), np.array_split(z, 2)
        if not len(z):
            return cls([defensive], np.ones(1))
        fits: list[_Student | _Defensive] = [
            each for system in systems for each in _fits(system, system.of(shaping), rng)
        ]
        even = cls(fits, np.full(len(fits), 1 / len(fits)))
        logs = even._log_ratios(weighing)
        ratios, shares = np.exp(logs - logs.max(axis=0)), even.shares
        for _ in range(_ROUNDS):
            shares = shares * (ratios / (shares @ ratios)).mean(axis=1)
        kept = np.flatnonzero(shares > 1e-3)
        shares = (1 - _DEFENSIVE_SHARE) * (0.8 * shares[kept] / shares[kept].sum() + 0.2 / len(kept))
        return cls([*(fits[index] for index in kept), defensive], np.append(shares, _DEFENSIVE_SHARE))

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        counts = zip(self.components, rng.multinomial(size, self.shares), strict=True)
        return np.concatenate([each.system.with_any_signs(each.draw(count, rng), rng) for each, count in counts])

    def weights(self, z: Floats) -> Floats:
        """Return the true density over the mixture's."""
        return np.exp(-logsumexp(self._log_ratios(z) + np.log(self.shares)[:, None], axis=0)) if len(z) else np.zeros(0)

    def _log_ratios(self, z: Floats) -> Floats:
        views = {system: system.of(z) for system in {each.system for each in self.components}}
        normal = {system: -_squares(w) / 2 for system, w in views.items()}
        return np.array([each.log_density(views[each.system]) - normal[each.system] for each in self.components])


def _fits(system: Coordinates, w: Floats, rng: np.random.Generator) -> list[_Student]:
    """Fit each cluster. In many dimensions a covariance is mostly noise, so the first fit only shifts the mean."""
    dimensions = w.shape[1]
    fits = [_Student(system, w.mean(axis=0), np.eye(dimensions), np.ones(dimensions))]
    for members in (w[labels == label] for labels in _clusterings(w, rng) for label in np.unique(labels)):
        if len(members) > 10 * dimensions:
            centre = members.mean(axis=0)
            _, scales, axes = np.linalg.svd((members - centre) / math.sqrt(len(members)), full_matrices=False)
            fits.append(_Student(system, centre, axes, np.maximum(scales, _THINNEST * (1 + np.abs(centre).max()))))
    return fits


def _clusterings(w: Floats, rng: np.random.Generator) -> list[Floats]:
    """Label the particles as one cluster, and then by k-means for each number of clusters."""
    from scipy.cluster.vq import kmeans, vq

    centres = (kmeans(w, w[rng.integers(len(w), size=count)], thresh=1e-2)[0] for count in _CLUSTERS)
    return [np.zeros(len(w)), *(vq(w, each)[0] for each in centres)]


def _squares(rows: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", rows, rows))
