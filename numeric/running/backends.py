"""The two executors that the command line offers: local processes, and a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from numeric.errors import BadInput, excerpt

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_CONNECT_SECONDS = 10


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Each with one BLAS thread. They end with this process, however it ends."""
    before = {name: os.environ.get(name) for name in _THREAD_LIMITS}
    # Workers start on demand and read these as they import NumPy, before any initialiser runs.
    os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_serve_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
        for name, value in before.items():
            if value is None:
                del os.environ[name]
            else:
                os.environ[name] = value


@contextmanager
def dask_cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise BadInput("--scheduler needs Dask: install this package with its `cluster` extra") from None
    if not address.rpartition("://")[2].partition(":")[0]:
        raise BadInput(f"the scheduler's address must name a host, as in tcp://127.0.0.1:8786, not {excerpt(address)}")
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot reach a Dask scheduler at {excerpt(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False)


def _serve_parent() -> None:
    # Ctrl-C reaches the whole process group, but stopping is the parent's decision.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
