"""Timing long commands on a machine whose speed drifts within seconds: they take short turns, each on all cores."""

import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import psutil

Command = tuple[list[str], dict[str, str]]
"""Python's arguments, and its environment."""


@dataclass
class Run:
    process: psutil.Popen
    seconds: float = 0.0
    """Of wall time, in its own turns."""
    megabytes: float = 0.0
    """The peak over all its processes, with a page that they share counted once."""


def in_turns(commands: Mapping[str, Command], turn_seconds: Mapping[str, float]) -> dict[str, Run]:
    """With turns in proportion to their lengths, all the commands span the same stretch of time."""
    runs: dict[str, Run] = {}
    try:
        while len(runs) < len(commands) or any(run.process.returncode is None for run in runs.values()):
            for label, (arguments, environment) in commands.items():
                if label not in runs:
                    runs[label] = Run(
                        psutil.Popen([sys.executable, *arguments], env=environment, stdout=subprocess.DEVNULL)
                    )
                _take_turn(runs[label], turn_seconds[label])
                if runs[label].process.returncode:
                    sys.exit(f"'{label}' ended with status {runs[label].process.returncode}")
    finally:
        for run in runs.values():
            _to_all(run, psutil.Process.kill)
    return runs


def _take_turn(run: Run, seconds: float) -> None:
    _to_all(run, psutil.Process.resume)
    started = time.perf_counter()
    while run.process.poll() is None and time.perf_counter() - started < seconds:
        time.sleep(0.02)
    _to_all(run, psutil.Process.suspend)
    run.seconds += time.perf_counter() - started
    run.megabytes = max(run.megabytes, sum(_to_all(run, lambda each: each.memory_full_info().pss)) / 1e6)


def _to_all(run: Run, action: Callable[[psutil.Process], object]) -> list:
    """The parent comes first, so that once it is suspended it starts no further child."""
    results = []
    with suppress(psutil.NoSuchProcess):
        results.append(action(run.process))
        for child in run.process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                results.append(action(child))
    return results
