"""Importance sampling of the outage event. It uses the estimators, and no formula for the outage."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import logsumexp, softmax

from numeric.arrays import Array, Floats, Mask
from numeric.scheme.simulation.observables import outage_excess
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.simulation.tilting import (
    OutageModel,
    TiltedDistribution,
    draw_tilted,
    log_density_ratio,
    tilted_with_means,
)
from numeric.scheme.system import System

_PILOT_TRIALS = 3000
_ELITE = 150
_MAX_STEPS = 120
_POLISHING_STEPS = 4
_BREADTH = 1.4
# In standard deviations.
_SAME_REGION, _DEEP = 0.6, 2.0
_DEPTH, _SHALLOW_SHARE = 0.3, 0.7
# An outage this likely is simply counted, as is one that the search never reaches.
_NO_NEED = 0.3


@dataclass(frozen=True)
class Proposal:
    """A mixture of one tilted distribution for each failure region, and the true distribution as a safeguard."""

    model: OutageModel
    name: str
    components: tuple[TiltedDistribution, ...]
    shares: tuple[float, ...]
    log_scale: float
    """Samples come divided by the exponential of this, so that their squares and cubes stay in range."""

    def sample(self, rng: np.random.Generator, size: int) -> Array:
        """Return the likelihood ratio of each trial that is an outage, and 0 for the others."""
        counts = rng.multinomial(size, self.shares)
        drawn = [self._draw(tilted, rng, count) for tilted, count in zip(self.components, counts, strict=True) if count]
        outages, statistics = (np.concatenate(parts, axis=-1) for parts in zip(*drawn, strict=True))
        if len(self.components) == 1:
            return outages
        weights = np.zeros(size)
        weights[outages] = self._weights(statistics)
        return weights

    def broadened(self) -> "Proposal":
        """Return a proposal with lighter-tailed weights and most trials near the failure region's boundary.

        Intervals of five standard errors need that.
        """
        regions: dict[TiltedDistribution, float] = {}
        for tilted, share in zip(self.components[:-1], self.shares, strict=False):
            region = next((known for known in regions if _alike(known, tilted)), replace(tilted, breadth=_BREADTH))
            regions[region] = regions.get(region, 0.0) + share
        for region in [region for region in regions if region.squeeze == 1 and math.hypot(*region.shifts[::2]) > _DEEP]:
            regions[replace(region, depth=_DEPTH)] = _SHALLOW_SHARE * regions[region]
            regions[region] *= 1 - _SHALLOW_SHARE
        return replace(self, components=(*regions, self.components[-1]), shares=(*regions.values(), self.shares[-1]))

    def _draw(self, tilted: TiltedDistribution, rng: np.random.Generator, size: int) -> tuple[Mask, Floats]:
        """Return which trials are outages, and the statistics of those."""
        trials, statistics = draw_tilted(self.model, tilted, rng, size)
        outages = outage_excess(Observer(self.model.system, trials), self.name) > 0
        return outages, statistics.compress(outages, axis=1)

    def _weights(self, statistics: Floats) -> Floats:
        ratios = np.array([log_density_ratio(self.model, tilted, statistics) for tilted in self.components])
        ratios += np.log(self.shares)[:, None]
        peaks = ratios.max(axis=0)
        return np.exp(-peaks - self.log_scale) / np.exp(ratios - peaks).sum(axis=0)


@lru_cache(maxsize=64)
def fit_proposal(system: System, engine: str, name: str, seed: int = 0) -> Proposal:
    """Run the cross-entropy method from three starts: straight for the event, and through a high and a low t."""
    rng, model = np.random.default_rng([seed, 1]), OutageModel(system, engine, linear=name == "outage")
    found: list[tuple[TiltedDistribution, float]] = []
    for push in (0, 1, -1):
        best = max((log_p for _, log_p in found), default=-math.inf)
        if best < math.log(0.05) and (region := _search(model, name, push, rng, give_up=30 - 4 * best)):
            found.append(region)
    best = max((log_p for _, log_p in found), default=0.0)
    # The statistics of a squeeze are dear, and without one no weight reads them.
    model = replace(model, linear=any(tilted.squeeze < 1 for tilted, _ in found))
    if best > math.log(_NO_NEED):
        return Proposal(model, name, (TiltedDistribution(),), (1.0,), 0.0)
    kept = {tilted: max(0.1, math.exp(log_p - best)) for tilted, log_p in found if log_p > best - 15}
    shares = [0.95 * share / sum(kept.values()) for share in kept.values()]
    return Proposal(model, name, (*kept, TiltedDistribution()), (*shares, 0.05), best)


def _alike(one: TiltedDistribution, other: TiltedDistribution) -> bool:
    """Tell whether two searches ended within their own noise of each other."""
    near = math.dist((*one.shifts, one.coupling), (*other.shifts, other.coupling)) < _SAME_REGION
    return near and math.isclose(one.squeeze, other.squeeze, rel_tol=0.2)


def _search(
    model: OutageModel, name: str, push: int, rng: np.random.Generator, give_up: float
) -> tuple[TiltedDistribution, float] | None:
    """Return a distribution under which outages are common, and the rough log-probability of those outages."""
    tilted, polished = TiltedDistribution(), 0
    for _ in range(_MAX_STEPS):
        trials, statistics = draw_tilted(model, tilted, rng, _PILOT_TRIALS)
        excess = outage_excess(Observer(model.system, trials), name)
        log_weights = -log_density_ratio(model, tilted, statistics)
        elite = np.flatnonzero(excess > 0)
        if len(elite) >= _ELITE:
            push = 0
            # Weights that are still uneven mean that the tilted is still sliding along the event's edge.
            polished += _effective_size(log_weights[elite]) >= 10 or polished > 0
            if polished > _POLISHING_STEPS:
                return tilted, float(logsumexp(log_weights[elite])) - math.log(_PILOT_TRIALS)
        elif -log_weights.mean() > give_up:
            return None
        else:
            elite = np.argpartition(push * trials.t.real / trials.zeta if push else excess, -_ELITE)[-_ELITE:]
        means = np.einsum("in,n->i", statistics[:, elite], _tempered(log_weights[elite]))
        tilted = tilted_with_means(model, means)
    return None


def _tempered(log_weights: Floats) -> Floats:
    """Return normalised weights, flattened until the effective sample size gives a steady mean."""
    while _effective_size(log_weights) < _ELITE / 4:
        log_weights = 0.8 * log_weights
    return softmax(log_weights)


def _effective_size(log_weights: Floats) -> float:
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / np.sum(weights**2))
