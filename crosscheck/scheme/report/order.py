"""The claims in the paper's order, and then those that are ours."""

import re
from collections.abc import Sequence

from crosscheck.claims import OUR_OWN, PRINTED, Result
from crosscheck.report.contents import OUR_QUESTIONS, Group, by_topic, of_origin
from symbolic.formula import OURS

_SECTIONS = {
    "I": "The introduction, and the conclusion",
    "II-B": "The signal model",
    "II-C": "Reconciliation and privacy amplification",
    "III-A": "The attack's effect on the SINRs",
    "III-B": "Estimating Eve's channel",
    "III-C": "The key and its outage",
    "IV": "The evaluation's set-up",
    "IV-A": "The estimator's error",
    "IV-B": "The mean outage",
    "IV-C": "The key rate",
}
# Each one's section, and its place among the equations.
_NAMED = {
    "Theorem 1": ("III-A", 13),
    "Remark 1": ("III-A", 14.5),
    "Theorem 2": ("III-B", 16.5),
    "Theorem 3": ("III-B", 20),
    "Remark 2": ("III-B", 21.5),
    "Remark 3": ("III-B", 23.5),
}
_NAME = re.compile("|".join(_NAMED))


def in_papers_order(results: Sequence[Result]) -> list[Result]:
    """Without ours."""
    return sorted(of_origin(results, PRINTED), key=_position)


def in_groups(results: Sequence[Result]) -> list[Group]:
    papers = in_papers_order(results)
    titles = {key: f"{key}. {title}" for key, title in _SECTIONS.items()} | {"": "Appendices"}
    groups = [
        Group(title, [result for result in papers if _section(result.place) == key], "What the paper says")
        for key, title in titles.items()
    ]
    return [group for group in groups if group.results] + by_topic(
        of_origin(results, OUR_OWN), f"{OUR_QUESTIONS}, which count neither for nor against it"
    )


def short_place(result: Result) -> str:
    """Under its group's heading."""
    if result.origin == OUR_OWN:
        return "" if result.place == OURS else f"ours, on {result.place.removeprefix('suggested in ')}"
    return re.sub(r"^Section [IV]+(-[A-C])?, ", "", result.place)


def _section(place: str) -> str:
    """Nothing for an appendix."""
    if match := re.match(r"Sections? ([IV]+(?:-[A-C])?)", place):
        return match[1]
    return _NAMED[match[0]][0] if (match := _NAME.match(place)) else ""


def _position(result: Result) -> tuple[str, float]:
    appendix = match[1] if (match := re.match(r"Appendi\w+ ([A-E])", result.place)) else ""
    part = appendix if not (section := _section(result.place)) else str(list(_SECTIONS).index(section))
    if match := re.search(rf"\((\d+)\)|{_NAME.pattern}", result.place):
        number = int(match[1]) if match[1] else _NAMED[match[0]][1]
        return part, number + 0.1 * ("after" in result.place) - 0.1 * bool(re.search("before|above", result.place))
    return part, 99
