"""Where a text file's table begins, and what parts its cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from crosscheck.readers.tables.cells import is_number
from crosscheck.readers.tables.columns import Request
from numeric.errors import BadInput

_DELIMITERS = ("\t", ";", ",", "|", " ")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+$)")
_GLUE = re.compile(r"(?:^([#%]+) +| +(?=[(\[]))")
_RULE = re.compile(r"[-=+:| ]*[-=]{3}[-=+:| ]*")


@dataclass(frozen=True)
class Layout:
    delimiter: str
    headers: list[str]
    skipped: int
    """The number of lines before the data."""


def layout_of(lines: list[str], request: Request) -> Layout:
    """The header is the line with the most known names that has numbers below it. Without one, columns are numbered."""
    best, best_score = None, (False, 0, 0)
    for delimiter in _DELIMITERS:
        try:
            rows = list(numbered_rows(lines, delimiter))
        except BadInput:
            continue
        data = [(number, cells) for number, cells in rows if not is_blank(cells)]
        for number, cells in rows:
            below = next((row for at, row in data if at > number), [])
            known = sum(map(request.recognises, cells)) if not _is_data(cells) else 0
            is_first = bool(data) and number == data[0][0] and _is_data(cells)
            if is_first:
                score = (len(cells) > 1, 0, sum(map(is_number, cells)))
                layout = Layout(delimiter, [str(place + 1) for place in range(len(cells))], number - 1)
            else:
                fits = _is_data(below) and not _is_data(cells) and _width(cells) > 1 and (known or not is_blank(cells))
                score = (bool(fits) or (known > 1 and delimiter != " "), known, _width(cells) == _width(below))
                layout = Layout(delimiter, cells, number)
            if score > best_score:
                best, best_score = layout, score
    if best is None:
        raise BadInput("it holds no table: a row of names, with rows of numbers below")
    return _with_units(best, lines)


def _with_units(layout: Layout, lines: list[str]) -> Layout:
    """A row without numbers right below the header holds units, of which decibels and percent matter."""
    number, units = next(numbered_rows(lines[layout.skipped :], layout.delimiter, layout.skipped), (0, []))
    if len(units) != len(layout.headers) or any(map(is_number, units)) or units == layout.headers:
        return layout
    bare = [unit.strip(" ()[]").lower() for unit in units]
    headers = [
        f"{header} ({unit})" if unit in ("db", "%") and not header.lower().rstrip(" )]").endswith(unit) else header
        for header, unit in zip(layout.headers, bare, strict=True)
    ]
    return Layout(layout.delimiter, headers, number)


def numbered_rows(lines: Iterable[str], delimiter: str, skipped: int = 0) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        # A unit stays with its name, and the mark of a comment with its first word.
        lines = (_GLUE.sub(r"\1", line.replace("\t", " ").strip()) for line in lines)
    reader: Any = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield skipped + reader.line_num, cells
    except csv.Error as error:
        raise BadInput(f"row {skipped + reader.line_num}: {error}; a quotation mark may be left open") from None


def is_blank(cells: list[str]) -> bool:
    """Also a comment, or a ruled line."""
    text = "".join(cells).strip(" \t\x1a\ufeff\u00a0")
    if text[:1].isdigit():
        return False
    is_comment = text.startswith(("#", "%", "```")) and not _SPREADSHEET_ERROR.match(cells[0])
    return not text or is_comment or (bool(_RULE.fullmatch(text)) and all(cell.strip() != "-" for cell in cells))


def _is_data(cells: list[str]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers > 1 or numbers == _width(cells) == 1


def _width(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)
