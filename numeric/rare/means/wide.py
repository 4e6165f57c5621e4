"""Proposals that know nothing of the integrand, and reach far into the tails in several ways."""

import math
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.coordinates import Coordinates
from numeric.rare.density import Component, Density, squared_norms
from numeric.rare.margin import MarginFunction
from numeric.rare.student import Defensive

_WIDTH, _FREEDOM, _SHIFT = 1.7, 3, 3.0


@dataclass(frozen=True)
class Normal:
    """The true distribution. With a share of it in a mixture, no weight exceeds the reciprocal of that share."""

    system: Coordinates
    dimensions: int

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal((size, self.dimensions))

    def log_density(self, w: Floats) -> Floats:
        return -squared_norms(w) / 2


@dataclass(frozen=True)
class _Scaled(Normal):
    """All variables are widened by one random factor, which makes a Student's t distribution."""

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        return super().draw(size, rng) * (_WIDTH * np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (size, 1))))

    def log_density(self, w: Floats) -> Floats:
        half, power = _FREEDOM / 2, (_FREEDOM + self.dimensions) / 2
        constant = math.lgamma(power) - math.lgamma(half) - self.dimensions / 2 * math.log(half * _WIDTH**2)
        return np.asarray(constant - power * np.log1p(squared_norms(w) / (_FREEDOM * _WIDTH**2)))


@dataclass(frozen=True)
class _Shifted(Normal):
    """Half of the generator's calls have all their variables shifted together, as when every branch fades."""

    calls: Indices

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        shifts = rng.normal(0, _SHIFT, (size, len(self.calls))) * (rng.random((size, len(self.calls))) < 0.5)
        return super().draw(size, rng) + np.repeat(shifts, self.calls, axis=1)

    def log_density(self, w: Floats) -> Floats:
        sums, variances = np.add.reduceat(w, np.cumsum(self.calls) - self.calls, axis=1), 1 + self.calls * _SHIFT**2
        shifted = ((_SHIFT * sums) ** 2 / variances - np.log(variances)) / 2
        return np.asarray(super().log_density(w) + (np.logaddexp(0, shifted) - math.log(2)).sum(axis=1))


def wide_density(function: MarginFunction, true_share: float) -> Density:
    """Return an even mixture of the wide proposals, after the true distribution with this share."""
    plain, folded, count = function.systems[0], function.systems[-1], function.dimensions
    wide: list[Component] = [_Scaled(system, count) for system in function.systems]
    wide += [Defensive(folded, count), _Shifted(folded, count, np.array(function.calls))]
    return Density([Normal(plain, count), *wide], np.array([true_share, *[(1 - true_share) / len(wide)] * len(wide)]))
