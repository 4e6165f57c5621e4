"""The choices that Alice and Bob make together, in public, before a block."""

from dataclasses import dataclass

from numeric.errors import BadInput, unknown_name
from numeric.ranges import Range, checked_number
from numeric.scheme.detector import FALSE_ALARM

KEY_RATES = {"paper": "key_rate", "calibrated": "key_rate_calibrated"}
"""What the formulas promise under the two asymptotic rules."""
RULES = (*KEY_RATES, "proven")
_RANGES = {
    "security_a": Range("", 0, 1000, whole=True),
    "security_b": Range("", 0, 1000, whole=True),
    # Bob tries up to 64 words against the tag, so a shorter one would often pass a wrong word.
    "tag_bits": Range("", 16, 256, whole=True),
    "false_alarm": FALSE_ALARM,
}


@dataclass(frozen=True, kw_only=True)
class ProtocolSettings:
    """`security_a` and `security_b` are the paper's a and b; `false_alarm` is the attack detector's rate."""

    rule: str = "calibrated"
    security_a: int = 20
    security_b: int = 20
    tag_bits: int = 32
    false_alarm: float = 1e-3

    def __post_init__(self) -> None:
        if self.rule not in RULES:
            raise unknown_name("rule", str(self.rule), RULES)
        for name, allowed in _RANGES.items():
            object.__setattr__(self, name, checked_number(name, getattr(self, name), allowed))
        defaults = ProtocolSettings.security_a, ProtocolSettings.security_b
        if self.rule == "proven" and (self.security_a, self.security_b) != defaults:
            raise BadInput(
                "security_a and security_b belong to the paper's length formula; the proven rule takes epsilon"
            )
