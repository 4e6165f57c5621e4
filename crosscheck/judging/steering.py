"""When to steer a sampler's draws in place of plain Monte Carlo, and how a refutation is then checked again."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from crosscheck.claims import REFUTED, Evidence, number
from crosscheck.judging import progress
from crosscheck.judging.decision import MIN_EFFECTIVE_SIZE, STAGES, inconclusive
from crosscheck.judging.runs import PlainRun
from crosscheck.judging.steered_runs import FIRST_REPLICATES, ImportanceRun, StratifiedRun, replicate_means
from numeric.arrays import Floats
from numeric.errors import BadInput
from numeric.rare.generator import Unsteerable
from numeric.rare.margin import MarginFunction, margin_function_of
from numeric.rare.means.adaptation import TRUE_SHARE_OF_SEARCH, ImportanceSampler, adapted
from numeric.rare.means.integrand import Integrand, weighted
from numeric.rare.means.search import NORMALS_AT_ONCE
from numeric.rare.means.stratified import POINTS
from numeric.rare.means.wide import wide_density
from numeric.rare.subset_simulation import Unreached
from numeric.statistics.columns import ColumnSummary
from numeric.statistics.moments import Moments

_MOST_DRAWS, _MOST_STRATIFIED, _WIDTH = 300, 64, 4
_FEWEST_TRIALS, _FEWEST_SEARCHED, _SCOUTS = 350_000, 40_000, 12_000
# A steered trial costs several plain ones, so it must lower the variance by more than that.
_LEAST_GAIN, _CONCENTRATED = 6, 30
_PILOT_REPLICATES = 128
_SECOND_ALPHA = 1e-3
_UNCOVERED = "plain trials found rare outcomes that importance sampling does not cover"
_IDLE = (
    "some draws hardly matter to the rare outcomes that were found, and a small region in those draws could add to the "
    "estimate; leave out draws that do not matter, or for an event return `Below(values, threshold)`"
)


class Steering:
    """The ways of steering the sampler of one plain run. Its own random numbers leave the plain ones as they are."""

    def __init__(self, plain: PlainRun, columns: ColumnSummary, rng: np.random.Generator, rarest: float) -> None:
        """`rarest` is the number of plain trials that would draw the claim's rarest outcome."""
        self._plain, self._columns, self._rng, self._rarest = plain, columns, rng.spawn(1)[0], rarest
        self._experiment = plain.estimator.experiment
        self.failure = ""
        """Why steering did not help, if it was tried."""
        self.is_steerable = True
        self.searched = 0
        """The trials of the search that were drawn from the true distribution."""

    def finds_undrawn_outcomes(self, evidence: Evidence) -> bool:
        """Whether outcomes beyond the range of the plain samples add enough to a mean to put its verdict in doubt."""
        columns, is_refuted = self._columns, evidence.verdict == REFUTED
        if self._plain.counts_events:
            return False
        try:
            undrawn = self._undrawn(4 if is_refuted else 1)
        except Unsteerable as error:
            self._failed(error)
            return False
        gap = abs(evidence.formula / evidence.simulated - 1) if is_refuted and evidence.simulated else 0
        allowed = min(gap, 1) / 20 if is_refuted else self._experiment.claim.tolerance / 10
        least = np.maximum(columns.deviation / columns.count**0.5, allowed * np.abs(columns.mean))
        return bool((undrawn > least).any())

    def run_for(self, needed: float) -> ImportanceRun | StratifiedRun | None:
        """A run that does better than the plain one, which would need so many trials in all."""
        plain, concentration = self._plain, self._columns.concentration
        try:
            # A sampler that cannot be steered is told so first, as more trials would not help it.
            if self._function and plain.most - plain.count < _FEWEST_TRIALS:
                raise Unreached(f"it takes a `max_trials` of {plain.count + _FEWEST_TRIALS:,} or more")
            if needed < math.inf and concentration < _CONCENTRATED and (run := self._stratified()):
                return run
            if needed < math.inf and concentration < _LEAST_GAIN:
                return None
            sampler = self._adapted(plain.most - plain.count)
        except (Unsteerable, Unreached) as error:
            self._failed(error)
            return None
        if needed < math.inf and concentration < sampler.variance * (_LEAST_GAIN if needed < plain.most else 1):
            return None
        return ImportanceRun(plain.estimator, sampler, plain.count, self._rng)

    def checked_again(self, evidence: Evidence, first_run: ImportanceRun) -> Evidence:
        """No verdict stands if a missed region could overturn it.

        A refutation stands only if an independent search agrees with the first, and rules out the formula too.
        """
        refutes, is_idle = (
            self._experiment.kind.could_refute(self._experiment.claim, evidence),
            first_run.sampler.has_idle_draws,
        )
        if (refutes or is_idle) and self._could_be_missing(evidence, first_run.sampler):
            return inconclusive(evidence, _IDLE if is_idle else _UNCOVERED)
        if not refutes:
            return evidence
        first = f"a first search gives {number(evidence.simulated)} against the formula's {number(evidence.formula)}"
        try:
            run = ImportanceRun(self._plain.estimator, self._adapted(self._plain.most), 0, self._rng)
        except (Unsteerable, Unreached):
            return inconclusive(evidence, f"{first}, but an independent search did not measure the mean")
        goal = run.first_goal
        for stages_left in reversed(range(STAGES)):
            run.extend(goal)
            second = run.evidence(_SECOND_ALPHA)
            found = f"{first}, but an independent search gives {number(second.simulated)}"
            found += f" ({number(second.low)} to {number(second.high)})"
            is_trusted = second.sensitivity < math.inf
            if is_trusted and (second.low > evidence.high or second.high < evidence.low):
                return inconclusive(evidence, f"{found}, so the two searches disagree")
            is_same_side = (second.simulated > evidence.formula) == (evidence.simulated > evidence.formula)
            # A complex formula can be wrong across its direction alone, which its note then says.
            if second.verdict == REFUTED and (is_same_side or evidence.note):
                return evidence
            if run.count >= run.most:
                break
            goal = run.most if stages_left == 1 else run.next_goal(math.inf)
        return inconclusive(evidence, f"{found}, which does not rule out the formula; a larger `max_trials` may")

    def _could_be_missing(self, evidence: Evidence, sampler: ImportanceSampler) -> bool:
        """A region that was missed moves a mean away from its median, and a function of several means either way."""
        formula, found, tolerance = evidence.formula, evidence.simulated, self._experiment.claim.tolerance
        gap, size = max(evidence.low - formula, formula - evidence.high, tolerance * abs(found)), abs(found)
        if len(median := self._columns.median) == 1:
            size, further = sampler.mean_size, found + math.copysign(1e6, found - median[0]) * gap
            has_passed = (formula - found) * (further - found) < 0
            if has_passed and self._experiment.kind.test(formula, further, further, tolerance) == evidence.verdict:
                return False
        return sampler.could_hide(gap / (size or gap or 1) or 1, self._plain.most, self._rng)

    def _undrawn(self, batches: int) -> Floats:
        """Roughly, what outcomes beyond the plain samples' range add to each column's distance from its median."""
        columns, function, total = self._columns, self._function, np.zeros(len(self._columns.median))
        size = max(100, min(_SCOUTS, self._plain.count // 10, NORMALS_AT_ONCE // function.dimensions))
        start, integrand = wide_density(function, 0), Integrand(replace(function), columns.median, total + 1)
        for _ in range(batches):
            found = integrand.deviations(z := start.draw(size, self._rng))[0]
            found *= (found < columns.least - columns.median) | (found > columns.greatest - columns.median)
            hit = found.any(axis=1)
            # All these outcomes together are about as rare as one plain trial, so no single draw stands for more.
            logs = np.maximum(start.log_ratio(z[hit]) + math.log(size * batches), math.log(columns.count))
            with np.errstate(over="ignore"):
                total += np.abs(weighted(found[hit], logs)).sum(axis=0)
        return total

    def _failed(self, error: Exception) -> None:
        self.is_steerable = not isinstance(error, Unsteerable)
        self.failure = f"importance sampling {'failed' if self.is_steerable else 'cannot steer the sampler'}: {error}"

    @cached_property
    def _function(self) -> MarginFunction:
        function = margin_function_of(self._rows, self._rng, self._plain.batch, self._columns.median.shape, _WIDTH)
        if function.dimensions > _MOST_DRAWS:
            raise Unsteerable(f"a trial makes {function.dimensions:,} draws, and the limit for a mean is {_MOST_DRAWS}")
        return function

    def _rows(self, rng: np.random.Generator, size: int) -> Floats:
        try:
            rows = self._plain.estimator.rows(self._experiment.draw(rng, size))
        except (BadInput, ArithmeticError, ValueError) as error:
            # Far out, these cost only the trials that raise them.
            if "_function" in vars(self) and not isinstance(error, BadInput):
                raise
            raise Unsteerable(str(error)) from None
        except Exception as error:
            raise Unsteerable(f"it raised {type(error).__name__} on steered draws: {error}") from None
        if rows is None or rows.shape != (size, *self._columns.median.shape):
            raise Unsteerable("it returned samples of another shape on steered draws")
        progress.drawn(size, 0)
        return rows

    def _integrand(self) -> Integrand:
        """Several columns count alike towards the target, however they differ in size."""
        columns = self._columns
        scales = columns.distance + self._undrawn(4) if len(columns.median) > 1 else np.ones(1)
        return Integrand(replace(self._function, trials=0), columns.median, np.where(scales > 1e-290, scales, 1))

    def _adapted(self, room: int) -> ImportanceSampler:
        trials = round(max(_FEWEST_SEARCHED, min(self._rarest / TRUE_SHARE_OF_SEARCH, room / 4)))
        progress.drawn(0, progress.A_SEARCH)
        self.searched = self.searched or round(trials * TRUE_SHARE_OF_SEARCH)
        ends = {*self._columns.least, *self._columns.greatest}
        event = self._rows if len(self._columns.median) == 1 and ends <= {0, 1} else None
        sampler = adapted(self._integrand(), trials, 0.5 * room, self._rng, event)
        if (left := room - sampler.integrand.function.trials) < _FEWEST_SEARCHED:
            raise Unreached("its search used up the trials, so it takes a larger `max_trials`")
        if sampler.unseen_share(left) > self._experiment.claim.tolerance:
            raise Unreached("no proposal that it fitted covers the rare outcomes")
        return sampler

    def _stratified(self) -> StratifiedRun | None:
        """A pilot run shows how much it gains."""
        plain, function = self._plain, replace(self._function, trials=0)
        has_room = plain.most - plain.count > (_PILOT_REPLICATES + FIRST_REPLICATES) * POINTS
        if not has_room or function.dimensions > _MOST_STRATIFIED:
            return None
        means = np.concatenate([replicate_means(function, 8, self._rng) for _ in range(_PILOT_REPLICATES // 8)])
        varies = self._columns.deviation > 0
        scaled = (means - self._columns.mean)[:, varies] / self._columns.deviation[varies]
        # Where the strata happen to fit an event, its replicates hardly vary, and give no interval.
        is_sound = all(Moments.of(column).effective_size > MIN_EFFECTIVE_SIZE / 4 for column in scaled.T)
        has_gained = scaled.var(axis=0).mean() * POINTS < 2 / _LEAST_GAIN
        return StratifiedRun(plain.estimator, function, plain.count, self._rng) if is_sound and has_gained else None
