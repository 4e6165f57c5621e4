"""Fitting a proposal to particles, as a mixture of histograms, Student's t distributions and the wide proposals."""

import numpy as np

from numeric.arrays import Floats
from numeric.rare.density import Component, Density, likeliest_shares, log_ratios
from numeric.rare.means.histogram import Histograms
from numeric.rare.means.integrand import Integrand
from numeric.rare.means.wide import wide_density
from numeric.rare.student import student_fits

_DEFENSIVE_SHARE, _LEAST_SHARE, _ROUNDS = 0.15, 0.02, 12


def fitted_proposal(integrand: Integrand, z: Floats, rng: np.random.Generator) -> Density:
    """Two thirds of the particles shape the components, and the others set their shares."""
    shaping, weighing = np.split(z, [2 * len(z) // 3])
    wide = wide_density(integrand.function, 0.5)
    fits: list[Component] = []
    for system in integrand.function.systems:
        fits += [Histograms.fitted(system, w := system.of(shaping)), *student_fits(system, w, rng)]
    logs = log_ratios([*wide.components, *fits], weighing)
    # Each component that is kept must be evaluated at every trial.
    is_kept = likeliest_shares(logs) > min(_LEAST_SHARE, 0.5 / len(logs))
    is_kept[: len(wide.shares)] = True
    shares = likeliest_shares(logs[is_kept]) + _least_variance_shares(logs[is_kept], integrand.log_sizes_at(weighing))
    shares *= (1 - _DEFENSIVE_SHARE) / 2
    shares[: len(wide.shares)] += _DEFENSIVE_SHARE * wide.shares
    return Density([each for each, kept in zip([*wide.components, *fits], is_kept, strict=True) if kept], shares)


def _least_variance_shares(logs: Floats, log_sizes: Floats) -> Floats:
    """These favour a component that alone covers a few particles, which the likelihood hardly rewards."""
    top, shares = logs.max(axis=0), np.full(len(logs), 1 / len(logs))
    ratios, sizes = np.exp(logs - top), np.exp(log_sizes - top - (log_sizes - top).max())
    for _ in range(_ROUNDS):
        shares = shares * np.sqrt(ratios @ (sizes / (shares @ ratios) ** 2)) + 1e-12
        shares /= shares.sum()
    return shares
