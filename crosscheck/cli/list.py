"""`crosscheck list`."""

from crosscheck.cli import options
from crosscheck.cli.options import OutputFormat
from crosscheck.cli.output import print_rows, print_table


def command(layout: options.Format = OutputFormat.table) -> None:
    """List the parameters, quantities and claims."""
    from crosscheck.cli.listing import listings

    if layout is OutputFormat.table:
        for rows in listings().values():
            print_table(rows, list(rows[0]))
            print()
        return
    rows = [
        {"kind": kind, "name": row[kind], "meaning": row["meaning"]}
        for kind, rows in listings().items()
        for row in rows
    ]
    print_rows(rows, layout, [])
