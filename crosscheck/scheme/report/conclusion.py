"""The report's first screen. Each sentence stands only if this run's verdicts bear it out, with this run's numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from crosscheck.claims import CONFIRMED, OUR_OWN, REFUTED, Evidence, Result, number, percent
from crosscheck.report.contents import of_origin
from crosscheck.scheme.claims import proven
from crosscheck.scheme.figures.wider import PROVEN_LINK
from crosscheck.scheme.report.order import in_papers_order
from numeric.scheme.protocol.agreement import system_and_settings
from numeric.scheme.protocol.typical import typical_key_bits
from numeric.scheme.quantities import evaluate

MISPRINTS = ("printed-precoder", "printed-sinr-definition", "printed-correlation", "printed-erfc", "printed-eve-mean")
# These are ours, but the paper stands with its misprints corrected only if they hold.
_CORRECTIONS = ("eve-mean", "gain-estimate")
_COMPARED = (("paper", 1), ("proven", 1), ("proven", 100), ("proven", 200))


@dataclass(frozen=True)
class Headline:
    claim_id: str
    title: str
    text: str
    panel: str


@dataclass(frozen=True)
class Conclusion:
    stands: bool
    """Whether every claim of the paper that is no known finding was confirmed."""
    confirmed: int
    checked: int
    headlines: list[Headline]
    misprints: list[Result]
    others: list[Result]
    """The paper's further claims that were not confirmed."""
    ours: list[Result]
    calibrated_outage: float | None
    """The greatest that was seen, where the rule's claim was confirmed."""
    key_bits: dict[tuple[str, int], int]
    """Of a typical block on the proven rule's link, by rule and Eve's antennas. Empty unless its claims all hold."""


def conclusion_of(results: Sequence[Result]) -> Conclusion:
    papers, by_id = in_papers_order(results), {each.id: each for each in results}
    refuted = {each.id for each in papers if each.verdict == each.expected == REFUTED}
    headlines = [
        Headline(claim_id, title, text(by_id[claim_id]), panel)
        for claim_id, (title, text, panel) in _HEADLINES.items()
        if claim_id in refuted
    ]
    told = refuted & {*MISPRINTS, *_HEADLINES}
    core = [*(each for each in papers if each.expected == CONFIRMED), *(by_id[name] for name in _CORRECTIONS)]
    calibrated = by_id["calibrated-rule"]
    is_proven = all(each.verdict == CONFIRMED for each in results if each.topic == proven.TOPIC)
    return Conclusion(
        stands=all(each.verdict == CONFIRMED for each in core),
        confirmed=sum(each.verdict == CONFIRMED for each in papers),
        checked=len(papers),
        headlines=headlines,
        misprints=[by_id[claim_id] for claim_id in MISPRINTS if claim_id in refuted],
        others=[each for each in papers if each.verdict != CONFIRMED and each.id not in told],
        ours=of_origin(results, OUR_OWN),
        calibrated_outage=_worst_attack(calibrated) if calibrated.verdict == CONFIRMED else None,
        key_bits={case: _typical_key(*case) for case in _COMPARED if is_proven},
    )


def _typical_key(rule: str, eve_antennas: int) -> int:
    return round(typical_key_bits(*system_and_settings(None, PROVEN_LINK | {"rule": rule, "N_e": eve_antennas})))


def _worst_attack(result: Result) -> float:
    target = result.evidence[0].formula
    return max(point.simulated for point in result.evidence if point.formula == target)


def _at(result: Result, **parameters: float | str) -> Evidence:
    def setting(point: Evidence) -> Mapping[str, Any]:
        return {name: value for name, value in point.parameters.items() if name != "engine"}

    return next(point for point in result.evidence if setting(point) == parameters)


def _estimated_attack(result: Result) -> str:
    point = _at(result, K=10)
    known, estimated = (number(float(evaluate(name, K=10)), 2) for name in ("outage", "outage_plugin"))
    return (
        f"The formulas assume that he knows its strength w. With ten users, estimating it makes his error "
        f"{point.simulated / point.formula:.1f} times as large, and the outage {estimated} in place of {known}."
    )


def _passive_eve(result: Result) -> str:
    usual, large = (_at(result, w2_db=-float("inf"), **array).simulated for array in ({}, {"M": 10**7}))
    return (
        f"Bob often puts her small gain at 0, and then no margin helps. With 500 antennas {percent(usual)} of blocks "
        f"are outages, and still {percent(large)} with ten million."
    )


def _heavy_tail(result: Result) -> str:
    point = _at(result, K=10)
    return (
        f"Its power changes from block to block. With ten users and w known, the physical outage is "
        f"{number(point.simulated, 2)} where the formula gives {number(point.formula, 2)}."
    )


def _better_receiver(result: Result) -> str:
    point = max((each for each in result.evidence if each.verdict == REFUTED), key=lambda each: each.parameters["K"])
    return (
        f"The other users send BPSK too. With {point.parameters['K']} users, an Eve who uses that learns "
        f"{point.simulated:.2f} bit a symbol at Bob's noise level, where the key length allows for {point.formula:.2f}."
    )


_HEADLINES: dict[str, tuple[str, Callable[[Result], str], str]] = {
    "plugin-mse-matches": ("Bob must estimate the attack", _estimated_attack, "estimated_attack"),
    "array-covers-passive-eve": ("A passive Eve is not covered", _passive_eve, "rule_outage_vs_attack"),
    "gaussian-interference-tail": ("Interference has heavier tails", _heavy_tail, "physical_tail"),
    "gaussian-leakage": ("A better receiver learns more", _better_receiver, "better_receiver"),
}
