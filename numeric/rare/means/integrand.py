"""A sampler's columns as a function of standard normal variables, measured from their medians."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from numeric.arrays import Floats, Mask
from numeric.rare.margin import MarginFunction

# In standard deviations: where the trials end, and where a mean must have ended before. The tail there is 1e-98.
_LAST, _FAR = 30, 21
# A normal draw is as unlikely to be this close to 0.
_LEAST, _TINY = 1e-197, 1e-98
# So far out, a uniform number is within a few hundred roundings of an end of its range.
_ROUNDED = 7.5


@dataclass
class Integrand:
    function: MarginFunction
    centre: Floats
    """A typical value of each column. Only the distance from it is weighted, so that a floor adds no variance."""
    scales: Floats
    """The unit in which each column's distance counts towards the target."""

    def deviations(self, z: Floats) -> tuple[Floats, Mask]:
        """Return each column less its centre; and the trials that have no finite value, where that is given as 0."""
        found, inside = np.zeros((len(z), len(self.centre))), ~self._is_beyond(z, _LAST, _LEAST)
        found[inside] = self.function(z if inside.all() else z[inside]) - self.centre
        undefined = ~np.isfinite(found).all(axis=1)
        found[undefined] = 0
        return found, undefined

    def log_sizes(self, deviations: Floats) -> Floats:
        """Return the logarithm of the target over the true density, but for a constant."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.log(np.minimum(np.abs(deviations) @ (1 / self.scales), 1e308))

    def log_sizes_at(self, z: Floats) -> Floats:
        return self.log_sizes(self.deviations(z)[0])

    def is_far(self, z: Floats) -> Mask:
        return self._is_beyond(z, _FAR, _TINY)

    def is_rounded(self, z: Floats) -> Mask:
        return np.asarray((np.abs(z[:, [kind.uniform for kind in self.function.kinds]]) > _ROUNDED).any(axis=1))

    def _is_beyond(self, z: Floats, most: float, least: float) -> Mask:
        sizes = np.abs(z)
        return np.asarray(((sizes > most) | (sizes < least * self._is_normal)).any(axis=1))

    @cached_property
    def _is_normal(self) -> Mask:
        return np.array([kind.normal for kind in self.function.kinds])


def weighted(deviations: Floats, log_ratios: Floats) -> Floats:
    """Multiply each row by its importance weight. Either factor alone may lie beyond the range of a double."""
    with np.errstate(divide="ignore"):
        return np.copysign(np.exp(np.log(np.abs(deviations)) - log_ratios[:, None]), deviations)
