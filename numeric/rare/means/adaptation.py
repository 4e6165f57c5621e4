"""Importance sampling for a mean: a proposal that is fitted to the target, and what it still leaves out."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from numeric.arrays import Floats
from numeric.rare.density import Density
from numeric.rare.means.chains import Chains, jumps_from
from numeric.rare.means.fitting import fitted_proposal
from numeric.rare.means.integrand import Integrand, weighted
from numeric.rare.means.missed import Guided, Sampler, guided_search, has_idle_draws
from numeric.rare.means.search import NORMALS_AT_ONCE, particles_from, resampled
from numeric.rare.means.wide import wide_density
from numeric.rare.subset_simulation import Unreached

TRUE_SHARE_OF_SEARCH = 0.5
_MOST_PARTICLES, _FEWEST_PARTICLES, _ROUNDS = 2000, 600, 5
_STEPS, _LONG_STEPS, _LONG_CHAINS = 16, 240, 300
# As multiples of the mean weight: a proposal that needs no further round, and a particle that is poorly covered.
_GOOD_ENOUGH, _POOR = 4, 300
_MOST_NORMALS, _FEWEST_GUIDED = 8_000_000, 100_000
_NEGLIGIBLE, _HITS, _SURE_HITS = 1e-3, 3, 16
# Chains leave the proposal slowly. If more than this share has left it, many times as much may lie outside.
_STRAYED, _MORE_OUTSIDE = 0.005, 10


@dataclass(frozen=True)
class _Particles:
    z: Floats
    log_sizes: Floats

    def that_count(self) -> "_Particles":
        hit = np.isfinite(self.log_sizes)
        return _Particles(self.z[hit], self.log_sizes[hit])

    def weights(self, proposal: Density, log_mean: float) -> Floats:
        """Return the target over the proposal. Its mean over the target is the second moment of a trial's weight."""
        return np.exp(np.minimum(self.log_sizes - proposal.log_ratio(self.z) - log_mean, 300))


@dataclass(frozen=True)
class ImportanceSampler:
    integrand: Integrand
    proposal: Density
    mean_size: float
    """The integral that normalises the target."""
    variance: float
    """That of one trial, relative to the square of `mean_size`."""
    particle_weights: list[Floats]
    """For each set of particles, their weights in falling order."""
    largest: float
    """The integrand's size at the particle where it is largest, relative to `mean_size`."""
    has_idle_draws: bool
    """Whether draws that do not matter in the regions that were found could hold another."""

    def draw(self, size: int, rng: np.random.Generator) -> tuple[Floats, float]:
        """Return rows whose means are those of the sampler's columns, and the total weight of undefined trials."""
        rows, undefined = self.integrand.deviations(z := self.proposal.draw(size, rng))
        hit = rows.any(axis=1)
        rows[hit] = weighted(rows[hit], self.proposal.log_ratio(z[hit]))
        return rows + self.integrand.centre, float(self.proposal.weights(z[undefined]).sum())

    def unseen_share(self, trials: float) -> float:
        """Return the share of the target that so many trials would hardly have hit."""
        hits = (trials * np.cumsum(1 / weights) / len(weights) for weights in self.particle_weights)
        share = max(float(np.mean(each < _HITS)) for each in hits)
        return share + _MORE_OUTSIDE * max(0.0, share - _STRAYED)

    def could_hide(self, share: float, most_trials: float, rng: np.random.Generator) -> bool:
        """Whether a region at ordinary values of the draws could add this share of the target.

        Only plain trials can find one, so they are made if `most_trials` are enough to rule it out. Otherwise it is
        suspected where draws are idle, as those of a Rician hop are in the fades of a Rayleigh one.
        """
        dimensions, trials = self.integrand.function.dimensions, _SURE_HITS * self.largest / share
        if trials > min(most_trials, _MOST_NORMALS * (1 + 4 * self.has_idle_draws) / dimensions):
            return self.has_idle_draws
        size, uncovered = NORMALS_AT_ONCE // dimensions, 0.0
        for _ in range(batches := math.ceil(trials / size)):
            found = _at(self.integrand, rng.standard_normal((size, dimensions))).that_count()
            is_poor = found.weights(self.proposal, math.log(self.mean_size)) > _POOR
            uncovered += np.exp(found.log_sizes[is_poor]).sum() / (batches * size * self.mean_size)
        return bool(uncovered > share / 4)


def adapted(
    integrand: Integrand, trials: int, most_trials: float, rng: np.random.Generator, event: Sampler | None = None
) -> ImportanceSampler:
    """Search from `trials` draws, and fit a proposal. Raises `Unreached` or `Unsteerable` with the cause.

    `event` is the sampler itself, if its samples are booleans.
    """
    function = integrand.function
    size = int(np.clip(min(100_000 // function.dimensions, trials // 60), _FEWEST_PARTICLES, _MOST_PARTICLES))
    z, guided = _searched(integrand, event, size, trials, most_trials, rng)
    chains, found = Chains(integrand), list[tuple[Density, float]]()
    others = [*jumps_from(integrand, z, trials, rng), *(guided.regions if guided else ())]
    sets = [_at(integrand, each).that_count() for each in (z, *others) if len(each)]
    while len(found) < _ROUNDS and (not found or function.trials < most_trials):
        proposal = fitted_proposal(integrand, z, rng)
        # A proposal that was not good enough is fitted again to more particles, from more draws.
        count = size * min(1 + len(found), 3)
        draws = round(min(10 * count * 2 ** len(found), max(10 * size, (most_trials - function.trials) / 3)))
        drawn, logs = _weighted_draws(integrand, proposal, min(draws, _MOST_NORMALS // function.dimensions), rng)
        found.append((proposal, log_mean := float(logsumexp(logs))))
        fresh = chains.moved(drawn[resampled(logs, count, rng)], _STEPS, rng)
        # Long chains show a region that goes on where the proposal ends, such as a funnel or a thin sheet.
        strayed = chains.moved(rng.permutation(fresh)[:_LONG_CHAINS], _LONG_STEPS, rng, until=-math.inf)
        sets += [_at(integrand, each).that_count() for each in (fresh, strayed)]
        weights = [each.weights(proposal, log_mean) for each in sets]
        if _cost(weights) < _GOOD_ENOUGH * len(found) ** 2:
            break
        poor = np.concatenate([each.z[own > _POOR] for each, own in zip(sets, weights, strict=True)])
        patch = poor[rng.integers(len(poor) or 1, size=min(size // 2, 100 * len(poor)))]
        patch = chains.moved(patch, _STEPS, rng) if len(patch) else patch
        z = rng.permutation(np.concatenate([fresh, strayed, z[rng.integers(len(z), size=size // 2)], patch]))
    proposal, log_mean = min(found, key=lambda each: _cost([part.weights(*each) for part in sets]))
    _check_reach(integrand, np.concatenate([sets[0].z, fresh]))
    weights = [-np.sort(-np.maximum(each.weights(proposal, log_mean), 1e-300)) for each in sets]
    largest = math.exp(min(float(sets[-2].log_sizes.max()) - log_mean, 700))
    is_idle = guided.has_idle_draws if guided else has_idle_draws(integrand, sets[-2].z, rng)
    return ImportanceSampler(integrand, proposal, math.exp(log_mean), _cost(weights), weights, largest, is_idle)


def _searched(
    integrand: Integrand, event: Sampler | None, size: int, trials: int, most_trials: float, rng: np.random.Generator
) -> tuple[Floats, Guided | None]:
    """Return particles from the target, and what a search along the event's margin found besides."""
    function, failure = integrand.function, None
    try:
        z = particles_from(integrand, wide_density(function, TRUE_SHARE_OF_SEARCH), size, trials, most_trials, rng)
    except Unreached as error:
        z, failure = np.zeros((0, function.dimensions)), error
    room = (most_trials - function.trials) / 2
    guided = guided_search(event, integrand, z, room, rng) if event and room > _FEWEST_GUIDED else None
    if failure and not (guided and len(z := guided.regions[0])):
        raise failure
    return z, guided


def _at(integrand: Integrand, z: Floats) -> _Particles:
    return _Particles(z, integrand.log_sizes_at(z))


def _cost(weights: list[Floats]) -> float:
    """Return roughly the relative variance of one trial, by the set of particles that is covered worst."""
    return max(float(np.minimum(each, 10 * _POOR).mean()) for each in weights)


def _weighted_draws(
    integrand: Integrand, proposal: Density, trials: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return the draws at which the target is not 0, and the logarithms of their parts in its integral."""
    batches = max(1, trials * integrand.function.dimensions // NORMALS_AT_ONCE)
    z = np.concatenate([proposal.draw(len(each), rng) for each in np.array_split(np.arange(trials), batches)])
    if not (hit := np.isfinite(logs := integrand.log_sizes_at(z))).any():
        raise Unreached("no proposal that it fitted hit the rare outcomes")
    return z[hit], logs[hit] - proposal.log_ratio(z[hit]) - math.log(trials)


def _check_reach(integrand: Integrand, z: Floats) -> None:
    if integrand.is_rounded(z).mean() > _NEGLIGIBLE:
        raise Unreached(
            "the mean rests on uniform numbers within rounding of the ends of their range; "
            "draw the distribution itself, for example with `rng.exponential` or `rng.pareto`"
        )
    if integrand.is_far(z).mean() > _NEGLIGIBLE:
        raise Unreached("the mean seems to be infinite or undefined, or rests on outcomes rarer than 1e-98")
