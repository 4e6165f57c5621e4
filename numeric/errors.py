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
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(name.lower()[:80], by_lower_case, n=1)
    return by_lower_case[matches[0]] if matches else None


def unknown_name(kind: str, name: str, known: Iterable[str], unlisted: Iterable[str] = ()) -> BadInput:
    """The error for a name that is not among `known`, with the nearest one or the whole choice."""
    choices = list(known)
    if nearest := nearest_name(name, [*choices, *unlisted]):
        hint = f"did you mean '{nearest}'?"
    elif len(choices) <= 40:
        hint = f"choose from {', '.join(choices)}"
    else:
        hint = "`crosscheck list` shows them all"
    return BadInput(f"unknown {kind} {excerpt(name)}; {hint}")


def excerpt(value: object) -> str:
    """A user's value, quoted short enough for a one-line message."""
    shown = repr(value)
    return " ".join((shown if len(shown) <= 60 else shown[:57] + "...").split("\n"))
