"""Importance sampling of the outage event. It uses the estimators, and no formula for the outage."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import logsumexp

from numeric.scheme.simulation.observables import outage_excess
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.simulation.tilting import Space, Tilt, draw_tilted, log_density_ratio, tilt_with_means
from numeric.scheme.system import System

_PILOT_TRIALS = 3000
_ELITE = 150
_MAX_STEPS = 120
_POLISHING_STEPS = 4
_BREADTH = 1.4
# In standard deviations.
_SAME_WAY, _DEEP = 0.6, 2.0
_DEPTH, _SHALLOW_SHARE = 0.3, 0.7
# An outage this likely is simply counted, as is one that the search never reaches.
_NO_NEED = 0.3


@dataclass(frozen=True)
class Proposal:
    """A mixture of tilts: one for each way into an outage that was found, and the true law as a safeguard."""

    space: Space
    name: str
    tilts: tuple[Tilt, ...]
    shares: tuple[float, ...]
    log_scale: float
    """Samples come divided by the exponential of this, so that their squares and cubes stay in range."""

    def sample(self, rng: np.random.Generator, size: int) -> Any:
        """The likelihood ratio of each trial that is an outage, and 0 for the others."""
        counts = rng.multinomial(size, self.shares)
        drawn = [self._draw(tilt, rng, count) for tilt, count in zip(self.tilts, counts, strict=True) if count]
        outages, statistics = (np.concatenate(parts, axis=-1) for parts in zip(*drawn, strict=True))
        if len(self.tilts) == 1:
            return outages
        weights = np.zeros(size)
        weights[outages] = self._weights(statistics)
        return weights

    def broadened(self) -> "Proposal":
        """For intervals of five standard errors: lighter-tailed weights, and most trials close to the event's edge."""
        ways: dict[Tilt, float] = {}
        for tilt, share in zip(self.tilts[:-1], self.shares, strict=False):
            way = next((known for known in ways if _alike(known, tilt)), replace(tilt, breadth=_BREADTH))
            ways[way] = ways.get(way, 0.0) + share
        for way in [way for way in ways if way.squeeze == 1 and math.hypot(*way.shifts[::2]) > _DEEP]:
            ways[replace(way, depth=_DEPTH)] = _SHALLOW_SHARE * ways[way]
            ways[way] *= 1 - _SHALLOW_SHARE
        return replace(self, tilts=(*ways, self.tilts[-1]), shares=(*ways.values(), self.shares[-1]))

    def _draw(self, tilt: Tilt, rng: np.random.Generator, size: int) -> tuple[Any, Any]:
        """Which trials are outages, and the statistics of those."""
        trials, statistics = draw_tilted(self.space, tilt, rng, size)
        outages = outage_excess(Observer(self.space.system, trials), self.name) > 0
        return outages, statistics.compress(outages, axis=1)

    def _weights(self, statistics: Any) -> Any:
        ratios = np.array([log_density_ratio(self.space, tilt, statistics) for tilt in self.tilts])
        ratios += np.log(self.shares)[:, None]
        peaks = ratios.max(axis=0)
        return np.exp(-peaks - self.log_scale) / np.exp(ratios - peaks).sum(axis=0)


@lru_cache(maxsize=64)
def fit_proposal(system: System, engine: str, name: str, seed: int = 0) -> Proposal:
    """Cross-entropy search from three starts: straight for the event, and through a high and a low t."""
    rng, space = np.random.default_rng([seed, 1]), Space(system, engine, linear=name == "outage")
    found: list[tuple[Tilt, float]] = []
    for push in (0, 1, -1):
        best = max((log_chance for _, log_chance in found), default=-math.inf)
        if best < math.log(0.05) and (way := _search(space, name, push, rng, give_up=30 - 4 * best)):
            found.append(way)
    best = max((log_chance for _, log_chance in found), default=0.0)
    # The statistics of a squeeze are dear, and without one no weight reads them.
    space = replace(space, linear=any(tilt.squeeze < 1 for tilt, _ in found))
    if best > math.log(_NO_NEED):
        return Proposal(space, name, (Tilt(),), (1.0,), 0.0)
    kept = {tilt: max(0.1, math.exp(log_chance - best)) for tilt, log_chance in found if log_chance > best - 15}
    shares = [0.95 * share / sum(kept.values()) for share in kept.values()]
    return Proposal(space, name, (*kept, Tilt()), (*shares, 0.05), best)


def _alike(one: Tilt, other: Tilt) -> bool:
    """Whether two searches ended within their own noise of each other."""
    near = math.dist((*one.shifts, one.coupling), (*other.shifts, other.coupling)) < _SAME_WAY
    return near and math.isclose(one.squeeze, other.squeeze, rel_tol=0.2)


def _search(space: Space, name: str, push: int, rng: np.random.Generator, give_up: float) -> tuple[Tilt, float] | None:
    """A tilt under which outages are common, and a rough logarithm of the chance of those that it makes."""
    tilt, polished = Tilt(), 0
    for _ in range(_MAX_STEPS):
        trials, statistics = draw_tilted(space, tilt, rng, _PILOT_TRIALS)
        excess = outage_excess(Observer(space.system, trials), name)
        log_weights = -log_density_ratio(space, tilt, statistics)
        elite = np.flatnonzero(excess > 0)
        if len(elite) >= _ELITE:
            push = 0
            # Weights that are still uneven mean that the tilt is still sliding along the event's edge.
            polished += _effective_count(log_weights[elite]) >= 10 or polished > 0
            if polished > _POLISHING_STEPS:
                return tilt, float(logsumexp(log_weights[elite])) - math.log(_PILOT_TRIALS)
        elif -log_weights.mean() > give_up:
            return None
        else:
            elite = np.argpartition(push * trials.t.real / trials.zeta if push else excess, -_ELITE)[-_ELITE:]
        means = np.einsum("in,n->i", statistics[:, elite], _tempered(log_weights[elite]))
        tilt = tilt_with_means(space, means)
    return None


def _tempered(log_weights: Any) -> Any:
    """Normalised weights, flattened until enough trials count for their mean to be steady."""
    while _effective_count(log_weights) < _ELITE / 4:
        log_weights = 0.8 * log_weights
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()


def _effective_count(log_weights: Any) -> float:
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / np.sum(weights**2))
