import numpy as np
import pytest

from crosscheck import Claim, Exact, check


def sizes_asked_of(sampler, formula=1, **fields):
    sizes = []

    def watched(rng, size):
        sizes.append(size)
        return sampler(rng, size)

    return check(Claim("batches", formula, watched, [{}], **fields)), sizes


def channel_matrix(rng, size):
    return (np.abs(rng.standard_normal((size, 256, 128)).view(complex)) ** 2).mean(axis=(1, 2)) / 2


def outer_product(rng, size):
    h = rng.standard_normal((size, 180))
    return np.einsum("nii->n", h[:, :, None] * h[:, None, :]) / 180


@pytest.mark.slow
@pytest.mark.parametrize("sampler", [channel_matrix, outer_product])
def test_a_sampler_of_large_arrays_gets_small_batches(sampler):
    result, sizes = sizes_asked_of(sampler, max_trials=2500, tolerance=0.05)
    assert result.confirmed
    assert max(sizes) * 256_000 < 300e6


def test_the_batches_stay_small_in_a_long_run():
    def sampler(rng, size):
        return rng.exponential(size=size) + np.zeros((size, 32768))[:, 0]

    result, sizes = sizes_asked_of(sampler)
    assert (result.confirmed, max(sizes)) == (True, 1024)


def test_memory_that_does_not_grow_with_the_trials_leaves_the_batches_large():
    _, sizes = sizes_asked_of(lambda rng, size: rng.exponential(size=size) + np.zeros(1_000_000)[0], tolerance=0.01)
    assert max(sizes) == 32768


def test_an_exact_value_is_computed_once():
    assert len(sizes_asked_of(lambda rng, size: Exact(1))[1]) == 1
