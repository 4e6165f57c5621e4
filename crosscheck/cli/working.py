"""Setting up a long run: its workers, its checkpoint and its progress bar."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from rich.console import Console
from rich.progress import Progress, TimeElapsedColumn

from crosscheck.cli.output import note, warn
from crosscheck.cli.stopping import deadline_after_ctrl_c
from numeric.errors import BadInput
from numeric.ranges import Range, checked_number
from numeric.running import Checkpoint, Runner
from numeric.running.backends import dask_cluster, local_processes
from numeric.running.fingerprint import NUMBERS

Item = TypeVar("Item")

_WORKERS = Range("workers", 1, 256, whole=True)


def usual_workers() -> int:
    """Each takes about 200 MB, and a report gains little from more than four."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)


def executor_for(
    workers: int | None, scheduler: str | None, default: int = 1
) -> AbstractContextManager[Executor | None]:
    if scheduler is not None and workers is not None:
        raise BadInput("give --workers or --scheduler, not both: a cluster has its own workers")
    if scheduler is not None:
        return dask_cluster(scheduler, warn)
    count = checked_number("workers", default if workers is None else workers, _WORKERS)
    return local_processes(count) if count > 1 else nullcontext()


@contextmanager
def working(
    label: str,
    executor: AbstractContextManager[Executor | None] | None = None,
    checkpoint: Path | None = None,
    run: Any = None,
    packages: tuple[str, ...] = NUMBERS,
) -> Iterator[Runner]:
    """The bar goes to standard error, and only on a terminal."""
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    bar = Progress(*columns, console=console, transient=True)
    try:
        with (
            executor or nullcontext() as pool,
            # After the workers have started: its thread would keep them from forking.
            deadline_after_ctrl_c(),
            Checkpoint(checkpoint, run, packages) as store,
            # In Rich 13, even a disabled bar ends with a new line.
            bar if console.is_terminal else nullcontext(),
        ):
            # It pulses until there is progress to show.
            task = bar.add_task(label, total=None)
            yield Runner(pool, store, lambda fraction: bar.update(task, total=1, completed=fraction), note)
    except KeyboardInterrupt:
        print("interrupted" + (f"; the same command goes on from {checkpoint}" if checkpoint else ""), file=sys.stderr)
        raise


def one_by_one(runner: Runner, items: Sequence[Item]) -> Iterator[tuple[Item, Runner]]:
    """Each item with a runner whose progress fills that item's part of the bar."""

    def part(index: int) -> Callable[[float], None]:
        return lambda fraction: runner.progress((index + fraction) / len(items))

    for index, item in enumerate(items):
        yield item, replace(runner, progress=part(index))
