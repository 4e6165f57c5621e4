"""Markov chains that preserve the target, or a density on the way to it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from numeric.arrays import Floats, Indices
from numeric.rare.density import Density, squared_norms
from numeric.rare.means.integrand import Integrand
from numeric.rare.sequential import by_differences, by_noise

_CYCLE, _ACCEPTANCE_RATE = 4, 0.3
_FIRST_TRIES, _SELDOM = 100, 0.05


@dataclass
class Chains:
    """They preserve the density start^(1 − power) · target^power, where the target is not 0."""

    integrand: Integrand
    start: Density | None = None
    power: float = 1.0
    angle: float = 0.3
    """That of a typical rotation, which is tuned as the chains go."""

    def moved(self, z: Floats, most_steps: int, rng: np.random.Generator, until: float = 0.4) -> Floats:
        """Take Metropolis steps until the particles' correlation with their first places has fallen so far."""
        systems, logs, first = self.integrand.function.systems, self._log_ratio(z), z
        views = [system.of(z) for system in systems]
        for step in range(most_steps):
            turn = step // _CYCLE % len(systems)
            w, log_acceptance = self._proposed(systems[turn].of(z), views[turn], step % _CYCLE, rng)
            found = self._log_ratio(proposed := systems[turn].back(w, z[:, systems[turn].folded]))
            with np.errstate(invalid="ignore"):
                moves = -rng.exponential(size=len(z)) < log_acceptance + found - logs
            z, logs = np.where(moves[:, None], proposed, z), np.where(moves, found, logs)
            if step % _CYCLE == 0 and not turn:
                self.angle = float(np.clip(self.angle * math.exp(2 * (moves.mean() - _ACCEPTANCE_RATE)), 1e-4, 1))
            has_had_every_step = (step + 1) % (_CYCLE * len(systems)) == 0
            if has_had_every_step and ((z - first) ** 2).mean() > 2 * (1 - until) * z.var(axis=0).mean():
                break
        return z

    def _proposed(self, w: Floats, guides: Floats, move: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        if move == 0 and w.shape[1] > 1:
            return _by_rotation(w, self.angle, rng)
        if move == 2:
            return by_differences(w, guides * 10 ** rng.uniform(-1, 0), rng)
        return _by_scaling(w, rng) if move == 3 and self.power < 1 else by_noise(w, rng)

    def _log_ratio(self, z: Floats) -> Floats:
        """Return the logarithm of the preserved density over the true one."""
        logs = self.integrand.log_sizes_at(z)
        if self.start and self.power < 1 and (hit := np.isfinite(logs)).any():
            logs[hit] = self.power * logs[hit] + (1 - self.power) * self.start.log_ratio(z[hit])
        return logs


def jumps_from(integrand: Integrand, z: Floats, trials: int, rng: np.random.Generator) -> list[Floats]:
    """Return sets of particles that long Metropolis steps in the uniform and categorical draws have reached.

    A wide proposal finds the ends of such a draw's range, but a null of two rays or a collision of pilots can lie
    anywhere in it. So each draw that the target confines is drawn anew, and those of one call are turned together.
    """
    function = integrand.function
    is_flat = np.array([kind.uniform or kind.rarest < 1 for kind in function.kinds])
    logs, flat = integrand.log_sizes_at(z), np.flatnonzero(is_flat)

    def accepted(columns: Indices, tries: int) -> Floats:
        proposed = z[chosen := rng.integers(len(z), size=tries)]
        proposed[:, columns] = ndtri((ndtr(proposed[:, columns]) + rng.random((tries, 1))) % 1)
        with np.errstate(invalid="ignore"):
            return np.asarray(proposed[-rng.exponential(size=tries) < integrand.log_sizes_at(proposed) - logs[chosen]])

    confined = [each for each in flat[:, None] if len(accepted(each, _FIRST_TRIES)) < _SELDOM * _FIRST_TRIES]
    calls = [each for each in np.split(np.arange(len(is_flat)), np.cumsum(function.calls)[:-1]) if is_flat[each].all()]
    together = [each for each in (*calls, *[flat] * (len(calls) > 1)) if len(each) > 1 and confined]
    found = [accepted(each, trials // len(confined)) for each in confined]
    return [each[: len(z)] for each in (*found, *(accepted(each, len(z)) for each in together[-20:])) if len(each)]


def _by_rotation(w: Floats, angle: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Propose a step that keeps the radius, and so suits a wide density as well as the true one."""
    radii = np.sqrt(squared_norms(w))[:, None]
    sizes = angle * 10 ** rng.uniform(-0.7, 0.5, radii.shape) / math.sqrt(w.shape[1])
    turned = w + rng.standard_normal(w.shape) * (radii * sizes)
    return turned * (radii / np.sqrt(squared_norms(turned))[:, None]), np.zeros(len(w))


def _by_scaling(w: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Propose a step along the radius, in which the start is much wider than the target."""
    logs = rng.standard_normal(len(w)) * 10 ** rng.uniform(-0.5, 0.5, len(w)) / math.sqrt(2 * w.shape[1])
    proposed = w * np.exp(logs)[:, None]
    return proposed, (squared_norms(w) - squared_norms(proposed)) / 2 + w.shape[1] * logs
