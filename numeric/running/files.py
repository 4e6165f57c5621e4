"""Writing files so that a failure leaves the earlier ones whole."""

import os
import secrets
import tempfile
from collections.abc import Mapping
from pathlib import Path

from numeric.errors import BadInput


def write_atomically(contents: Mapping[Path, bytes]) -> None:
    """No file is replaced until all are on the disk."""
    drafts = {path: path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp") for path in contents}
    try:
        for path, draft in drafts.items():
            if path.is_dir():
                raise IsADirectoryError(21, "Is a directory", str(path))
            with draft.open("xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def prepare_folder(directory: Path) -> None:
    """Call it before the work too, so that a folder that cannot be written fails at once."""
    try:
        directory.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=directory).close()
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror
        raise BadInput(f"cannot write to the folder {directory}: {cause}") from error
