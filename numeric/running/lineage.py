"""Keeping apart what each version of the code added to a long run."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from operator import add
from typing import Any, Generic, TypeVar

Part = TypeVar("Part")

ALPHA = 1e-4
"""The chance that one comparison finds a difference where there is none."""
Interval = tuple[float, float, float]
"""An estimate between its limits, which miss with that chance."""


@dataclass
class Lineage(Generic[Part]):
    """The results of a resumed run, in one part for each version of the code that contributed."""

    earlier: list[Part] = field(default_factory=list)
    recent: Part | None = None
    """What today's code has added, where there is an earlier part."""

    @classmethod
    def resumed(cls, whole: Part | None, stored: list[Part], is_current: bool) -> "Lineage[Part]":
        """Return the lineage of a saved result. `stored` is empty if one version of the code made all of it."""
        if whole is None or (is_current and not stored):
            return cls()
        return cls(stored[:-1], stored[-1]) if is_current else cls(stored or [whole])

    @property
    def parts(self) -> list[Part]:
        """All the parts, oldest first."""
        return self.earlier if self.recent is None else [*self.earlier, self.recent]

    def add(self, part: Part) -> None:
        """Add new results to the current version's part."""
        if self.earlier:
            self.recent = part if self.recent is None else add(self.recent, part)

    def doubt(self, noun: str, count: int, disagree: Callable[[Any, Any], bool]) -> tuple[bool, str | None]:
        """Return whether the combined result can be trusted, and a warning.

        `count` is the size of the earlier parts.
        """
        if not self.earlier:
            return True, None
        source = f"{count:,} of the {noun} came from other code, by way of the checkpoint"
        if any(disagree(*pair) for pair in combinations(self.parts, 2)):
            return False, f"{source}, and old and new {noun} disagree; remove the checkpoint and start afresh"
        return True, f"{source}; new {noun} show no difference"


def are_apart(first: Interval, second: Interval) -> bool:
    """Return whether two estimates differ significantly.

    Their half-widths add in quadrature, as independent errors do.
    """
    (_, lesser, up), (down, greater, _) = sorted([first, second], key=lambda interval: interval[1])
    if math.isinf(lesser) or math.isinf(greater):
        return lesser != greater
    return bool(greater - lesser > math.hypot(up - lesser, greater - down))
