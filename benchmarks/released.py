"""The latest release, unpacked from the history, for the benchmarks that run beside it."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "30b8045"
ROOT = Path(__file__).parents[1]


@contextmanager
def checkouts() -> Iterator[dict[str, dict[str, str]]]:
    """For each version, an environment in which Python imports it. Both keep their compiled files, as a user's does."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        usual = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONSAFEPATH": "1"}
        yield {COMMIT: usual | {"PYTHONPATH": folder}, "this": usual | {"PYTHONPATH": str(ROOT)}}
