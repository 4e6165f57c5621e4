"""What is counted of each block. All counts are whole, so they add up the same in any order."""

import math
from collections import Counter

from numeric.running.lineage import ALPHA, Interval, are_apart
from numeric.scheme.protocol.block import Block
from numeric.statistics.moments import count_interval
from numeric.statistics.quantiles import student_quantile

ABORTED = "aborted: "
_EVENTS = ("agreed", "mismatched", "unreconciled", "outages", "alarms")


def counts_of(block: Block) -> Counter[str]:
    """Return what one block adds to the totals."""
    counts = {"blocks": 1, block.status: 1, "unreconciled": int(not block.reconciled), "parity": block.parity_bits}
    counts |= {
        "key": block.key_bits,
        "key_squared": block.key_bits**2,
        "outages": int(block.outage),
        "alarms": int(block.alarm),
    }
    return Counter(counts | ({ABORTED + block.reason: 1} if block.reason else {}))


def key_stderr(totals: Counter[str]) -> float:
    """Return the standard error of the mean key length."""
    count = totals["blocks"]
    return (
        math.sqrt((count * totals["key_squared"] - totals["key"] ** 2) / (count - 1)) / count if count > 1 else math.nan
    )


def disagree(first: Counter[str], second: Counter[str]) -> bool:
    """Return whether two sets of blocks differ significantly, in the mean key length or the rate of any event."""
    return any(map(are_apart, _intervals(first), _intervals(second)))


def _intervals(totals: Counter[str]) -> list[Interval]:
    count = totals["blocks"]
    # Where hardly a block has a key, the mean has no normal law and the count of keys speaks for it.
    is_normal = totals["agreed"] >= 5
    reach = float(student_quantile(ALPHA / 2, count - 1, upper=True)) * key_stderr(totals) if is_normal else math.inf
    key = totals["key"] / count
    limits = {name: count_interval(totals[name], count, ALPHA, totals[name]) for name in _EVENTS}
    return [
        (key - reach, key, key + reach),
        *((low, totals[name] / count, high) for name, (low, high) in limits.items()),
    ]
