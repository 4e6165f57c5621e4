"""The one error that means "the request is at fault", and the wording that goes with it."""

from collections.abc import Iterable
from difflib import get_close_matches


class BadInput(ValueError):
    """The error for a request that cannot be met as given.

    It is a `ValueError`, and its message names the cause in one line.

    Examples
    --------
    >>> from numeric import BadInput, System
    >>> try:
    ...     System(K=2.5)
    ... except BadInput as error:
    ...     print(error)
    K must be a whole number, not 2.5
    """


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """Return the known name that is most like `name`, or None if none is close."""
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name.lower()[:80], by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def unknown_name(kind: str, name: str, known: Iterable[str], unlisted: Iterable[str] = ()) -> BadInput:
    """Return the error for a name that is not among `known`, which suggests the nearest one or lists them all."""
    choices = list(known)
    if nearest := nearest_name(name, [*choices, *unlisted]):
        hint = f"did you mean '{nearest}'?"
    elif len(choices) <= 40:
        hint = f"choose from {', '.join(choices)}"
    else:
        hint = "`crosscheck list` shows them all"
    return BadInput(f"unknown {kind} {excerpt(name)}; {hint}")


def excerpt(value: object) -> str:
    """Return a user's value, shortened to fit in a one-line message."""
    shown = repr(value)
    return " ".join((shown if len(shown) <= 60 else shown[:57] + "...").split("\n"))
