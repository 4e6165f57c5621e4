"""An independent estimate of a rare event's chance, to check the first before it refutes anything.

Sequential Monte Carlo reaches the event, and importance sampling around its particles measures it. Where that
proposal covers the event poorly, further sequential runs measure it. None of the first search's levels, steps,
scouts or mixtures is used.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from numeric.arrays import Indices
from numeric.rare.charts import charts_for
from numeric.rare.quantiles import Array
from numeric.rare.sequential import moved, sequential_run
from numeric.rare.space import Space
from numeric.rare.student import StudentMixture
from numeric.rare.weak import failures_with, with_others_ordinary
from numeric.statistics.quantiles import student_quantile

_PARTICLES, _FEWEST_PARTICLES = 1000, 200
_FITTED_RUNS, _FIRST_RUNS = 2, 4
_ADAPTATIONS, _MOVES = 2, 5
_BATCH, _SCORES_AT_ONCE = 20_000, 2_000_000
_LEAST_EFFECTIVE = 30
_MISS = 1e-3


@dataclass(frozen=True)
class Chance:
    value: float
    low: float
    """With `high`, a 99.9% confidence interval. It is symmetric by ratio, as such estimates are skewed."""
    high: float


def second_estimates(
    space: Space, most_trials: int, rng: np.random.Generator, weak: Sequence[Indices] = ()
) -> Iterator[Chance]:
    """Ever more precise ones, until the trials are spent. There are none if the event is not reached.

    Each group of `weak` draws also gets a run of its own, whose particles join those of the proposal.
    """
    size = int(np.clip(min(most_trials // 3000, 100_000 // space.dimensions), _FEWEST_PARTICLES, _PARTICLES))
    pilot = sequential_run(space, size, most_trials, None, rng)
    runs = [sequential_run(space, size, most_trials, pilot, rng) for _ in range(_FIRST_RUNS)]
    chances, cost = [run.chance for run in runs], space.trials / (1 + _FIRST_RUNS)
    if space.trials >= most_trials:
        return
    particles = [run.particles for run in (pilot, *runs[:_FITTED_RUNS])]
    for group in weak:
        if len(
            found := sequential_run(
                with_others_ordinary(space, group, rng), size, most_trials / 10, None, rng
            ).particles
        ):
            particles.append(failures_with(space, group, found, size, rng).z)
    mixture = _adapted(space, np.concatenate(particles), size, rng)
    # Particles that the proposal was not fitted to show the large weights that its own draws would seldom meet.
    unseen = mixture.weights(np.concatenate([run.particles for run in runs[_FITTED_RUNS:]]))
    weighted = _Weighted(space, mixture, float(unseen.mean()) if len(unseen) else 0.0)
    weighted.extend(rng)
    # A run's relative variance is seldom below 0.1.
    if weighted.relative_variance < 0.1 * cost or weighted.mean > 3 * max(chances):
        while space.trials < most_trials:
            goal = min(2 * weighted.count, weighted.count + most_trials - space.trials)
            while weighted.count < goal:
                weighted.extend(rng)
            if (effective := weighted.count / weighted.relative_variance) >= _LEAST_EFFECTIVE:
                yield _chance(weighted.mean, effective**-0.5, effective)
        return
    while space.trials + 2 * cost < most_trials:
        more = min(len(chances), int((most_trials - space.trials) / cost) - 1)
        # No limit on the trials here: a run that was cut short would count as 0.
        chances += [sequential_run(space, size, math.inf, pilot, rng).chance for _ in range(more)]
        if mean := float(np.mean(chances)):
            yield _chance(mean, float(np.std(np.divide(chances, mean), ddof=1)) / len(chances) ** 0.5, len(chances) - 1)


@dataclass
class _Weighted:
    """Importance sampling from the mixture."""

    space: Space
    mixture: StudentMixture
    typical: float
    """The mean weight within the event, as independent particles have it."""
    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    def extend(self, rng: np.random.Generator) -> None:
        _, weights, count = _hits(self.space, self.mixture, rng)
        self.count, self.total = self.count + count, self.total + float(weights.sum())
        self.squares += float((weights**2).sum())

    @property
    def mean(self) -> float:
        return self.total / self.count

    @property
    def relative_variance(self) -> float:
        """Of one trial: the larger of what the draws and the particles show."""
        return max(self.squares / self.total, self.typical) / self.mean if self.total else math.inf


def _adapted(space: Space, particles: Array, size: int, rng: np.random.Generator) -> StudentMixture:
    """The first round adds particles wherever blind draws hit the event. Later ones add them at large weights."""
    charts = charts_for(space.normal)
    for is_blind in (True, *[False] * _ADAPTATIONS):
        guides = particles[:0] if is_blind else rng.permutation(particles)
        z, weights, _ = _hits(space, StudentMixture.around(guides, charts, rng), rng)
        if weights.sum():
            z = z[rng.choice(len(z), size, p=None if is_blind else weights / weights.sum())]
            for _ in range(_MOVES):
                z, _ = moved(space, z, np.full(size, -1.0), 0, z, rng)
            particles = np.concatenate([particles, z])
    return StudentMixture.around(rng.permutation(particles), charts, rng)


def _hits(space: Space, mixture: StudentMixture, rng: np.random.Generator) -> tuple[Array, Array, int]:
    """Of one batch: the draws in the event, their weights, and the number of all draws."""
    z = mixture.draw(min(_BATCH, _SCORES_AT_ONCE // space.dimensions), rng)
    inside = z[space(z) < 0]
    return inside, mixture.weights(inside), len(z)


def _chance(value: float, rel_error: float, freedom: float) -> Chance:
    factor = math.exp(rel_error * float(student_quantile(_MISS / 2, freedom, upper=True)))
    return Chance(value, value / factor, value * factor)
