"""How a point's sampling tells its caller how far it is. No result depends on this."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[int, int], None]
"""Is told the trials that were just drawn, and how many more are planned."""

A_SEARCH = 20_000_000
"""About so many plain trials take as long as a search for rare outcomes."""

_LISTENER: ContextVar[Listener] = ContextVar("listener", default=lambda trials, planned: None)


@contextmanager
def heard_by(listener: Listener) -> Iterator[None]:
    """Any listener from before is told as well."""
    outer = _LISTENER.get()

    def both(trials: int, planned: int) -> None:
        outer(trials, planned)
        listener(trials, planned)

    token = _LISTENER.set(both)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def drawn(trials: int, planned: int) -> None:
    _LISTENER.get()(trials, planned)
