import numpy as np
import pytest
from scipy.special import expit, ndtr, softmax
from sympy import Symbol

from crosscheck import Claim, Conditional, Recorded, check
from crosscheck.judging.experiment import Experiment
from crosscheck.judging.sampling import sample


def bit(deviation):
    def sampler(rng, size):
        b = rng.choice([-1.0, 1.0], size)
        return Conditional(b, {"y": b + deviation * rng.standard_normal(size)})

    return sampler


def noisy(mean, draw=lambda rng, size: rng.standard_normal(size), names="y"):
    def sampler(rng, size):
        inputs = {name: draw(rng, size) for name in names}
        return Conditional(mean(**inputs) + rng.standard_normal(size), inputs)

    return sampler


def complex_normal(rng, size):
    return rng.standard_normal(size) + 1j * rng.standard_normal(size)


def qpsk(rng, size):
    symbols = rng.choice([-1, 1], size) + 1j * rng.choice([-1, 1], size)
    return Conditional(symbols, {"y": symbols + complex_normal(rng, size)})


def turned(y):
    return y + 0.2 * y.conj()


def event(rng, size):
    y = rng.standard_normal(size)
    return Conditional(rng.standard_normal(size) < 4 * y, {"y": y})


def case(truth, wrong, names, *how):
    return noisy(truth, *how), truth, wrong, names


# The sampler, the true mean, a wrong one whose error is uncorrelated with each input, and the inputs that show it.
MEANS = {
    "a bit": (bit(1), lambda y: np.tanh(y), lambda y: y / 2, "y"),
    "a bit at 10 dB": (bit(0.1**0.5), lambda y: np.tanh(10 * y), lambda y: y / 1.1, "y"),
    "qpsk": (qpsk, lambda y: np.tanh(y.real) + 1j * np.tanh(y.imag), lambda y: y / 2, "y"),
    "an event": (event, lambda y: ndtr(4 * y), lambda y: expit(6.9 * y) - 0.02 * np.sin(6 * y), "y"),
    "a square": case(lambda y: y + 0.1 * (y**2 - 1), lambda y: y, "y"),
    "a ripple": case(lambda y: y + 0.2 * np.cos(5 * y), lambda y: y, "y"),
    "a conjugate": case(turned, lambda y: y, "y", complex_normal),
    "a power": case(lambda y: y + 0.1 * (abs(y) ** 2 - 2), lambda y: y, "y", complex_normal),
    "categories": case(
        lambda y: y + np.array([1, -2, 1])[y.astype(int)] / 20, lambda y: y, "y", lambda rng, n: rng.integers(3, size=n)
    ),
    "a product": case(lambda u, v: u + 0.1 * u * v, lambda u, v: u, "u and v", complex_normal, "uv"),
    "two signs of three": case(
        lambda u, v, w: u + 0.1 * v * w, lambda u, v, w: u, "v and w", lambda rng, n: rng.choice([-1, 1], n), "uvw"
    ),
}


@pytest.mark.parametrize("name", MEANS)
def test_the_true_mean_is_confirmed_and_the_best_linear_one_refuted(name):
    sampler, truth, wrong, inputs = MEANS[name]
    right, slip = (check(Claim("mean", formula, sampler, [{}], tolerance=0.05)) for formula in (truth, wrong))
    assert (right.verdict, slip.verdict) == ("confirmed", "refuted")
    assert slip.evidence[0].note == f"the formula's error varies with {inputs}"


def flipped_rarely(rng, size):
    y = rng.choice([-1.0, 1.0], size) * rng.uniform(1, 2, size)
    return Conditional(np.sign(y) * np.where(rng.random(size) < 1e-7 * np.abs(y), -1, 1), {"y": y})


def test_errors_too_rare_to_be_drawn_refute_nothing():
    assert check(Claim("bit", lambda y: np.sign(y) - 2e-7 * y, flipped_rarely, [{}])).verdict == "confirmed"


def skewed(rng, size):
    u, v = rng.lognormal(size=(2, size))
    return Conditional(u * rng.exponential(size=size) ** 2 / 2, {"u": u, "v": v})


@pytest.mark.parametrize(("formula", "sampler"), [(lambda y: np.tanh(4 * y), bit(0.5)), (lambda u, v: u, skewed)])
def test_false_alarms_stay_within_their_share(formula, sampler):
    experiment = Experiment(Claim("true", formula, lambda rng, size: Recorded(sampler(rng, 10_000)), [{}]), {})
    assert sum(sample(experiment, np.random.default_rng(seed), 0.05).verdict == "refuted" for seed in range(100)) <= 5


@pytest.mark.parametrize("order", [16, 32])
def test_an_error_that_changes_sign_within_each_bin_is_found(order):
    """The mean of a PAM symbol is a staircase in y, about which the best linear estimate is a sawtooth."""
    levels, noise, y = np.arange(1.0 - order, order, 2), 0.3, Symbol("y")

    def pam(rng, size):
        symbols = rng.choice(levels, size)
        return Conditional(symbols, {"y": symbols + noise * rng.normal(size=size)})

    def true_mean(y):
        weights = softmax(-((y[:, None] - levels) ** 2) / (2 * noise**2), axis=1)
        return weights @ levels

    power = np.mean(levels**2)
    assert check(Claim("linear", y * power / (power + noise**2), pam, [{}])).verdict == "refuted"
    assert check(Claim("true", true_mean, pam, [{}])).confirmed
