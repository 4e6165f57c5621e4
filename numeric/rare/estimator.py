"""A rare event's chance in two parts, each from the method that is safe for it.

Where the fitted mixture is dense enough for the weights to stay below a cap, importance sampling counts the event.
Everywhere else splitting does, which needs no model of it. A poor fit costs time, and loses nothing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from numeric.rare.charts import charts_for
from numeric.rare.idle import idle_draws, way_through
from numeric.rare.mixture import drawn_from, log_ratio
from numeric.rare.proposal import proposal_for
from numeric.rare.quantiles import Array
from numeric.rare.scouting import Found, scout
from numeric.rare.space import Space
from numeric.rare.splitting import descend, ladder_to_event
from numeric.statistics.accumulator import MeanEstimate, MomentAccumulator
from numeric.statistics.moments import Moments

_CAP = 200
_IDLE_TRIALS = 2_000_000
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


class RareEvent:
    def __init__(self, space: Space, most_trials: int, rng: np.random.Generator) -> None:
        """Explores the event, or raises `Unreached`."""
        self._space, self._most_trials, self._rng = space, most_trials, rng
        self._size = max(_FEWEST_AT_ONCE, min(_SCORES_AT_ONCE // space.dimensions, _MOST_AT_ONCE, most_trials // 200))
        charts, pilot = charts_for(space.normal), min(self._size, _PILOT)
        self._ladder = ladder_to_event(space, charts, pilot, most_trials // 2, rng)
        finds = [(self._ladder.chance, self._ladder.cloud, descend(space, self._ladder, pilot, rng)[0])]
        scouts = [found for _ in range(2) if (found := scout(space, charts[-1], self._ladder.chance, pilot, rng))]
        if scouts:
            finds.append((sum(found.chance for found in scouts) / 2, scouts[0].cloud, scouts[-1].cloud))
        idle = idle_draws(space, self._ladder.cloud, rng)
        hidden = way_through(space, idle, pilot, min(_IDLE_TRIALS, most_trials // 10), rng) if len(idle) else None
        if hidden:
            finds.append((hidden.chance, hidden.cloud, hidden.cloud))
        self.idle: list[int] = [] if hidden else idle.tolist()
        """The coordinates that never changed the margin."""
        finds.sort(key=lambda find: -find[0])
        self._unit = finds[0][0]
        clouds = [(cloud, test) for chance, cloud, test in finds if chance > 1e-3 * self._unit]
        self._mixture = proposal_for(space, clouds, self._unit, pilot, rng)
        self._scouted_rest = max(sum(map(self._rest_of, scouts)) / 2, self._rest_of(hidden) if hidden else 0)
        self._family_sum = self._family_squares = 0.0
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

    def _rest_of(self, found: Found) -> float:
        return found.chance * float((self._weights(found.cloud.z) == 0).mean())

    def _grains(self) -> list[float]:
        """What one independent hit adds to each part."""
        families, *weighted = self._parts
        # The pilot can be far too low, as where a rare category leads to the event in one jump.
        total = families.count * max(families.count * self._ladder.chance / self._unit, self._family_sum)
        return [self._family_squares / total or 1.0, *(_CAP / part.count for part in weighted)]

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
        self._family_squares += float(((np.bincount(families) * weight) ** 2).sum())
        return np.bincount(families[self._weights(cloud.z) == 0], minlength=self._size).astype(float) * weight
