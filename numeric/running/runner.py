"""Where work runs, where its progress is saved, and who is told of it."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, field
from itertools import islice, starmap
from typing import Any, TypeVar

from numeric.running.checkpoint import Checkpoint

Result = TypeVar("Result")

_FIRST_WINDOW, _WIDEST_WINDOW = 16, 1024
_WAIT_SECONDS = 0.2


@dataclass(frozen=True)
class Runner:
    """The executor, the checkpoint and the progress callback of a run.

    Without an executor, jobs run in this process.
    """

    executor: Executor | None = None
    checkpoint: Checkpoint = field(default_factory=Checkpoint)
    progress: Callable[[float], None] = lambda fraction: None
    announce: Callable[[str], None] = lambda news: None
    """Is told of a finding that should not wait for the end."""

    def map(self, function: Callable[..., Result], jobs: Iterable[tuple[Any, ...]]) -> Generator[Result, None, None]:
        """Results in the order of the jobs, of which there may be very many. Closing it cancels the rest.

        The function and the jobs must pickle, so they carry names and parameters, never lambdified code.
        """
        if self.executor is None:
            yield from starmap(function, jobs)
            return
        jobs = iter(jobs)
        pending: deque[Future[Result]] = deque()
        # The window widens as results come, so a short run wastes little and a long one fills a cluster.
        window = _FIRST_WINDOW
        try:
            while True:
                for job in islice(jobs, window - len(pending)):
                    pending.append(self.executor.submit(function, *job))
                if not pending:
                    return
                # In steps, since Windows does not break a wait for Ctrl-C.
                while not pending[0].done():
                    wait([pending[0]], _WAIT_SECONDS)
                yield pending[0].result()
                pending.popleft()
                window = min(window + 1, _WIDEST_WINDOW)
        finally:
            for future in pending:
                future.cancel()
