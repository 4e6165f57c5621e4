"""A rare event's chance in two parts, each from the method that is safe for it.

Where the fitted mixture is dense enough for the weights to stay below a cap, importance sampling counts the event.
Everywhere else splitting does, which needs no model of it. A poor fit costs time, and loses nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean, median

import numpy as np

from numeric.arrays import Indices
from numeric.rare.charts import charts_for
from numeric.rare.idle import way_through
from numeric.rare.influence import changes_when_redrawn, flat_draws, share_changed
from numeric.rare.mixture import drawn_from, log_ratio
from numeric.rare.proposal import proposal_for
from numeric.rare.quantiles import Array
from numeric.rare.rounding import rounding_step
from numeric.rare.scouting import Found, scout
from numeric.rare.space import Space
from numeric.rare.splitting import descend, ladder_to_event, ordinary_trials
from numeric.rare.walk import joined
from numeric.rare.weak import search_weak_draws, weak_groups
from numeric.statistics.accumulator import MeanEstimate, MomentAccumulator
from numeric.statistics.moments import Moments

_CAP = 200
_SIDE_TRIALS = 2_000_000
_TRIED, _SELDOM = 200, 0.25
# A failure region with less than this share of the probability is left to splitting.
_NEGLIGIBLE = 1e-3
_SCORES_AT_ONCE = 1_000_000
_FEWEST_AT_ONCE, _PILOT, _MOST_AT_ONCE = 400, 8000, 40_000
# So many independent hits make it all but certain that a part has been seen.
_SIGHTINGS = 14


@dataclass
class _Part:
    """Independent estimates of one part, in units of the rough chance."""

    draw: Callable[[], Array]
    gathered: MomentAccumulator = field(default_factory=MomentAccumulator)
    count: int = 0
    trials: int = 0

    def cumulants(self) -> tuple[float, float, float, float]:
        """Of its mean: the first three, and the largest sample's share in it."""
        estimate = self.gathered.mean()
        moments, unit = estimate.moments, estimate.unit / self.count
        return estimate.value, moments.second.item() * unit**2, moments.third.item() * unit**3, estimate.peak * unit


def _twice(search: Callable[[], Found | None]) -> list[Found]:
    return [found for _ in range(2) if (found := search())]


class RareEvent:
    def __init__(self, space: Space, most_trials: int, rng: np.random.Generator) -> None:
        """Explores the event, or raises `Unreached`."""
        self._space, self._most_trials, self._rng = space, most_trials, rng
        self._size = max(_FEWEST_AT_ONCE, min(_SCORES_AT_ONCE // space.dimensions, _MOST_AT_ONCE, most_trials // 200))
        charts, pilot = charts_for(space.normal), min(self._size, _PILOT)
        self._ladder = ladder_to_event(space, charts, pilot, most_trials // 2, rng)
        tried = self._ladder.cloud[rng.integers(len(self._ladder.cloud), size=_TRIED)]
        changes, budget = changes_when_redrawn(space, tried, rng), min(_SIDE_TRIALS, most_trials // 10)
        idle, least = np.flatnonzero(share_changed(changes, tried.margins) == 0), _NEGLIGIBLE * self._ladder.chance
        hidden = way_through(space, idle, pilot, budget, rng) if len(idle) else None
        searches = [
            _twice(partial(scout, space, charts[-1], self._ladder.chance, pilot, rng)),
            [hidden] if hidden else [],
        ]
        self.weak: list[Indices] = []
        """The groups of weak draws that lead to a failure region."""
        for group in weak_groups(changes, changes_when_redrawn(space, ordinary_trials(space, _TRIED, rng), rng)):
            if runs := _twice(partial(search_weak_draws, space, group, least, pilot, budget, rng)):
                searches.append(runs)
                self.weak.append(group)
        searches = [runs for runs in searches if runs]
        finds = [(self._ladder.chance, self._ladder.cloud, descend(space, self._ladder, pilot, rng)[0])]
        finds += [(fmean(run.chance for run in runs), runs[0].cloud, runs[-1].cloud) for runs in searches]
        finds.sort(key=lambda find: -find[0])
        self._unit = finds[0][0]
        clouds = [(cloud, test) for chance, cloud, test in finds if chance > _NEGLIGIBLE * self._unit]
        self._mixture = proposal_for(space, clouds, self._unit, pilot, rng)
        self._scouted_rest = max((self._rest_of(runs) for runs in searches), default=0.0)
        failures = joined([cloud[rng.integers(len(cloud), size=_TRIED)] for cloud, _ in clouds])
        discrete = np.array([use.discrete for use in space.uses])
        flat = flat_draws(space, failures, rng)
        is_idle = share_changed(changes_when_redrawn(space, failures, rng), failures.margins) == 0
        is_idle[idle] &= hidden is None
        self.idle: list[int] = np.flatnonzero(is_idle | (flat & ~discrete)).tolist()
        """The coordinates that give no sign of a failure region: they never changed the margin, or only in jumps."""
        self.seldom: list[int] = np.flatnonzero(share_changed(changes, tried.margins) < _SELDOM).tolist()
        """The coordinates that seldom changed the margin."""
        self.rounding = rounding_step(space, failures, flat | discrete, rng)
        self._family_sum = self._uncovered_squares = 0.0
        self._family_sizes: list[float] = []
        self._parts = [_Part(self._families), *([_Part(self._weighted)] if self._mixture else [])]

    def refine(self, rel_error: float, unseen: float) -> None:
        """Towards this standard error, and until a way in with the share `unseen` of the chance would have shown."""
        for part in self._parts:
            self._extend(part, 1)
        value = sum(part.cumulants()[0] for part in self._parts) or 1.0
        # Each part's variance falls as 1/trials, so the least work gives each trials in proportion to this.
        needs = [math.sqrt(part.cumulants()[1] * part.trials) for part in self._parts]
        grains = zip(self._parts, self._grains(), needs, strict=False)
        wanted = [
            max(need * sum(needs) / (rel_error * value) ** 2, part.trials * _SIGHTINGS * grain / (unseen * value))
            for part, grain, need in grains
        ]
        more = [
            max(0, min(each, 30 * part.trials) - part.trials) for part, each in zip(self._parts, wanted, strict=True)
        ]
        affordable = min(1.0, (self._most_trials - self._space.trials) / (sum(more) or 1))
        for part, trials in zip(self._parts, more, strict=True):
            self._extend(part, part.trials + affordable * trials)

    @property
    def is_spent(self) -> bool:
        return self._space.trials + self._batch_cost(self._parts[0]) > self._most_trials

    def estimate(self, unseen: float) -> MeanEstimate:
        """Widened by as much as a way in that has not shown could exceed the share `unseen`."""
        cumulants = np.array([part.cumulants() for part in self._parts])
        (value, second, third, _), peak = cumulants.sum(axis=0), cumulants[:, 3].max()
        count = self._space.trials
        moments = Moments(count, np.array([value]), np.array([[second * count**2]]), np.array([[[third * count**3]]]))
        slack = max(0.0, _SIGHTINGS * max(self._grains()) - unseen * value)
        return MeanEstimate(moments, self._unit, float(peak * count), float(slack * self._unit))

    def has_lost_a_way_in(self, unseen: float) -> bool:
        """Whether the scouts found far more outside the mixture's reach than splitting does."""
        rest, variance, *_ = self._parts[0].cumulants()
        return bool(self._scouted_rest / self._unit > 3 * (rest + 3 * math.sqrt(variance)) + unseen)

    def _rest_of(self, runs: list[Found]) -> float:
        """The mixture was fitted to the first run, so the last one shows what it leaves out."""
        return fmean(run.chance for run in runs) * float((self._weights(runs[-1].cloud.z) == 0).mean())

    def _grains(self) -> list[float]:
        """What one independent hit adds to each part."""
        families, *weighted = self._parts
        # The pilot can be far too low, as where a rare category leads to the event in one jump.
        total = families.count * max(families.count * self._ladder.chance / self._unit, self._family_sum)
        # One family that jumps into a region which the mixture covers says little of the regions that it does not.
        usual = median(self._family_sizes) / families.count if self._family_sizes else 1.0
        return [max(usual, self._uncovered_squares / total), *(_CAP / part.count for part in weighted)]

    def _batch_cost(self, part: _Part) -> float:
        return part.trials * self._size / part.count if part.count else 0

    def _extend(self, part: _Part, trials: float) -> None:
        while not part.count or (
            part.trials < trials and self._space.trials + self._batch_cost(part) <= self._most_trials
        ):
            before = self._space.trials
            part.gathered.add(part.draw())
            part.count, part.trials = part.count + self._size, part.trials + self._space.trials - before

    def _weights(self, z: Array) -> Array:
        """0 beyond the cap."""
        logs = -log_ratio(self._mixture, z) - math.log(self._unit)
        return np.exp(np.where(logs <= math.log(_CAP), logs, -np.inf))

    def _weighted(self) -> Array:
        z = drawn_from(self._mixture, self._size, self._rng)
        inside, weights = self._space(z) < 0, np.zeros(self._size)
        weights[inside] = self._weights(z[inside])
        return weights

    def _families(self) -> Array:
        cloud, families, weight = descend(self._space, self._ladder, self._size, self._rng)
        weight /= self._unit
        self._family_sum += len(families) * weight
        if len(families):
            total = max(self._size * self._ladder.chance / self._unit, len(families) * weight)
            self._family_sizes.append(float(((np.bincount(families) * weight) ** 2).sum()) / total)
        uncovered = np.bincount(families[self._weights(cloud.z) == 0], minlength=self._size).astype(float) * weight
        self._uncovered_squares += float((uncovered**2).sum())
        return uncovered
