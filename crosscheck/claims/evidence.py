"""What a check found at one point."""

from dataclasses import dataclass, field
from typing import Any

VERDICTS = CONFIRMED, REFUTED, INCONCLUSIVE = ("confirmed", "refuted", "inconclusive")
STEERED, RECORDED = "steered", "recorded"


@dataclass(frozen=True)
class Evidence:
    """One point. For a distribution, `formula` is 0 and `simulated` is the largest gap between the two curves."""

    parameters: dict[str, Any]
    formula: float
    simulated: float
    low: float
    high: float
    trials: int
    """0 for an exact value, and for a recorded one that came without a count."""
    sensitivity: float
    """The smallest relative error that this point would have caught."""
    verdict: str
    note: str = ""
    rarest: float = 0.0
    """The chance of the rarest part of the sampler's law that these trials would have shown."""
    stuck: bool = False
    """Whether the note names a cause that more trials would not mend."""
    method: str = ""
    """`STEERED` towards a rare event, or `RECORDED` beforehand; empty for plain sampling."""
    caveat: str = ""
    """A sentence for the result's reason, whatever the verdict."""
    profile: list[list[float]] = field(default_factory=list)
    """Of a distribution, for its plot: places, each with the formula's level and the samples'."""

    @property
    def is_exact(self) -> bool:
        return not self.trials and not self.method
