"""A Monte Carlo run at one point, which grows in stages: the plain one, and what every other has in common with it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claims import INCONCLUSIVE, REFUTED, Evidence, Means
from crosscheck.judging import progress
from crosscheck.judging.batches import is_built_in
from crosscheck.judging.decision import inconclusive
from crosscheck.judging.estimators import Estimator, estimator_for
from crosscheck.judging.independence import IndependenceMonitor
from numeric.errors import BadInput, excerpt
from numeric.statistics.columns import ColumnSummary

# The first batches are many and of one size, so that their means show whether the draws are independent.
_FIRST_BATCHES = 32
_OWN_SEED = "the sampler never draws from `rng` and its event never varies, so it may be repeating one batch"


class Run:
    estimator: Estimator[Any]
    count: int
    """The trials behind the estimate."""
    most: int
    """The largest count that the claim's `max_trials` leaves room for."""

    def extend(self, goal: int) -> None:
        """Draw until the count has reached the goal."""
        raise NotImplementedError

    def evidence(self, alpha: float) -> Evidence:
        raise NotImplementedError

    def next_goal(self, shortfall: float) -> int:
        """`shortfall` is the sensitivity reached over the one wanted, and falls as the square root of the trials."""
        shortfall = min(shortfall, 100) if math.isfinite(shortfall) else 2
        growth = min(max(1.05 * shortfall**2, 1.2), self.estimator.experiment.kind.max_growth)
        return min(int(self.count * growth), self.most)


class PlainRun(Run):
    def __init__(
        self, estimator: Estimator[Any], monitor: IndependenceMonitor, rng: np.random.Generator, batch: int
    ) -> None:
        """The monitor has seen the estimator's first samples. No later call asks for more than `batch`."""
        self.estimator, self._monitor, self._rng, self.batch = estimator, monitor, rng, batch
        self.count = self._small = monitor.trials
        self.most = estimator.experiment.claim.max_trials
        first, *others = estimator.columns(estimator.first)
        self.counts_events = first.dtype == bool and not others and not isinstance(estimator.first, Means)
        """If so, its interval is exact, whatever outcomes it has not drawn."""
        rows = None if is_built_in(estimator.experiment.claim.sampler) else estimator.rows(estimator.first)
        self.columns = None if rows is None else ColumnSummary(rows)
        """What steering needs to know of the samples, if they are of a form that can be steered."""
        estimator.add(estimator.first)

    def extend(self, goal: int) -> None:
        small = self._small
        while self.count < goal:
            rest = -(-(goal - self.count) // small) * small
            size = min(small if self.count < _FIRST_BATCHES * small else min(self.batch, rest), self.most - self.count)
            self._monitor.add(self.estimator.columns(samples := self._next_batch(size)))
            self.estimator.add(samples)
            if self.columns and (rows := self.estimator.rows(samples)) is not None:
                self.columns.add(rows)
            self.count += size
            progress.drawn(size, goal - self.count)

    def evidence(self, alpha: float) -> Evidence:
        dependence = self._monitor.dependence()
        evidence = replace(self.estimator.evidence(alpha, dependence.inflation), trials=self.count)
        if dependence.is_severe:
            return inconclusive(evidence, dependence.cause)
        if evidence.verdict == REFUTED and self._monitor.may_be_one_batch():
            return inconclusive(evidence, _OWN_SEED)
        if evidence.verdict == INCONCLUSIVE and dependence.cause:
            # Once most of a stored set has been resampled, more draws from it add nothing.
            return replace(evidence, note=dependence.cause, stuck=dependence.inflation > 5)
        return evidence

    def _next_batch(self, size: int) -> object:
        experiment = self.estimator.experiment
        drawn = experiment.draw(self._rng, size)
        with experiment.blamed():
            if not isinstance(self.estimator, estimator_for(drawn, experiment.kind)):
                raise BadInput(f"the sampler must return the same form at every call, but changed to {excerpt(drawn)}")
            return self.estimator.validated(drawn, size)
