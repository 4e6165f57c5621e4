"""Everything that a report shows."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from crosscheck.claims import OUR_OWN, PRINTED, Notation, Result
from crosscheck.judging.judge import RUN_FALSE_ALARM

FORMAT = 1
TITLE = "Cross-check report"
OUR_QUESTIONS = "Our own questions"
_PACKAGES = ("ska-crosscheck", "sympy", "mpmath", "python-flint", "numpy", "scipy", "matplotlib")


@dataclass(frozen=True)
class Group:
    """Rows of the table of claims."""

    title: str
    results: Sequence[Result]
    part: str = ""
    """A heading above this group and those that follow it in the same part."""


def by_topic(results: Sequence[Result], part: str = "") -> list[Group]:
    topics = dict.fromkeys(result.topic for result in results)
    return [Group(topic, [result for result in results if result.topic == topic], part) for topic in topics]


def of_origin(results: Sequence[Result], origin: str) -> list[Result]:
    return [result for result in results if result.origin == origin]


def by_origin(results: Sequence[Result]) -> list[Group]:
    """By topic, with what the source asserts before one's own questions."""
    return by_topic(of_origin(results, PRINTED)) + by_topic(of_origin(results, OUR_OWN), OUR_QUESTIONS)


@dataclass(frozen=True)
class Subject:
    """What a report on one paper adds: a template that extends report.html, what it shows, and fields of the JSON."""

    package: str = "crosscheck.report"
    template: str = "report.html"
    shown: Mapping[str, Any] = field(default_factory=dict)
    stored: Mapping[str, Any] = field(default_factory=dict)
    groups: Sequence[Group] = ()
    """By default, one for each origin and topic."""
    notation: Notation = field(default_factory=Notation)
    built_in: frozenset[str] = frozenset()
    """The paper's own claims. Their curves are drawn small in the page, and have no files of their own."""


@dataclass(frozen=True)
class Report:
    results: Sequence[Result]
    command: str | None = None
    subject: Subject = field(default_factory=Subject)
    title: str = TITLE
    draws_all: bool = False
    """Whether a claim without an axis gets its figure files too."""
    versions: dict[str, str] = field(default_factory=lambda: installed_versions())

    @property
    def seeds(self) -> list[int]:
        return sorted({result.seed for result in self.results})

    @property
    def rarest(self) -> float:
        return max((result.rarest for result in self.results), default=0.0)

    def stored(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "title": self.title,
            "seed": self.seeds[0] if len(self.seeds) == 1 else None,
            "system": None,
            "command": self.command,
            "versions": self.versions,
            "false_alarm": RUN_FALSE_ALARM,
            "rarest": self.rarest,
            "claims": [result.stored() for result in self.results],
            "protocol": [],
            **self.subject.stored,
        }


def installed_versions() -> dict[str, str]:
    def version_of(package: str) -> str:
        try:
            return version(package)
        except PackageNotFoundError:
            return "not installed"

    return {package: version_of(package) for package in _PACKAGES} | {"python": platform.python_version()}
