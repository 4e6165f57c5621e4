"""Runs whose draws are steered: by importance sampling, or by stratification."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import INCONCLUSIVE, REFUTED, STEERED, STRATIFIED, Evidence
from crosscheck.judging import progress
from crosscheck.judging.batches import LARGEST_BATCH
from crosscheck.judging.estimators import Estimator
from crosscheck.judging.estimators.estimator import RESOLUTION
from crosscheck.judging.runs import Run
from numeric.arrays import Floats
from numeric.rare.margin import MarginFunction
from numeric.rare.means.adaptation import ImportanceSampler
from numeric.rare.means.search import NORMALS_AT_ONCE
from numeric.rare.means.stratified import POINTS, stratified_normals
from numeric.rare.subset_simulation import Unreached
from numeric.statistics.accumulator import MomentAccumulator
from numeric.statistics.quantiles import critical_value

FIRST_REPLICATES = 256
_FIRST_TRIALS, _FIRST_HITS = 30_000, 3000
# The thin end of a region, such as the deep fade of one factor of a product, can hold this share and still be missed.
_THIN_END = 0.02
_TOO_CLOSE = "the formula is a little beyond the estimate, by no more than importance sampling could have missed"
_UNSEEN = (
    "importance sampling does not cover all the outcomes that carry the mean, or some of them have no finite value"
)


class ImportanceRun(Run):
    def __init__(self, like: Estimator[Any], sampler: ImportanceSampler, spent: int, rng: np.random.Generator) -> None:
        """`spent` counts the trials that were made before, apart from those of the sampler's own search."""
        self.estimator, self.sampler, self._rng = like.for_rows(), sampler, rng
        # The particles show the tail of the weights, so one large weight need only widen the interval.
        self.estimator.least_size = 1
        self._spent, self.count = spent + sampler.integrand.function.trials, 0
        self.most = like.experiment.claim.max_trials - self._spent
        self.first_goal = min(self.most, max(_FIRST_TRIALS, round(_FIRST_HITS * sampler.variance)))
        self._sizes, self._undefined = MomentAccumulator(), 0.0

    def extend(self, goal: int) -> None:
        integrand = self.sampler.integrand
        while self.count < goal:
            size = min(LARGEST_BATCH, NORMALS_AT_ONCE // integrand.function.dimensions, goal - self.count)
            rows, undefined = self.sampler.draw(size, self._rng)
            self.estimator.add_rows(rows)
            self._sizes.add(np.abs(rows - integrand.centre) @ (1 / integrand.scales) / self.sampler.mean_size)
            self.count, self._undefined = self.count + size, self._undefined + undefined
            progress.drawn(0, goal - self.count)

    def evidence(self, alpha: float) -> Evidence:
        """The interval is widened by the share of the mean that the draws may have missed."""
        # The particles' weights are relative to the search's rough mean, which may be too large.
        unseen = self.sampler.unseen_share(self.count * min(1.0, self._sizes.mean().value))
        unseen += self._undefined / self.count * self.sampler.largest
        unseen = max(0.0, unseen - RESOLUTION * self.estimator.experiment.claim.tolerance)
        widening = 1 + min(unseen / (critical_value(alpha) * self._sizes.mean().stderr or 1e-300), 1e6)
        evidence = self.estimator.evidence(alpha, widening**2)
        note = _UNSEEN if widening > 1.5 and evidence.verdict == INCONCLUSIVE else evidence.note
        evidence = replace(evidence, trials=self._spent + self.count, method=STEERED, note=note)
        if evidence.verdict == REFUTED and self._is_just_beyond(evidence):
            # A narrower interval may clear it, so sampling goes on for a while.
            return replace(evidence, verdict=INCONCLUSIVE, sensitivity=2 * evidence.sensitivity, note=_TOO_CLOSE)
        return evidence

    def _is_just_beyond(self, evidence: Evidence) -> bool:
        centre, formula, found = self.sampler.integrand.centre, evidence.formula, evidence.simulated
        is_beyond = len(centre) > 1 or (formula - found) * (found - centre[0]) > 0
        size = abs(found - centre[0] if len(centre) == 1 else found)
        share = min(_THIN_END, self.estimator.experiment.claim.tolerance)
        return bool(is_beyond and 0 < max(evidence.low - formula, formula - evidence.high) < share * size)


class StratifiedRun(Run):
    """Each replicate's mean is one sample for the estimator."""

    def __init__(self, like: Estimator[Any], function: MarginFunction, spent: int, rng: np.random.Generator) -> None:
        self.estimator, self._function, self._rng = like.for_rows(), function, rng
        self._spent, self.count = spent + function.trials, 0
        self.most = (like.experiment.claim.max_trials - self._spent) // POINTS * POINTS
        self.first_goal = FIRST_REPLICATES * POINTS

    def extend(self, goal: int) -> None:
        at_once = max(1, NORMALS_AT_ONCE // (POINTS * self._function.dimensions))
        while self.count < goal:
            replicates = min(at_once, math.ceil((goal - self.count) / POINTS))
            self.estimator.add_rows(replicate_means(self._function, replicates, self._rng))
            self.count += replicates * POINTS
            progress.drawn(0, goal - self.count)

    def evidence(self, alpha: float) -> Evidence:
        return replace(self.estimator.evidence(alpha, 1), trials=self._spent + self.count, method=STRATIFIED)


def replicate_means(function: MarginFunction, replicates: int, rng: np.random.Generator) -> Floats:
    rows = function(stratified_normals(replicates, function.dimensions, rng))
    if not np.isfinite(rows).all():
        raise Unreached("the sampler returned nan or an infinite value, or raised an error, in some trials")
    return np.asarray(rows.reshape(replicates, POINTS, -1).mean(axis=1))
