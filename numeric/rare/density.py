"""A proposal density for importance sampling, as a mixture of components of any family."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates

_ROUNDS = 8


class Component(Protocol):
    @property
    def system(self) -> Coordinates:
        """The coordinates in which it draws, and takes its argument."""

    def draw(self, size: int, rng: np.random.Generator) -> Floats: ...

    def log_density(self, w: Floats) -> Floats:
        """Return the logarithm of the density, without the factor of 2π that the normal density also has."""


@dataclass(frozen=True)
class Density:
    components: Sequence[Component]
    shares: Floats

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        counts = zip(self.components, rng.multinomial(size, self.shares), strict=True)
        return np.concatenate([each.system.with_any_signs(each.draw(count, rng), rng) for each, count in counts])

    def log_ratio(self, z: Floats) -> Floats:
        """Return the logarithm of this density over the true one."""
        top = (logs := log_ratios(self.components, z)).max(axis=0)
        return np.asarray(top + np.log(self.shares @ np.exp(logs - top)))

    def weights(self, z: Floats) -> Floats:
        return np.exp(-self.log_ratio(z))


def log_ratios(components: Sequence[Component], z: Floats) -> Floats:
    """Return the logarithm of each component's density over the true one, with a row for each component."""
    views = {system: system.of(z) for system in {each.system for each in components}}
    normal = {system: -squared_norms(w) / 2 for system, w in views.items()}
    return np.array([each.log_density(views[each.system]) - normal[each.system] for each in components])


def likeliest_shares(logs: Floats) -> Floats:
    """Return the components' shares by expectation–maximisation, from their `log_ratios` at some particles."""
    ratios, shares = np.exp(logs - logs.max(axis=0)), np.full(len(logs), 1 / len(logs))
    for _ in range(_ROUNDS):
        shares = shares * (ratios / (shares @ ratios)).mean(axis=1)
    return shares


def squared_norms(rows: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", rows, rows))
