"""A Gaussian mixture as the proposal for importance sampling. Each component has its own coordinate system."""

import math
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates

_ROUNDS = 10
_RESOLVED = 1e-14


@dataclass(frozen=True)
class GaussianComponent:
    system: Coordinates
    share: float
    centre: Floats
    axes: Floats
    deviations: Floats

    def log_density(self, w: Floats) -> Floats:
        """Return the logarithm of the density times the component's share, without the factor of 2π."""
        white = (w - self.centre) @ (self.axes / self.deviations)
        return math.log(self.share) - np.log(self.deviations).sum() - np.einsum("ij,ij->i", white, white) / 2


Mixture = list[GaussianComponent]


def log_ratio(mixture: Mixture, z: Floats) -> Floats:
    """Return the logarithm of the mixture's density over the true density."""
    total = np.full(len(z), -np.inf)
    for system in dict.fromkeys(component.system for component in mixture):
        w = system.of(z)
        logs = np.array([component.log_density(w) for component in mixture if component.system is system])
        top = logs.max(axis=0)
        total = np.logaddexp(total, top + np.log(np.exp(logs - top).sum(axis=0)) + np.einsum("ij,ij->i", w, w) / 2)
    return total


def drawn_from(mixture: Mixture, size: int, rng: np.random.Generator) -> Floats:
    shares = np.array([component.share for component in mixture])
    parts = []
    for component, count in zip(mixture, rng.multinomial(size, shares / shares.sum()), strict=True):
        noise = rng.standard_normal((count, len(component.centre)))
        w = component.centre + noise @ (component.axes * component.deviations).T
        parts.append(component.system.with_any_signs(w, rng))
    return np.concatenate(parts)


def blended(first: Mixture, second: Mixture, share: float) -> Mixture:
    """Join two mixtures, giving the second this share."""
    parts = ((first, 1 - share), (second, share))
    return [replace(each, share=each.share * part) for mixture, part in parts for each in mixture]


def fitted(system: Coordinates, w: Floats, count: int, rng: np.random.Generator) -> Mixture:
    """Fit `count` components by expectation–maximisation, starting from centres that lie far apart."""
    distances = [((w - w[rng.integers(len(w))]) ** 2).sum(axis=1)]
    while len(distances) < count and (nearest := np.min(distances, axis=0)).sum():
        distances.append(((w - w[rng.choice(len(w), p=nearest**2 / (nearest**2).sum())]) ** 2).sum(axis=1))
    memberships = (np.argmin(distances, axis=0) == np.arange(len(distances))[:, None]).astype(float)
    for _ in range(_ROUNDS if count > 1 else 1):
        mixture = [_component(system, w, row) for row in memberships if row.sum() > w.shape[1] + 5]
        if not mixture:
            return []
        logs = np.array([component.log_density(w) for component in mixture])
        memberships = np.exp(logs - logs.max(axis=0))
        memberships /= memberships.sum(axis=0)
    total = sum(component.share for component in mixture)
    return [_widened(replace(component, share=component.share / total)) for component in mixture]


def _component(system: Coordinates, w: Floats, weights: Floats) -> GaussianComponent:
    count = float(weights.sum())
    centre = weights @ w / count
    # By singular values, as a thin direction's variance is below the rounding of a covariance matrix.
    offsets = ((w - centre) * np.sqrt(weights / count)[:, None])[weights > 1e-6]
    _, deviations, axes = np.linalg.svd(np.linalg.qr(offsets, mode="r"))
    deviations = np.maximum(deviations, _thinnest(system, centre, deviations[0]))
    # Directions that differ from the usual one only by chance are made alike. Six steps of a chain count as one.
    noise = min(0.9, math.sqrt(6 * len(centre) / count))
    usual = np.abs(deviations / np.median(deviations) - 1) < noise
    if usual.any():
        deviations[usual] = np.sqrt(np.mean(deviations[usual] ** 2))
    return GaussianComponent(system, count / len(w), centre, axes.T, deviations)


def _thinnest(system: Coordinates, centre: Floats, widest: float) -> float:
    """Return the least standard deviation at which rounding keeps a component's draws within its own density.

    Copies of a particle that is stuck would give a smaller one. Folding rounds a value near 0 as it does one near 1.
    """
    return _RESOLVED * (widest + float(np.linalg.norm(centre)) + bool(len(system.folded))) + 1e-150


def _widened(component: GaussianComponent) -> GaussianComponent:
    """Widen the narrow directions, whose tails are longer than those of a normal distribution."""
    narrow = component.deviations < 0.8
    factor = 1 + 0.3 / math.sqrt(max(1, narrow.sum()))
    return replace(component, deviations=component.deviations * np.where(narrow, factor, 1))
