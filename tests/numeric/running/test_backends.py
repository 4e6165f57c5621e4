import os
import socket
import subprocess
import sys
from concurrent.futures import BrokenExecutor

import pytest

from numeric import BadInput
from numeric.running import backends


def test_workers_get_one_blas_thread_and_the_parent_keeps_its_own(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    with backends.local_processes(1) as pool:
        assert pool.submit(os.getenv, "OPENBLAS_NUM_THREADS").result() == "1"
        assert os.environ["OPENBLAS_NUM_THREADS"] == "8"
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()
        with pytest.raises(BrokenExecutor):
            pool.submit(os._exit, 1).result()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(backends, "_CONNECT_SECONDS", 0.2)
    # Our own port, held but not listened on.
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(BadInput, match="cannot reach a Dask scheduler"), backends.dask_cluster(address, print):
            pass


INTERRUPTED_AT_ONCE = """
import multiprocessing, os, signal, threading, time
from numeric.running.backends import local_processes

signal.signal(signal.SIGINT, signal.default_int_handler)
# A second thread rules out a fork.
threading.Thread(target=time.sleep, args=(60,), daemon=True).start()
with local_processes(1) as pool:
    answer = pool.submit(abs, -1)
    while not answer.done():
        for worker in multiprocessing.active_children():
            os.kill(worker.pid, signal.SIGINT)
        time.sleep(0.02)
    print(answer.result())
"""


def test_a_spawned_worker_ignores_ctrl_c_while_it_starts():
    ended = subprocess.run([sys.executable, "-c", INTERRUPTED_AT_ONCE], capture_output=True, text=True, timeout=60)
    assert (ended.stdout, ended.stderr) == ("1\n", "")
