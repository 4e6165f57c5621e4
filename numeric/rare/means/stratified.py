"""Stratified sampling by randomised quasi-Monte Carlo, for a mean of few draws whose samples cancel."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from numeric.arrays import Floats, Indices

POINTS = 1024


def stratified_normals(replicates: int, dimensions: int, rng: np.random.Generator) -> Floats:
    """Return `POINTS` rows for each replicate. Every row is standard normal, and the replicates are independent.

    A replicate is a Sobol net with a random digital shift, in which each point is uniform within its own cell.
    """
    cells = _net(dimensions) ^ rng.integers(POINTS, size=(replicates, 1, dimensions))
    return np.asarray(ndtri(np.clip((cells + rng.random(cells.shape)) / POINTS, 1e-300, 1 - 1e-16))).reshape(
        -1, dimensions
    )


@lru_cache(maxsize=16)
def _net(dimensions: int) -> Indices:
    from scipy.stats import qmc  # slow to import

    return np.asarray(qmc.Sobol(dimensions, scramble=False).random(POINTS) * POINTS).astype(np.intp)
