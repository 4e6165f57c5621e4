"""Steered means: how often their 95% intervals cover the truth, on 200 seeds (or the argument), and their CPU time."""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import sympy as sp
from scipy.special import erfc

from crosscheck import Claim, check
from crosscheck.judging.decision import decide

snr, x = sp.symbols("snr x")
MU = sp.sqrt(snr / (1 + snr))


def gaussian(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def bit_errors(rng, size, snr, fading):
    symbols, h = rng.choice([-1, 1], size), gaussian(rng, size) if fading == "rayleigh" else 1
    return np.sign(((h * symbols + gaussian(rng, size) / np.sqrt(snr)) / h).real) != symbols


def mean_of_q(rng, size, snr, branches, floor):
    return floor + erfc(np.sqrt(snr * (abs(gaussian(rng, branches, size)) ** 2).sum(axis=0))) / 2


CLAIMS = [
    Claim("bit-errors-in-noise", sp.erfc(sp.sqrt(snr)) / 2, bit_errors, [{"snr_db": 12, "fading": "none"}]),
    Claim("bit-errors-in-fading", (1 - MU) / 2, bit_errors, [{"snr_db": 40, "fading": "rayleigh"}]),
    Claim("two-branches", ((1 - MU) / 2) ** 2 * (2 + MU), mean_of_q, [{"snr_db": 20, "branches": 2, "floor": 0}]),
    Claim("error-floor", (1 - MU) / 2 + 1e-7, mean_of_q, [{"snr_db": 70, "branches": 1, "floor": 1e-7}]),
    Claim("shadowing", sp.exp(x**2 / 2), lambda rng, size, x: rng.lognormal(0, x, size), [{"x": 1.2 * np.log(10)}]),
    Claim("pareto", x / (x - 1), lambda rng, size, x: 1 + rng.pareto(x, size), [{"x": 1.2}]),
]


def outcome(index, seed):
    """The verdict; whether the 95% interval of the estimate at which it stopped covers; that estimate; and the time."""
    estimates, started = [], time.process_time()

    def watched(experiment, formula, estimate, *rest):
        estimates.append(estimate)
        return decide(experiment, formula, estimate, *rest)

    with patch("crosscheck.judging.estimators.estimator.decide", watched):
        (point,) = check(CLAIMS[index], seed=seed).evidence
    low, high = replace(estimates[-1], slack=0).interval(0.05)
    is_confirmed = (point.verdict, point.method) == ("confirmed", "steered")
    return is_confirmed, low <= point.formula <= high, point.simulated / point.formula, time.process_time() - started


if __name__ == "__main__":
    seeds, fine = range(int(sys.argv[1]) if len(sys.argv) > 1 else 200), True
    print(f"of {len(seeds)} seeds           confirmed  covered  mean ÷ truth  longest")
    with ProcessPoolExecutor() as pool:
        for index, claim in enumerate(CLAIMS):
            confirmed, covered, ratios, seconds = np.array(list(pool.map(outcome, [index] * len(seeds), seeds))).T
            counts = f"{confirmed.sum():8.0f}{covered.sum():9.0f}"
            print(f"{claim.id:24}{counts}{ratios.mean():14.4f}{seconds.max():7.1f} s", flush=True)
            fine &= covered.mean() >= 0.925
    sys.exit(not fine)
