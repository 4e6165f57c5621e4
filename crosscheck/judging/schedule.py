"""The order of the points: cheap ones first, so that a refutation shows early. No result depends on it."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import Any

from crosscheck.claims import Evidence
from crosscheck.judging import progress
from numeric.running import Runner

# A point is put off if its next stage would take this many seconds, and so many times the work that is then lost.
_DEAR_SECONDS, _LEAST_SAVING = 1.0, 8


class _PutOff(BaseException):
    """No `Exception`, so that nothing on its way takes it for a fault of the sampler."""


def cheapest_first(
    function: Callable[..., Evidence], jobs: Sequence[tuple[Any, ...]], runner: Runner
) -> Generator[tuple[int, Evidence], None, None]:
    """Each job's index and evidence. A dear job is broken off early, and begun again after the others."""
    costs = {}
    with closing(runner.map(_tried, [(function, job, len(jobs) > 1) for job in jobs])) as outcomes:
        for index, outcome in enumerate(outcomes):
            if isinstance(outcome, Evidence):
                yield index, outcome
            else:
                costs[index] = outcome
    order = sorted(costs, key=costs.__getitem__)
    with closing(runner.map(function, [jobs[index] for index in order])) as rest:
        yield from zip(order, rest, strict=True)


def _tried(function: Callable[..., Evidence], job: tuple[Any, ...], may_wait: bool) -> Evidence | float:
    """The evidence, or the seconds that the job's next stage would take."""
    started, first_batch, trials_since = time.perf_counter(), 0.0, 0

    def listener(trials: int, planned: int) -> None:
        nonlocal first_batch, trials_since
        # The time before the first batch goes into the formula.
        trials_since += trials * bool(first_batch)
        now = time.perf_counter()
        first_batch = first_batch or now
        seconds = planned * (now - first_batch) / trials_since if trials_since else 0
        if may_wait and seconds > max(_DEAR_SECONDS, _LEAST_SAVING * (now - started)):
            raise _PutOff(seconds)

    try:
        with progress.heard_by(listener):
            return function(*job)
    except _PutOff as cost:
        return float(cost.args[0])
