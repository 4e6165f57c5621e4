"""Everything that a report shows."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from crosscheck.judging.judge import RUN_FALSE_ALARM
from crosscheck.result import Result
from numeric import System

FORMAT = 1
_PACKAGES = ("ska-crosscheck", "sympy", "mpmath", "numpy", "scipy", "matplotlib")


@dataclass(frozen=True)
class Report:
    results: Sequence[Result]
    system: System | None = None
    """None where no claim is about the paper."""
    command: str | None = None
    figures: Sequence[dict[str, str]] = ()
    """Each with `name`, `title`, `caption` and `svg`."""
    protocol: Sequence[dict[str, Any]] = ()
    """For each leakage rule, the counts of an `Agreement`."""
    versions: dict[str, str] = field(default_factory=lambda: installed_versions())

    @property
    def seeds(self) -> list[int]:
        return sorted({result.seed for result in self.results})

    def stored(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "seed": self.seeds[0] if len(self.seeds) == 1 else None,
            "system": self.system and vars(self.system),
            "command": self.command,
            "versions": self.versions,
            "false_alarm": RUN_FALSE_ALARM,
            "claims": [result.stored() for result in self.results],
            "protocol": list(self.protocol),
        }


def installed_versions() -> dict[str, str]:
    def version_of(package: str) -> str:
        try:
            return version(package)
        except PackageNotFoundError:
            return "not installed"

    return {package: version_of(package) for package in _PACKAGES} | {"python": platform.python_version()}
