"""`crosscheck compare`."""

import shlex
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from crosscheck.cli import options
from crosscheck.cli.options import OutputFormat, repeated
from crosscheck.cli.output import note, paragraph, print_csv, print_table, warn
from crosscheck.cli.status import status_of
from crosscheck.report.text import strict_json

if TYPE_CHECKING:
    from crosscheck.judging.compare import Comparison


class Mark(StrEnum):
    point = "point"
    comma = "comma"


def command(
    text: Annotated[str, Argument(metavar="FORMULA", help="In MATLAB's notation, in plain notation or in LaTeX.")],
    data: Annotated[
        Path,
        Argument(
            metavar="DATA", help="A CSV or .mat file: the symbols, and `events` and `trials`, or `value` and `stderr`."
        ),
    ],
    tolerance: Annotated[str, Option(metavar="T", help="The error to rule out or allow, such as 0.1 or 10%.")] = "2%",
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the report and the figure here.")] = None,
    columns: Annotated[
        list[str] | None, Option("--column", metavar="NAME=HEADER", help="The column for a name; repeatable.")
    ] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="One value for all rows; repeatable.")
    ] = None,
    block: Annotated[str | None, Option(metavar="N", help="So many trials share a fade, and count as one.")] = None,
    kind: Annotated[
        str, Option(metavar="K", help="Or upper-bound, lower-bound, asymptote, approximation.")
    ] = "equality",
    along: Annotated[str | None, Option(metavar="NAME", help="The figure's axis.")] = None,
    decimal: Annotated[Mark | None, Option(case_sensitive=False, help="Where the file leaves it open.")] = None,
    preamble: options.Preamble = None,
    title: options.Title = None,
    layout: options.Format = OutputFormat.table,
) -> None:
    """Check a formula against results that you already have."""
    from crosscheck.cli.working import working
    from crosscheck.judging import compare as comparison
    from crosscheck.readers.formulas.latex.command_line import preamble_in
    from crosscheck.readers.numbers import read_number, read_tolerance
    from crosscheck.report.contents import TITLE, Report
    from crosscheck.report.files import figure_stem, save
    from numeric.errors import BadInput
    from numeric.running.files import prepare_folder

    settings = [*(assignments or ()), *([f"block={block}"] if block else [])]
    fixed = {
        name: read_number(name, value, name in ("trials", "block")) for name, value in _pairs("--set", settings).items()
    }
    mark = {Mark.point: ".", Mark.comma: ",", None: ""}[decimal]
    chosen = comparison.Options(
        kind, read_tolerance(tolerance), along, _pairs("--column", columns), fixed, mark, preamble_in(preamble)
    )
    if out:
        prepare_folder(out)
        if data.resolve() == figure_stem(out, comparison.CLAIM_ID).with_suffix(".csv").resolve():
            raise BadInput(f"the figure's numbers would replace {data}; choose another folder for --out")
    with working("Comparing"):
        compared = comparison.compare(text, data, chosen, warn)
    note(
        "columns: "
        + ", ".join(name if name == header else f"{name} = {header}" for name, header in compared.headers.items())
    )
    _print(compared, layout)
    if out:
        words = ["crosscheck", "compare", text, data.name, "--tolerance", tolerance, "--kind", kind]
        words += [*repeated("--column", columns), *repeated("--set", settings)]
        words += [
            *repeated("--along", [along] if along else None),
            *repeated("--decimal", [decimal.value] if decimal else None),
            *repeated("--preamble", [preamble.name] if preamble else None),
        ]
        page = save(Report([compared.result], shlex.join(words), title=title or TITLE, draws_all=True), out)
        (print if layout is OutputFormat.table else note)(f"Report: {page}")
    raise Exit(status_of(compared.result.verdict))


def _print(compared: "Comparison", layout: OutputFormat) -> None:
    result, rows = compared.result, compared.rows
    shown = dict(zip(compared.shown, result.evidence, strict=True))
    fields = ("verdict", "formula", "simulated", "low", "high", "trials", "sensitivity")

    def printed(indices: Iterable[int]) -> Iterator[dict[str, Any]]:
        for index in indices:
            point = shown.get(index) or rows.evidence(index)
            yield {"row": int(rows.numbers[index]), **point.parameters} | {
                name: getattr(point, name) for name in fields
            }

    if layout is OutputFormat.json:
        print(strict_json(result.stored()), end="")
    elif layout is OutputFormat.csv:
        print_csv(printed(range(len(rows.numbers))))
        note(f"{result.verdict}. {result.reason}")
    else:
        table = list(printed(compared.shown))
        print_table(table, list(table[0]))
        print()
        paragraph(f"{result.verdict}. {result.reason}")


def _pairs(flag: str, assignments: list[str] | None) -> dict[str, str]:
    from numeric.errors import BadInput, excerpt

    pairs: dict[str, str] = {}
    for name, equals, value in (assignment.partition("=") for assignment in assignments or ()):
        if not equals or name.strip() in pairs:
            raise BadInput(f"{flag} takes NAME=VALUE, and each name once; not {excerpt(name + equals + value)}")
        pairs[name.strip()] = value.strip()
    return pairs
