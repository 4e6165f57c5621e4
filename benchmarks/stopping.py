"""Seconds from Ctrl-C to exit, against the limit of 2 s. A command is given up on after 20 s."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from numeric.running.checkpoint import _read

COMMANDS = (
    "run --workers 2",
    "run --workers 1",
    "simulate outage --trials 1e12 --workers 2",
    "simulate mse --trials 1e6 --engine antenna --set precoder=zf --set M=4000 --set K=2500 --set N_u=2500",
    "agree --blocks 100 --set N_d=100000 --workers 2",
    "agree --blocks 100 --set N_d=1000000",
)
WORKING_SECONDS, PATIENCE = 12, 20


def as_from_a_terminal() -> None:
    os.setsid()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def interrupted(command: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        arguments = [sys.executable, "-m", "crosscheck", *command.split(), "--checkpoint", "saved"]
        process = psutil.Popen(arguments, cwd=folder, stderr=subprocess.DEVNULL, preexec_fn=as_from_a_terminal)
        time.sleep(WORKING_SECONDS)
        if process.poll() is not None:
            return "refused"
        children, pressed = process.children(recursive=True), time.perf_counter()
        os.killpg(process.pid, signal.SIGINT)
        try:
            status = process.wait(PATIENCE)
        except psutil.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return f"over {PATIENCE} s"
        seconds = time.perf_counter() - pressed
        left = [each for each in psutil.wait_procs(children, 0.5)[1] if each.status() != psutil.STATUS_ZOMBIE]
        saved = Path(folder, "saved")
        states, _ = _read(saved, json.loads(saved.read_text())["run"])
        return f"{seconds:.2f} s, status {status}, {len(left)} processes left, {len(states)} states read back"


if __name__ == "__main__":
    for command in COMMANDS:
        print(f"{command}\n  {interrupted(command)}", flush=True)
