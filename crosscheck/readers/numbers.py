"""Numbers and sweeps from text."""

import math
import re
import unicodedata
from decimal import Decimal

from numeric.errors import BadInput, excerpt
from numeric.ranges import Range, checked_number

MAX_SWEEP = 100_000
GREEK = "[Α-ΡΣ-Ωα-ω]"

_MINUSES = "−–—‑‐﹣－"
_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x1a"
_SPACES = "\u00a0\u2002\u2003\u2007\u2009\u202f\u3000"
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys(_MINUSES, "-") | dict.fromkeys(_INVISIBLE) | dict.fromkeys(_SPACES, " ")
    | dict.fromkeys("“”„", '"') | dict.fromkeys("‘’", "'")
)  # fmt: skip
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NUMBER = re.compile(rf"[+-]?(?:(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:e[+-]?[0-9]+)?|inf|infinity|nan)")


def plain(text: str) -> str:
    """Without what word processors put in: other minus signs, curly quotes, odd and invisible spaces."""
    return text.translate(_TYPOGRAPHY)


def greek_spelt(text: str) -> str:
    """
    >>> greek_spelt("γ_th, Ω, λ")
    'gamma_th, Omega, lambda'
    """

    def spelt(letter: re.Match[str]) -> str:
        name = unicodedata.name(letter[0]).split()[-1].replace("LAMDA", "LAMBDA")
        return name.capitalize() if letter[0].isupper() else name.lower()

    return re.sub(GREEK, spelt, text)


def read_number(name: str, text: str, whole: bool = False) -> float:
    """A unit of dB is taken only where the name says that the number is in dB."""
    body = plain(text).strip().lower().replace("∞", "inf")
    if body.endswith("db"):
        if not name.endswith("_db"):
            raise BadInput(f"{name} is not in dB, so {excerpt(text)} needs converting")
        body = body[:-2].rstrip()
    body = re.sub(r"^([+-]) +", r"\1", body)
    if not _NUMBER.fullmatch(body):
        raise BadInput(f"{name} must be a number, not {excerpt(text)}")
    if whole and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", body):
        raise BadInput(f"{name} = {body} is ambiguous: write a count without a point or separator")
    value = float(body)
    if "n" not in body and (math.isinf(value) or (value == 0 and re.match(r"[^e]*[1-9]", body))):
        raise BadInput(f"{name} = {excerpt(text)} is beyond the range of a double")
    return value


def read_count(name: str, text: str) -> int:
    return int(checked_number(name, read_number(name, text, whole=True), Range(name, 1, 1e15, whole=True)))


def read_tolerance(text: str) -> float:
    """A fraction, or a percentage with its sign."""
    body = text.strip()
    value = read_number("the tolerance", body.removesuffix("%")) / (100 if body.endswith("%") else 1)
    return float(checked_number("the tolerance", value, Range("", 1e-15, 0.5)))


def read_sweep(name: str, text: str, whole: bool) -> list[float]:
    """One number, a list `10,50,100`, a range `100:1000:100` that includes both ends, or a list of those."""
    values: list[float] = []
    for index, item in enumerate(text.strip().removeprefix("[").removesuffix("]").split(",")):
        if index and re.match(r"0[0-9]", item):
            raise BadInput(f"{name} = {excerpt(text)} is ambiguous: a comma starts a sweep. {_comma_advice(whole)}")
        values += _read_range(name, item, whole) if ":" in item else [read_number(name, item, whole)]
        check_sweep_size(len(values))
    return values


def comma_doubt(name: str, text: str, whole: bool) -> str | None:
    """A message if a sweep of two values could be one number with a decimal comma or a thousands separator."""
    pattern = r"([0-9]{1,2}),([0-9]{3})" if whole else r"([+-]?[0-9]+),([0-9]+(?:e[+-]?[0-9]+)?)(?: *db)?"
    if match := re.fullmatch(pattern, plain(text).strip().lower()):
        return f"{name}={text.strip()} reads as a sweep over {match[1]} and {match[2]}. {_comma_advice(whole)}"
    return None


def check_sweep_size(count: float) -> None:
    if count > MAX_SWEEP:
        size = f"{count:,.0f}" if count < 1e15 else "over 1e15"
        raise BadInput(f"the sweep has {size} points; the limit is {MAX_SWEEP:,}")


def _comma_advice(whole: bool) -> str:
    return "For one number, " + ("leave out the separator" if whole else "use a decimal point")


def _read_range(name: str, text: str, whole: bool) -> list[float]:
    numbers = [read_number(name, part, whole) for part in text.split(":")]
    if len(numbers) != 3 or not all(map(math.isfinite, numbers)):
        raise BadInput(f"a range of {name} is start:stop:step with finite numbers, not {excerpt(text)}")
    # In decimal, so that 0:0.3:0.1 ends on 0.3 exactly.
    start, stop, step = (Decimal(repr(value)) for value in numbers)
    if step == 0 or (stop - start) / step < 0:
        raise BadInput(f"the range {excerpt(text)} of {name} never gets from start to stop; it reads start:stop:step")
    steps = (stop - start) / step
    check_sweep_size(float(steps) + 1)
    return [float(start + index * step) for index in range(int(steps) + 1)]
