import numpy as np
import pytest

from numeric.rare.coordinates import Coordinates
from numeric.rare.mixture import GaussianComponent, blended, drawn_from, fitted, log_ratio

DRAWS = 4000


@pytest.mark.parametrize("folded", [False, True])
@pytest.mark.parametrize("dimensions", [1, 4, 40])
@pytest.mark.parametrize("distance", [0, 1e-3, 2.5, 12])
@pytest.mark.parametrize(("places", "apart"), [(1, 0), (2, 1e-15), (2, 1e-9), (3, 1e-3), (200, 1e-16)])
def test_weights_average_to_one_after_a_fit_to_particles_that_were_stuck(folded, dimensions, distance, places, apart):
    rng, system = np.random.default_rng(0), Coordinates(np.arange(dimensions * folded))
    spots = -distance * rng.uniform(0.5, 1, dimensions) + apart * rng.standard_normal((places, dimensions))
    stuck = fitted(system, spots[np.arange(600) % places], 1, rng)
    true = GaussianComponent(system, 1.0, np.zeros(dimensions), np.eye(dimensions), np.ones(dimensions))
    mixture = blended([true], stuck, 0.5)
    weights = np.exp(-log_ratio(mixture, drawn_from(mixture, DRAWS, rng)))
    # Weights lie between 0 and 2, so their variance is at most 1.
    assert weights.mean() == pytest.approx(1, rel=5 / DRAWS**0.5)
