"""An independent estimate of a rare event's probability, to check the first before it refutes anything.

Sequential Monte Carlo reaches the event, and importance sampling around its particles measures it. Where that proposal
covers the event poorly, further sequential runs measure it. None of the first search's levels, steps or mixtures is
used.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.density import Density
from numeric.rare.margin import MarginFunction, Particles
from numeric.rare.sequential import moved, sequential_run
from numeric.rare.student import mixture_around
from numeric.rare.weak import failures_with, with_others_ordinary
from numeric.statistics.quantiles import student_quantile

_PARTICLES, _FEWEST_PARTICLES = 1000, 200
_FITTED_RUNS, _FIRST_RUNS = 2, 4
_ADAPTATIONS, _MOVES = 2, 5
_BATCH, _NORMALS_AT_ONCE = 20_000, 2_000_000
_LEAST_EFFECTIVE = 30
_ALPHA = 1e-3
# A sequential run's relative variance is seldom below this.
_RUN_VARIANCE = 0.1


@dataclass(frozen=True)
class ProbabilityEstimate:
    value: float
    low: float
    """With `high`, a 99.9% confidence interval. It is symmetric by ratio, as such estimates are skewed."""
    high: float


def second_estimates(
    margin: MarginFunction, most_trials: int, rng: np.random.Generator, weak: Sequence[Indices] = ()
) -> Iterator[ProbabilityEstimate]:
    """Yield ever more precise estimates until the trials are spent, or none if the event is not reached.

    Each group of `weak` draws also gets a run of its own, whose particles join those of the proposal.
    """
    size = int(np.clip(min(most_trials // 3000, 100_000 // margin.dimensions), _FEWEST_PARTICLES, _PARTICLES))
    pilot = sequential_run(margin, size, most_trials, None, rng)
    runs = [sequential_run(margin, size, most_trials, pilot, rng) for _ in range(_FIRST_RUNS)]
    estimates, cost = [run.probability for run in runs], margin.trials / (1 + _FIRST_RUNS)
    if margin.trials >= most_trials:
        return
    particles = [run.particles for run in (pilot, *runs[:_FITTED_RUNS])]
    for group in weak:
        part = with_others_ordinary(margin, group, rng)
        if len(found := sequential_run(part, size, most_trials / 10, None, rng).particles):
            particles.append(failures_with(margin, group, found, size, rng).z)
    mixture = _adapted(margin, np.concatenate(particles), size, rng)
    # Particles that the proposal was not fitted to show the large weights that its own draws would seldom meet.
    unseen = mixture.weights(np.concatenate([run.particles for run in runs[_FITTED_RUNS:]]))
    batches = _importance_sampling(margin, mixture, float(unseen.mean()) if len(unseen) else 0.0, rng)
    count, mean, variance = next(batches)
    if variance < _RUN_VARIANCE * cost or mean > 3 * max(estimates):
        while margin.trials < most_trials:
            goal = min(2 * count, count + most_trials - margin.trials)
            count, mean, variance = next(batch for batch in batches if batch[0] >= goal)
            if (effective := count / variance) >= _LEAST_EFFECTIVE:
                yield _with_interval(mean, effective**-0.5, effective)
        return
    while margin.trials + 2 * cost < most_trials:
        more = min(len(estimates), int((most_trials - margin.trials) / cost) - 1)
        # No limit on the trials here: a run that was cut short would count as 0.
        estimates += [sequential_run(margin, size, math.inf, pilot, rng).probability for _ in range(more)]
        if mean := float(np.mean(estimates)):
            rel_error = float(np.std(np.divide(estimates, mean), ddof=1)) / len(estimates) ** 0.5
            yield _with_interval(mean, rel_error, len(estimates) - 1)


def _importance_sampling(
    margin: MarginFunction, mixture: Density, typical: float, rng: np.random.Generator
) -> Iterator[tuple[int, float, float]]:
    """After each batch, yield the number of trials, their mean weight, and the relative variance of one trial.

    `typical` is the mean weight of independent failures. The variance is the larger of what they and the draws show.
    """
    count, total, squares = 0, 0.0, 0.0
    while True:
        _, weights, size = _hits(margin, mixture, rng)
        count, total, squares = count + size, total + float(weights.sum()), squares + float((weights**2).sum())
        yield count, total / count, max(squares / total, typical) / (total / count) if total else math.inf


def _adapted(margin: MarginFunction, particles: Floats, size: int, rng: np.random.Generator) -> Density:
    """Fit the proposal, adding particles where defensive draws fail, and then where the weights are large."""
    for is_first in (True, *[False] * _ADAPTATIONS):
        guides = particles[:0] if is_first else rng.permutation(particles)
        z, weights, _ = _hits(margin, mixture_around(guides, margin.systems, rng), rng)
        if weights.sum():
            z = z[rng.choice(len(z), size, p=None if is_first else weights / weights.sum())]
            for _ in range(_MOVES):
                z = moved(margin, Particles(z, np.full(size, -1.0)), 0, z, rng).z
            particles = np.concatenate([particles, z])
    return mixture_around(rng.permutation(particles), margin.systems, rng)


def _hits(margin: MarginFunction, mixture: Density, rng: np.random.Generator) -> tuple[Floats, Floats, int]:
    """Draw one batch. Return the failures, their weights, and the number of trials."""
    z = mixture.draw(min(_BATCH, _NORMALS_AT_ONCE // margin.dimensions), rng)
    inside = z[margin(z) < 0]
    return inside, mixture.weights(inside), len(z)


def _with_interval(value: float, rel_error: float, freedom: float) -> ProbabilityEstimate:
    factor = math.exp(rel_error * float(student_quantile(_ALPHA / 2, freedom, upper=True)))
    return ProbabilityEstimate(value, value / factor, value * factor)
