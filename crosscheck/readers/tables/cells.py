"""Numbers as spreadsheets write them. One file has one decimal mark, and a cell such as 1,000 waits for the others."""

import math
import re
from dataclasses import dataclass

from crosscheck.readers.numbers import plain
from numeric.decibels import is_in_db
from numeric.errors import BadInput, excerpt

MARKS = {".": "point", ",": "comma"}
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+[{mark}]?\d*|[{mark}]\d+)(?:e[+-]?\d+)?|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?|inf)",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[ '_]\d{3})+(?:[.,]\d*)?")
_POWER_OF_TEN = re.compile(r"(?<=\d)(?:d|\s*[x×*·]\s*10\^)[({]?([+-]?\d+)[)}]?$")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_MISSING = ("", "nan", "na", "n/a", "#n/a", "null", "none", "-")


def is_number(cell: str) -> bool:
    text = _tidied(cell).removesuffix("db").removesuffix("%").strip()
    return any(pattern.fullmatch(text) for pattern in _NUMBERS.values())


@dataclass
class Cells:
    mark: str = ""
    """Given by the user, or shown by a cell."""
    proof: str = ""
    """That cell, and its place."""

    def read(self, cell: str, name: str, row: int) -> float | str:
        """nan for a missing value, and the text itself where either mark could be meant."""
        if cell.isdigit() and cell.isascii() and len(cell) < 300:
            return float(cell)
        text = cell if _NUMBERS[self.mark or "."].fullmatch(cell) else _tidied(cell)
        if text in _MISSING:
            return math.nan
        if text.endswith("%"):
            text = text[:-1].rstrip() + "e-2"
        elif text.endswith("db") and is_in_db(name):
            text = text[:-2].rstrip()
        marks = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(text)]
        if not marks:
            advice = f"; for decibels, call the column {name}_db" * text.endswith("db")
            raise BadInput(f"row {row}: {name} must be a number, not {excerpt(cell)}{advice}")
        if len(marks) == 2 and ("." in text or "," in text):
            return text
        if len(marks) == 1 and not self.mark:
            self.mark, self.proof = marks[0], f"{excerpt(cell)} in row {row}"
        if self.mark not in ("", *marks):
            other = self.proof or "--decimal"
            raise BadInput(f"row {row}: {excerpt(cell)} has a decimal {MARKS[marks[0]]}, unlike {other}")
        value = value_of(text, marks[0])
        if "inf" not in text and (math.isinf(value) or (value == 0 and re.match(r"[^e]*[1-9]", text))):
            raise BadInput(f"row {row}: {name} = {excerpt(cell)} is beyond the range of a double")
        return value

    def settle(self, text: str, name: str, row: int, is_count: bool, delimiter: str) -> float:
        """For a text that waited. A separator of thousands is taken on the file's word only in a count."""
        mark = self.mark or ("." if delimiter == "," and "." in text and not is_count else "")
        if not mark or (mark not in text and self.proof and not is_count):
            raise BadInput(
                f"row {row}: {name} = {text} could be {value_of(text, text[-4]):g} or {text[:-4]}{text[-3:]}; "
                "give --decimal point or --decimal comma"
            )
        return value_of(text, mark)


def value_of(text: str, mark: str) -> float:
    return float(text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", "."))


def _tidied(cell: str) -> str:
    # A spreadsheet keeps a number as text behind an apostrophe, or as ="12".
    text = (
        plain(cell)
        .translate(_FULL_WIDTH)
        .strip()
        .lower()
        .lstrip("'=")
        .strip('"')
        .strip()
        .replace("∞", "inf")
        .replace("infinity", "inf")
    )
    text = _POWER_OF_TEN.sub(r"e\1", text)
    return re.sub(r"[ '_]", "", text) if _SPACED.fullmatch(text) else text
