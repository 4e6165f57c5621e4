"""Student's t distributions around clusters of particles, as a proposal for importance sampling.

A defensive component ignores the particles, and makes a few variables large at random. It finds failure regions that
the particles missed.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates
from numeric.rare.density import Density, likeliest_shares, log_ratios, squared_norms

_CLUSTERS = (4, 16)
_DEFENSIVE_SHARE, _DEFENSIVE_WIDTH = 0.15, 5.0
# Any thinner, relative to its place, and rounding would carry a draw out of its own density.
_THINNEST = 1e-12


@dataclass(frozen=True)
class Student:
    system: Coordinates
    centre: Floats
    axes: Floats
    scales: Floats
    freedom: float

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        noise = rng.standard_normal((size, len(self.centre)))
        noise *= np.sqrt(self.freedom / rng.chisquare(self.freedom, (size, 1)))
        return self.centre + (noise * self.scales) @ self.axes

    def log_density(self, w: Floats) -> Floats:
        """Return the logarithm of the density, without the factor of 2π that the normal density also has."""
        half, power = self.freedom / 2, (self.freedom + len(self.centre)) / 2
        constant = gammaln(power) - gammaln(half) - (power - half) * math.log(half) - np.log(self.scales).sum()
        squares = squared_norms((w - self.centre) @ (self.axes.T / self.scales))
        return np.asarray(constant - power * np.log1p(squares / self.freedom))


@dataclass(frozen=True)
class Defensive:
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


def mixture_around(z: Floats, systems: list[Coordinates], rng: np.random.Generator) -> Density:
    """Combine several fits. The first half of the particles shapes them, and the second half sets their shares."""
    defensive, (shaping, weighing) = Defensive(systems[-1], z.shape[1]), np.array_split(z, 2)
    if not len(z):
        return Density([defensive], np.ones(1))
    fits = [each for system in systems for each in student_fits(system, system.of(shaping), rng)]
    shares = likeliest_shares(log_ratios(fits, weighing))
    kept = np.flatnonzero(shares > 1e-3)
    shares = (1 - _DEFENSIVE_SHARE) * (0.8 * shares[kept] / shares[kept].sum() + 0.2 / len(kept))
    return Density([*(fits[index] for index in kept), defensive], np.append(shares, _DEFENSIVE_SHARE))


def student_fits(system: Coordinates, w: Floats, rng: np.random.Generator) -> list[Student]:
    """Fit each cluster. In many dimensions a covariance is mostly noise, so the first fit only shifts the mean."""
    dimensions, freedom = w.shape[1], 4.0 + w.shape[1]
    fits = [Student(system, w.mean(axis=0), np.eye(dimensions), np.ones(dimensions), freedom)]
    for members in (w[labels == label] for labels in _clusterings(w, rng) for label in np.unique(labels)):
        if len(members) > 10 * dimensions:
            centre = members.mean(axis=0)
            _, scales, axes = np.linalg.svd((members - centre) / math.sqrt(len(members)), full_matrices=False)
            scales = np.maximum(scales, _THINNEST * (1 + np.abs(centre).max()))
            fits.append(Student(system, centre, axes, scales, freedom))
    return fits


def _clusterings(w: Floats, rng: np.random.Generator) -> list[Floats]:
    """Label the particles as one cluster, and then by k-means for each number of clusters."""
    from scipy.cluster.vq import kmeans, vq

    centres = (kmeans(w, w[rng.integers(len(w), size=count)], thresh=1e-2)[0] for count in _CLUSTERS)
    return [np.zeros(len(w)), *(vq(w, each)[0] for each in centres)]
