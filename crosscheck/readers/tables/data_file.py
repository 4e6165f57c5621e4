"""Results from a file of either kind, checked row by row."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from crosscheck.claims import MOST_TRIALS, number
from crosscheck.readers.tables.columns import Request
from crosscheck.readers.tables.csv_file import read_csv
from crosscheck.readers.tables.mat_file import read_mat
from crosscheck.readers.tables.table import Table
from numeric.arrays import Mask
from numeric.decibels import is_in_db
from numeric.errors import BadInput

_HDF5 = b"\x89HDF\r\n\x1a\n"
_OTHER_FORMATS = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "it is a workbook or an archive; save the sheet as CSV",
    (b"\x1f\x8b",): "it is compressed; unpack it first",
    (b"# Created by Octave", b"Octave-1-", _HDF5): "it is not in MATLAB's format; in Octave, save with -v7",
}


def read_data(path: Path, request: Request, decimal: str = "") -> Table:
    try:
        return _checked(_read(path, request, decimal), request)
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    except BadInput as error:
        raise BadInput(f"{path}: {error}") from None


def _read(path: Path, request: Request, decimal: str) -> Table:
    if path.exists() and not path.is_file():
        raise BadInput("it is not a regular file")
    with path.open("rb") as file:
        start = file.read(4096)
    for marks, cause in _OTHER_FORMATS.items():
        if start.startswith(marks):
            raise BadInput(cause)
    is_version_4 = path.suffix.lower() == ".mat" and b"\0" in start[:4]
    if (start.startswith(b"MATLAB") and b"MAT-file" in start[:30]) or is_version_4:
        # Some releases write 7.0 in the header of an HDF5 file.
        is_hdf5 = start.startswith(b"MATLAB 7.3") or start.startswith(_HDF5, 512)
        return read_mat(path, is_hdf5, request)
    return read_csv(path, start, request, decimal)


def _checked(table: Table, request: Request) -> Table:
    if not len(table.rows):
        raise BadInput("it has no rows of data")
    columns = table.columns | {name: np.full(len(table.rows), value) for name, value in request.fixed.items()}

    def demand(name: str, holds: Mask, wording: str) -> None:
        if not holds.all():
            row = int(np.argmin(holds))
            found = (
                "has no value"
                if np.isnan(columns[name][row])
                else f"must be {wording}, not {number(float(columns[name][row]), 12)}"
            )
            raise BadInput(f"row {table.rows[row]}: {name} {found}")

    for name, column in list(columns.items()):
        demand(name, np.isfinite(column) | (is_in_db(name) & (column == -np.inf)), "finite")
    for name in [name for name in columns if f"{name}_db" in columns and f"{name}_db" not in request.symbols]:
        demand(
            name,
            np.isclose(columns[name], 10 ** (columns[f"{name}_db"] / 10), rtol=0.02, atol=0),
            f"what {name}_db gives",
        )
        del columns[name]
    roles = {name: column for name, column in columns.items() if name not in request.symbols}
    for name, least in (("trials", 1), ("events", 0), ("block", 1)):
        if name in roles:
            column = roles[name]
            most = MOST_TRIALS if name == "trials" else roles.get("trials", MOST_TRIALS)
            # A count that was computed, as a rate times the trials, may be off in its last bits.
            columns[name] = np.where(np.isclose(column, column.round(), rtol=1e-12, atol=0), column.round(), column)
            demand(name, columns[name] % 1 == 0, "a whole number")
            demand(name, columns[name] >= least, f"at least {least}")
            demand(name, columns[name] <= most, "at most 1e18" if name == "trials" else "at most the number of trials")
    if "error_rate" in roles:
        demand("error_rate", (roles["error_rate"] >= 0) & (roles["error_rate"] <= 1), "from 0 to 1")
    if "stderr" in roles:
        demand("stderr", roles["stderr"] >= 0, "at least 0")
    return replace(table, columns=columns)
