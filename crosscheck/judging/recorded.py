"""A fixed amount of evidence, which gets one look."""

import math
from dataclasses import replace

from crosscheck.claim import INCONCLUSIVE
from crosscheck.evidence import RECORDED, Evidence
from crosscheck.judging.comparisons import comparison_for
from crosscheck.judging.draws import counting, size_of
from crosscheck.judging.independence import real_columns
from crosscheck.judging.probe import Probe
from crosscheck.judging.summaries import of_counts
from crosscheck.judging.weighing import NO_INTERVAL, spoilt
from crosscheck.samples import Counted, Recorded
from numeric.statistics.dependence import dependence_in_record, worst


def recorded_evidence(probe: Probe, recorded: Recorded, miss: float) -> Evidence:
    samples = counting(recorded.samples)
    count = size_of(samples)
    dependence = worst(map(dependence_in_record, real_columns(samples)))
    evidence = comparison_for(probe, samples).evidence(miss, dependence.inflation)
    rarest = min(1.0, -math.log(miss) / count)
    if dependence.hopeless:
        evidence = spoilt(evidence, dependence.cause)
    elif count < 100 and evidence.sensitivity == probe.claim.tolerance:
        evidence = spoilt(evidence, "so few samples, all the same, say nothing of their mean")
    elif evidence.verdict == INCONCLUSIVE and dependence.cause:
        evidence = replace(evidence, note=dependence.cause)
    return replace(evidence, trials=count, rarest=rarest, method=RECORDED)


def counted_evidence(probe: Probe, counted: Counted, miss: float) -> Evidence:
    claim, formula = probe.claim, probe.real_formula()
    summary = of_counts(float(counted.events), float(counted.trials), counted.block)
    low, high, verdict, sensitivity = summary.weighed(claim.kind, claim.tolerance, formula, miss)
    evidence = probe.evidence(
        formula,
        summary.found,
        (float(low), float(high)),
        counted.trials,
        sensitivity=float(sensitivity),
        verdict=str(verdict),
    )
    return replace(spoilt(evidence, NO_INTERVAL) if high == math.inf else evidence, method=RECORDED)
