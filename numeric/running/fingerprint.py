"""What decides a result, besides its inputs: the toolkit's source, and the versions of its numerical libraries."""

import hashlib
import secrets
import time
from functools import cache
from importlib.metadata import version
from pathlib import Path

from symbolic.exports import LOADED_AT

NUMBERS = ("symbolic", "numeric")
VERDICTS = (*NUMBERS, "crosscheck")
_LIBRARIES = ("numpy", "scipy", "sympy", "mpmath", "python-flint")
_ROOT = Path(__file__).parents[2]
_THIS_PROCESS = secrets.token_bytes()


def fingerprint(packages: tuple[str, ...]) -> str:
    """Return a hash of the packages' source and of the libraries' versions.

    If a file was edited after this process started, either version may be loaded, so the hash is unique to it.
    """
    digest = hashlib.sha256(_versions())
    for name, path in sorted(_sources(packages).items()):
        digest.update(name.encode() + hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
        if LOADED_AT < path.stat().st_mtime <= time.time():
            digest.update(_THIS_PROCESS)
    return digest.hexdigest()[:16]


def _sources(packages: tuple[str, ...]) -> dict[str, Path]:
    paths = (path for package in packages for path in (_ROOT / package).rglob("[!.]*.py"))
    return {path.relative_to(_ROOT).as_posix(): path for path in paths}


@cache
def _versions() -> bytes:
    return " ".join(map(version, _LIBRARIES)).encode()
