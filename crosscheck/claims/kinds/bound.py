"""An upper or a lower bound."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crosscheck.claims.evidence import CONFIRMED, INCONCLUSIVE, REFUTED, Evidence
from crosscheck.claims.kinds.kind import Kind
from crosscheck.claims.wording import percent
from numeric.arrays import Array, Mask


@dataclass(frozen=True)
class Bound(Kind):
    is_upper: bool

    # A bound may be settled long before it is precise, so it is approached in smaller steps.
    is_equality, max_growth = False, 6
    noun, legend, linestyle = "bound", "Bound", "--"

    def may_have_a_slip(self, evidence: Sequence[Evidence]) -> bool:
        return False

    def _verdicts(self, is_above: Mask, is_below: Mask) -> Array:
        is_violated, holds = (is_above, is_below) if self.is_upper else (is_below, is_above)
        return np.where(is_violated, REFUTED, np.where(holds, CONFIRMED, INCONCLUSIVE))

    def _confirmation(self, where: str, sensitivity: float) -> str:
        return f"It holds {where}; a relative violation of {percent(sensitivity)} at any would have been caught."
