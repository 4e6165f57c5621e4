"""Writing files so that a failure leaves the earlier ones whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Mapping
from pathlib import Path

from numeric.errors import BadInput


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write several files, replacing none until all are on the disk. Symbolic links and permissions are kept."""
    targets = {_file_behind(path): content for path, content in contents.items()}
    drafts = {path: _draft_of(path) for path in targets}
    try:
        for path, draft in drafts.items():
            with draft.open("xb") as file:
                file.write(targets[path])
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, draft)
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def prepare_folder(directory: Path) -> None:
    """Create a folder and check that it can be written, so that a run can fail before its work and not after."""
    try:
        Path(os.path.realpath(directory)).mkdir(parents=True, exist_ok=True)
        # One try: on Windows, tempfile takes a denial for a clash of names and goes on trying.
        probe = _draft_of(directory / "probe")
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise BadInput(f"cannot write to the folder {directory}: {cause}") from error


def _file_behind(path: Path) -> Path:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "Is a directory", str(path))
    if os.path.lexists(target) and not target.is_file():
        raise OSError(errno.EINVAL, "Is a device, a pipe or a loop of links", str(path))
    return target


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
