"""Which of a file's columns holds what."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from crosscheck.readers.numbers import greek_spelt, plain
from numeric.decibels import is_in_db
from numeric.errors import BadInput, excerpt, nearest_name

COUNTS = ("events", "trials", "block")
_OTHER_NAMES = {
    "events": ("nevents", "numevents", "errors", "nerrors", "numerrors", "nerr", "biterrors", "outages"),
    "trials": ("ntrials", "numtrials", "bits", "nbits", "numbits"),
    "value": (),
    "stderr": ("standarderror", "se", "sem"),
    "error_rate": ("ber", "ser", "bler", "fer", "per", "outage", "pout", "probability"),
}
ROLES = (*_OTHER_NAMES, "block")
_DECIBELS = re.compile(r"(.+?)[\s_/,]*(?:[(\[]\s*(?:in\s+)?db\s*[)\]]|(?:\sin\s+)?db)", re.IGNORECASE)
_PERCENT = re.compile(r"(.+?)[\s_]*[(\[]?%[)\]]?")


@dataclass(frozen=True)
class Request:
    symbols: Sequence[str]
    optional: Sequence[str] = ()
    """Names that are symbols only if a column has exactly that name."""
    mapped: Mapping[str, str] = field(default_factory=dict)
    """The header for a name, as the user gave it."""
    fixed: Mapping[str, float] = field(default_factory=dict)

    def recognises(self, header: str) -> bool:
        known = {loose_name(name).removesuffix("db") for name in (*self.symbols, *self.mapped.values())}
        known |= {loose_name(name) for role, others in _OTHER_NAMES.items() for name in (role, *others)}
        return loose_name(header).removesuffix("db") in known


def choose_columns(headers: Sequence[str], request: Request) -> dict[str, int]:
    """For each name that the file must supply. A symbol that comes in decibels is there as NAME_db."""
    chosen = {}
    for name, header in request.mapped.items():
        if (index := _find(header, headers, set())) is None:
            raise BadInput(f"there is no column {excerpt(header)}; {_choice(header, headers)}")
        is_converted = name in request.symbols and not is_in_db(name) and is_in_db(name_in(headers[index]))
        chosen[name + "_db" * is_converted] = index
    given = {*chosen, *request.fixed}
    wanted = [name for name in request.symbols if name not in given and f"{name}_db" not in given]
    exact = {name: index for index, name in enumerate(map(name_in, headers))}
    # A column with one symbol's exact name is no match for another in a different case.
    taken = {
        *chosen.values(),
        *(exact[each] for name in request.symbols for each in (name, f"{name}_db") if each in exact),
    }
    for name in wanted:
        own = {exact.get(name), exact.get(f"{name}_db")}
        found = {
            each: index for each in (name, f"{name}_db") if (index := _find(each, headers, taken - own)) is not None
        }
        if not found:
            raise BadInput(
                f"there is no column for the formula's {excerpt(name)}; {_choice(name, headers)}. "
                f"Name one with --column {name}=HEADER, or give --set {name}=VALUE"
            )
        if clash := [other for other, index in chosen.items() if index in found.values() and other not in given]:
            raise BadInput(f"one column could be {excerpt(clash[0])} or {excerpt(name)}; say which with --column")
        chosen |= found
    chosen |= {name: exact[name] for name in request.optional if name in exact and name not in given}
    return chosen | _evidence(headers, request, chosen)


def name_in(header: str) -> str:
    r"""
    >>> [name_in(header) for header in ("SNR (dB)", "EbN0dB", r"$\gamma_{th}$ [dB]", "BER (%)", "# κ")]
    ['SNR_db', 'EbN0_db', 'gamma_th_db', 'BER', 'kappa']
    """
    name = greek_spelt(unicodedata.normalize("NFKC", plain(header))).strip().lstrip("#% ").strip("'\"")
    name = re.sub(r"^(?:\w+\.)+(?=[A-Za-z])|[$\\{}]", "", name)
    if match := _PERCENT.fullmatch(name):
        return match[1]
    return f"{match[1]}_db" if (match := _DECIBELS.fullmatch(name)) else name


def role_of(header: str) -> str | None:
    """What a column of this name holds, unless the user or the formula says otherwise."""
    name = loose_name(header)
    return next((role for role, others in _OTHER_NAMES.items() if name in (loose_name(role), *others)), None)


def is_percent(header: str) -> bool:
    return bool(_PERCENT.fullmatch(header.strip()))


def _evidence(headers: Sequence[str], request: Request, chosen: dict[str, int]) -> dict[str, int]:
    found, taken = {}, set(chosen.values())
    given = {*chosen, *request.fixed}.difference(request.symbols)

    def has(role: str) -> bool:
        if role in given or role in found:
            return True
        if role in request.symbols:
            return False
        index = _find(role, headers, taken)
        others = [place for place, header in enumerate(headers) if loose_name(header) in _OTHER_NAMES[role]]
        if index is None and (others := [place for place in others if place not in taken]):
            index = _only(role, others, headers)
        if index is not None:
            found[role] = index
        return index is not None

    # A standard error allows for dependence between trials, so it goes before a count unless the user says otherwise.
    forms = [("value", "stderr"), ("events", "trials"), ("error_rate", "stderr"), ("error_rate", "trials")]
    for first, second in sorted(forms, key=lambda form: form[0] not in given):
        if has(second) and has(first):
            keep = (first, second, "trials") if second == "stderr" and has("trials") else (first, second)
            return {role: found[role] for role in keep if role in found}
    if has("events") or has("error_rate"):
        raise BadInput(
            "an error rate says nothing without the number of trials behind it; "
            "add a column `trials`, name one with --column trials=HEADER, or give --set trials=N"
        )
    raise BadInput(
        f"the data need `events` and `trials`, or `value` and `stderr`; {_choice('', headers)}. For an error rate, "
        "give its count of trials: --column error_rate=HEADER --set trials=N"
    )


def _find(name: str, headers: Sequence[str], taken: set[int]) -> int | None:
    """By the closest spelling that has a match."""
    for spelt in (str.strip, name_in, lambda each: name_in(each).lower(), loose_name):
        if matches := [
            place for place, header in enumerate(headers) if place not in taken and spelt(header) == spelt(name)
        ]:
            return _only(name, matches, headers)
    return None


def _only(name: str, matches: list[int], headers: Sequence[str]) -> int:
    if len(matches) > 1:
        both = " and ".join(excerpt(headers[place]) for place in matches[:2])
        raise BadInput(f"the columns {both} could both be {excerpt(name)}; rename one, or say which with --column")
    return matches[0]


def loose_name(header: str) -> str:
    """In lower case and without separators."""
    return re.sub(r"[\s_/.-]", "", name_in(header).lower())


def _choice(name: str, headers: Sequence[str]) -> str:
    named = [header for header in headers if header.strip() and not re.fullmatch(r"[\w.]+:\d+", header)]
    nearest = nearest_name(name, named)
    listed = ", ".join(map(excerpt, named[:12])) + ", ..." * (len(named) > 12)
    return f"did you mean {excerpt(nearest)}?" if nearest else f"the file has {listed or 'no numbers by name'}"
