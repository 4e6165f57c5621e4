"""A rare event's probability in two parts, each from the method that is safe for it.

Where the proposal is dense enough for the weights to stay below a cap, importance sampling measures the event.
Everywhere else splitting does, which needs no model of it. A poor proposal costs time, but adds no bias.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean, median

import numpy as np

from numeric.arrays import Floats, Indices
from numeric.rare.influence import changes_when_redrawn, flat_draws, rounding_step, share_changed, weak_groups
from numeric.rare.margin import Failures, MarginFunction, Particles, joined
from numeric.rare.mixture import drawn_from, log_ratio
from numeric.rare.proposal import proposal_for
from numeric.rare.subset_simulation import pilot_run, split
from numeric.rare.tempering import search_by_tempering
from numeric.rare.weak import search_masked_draws, search_weak_draws
from numeric.statistics.accumulator import MeanEstimate, MomentAccumulator
from numeric.statistics.moments import Moments

_CAP = 200
_SIDE_TRIALS = 2_000_000
_TRIED, _SELDOM = 200, 0.25
# A failure region with less than this share of the probability is left to splitting.
_NEGLIGIBLE = 1e-3
_NORMALS_AT_ONCE = 1_000_000
_FEWEST_AT_ONCE, _PILOT, _MOST_AT_ONCE = 400, 8000, 40_000
# So many independent hits make it all but certain that a part has been seen.
_HITS = 14


@dataclass
class _Part:
    """Independent estimates of one part, in units of the rough probability."""

    draw: Callable[[], Floats]
    samples: MomentAccumulator = field(default_factory=MomentAccumulator)
    count: int = 0
    trials: int = 0

    def cumulants(self) -> tuple[float, float, float, float]:
        """Return the first three cumulants of the part's mean, and the largest sample's share in it."""
        estimate = self.samples.mean()
        moments, unit = estimate.moments, estimate.unit / self.count
        return estimate.value, moments.second.item() * unit**2, moments.third.item() * unit**3, estimate.peak * unit


class RareEvent:
    def __init__(self, margin: MarginFunction, most_trials: int, rng: np.random.Generator) -> None:
        """Searches for the failure regions, or raises `Unreached`."""
        self._margin, self._most_trials, self._rng = margin, most_trials, rng
        self._size = max(_FEWEST_AT_ONCE, min(_NORMALS_AT_ONCE // margin.dimensions, _MOST_AT_ONCE, most_trials // 200))
        size, budget = min(self._size, _PILOT), min(_SIDE_TRIALS, most_trials // 10)
        pilot, self._stages = pilot_run(margin, margin.sample(size, rng), size, most_trials // 2, rng)
        self._rough, tried = pilot.probability, pilot.particles.resampled(_TRIED, rng)
        changes = changes_when_redrawn(margin, tried, rng)
        self.seldom: list[int] = np.flatnonzero(share_changed(changes, tried) < _SELDOM).tolist()
        """The draws that seldom changed the margin."""
        masked = np.flatnonzero(share_changed(changes, tried) == 0)
        hidden = search_masked_draws(margin, masked, size, budget, rng) if len(masked) else None
        searches = [[search_by_tempering(margin, self._rough, size, rng) for _ in range(2)], [hidden]]
        groups = weak_groups(changes, changes_when_redrawn(margin, margin.sample(_TRIED, rng), rng))
        least = _NEGLIGIBLE * self._rough
        searches += [[search_weak_draws(margin, group, least, size, budget, rng) for _ in range(2)] for group in groups]
        self.weak: list[Indices] = [group for group, runs in zip(groups, searches[2:], strict=True) if any(runs)]
        """The groups of weak draws that lead to a failure region."""
        failures = self._fit_proposal(pilot, [list(filter(None, runs)) for runs in searches if any(runs)], size)
        discrete, flat = np.array([kind.discrete for kind in margin.kinds]), flat_draws(margin, failures, rng)
        is_unused = share_changed(changes_when_redrawn(margin, failures, rng), failures) == 0
        is_unused[masked] &= hidden is None
        self.flat: list[int] = np.flatnonzero(is_unused | (flat & ~discrete)).tolist()
        """The draws that give no sign of a failure region: they never changed the margin, or did so only in jumps."""
        self.rounding = rounding_step(margin, failures, flat | discrete, rng)
        self._family_sum = self._uncovered_squares = 0.0
        self._family_sizes: list[float] = []
        self._parts = [_Part(self._families), *([_Part(self._weighted)] if self._mixture else [])]

    def refine(self, rel_error: float, unseen: float) -> None:
        """Sample towards this relative error, and until a failure region with the share `unseen` would be hit."""
        for part in self._parts:
            self._extend(part, 1)
        value = sum(part.cumulants()[0] for part in self._parts) or 1.0
        # Each part's variance falls as 1/trials, so the least work gives each trials in proportion to this.
        needs = [math.sqrt(part.cumulants()[1] * part.trials) for part in self._parts]
        more = []
        for part, hit, need in zip(self._parts, self._hit_sizes(), needs, strict=False):
            wanted = max(need * sum(needs) / (rel_error * value) ** 2, part.trials * _HITS * hit / (unseen * value))
            more.append(max(0, min(wanted, 30 * part.trials) - part.trials))
        affordable = min(1.0, (self._most_trials - self._margin.trials) / (sum(more) or 1))
        for part, trials in zip(self._parts, more, strict=True):
            self._extend(part, part.trials + affordable * trials)

    @property
    def is_spent(self) -> bool:
        return not self._can_afford(self._parts[0])

    def estimate(self, unseen: float) -> MeanEstimate:
        """Return the estimate, widened by as much as a failure region that was not hit could exceed `unseen`."""
        cumulants = np.array([part.cumulants() for part in self._parts])
        (value, second, third, _), peak = cumulants.sum(axis=0), cumulants[:, 3].max()
        count = self._margin.trials
        moments = Moments.scalar(count, value, second * count**2, third * count**3)
        slack = max(0.0, _HITS * max(self._hit_sizes()) - unseen * value)
        return MeanEstimate(moments, self._unit, float(peak * count), float(slack * self._unit))

    def has_unmeasured_region(self, unseen: float) -> bool:
        """Tell whether the other searches found far more outside the proposal than splitting does."""
        rest, variance, *_ = self._parts[0].cumulants()
        return bool(self._left_out / self._unit > 3 * (rest + 3 * math.sqrt(variance)) + unseen)

    def _fit_proposal(self, pilot: Failures, searches: list[list[Failures]], size: int) -> Particles:
        """Fit the mixture to each search's first run, and test it on the last. Return some failures of each search."""
        others = [(fmean(run.probability for run in runs), runs[0].particles, runs[-1].particles) for runs in searches]
        found = [(self._rough, pilot.particles, split(self._margin, self._stages, size, self._rng)[0]), *others]
        found.sort(key=lambda each: -each[0])
        self._unit = found[0][0]
        pairs = [(fit, test) for probability, fit, test in found if probability > _NEGLIGIBLE * self._unit]
        self.regions = [fit for fit, _ in pairs]
        """The failures of each search that found a share of the probability."""
        self._mixture = proposal_for(self._margin, pairs, self._unit, size, self._rng)
        self._left_out = max((each * np.mean(self._weights(test.z) == 0) for each, _, test in others), default=0.0)
        return joined([fit.resampled(_TRIED, self._rng) for fit, _ in pairs])

    def _hit_sizes(self) -> list[float]:
        """Return what one independent hit adds to each part."""
        families, *weighted = self._parts
        # The pilot can be far too low, as where a rare category leads to the event in one jump.
        total = families.count * max(families.count * self._rough / self._unit, self._family_sum)
        # One family that jumps into a region which the mixture covers says little of the regions that it does not.
        usual = median(self._family_sizes) / families.count if self._family_sizes else 1.0
        return [max(usual, self._uncovered_squares / total), *(_CAP / part.count for part in weighted)]

    def _can_afford(self, part: _Part) -> bool:
        """Tell whether one more batch of this part fits within the limit on the trials."""
        return self._margin.trials + part.trials * self._size / part.count <= self._most_trials

    def _extend(self, part: _Part, trials: float) -> None:
        while not part.count or (part.trials < trials and self._can_afford(part)):
            before = self._margin.trials
            part.samples.add(part.draw())
            part.count, part.trials = part.count + self._size, part.trials + self._margin.trials - before

    def _weights(self, z: Floats) -> Floats:
        """Return the importance weights, with 0 for those beyond the cap."""
        logs = -log_ratio(self._mixture, z) - math.log(self._unit)
        return np.exp(np.where(logs <= math.log(_CAP), logs, -np.inf))

    def _weighted(self) -> Floats:
        z = drawn_from(self._mixture, self._size, self._rng)
        inside, weights = self._margin(z) < 0, np.zeros(self._size)
        weights[inside] = self._weights(z[inside])
        return weights

    def _families(self) -> Floats:
        particles, families, weight = split(self._margin, self._stages, self._size, self._rng)
        weight /= self._unit
        self._family_sum += len(families) * weight
        if len(families):
            total = max(self._size * self._rough / self._unit, len(families) * weight)
            self._family_sizes.append(float(((np.bincount(families) * weight) ** 2).sum()) / total)
        uncovered = np.bincount(families[self._weights(particles.z) == 0], minlength=self._size).astype(float) * weight
        self._uncovered_squares += float((uncovered**2).sum())
        return uncovered
