"""A table from a text file, as people save them."""

import codecs
import math
import re
from array import array
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import NDArray

from crosscheck.readers.tables.cells import Cells
from crosscheck.readers.tables.columns import COUNTS, Request, choose_columns, is_percent
from crosscheck.readers.tables.csv_layout import Layout, is_blank, layout_of, numbered_rows
from crosscheck.readers.tables.table import MOST_ROWS, Table
from numeric.errors import BadInput

_HEAD_LINES, _LONGEST_LINE = 200, 100_000
_TOTAL = re.compile(r"\s*((grand |sub)?totals?|sum|summe|gesamt|average|mean):?\s*", re.IGNORECASE)
_MARKED = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}


def read_csv(path: Path, start: bytes, request: Request, decimal: str) -> Table:
    """`start` is the file's first bytes."""
    encoding = _encoding(start)
    try:
        with path.open(encoding=encoding) as file:
            return _table(file, request, decimal)
    except UnicodeError:
        if encoding != "utf-8-sig":
            raise BadInput(f"it begins as {encoding.upper()} text, but is cut off or damaged") from None
    # Digits are the same in every 8-bit encoding.
    with path.open(encoding="cp1252", errors="replace") as file:
        return _table(file, request, decimal)


def _encoding(start: bytes) -> str:
    for name, marks in _MARKED.items():
        if start.startswith(marks):
            return name
    if start.count(0) <= len(start) // 50:
        return "utf-8-sig"
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) < 0.4 * len(start) or min(even, odd) > 0.05 * len(start):
        raise BadInput("it is neither text nor a MATLAB file")
    return "utf-16-le" if odd > even else "utf-16-be"


def _lines(file: TextIO) -> Iterator[str]:
    for number, line in enumerate(iter(partial(file.readline, _LONGEST_LINE), ""), 1):
        if len(line) == _LONGEST_LINE:
            raise BadInput(f"row {number} is longer than {_LONGEST_LINE:,} characters")
        yield line


def _table(file: TextIO, request: Request, decimal: str) -> Table:
    lines = _lines(file)
    head = list(islice(lines, _HEAD_LINES))
    layout = layout_of(head, request)
    chosen, cells = choose_columns(layout.headers, request), Cells(decimal)
    percent = {index for index in chosen.values() if is_percent(layout.headers[index])}
    columns, numbers = {name: array("d") for name in chosen}, array("q")
    waiting: dict[str, dict[int, str]] = {name: {} for name in chosen}
    for number, row in _data_rows(chain(head[layout.skipped :], lines), layout):
        if len(numbers) == MOST_ROWS:
            raise BadInput(f"row {number}: the limit is {MOST_ROWS:,} rows; add up the counts of each point")
        for name, index in chosen.items():
            if isinstance(
                value := cells.read(row[index].rstrip("% ") if index in percent else row[index], name, number), str
            ):
                waiting[name][len(numbers)], value = value, math.nan
            columns[name].append(value)
        numbers.append(number)
    for name, texts in waiting.items():
        for place, text in texts.items():
            columns[name][place] = cells.settle(text, name, numbers[place], name in COUNTS, layout.delimiter)
    headers = {name: layout.headers[index].strip() for name, index in chosen.items()}
    return Table({name: _finished(columns[name], headers[name]) for name in chosen}, headers, np.array(numbers))


def _data_rows(lines: Iterable[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """A row of another width has lost its columns, as by a decimal comma between commas."""
    width = max(place for place, header in enumerate(layout.headers, 1) if header.strip())
    first_label = None
    for number, row in numbered_rows(lines, layout.delimiter, layout.skipped):
        if is_blank(row) or row == layout.headers:
            continue
        if len(row) != len(layout.headers) and (len(row) < width or any(cell.strip() for cell in row[width:])):
            raise BadInput(f"row {number} has {len(row)} cell{'s' * (len(row) > 1)}, but the header has {width}")
        if _TOTAL.fullmatch(row[0]) and first_label not in (None, row[0]):
            raise BadInput(f"row {number} sums up the others; take it out")
        first_label = row[0] if first_label is None else first_label
        yield number, row


def _finished(numbers: Iterable[float], header: str) -> NDArray[np.float64]:
    column = np.array(numbers)
    if len(column) > 2 and np.isnan(column[1:]).all():
        column[1:] = column[0]
    return column / 100 if is_percent(header) else column
