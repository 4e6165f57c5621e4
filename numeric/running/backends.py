"""The two executors that the command line offers: local processes, and a Dask cluster."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from numeric.errors import BadInput, excerpt
from numeric.running.processes import Processes

_CONNECT_SECONDS = 10


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Provide an executor with so many worker processes on this machine."""
    with Processes(workers) as pool:
        pool.start()
        yield pool


@contextmanager
def dask_cluster(address: str, warn: Callable[[str], None]) -> Iterator[Executor]:
    """Provide an executor on the Dask cluster whose scheduler has this address."""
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
        if not client.nthreads():
            warn("the cluster has no workers yet; waiting for one")
        yield client.get_executor(pure=False)
