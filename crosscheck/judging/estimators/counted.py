"""A number of events in a number of trials, counted beforehand."""

import math
from dataclasses import replace

import numpy as np

from crosscheck.claims import MOST_TRIALS, RECORDED, Counted, Evidence
from crosscheck.judging.decision import NO_INTERVAL, inconclusive
from crosscheck.judging.estimators.estimator import Estimator
from crosscheck.judging.experiment import Experiment
from crosscheck.judging.summary_statistics import of_counts
from numeric.ranges import Range, checked_number


class CountEstimator(Estimator[Counted]):
    form = Counted

    @staticmethod
    def validated(samples: Counted, size: int) -> Counted:
        trials = checked_number("trials", samples.trials, Range("", 1, MOST_TRIALS, whole=True))
        events = checked_number("events", samples.events, Range("", 0, trials, whole=True))
        return Counted(events, trials, block=checked_number("block", samples.block, Range("", 1, trials, whole=True)))

    @classmethod
    def direct_evidence(
        cls, experiment: Experiment, first: Counted, rng: np.random.Generator, alpha: float, precise: bool
    ) -> Evidence:
        formula, summary = experiment.real_formula(), of_counts(float(first.events), float(first.trials), first.block)
        low, high, verdict, sensitivity = summary.tested(experiment.kind, experiment.claim.tolerance, formula, alpha)
        interval, found = (float(low), float(high)), float(summary.found)
        evidence = experiment.evidence(formula, found, interval, first.trials, float(sensitivity), str(verdict))
        return replace(inconclusive(evidence, NO_INTERVAL) if high == math.inf else evidence, method=RECORDED)
