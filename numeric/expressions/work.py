"""The work budget of one evaluation. It counts steps and not seconds, so that every machine gives the same answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LIMIT = 1_000_000_000
"""The budget for one value. A step is about one operation on one double, with its error bound."""


class BudgetExceeded(Exception):
    """The work budget is used up. The message gives the likeliest cause."""


@dataclass
class WorkBudget:
    """The steps that are left, and what the evaluation has learnt about why it may fail."""

    left: float
    needs_precision: bool = False
    """Whether a sum or an integral was limited by rounding errors, and not by its own tolerance."""
    likely_cause: str = "it takes more than the limit of work"
    """The message for an exceeded budget. A sign of divergence replaces it, as that explains more."""


_CURRENT: ContextVar[WorkBudget] = ContextVar("work")


@contextmanager
def budget(steps: float) -> Iterator[WorkBudget]:
    """Run the enclosed code with a budget of so many steps."""
    token = _CURRENT.set(work := WorkBudget(steps))
    try:
        yield work
    finally:
        _CURRENT.reset(token)


def current() -> WorkBudget:
    """Return the budget in force."""
    return _CURRENT.get()


def charge(steps: float) -> None:
    """Take steps from the budget in force, and raise `BudgetExceeded` if it runs out."""
    work = _CURRENT.get()
    work.left -= steps
    if work.left < 0:
        raise BudgetExceeded(work.likely_cause)
