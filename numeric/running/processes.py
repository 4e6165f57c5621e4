"""Local worker processes that can be stopped at once, whatever they are doing.

Python's own pool waits for the jobs that are running, can hang if its workers are killed, and takes only 61 on
Windows. Here each worker has a pipe and a thread to itself, which avoids all three.
"""

import gc
import multiprocessing
import os
import queue
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


class Processes(Executor):
    """A pool of worker processes, each with one BLAS thread. They end with this process, however it ends."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._workers: list[Any] = []
        self._idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        self._threads = ThreadPoolExecutor(count)

    def start(self) -> None:
        """Start the workers."""
        # A fork spares each worker seconds of imports, and is safe in a process that has no other thread.
        context: Any = multiprocessing.get_context("fork" if _is_only_thread() else "spawn")
        # The collector would walk all that is imported: in a worker, which copies it, and here on the way out.
        gc.freeze()
        if context.get_start_method() == "spawn" and os.name == "posix":
            # The first worker would start it, and that unblocks Ctrl-C.
            resource_tracker.ensure_running()
        with _inheritance():
            for _ in range(self._count):
                ours, theirs = context.Pipe()
                worker = context.Process(target=_serve, args=(theirs,))
                worker.start()
                self._workers.append(worker)
                theirs.close()
                self._idle.put(ours)

    def submit(self, function: Callable[..., Any], /, *args: object, **kwargs: object) -> Future[Any]:
        """Schedule a call on the next idle worker, and return its future."""
        return self._threads.submit(self._call, (function, args, kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """Kill the workers. Jobs that are still running are lost."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.join()
        self._threads.shutdown(wait)

    def _call(self, job: tuple[object, ...]) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(job)
            value, error, trace = pipe.recv()
        except (EOFError, OSError):
            raise BrokenExecutor("a worker process ended") from None
        finally:
            self._idle.put(pipe)
        if error is not None:
            error.add_note(f"In a worker:\n{trace}")
            raise error
        return value


def _is_only_thread() -> bool:
    """Linux lists BLAS's threads here too."""
    return os.path.isdir("/proc/self/task") and len(os.listdir("/proc/self/task")) == 1


@contextmanager
def _inheritance() -> Iterator[None]:
    """What a worker needs before any code of ours runs in it: thread limits, and no Ctrl-C while it imports."""
    before = {name: os.environ[name] for name in _THREAD_LIMITS if name in os.environ}
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT}) if os.name == "posix" else None
    try:
        yield
    finally:
        for name in _THREAD_LIMITS:
            del os.environ[name]
        os.environ.update(before)
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Connection) -> None:
    # Ctrl-C reaches the whole process group, but stopping is the parent's decision.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while pipe.poll(None):
            try:
                function, args, kwargs = pipe.recv()
                value = function(*args, **kwargs)
                # A worker is killed in the end, and what a sampler printed would be lost.
                print(end="", flush=True)
                pipe.send((value, None, ""))
            except Exception as error:
                pipe.send((None, error, traceback.format_exc()))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
