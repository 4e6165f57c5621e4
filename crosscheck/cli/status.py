"""Exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    FINE = 0
    UNEXPECTED_VERDICT = 1
    BAD_INPUT = 2
    INCONCLUSIVE = 3
    BROKE_OFF = 4
    INTERRUPTED = 130
