"""Results for systems, a row each, with the notes that go with them."""

from collections.abc import Sequence

from crosscheck.cli.options import OutputFormat
from crosscheck.cli.output import Row, note, print_rows


def print_systems(rows: Sequence[Row], layout: OutputFormat, table_columns: Sequence[str]) -> None:
    from numeric.scheme.parameters import link_last

    print_rows(list(map(link_last, rows)), layout, table_columns)


def note_security(names: list[str]) -> None:
    from numeric.scheme.leakage import SECURITY_MODEL

    if any(name.startswith("key_") for name in names):
        note(SECURITY_MODEL)


def note_link(names: list[str], rows: Sequence[Row]) -> None:
    if any(row["N_e"] > 1 for row in rows) and any("eve" in name and "informed" not in name for name in names):
        note("this is at the one antenna that sends Eve's pilot; snr_eve_informed combines all N_e")
