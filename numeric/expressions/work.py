"""The limit of work on one value. It counts steps and not seconds, so that every machine gives the same answer."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LIMIT = 1_000_000_000
"""A step is about one operation on one double, with its error."""


class OutOfWork(Exception):
    """The work budget is used up. The message gives the likeliest cause."""


@dataclass
class Work:
    left: float
    starved: bool = False
    """Whether a sum or an integral was held back by rounding, and not by its own tolerance."""
    suspicion: str = "it takes more than the limit of work"
    """The last sign of divergence, which explains more than "out of work" does."""


_CURRENT: ContextVar[Work] = ContextVar("work")


@contextmanager
def metered(steps: float) -> Iterator[Work]:
    token = _CURRENT.set(work := Work(steps))
    try:
        yield work
    finally:
        _CURRENT.reset(token)


def current() -> Work:
    return _CURRENT.get()


def spend(steps: float) -> None:
    work = _CURRENT.get()
    work.left -= steps
    if work.left < 0:
        raise OutOfWork(work.suspicion)
