"""The limit of work on one value. It counts steps and not seconds, so that every machine gives the same answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LIMIT = 1_000_000_000
"""A step is about one operation on one double, with its error."""


class BudgetExceeded(Exception):
    """The work budget is used up. The message gives the likeliest cause."""


@dataclass
class WorkBudget:
    left: float
    needs_precision: bool = False
    """Whether a sum or an integral was held back by rounding, and not by its own tolerance."""
    likely_cause: str = "it takes more than the limit of work"
    """The last sign of divergence, which explains more than "out of work" does."""


_CURRENT: ContextVar[WorkBudget] = ContextVar("work")


@contextmanager
def budget(steps: float) -> Iterator[WorkBudget]:
    token = _CURRENT.set(work := WorkBudget(steps))
    try:
        yield work
    finally:
        _CURRENT.reset(token)


def current() -> WorkBudget:
    return _CURRENT.get()


def charge(steps: float) -> None:
    work = _CURRENT.get()
    work.left -= steps
    if work.left < 0:
        raise BudgetExceeded(work.likely_cause)
