"""What one estimate and its interval say of a formula."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from crosscheck.claim import CONFIRMED, INCONCLUSIVE, REFUTED, Claim
from crosscheck.evidence import Evidence
from crosscheck.judging.probe import FORMULA_ERROR, Probe
from numeric.statistics.gathering import Reading

POWER_MISS = 1e-3
"""An error counts as caught if the check would overlook it no more often than this."""
MIN_SUPPORT = 100
ROUNDING = 1e-12
LOOKS = 8
NO_INTERVAL = "no confidence interval could be computed that passes its checks"
# A refuted point goes on until the size of the error is clear, too.
_REFUTED_SENSITIVITY = 0.25


def weigh(probe: Probe, formula: float, reading: Reading, miss: float, least_support: float = MIN_SUPPORT) -> Evidence:
    tally, value = reading.tally, reading.value
    if tally.events is None and value and reading.stderr + reading.slack <= ROUNDING * abs(value):
        return constant_evidence(probe, formula, reading)
    interval = reading.interval(miss)
    if tally.events is None and not reading.support >= least_support:
        note = "too few samples carry the variance for an interval to be trusted"
        return probe.evidence(
            formula, value, interval, tally.count, sensitivity=math.inf, verdict=INCONCLUSIVE, note=note
        )
    # A formula of 0 has no relative error, so there the samples' own spread is the yardstick.
    spread = reading.stderr * math.sqrt(tally.count) if tally.events is None else 0
    claim = probe.claim
    verdict, sensitivity = outcomes(
        claim.kind, claim.tolerance, formula, value, interval, reach_of(reading, miss), spread
    )
    note = f"{round(tally.events):,} events are too few" if verdict == INCONCLUSIVE and tally.events is not None else ""
    evidence = probe.evidence(
        formula, value, interval, tally.count, sensitivity=float(sensitivity), verdict=str(verdict), note=note
    )
    return spoilt(evidence, NO_INTERVAL) if interval == (-math.inf, math.inf) else evidence


def outcomes(
    kind: str, tolerance: float, formula: Any, found: Any, interval: Any, reach: Any, spread: Any = 0
) -> tuple[Any, Any]:
    """The verdict and the sensitivity, for one point or for arrays of them."""
    side = side_of(kind, formula, *interval)
    yardstick = np.where(side == REFUTED, np.abs(found), np.where(formula, np.abs(formula), spread))
    with np.errstate(all="ignore"):
        sensitivity = np.where(yardstick > 0, reach / yardstick, np.inf)
    return np.where((side == INCONCLUSIVE) & (sensitivity <= tolerance), CONFIRMED, side), sensitivity


def side_of(kind: str, formula: Any, low: Any, high: Any, rounding: float = FORMULA_ERROR) -> Any:
    """What the interval alone settles. Agreement with an equality also takes precision, so it is left open."""
    above, below = low > formula + rounding * abs(formula), high < formula - rounding * abs(formula)
    if "bound" not in kind:
        return np.where(above | below, REFUTED, INCONCLUSIVE)
    broken, kept = (above, below) if kind == "upper-bound" else (below, above)
    return np.where(broken, REFUTED, np.where(kept, CONFIRMED, INCONCLUSIVE))


def reach_of(reading: Reading, miss: float) -> float:
    """The error that takes the formula out of the interval, even when chance brings the interval closer."""
    widths = (high - low for low, high in map(reading.interval, (miss, 2 * POWER_MISS)))
    return sum(widths) / 2


def wanted_sensitivity(claim: Claim, evidence: Evidence, sharp: bool) -> float:
    return max(claim.tolerance, _REFUTED_SENSITIVITY) if evidence.verdict == REFUTED and not sharp else claim.tolerance


def spoilt(evidence: Evidence, cause: str) -> Evidence:
    return replace(
        evidence, low=-math.inf, high=math.inf, sensitivity=math.inf, verdict=INCONCLUSIVE, note=cause, stuck=True
    )


def constant_evidence(probe: Probe, formula: float, reading: Reading) -> Evidence:
    """Samples that never vary give no interval, and say nothing of errors below the tolerance."""
    value, tolerance = reading.value, probe.claim.tolerance
    interval = value - tolerance * abs(value), value + tolerance * abs(value)
    verdict = REFUTED if side_of(probe.claim.kind, formula, *interval) == REFUTED else CONFIRMED
    return probe.evidence(formula, value, interval, reading.tally.count, sensitivity=tolerance, verdict=verdict)
