"""Markov chain steps that preserve the normal distribution, conditioned on the margin being below a level."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from numeric.arrays import Reals
from numeric.rare.coordinates import Coordinates
from numeric.rare.margin import MarginFunction, Particles

_ACCEPTANCE_RATE = 0.4


@dataclass(frozen=True)
class MarkovKernel:
    """The step w′ = √(1 − s²)·w + s·noise, where s is the step size times the particles' spread in each coordinate."""

    system: Coordinates
    step_size: float = 0.7
    spread: Reals = 1.0
    width: float = 1.0
    """The standard deviation of the normal distribution that the step preserves."""

    def step(
        self, margin: MarginFunction, start: Particles, level: float, rng: np.random.Generator
    ) -> tuple[Particles, float]:
        """Return the particles after one step, and the share of them that moved."""
        w, folded = self.system.of(start.z), self.system.folded
        sizes = np.minimum(1, self.step_size * self.spread) * np.ones(margin.dimensions)
        w = w * np.sqrt(1 - sizes**2) + rng.standard_normal(w.shape) * (sizes * self.width)
        flips = rng.random((len(w), len(folded))) - sizes[folded] ** 2 / 4
        proposed = margin.at(self.system.back(w, np.copysign(1, start.z[:, folded]) * flips))
        return start.moved_to(proposed, level), 1 - float(np.mean(~(proposed.margins < level)))

    def fitted(self, particles: Particles) -> "MarkovKernel":
        spread = self.system.of(particles.z[:: 1 + len(particles) // 1000]).std(axis=0) / self.width
        # Copies of one particle have no spread to go by.
        return replace(self, spread=np.minimum(1, spread)) if spread.min() > 1e-14 else self

    def tuned(self, accepted: float) -> "MarkovKernel":
        change = 3 * (accepted - _ACCEPTANCE_RATE) if accepted > 0.03 else -2
        return replace(self, step_size=min(self.step_size * math.exp(change), 1 / float(np.min(self.spread))))


Kernels = Sequence[MarkovKernel]


def run_chains(
    margin: MarginFunction, start: Particles, level: float, steps: int, rng: np.random.Generator, kernels: Kernels = ()
) -> tuple[list[Particles], Kernels]:
    """Return the particles before and after each step, and the tuned kernels, which take turns.

    By default there is a new kernel for each coordinate system. Tuning biases the chains, so they serve only to search.
    """
    tuned, path = [kernel.fitted(start) for kernel in kernels or map(MarkovKernel, margin.systems)], [start]
    for index in range(steps):
        turn = index % len(tuned)
        particles, accepted = tuned[turn].step(margin, path[-1], level, rng)
        tuned[turn] = tuned[turn].tuned(accepted)
        path.append(particles)
    return path, tuned
