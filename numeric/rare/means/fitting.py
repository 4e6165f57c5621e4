"""Fitting a proposal to particles, as a mixture of histograms, Student's t distributions and the wide proposals."""

import numpy as np

from numeric.arrays import Floats
from numeric.rare.coordinates import Coordinates
from numeric.rare.density import Component, Density, likeliest_shares, log_ratios
from numeric.rare.means.histogram import Histograms
from numeric.rare.means.integrand import Integrand
from numeric.rare.means.subspaces import subspace_fits
from numeric.rare.means.wide import wide_density
from numeric.rare.student import Student, student_fits

_DEFENSIVE_SHARE, _LEAST_SHARE, _ROUNDS, _FREEDOM = 0.15, 0.02, 12, 4


def fitted_proposal(integrand: Integrand, z: Floats, rng: np.random.Generator) -> Density:
    """Two thirds of the particles shape the components, and the others set their shares."""
    shaping, weighing = np.split(z, [2 * len(z) // 3])
    wide = wide_density(integrand.function, 0.5)
    fits: list[Component] = [*subspace_fits(integrand.function.systems[0], shaping, rng)]
    for system in integrand.function.systems:
        w = system.of(shaping)
        fits += [
            Histograms.fitted(system, w),
            _pooled(system, w, integrand.function.calls),
            *student_fits(system, w, rng),
        ]
    logs = log_ratios([*wide.components, *fits], weighing)
    # Each component that is kept must be evaluated at every trial.
    is_kept = likeliest_shares(logs) > min(_LEAST_SHARE, 0.5 / len(logs))
    is_kept[: len(wide.shares)] = True
    shares = likeliest_shares(logs[is_kept]) + _least_variance_shares(logs[is_kept], integrand.log_sizes_at(weighing))
    shares *= (1 - _DEFENSIVE_SHARE) / 2
    shares[: len(wide.shares)] += _DEFENSIVE_SHARE * wide.shares
    return Density([each for each, kept in zip([*wide.components, *fits], is_kept, strict=True) if kept], shares)


def _pooled(system: Coordinates, w: Floats, calls: list[int]) -> Student:
    """The variables of one call of the generator often play the same part, so they share a mean and a scale."""
    parts = np.split(w, np.cumsum(calls)[:-1], axis=1)
    centre, scales = (np.repeat([moment(part) for part in parts], calls) for moment in (np.mean, np.std))
    return Student(system, centre, np.eye(w.shape[1]), np.maximum(scales, 1e-9), _FREEDOM + 4 * w.shape[1])


def _least_variance_shares(logs: Floats, log_sizes: Floats) -> Floats:
    """These favour a component that alone covers a few particles, which the likelihood hardly rewards."""
    top, shares = logs.max(axis=0), np.full(len(logs), 1 / len(logs))
    ratios, sizes = np.exp(logs - top), np.exp(log_sizes - top - (log_sizes - top).max())
    for _ in range(_ROUNDS):
        shares = shares * np.sqrt(ratios @ (sizes / (shares @ ratios) ** 2)) + 1e-12
        shares /= shares.sum()
    return shares
