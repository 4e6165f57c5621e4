"""The saved progress of one run. docs/formats.md describes the file."""

import json
import time
from os import PathLike
from pathlib import Path
from typing import Any, Self

from numeric.errors import BadInput
from numeric.running.files import write_atomically
from numeric.running.fingerprint import NUMBERS, fingerprint
from numeric.running.seeds import digest

FORMAT = 2
_KIND = "ska-crosscheck checkpoint"
_SECONDS_BETWEEN_SAVES = 0.5
_MAX_BYTES = 256 * 2**20


class Checkpoint:
    """The saved state of each task of one run, keyed by the task's identity. Without a path, nothing is saved."""

    def __init__(
        self, path: str | PathLike[str] | None = None, run: object = None, packages: tuple[str, ...] = NUMBERS
    ) -> None:
        """`packages` are those whose code decides the states."""
        self._path = None if path is None else Path(path)
        self._run = digest(run)
        self._code = fingerprint(packages) if self._path else ""
        self._states: dict[str, Any] = {}
        self._written_by: dict[str, str] = {}
        self._unsaved, self._next_save = False, 0.0
        if self._path and self._path.exists():
            self._states, self._written_by = _read(self._path, self._run)
        elif self._path:
            # A path that cannot be written should fail now, and not after the work.
            self._save(self._path)

    def get(self, identity: object) -> Any:
        """Return a task's saved state, or None if it has none."""
        return self._states.get(digest(identity))

    def is_current(self, identity: object) -> bool:
        """Return whether the task's state was written by this version of the code."""
        return self._written_by.get(digest(identity)) == self._code

    def put(self, identity: object, state: object) -> None:
        """Record a task's state. The file is written at intervals, and on leaving the `with` block."""
        if self._path:
            key = digest(identity)
            self._states[key], self._written_by[key], self._unsaved = state, self._code, True
            if time.monotonic() >= self._next_save:
                self._save(self._path)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._path and self._unsaved:
            self._save(self._path)

    def _save(self, path: Path) -> None:
        started = time.monotonic()
        content = {"kind": _KIND, "format": FORMAT, "run": self._run, "states": self._states, "code": self._written_by}
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically({path: json.dumps(content | {"sha256": digest(content)}).encode()})
        except OSError as error:
            raise BadInput(f"cannot write the checkpoint {path}: {error.strerror}") from error
        self._unsaved = False
        # A large file is saved less often, to keep saving under a tenth of the time.
        self._next_save = started + max(_SECONDS_BETWEEN_SAVES, 10 * (time.monotonic() - started))


def _read(path: Path, run: str) -> tuple[dict[str, Any], dict[str, str]]:
    def refusal(cause: str) -> BadInput:
        return BadInput(f"{path} {cause}; it is left as it is, so name another checkpoint file or remove it")

    try:
        if not path.is_file() or path.stat().st_size > _MAX_BYTES:
            raise refusal("is not a checkpoint")
        raw = path.read_bytes()
    except OSError as error:
        raise refusal(f"cannot be read ({error.strerror})") from error
    try:
        content = json.loads(raw)
    except (ValueError, RecursionError):
        raise refusal("is damaged, or is not a checkpoint") from None
    if not isinstance(content, dict) or content.get("kind") != _KIND:
        raise refusal("is not a checkpoint")
    if isinstance(content.get("format"), int) and content["format"] > FORMAT:
        raise refusal(f"has checkpoint format {content['format']}, which needs a newer ska-crosscheck")
    if content.pop("sha256", None) != digest(content):
        raise refusal("is damaged: its checksum does not match")
    if content["run"] != run:
        raise refusal("is the checkpoint of another run, with a different command, parameters or seed")
    # Format 1 does not say which code wrote it.
    return dict(content["states"]), dict(content.get("code", {}))
