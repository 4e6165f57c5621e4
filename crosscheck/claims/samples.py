"""What a sampler may return, beside an array of samples or a pair of them."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

MOST_TRIALS = 1e18


@dataclass(frozen=True)
class Conditional:
    """Samples for a formula that has random inputs: `given` holds their draws, by symbol name."""

    samples: Any
    given: Mapping[str, Any]


@dataclass(frozen=True)
class Exact:
    """What a sampler returns when it can compute the true value, and need not sample."""

    value: complex


@dataclass(frozen=True)
class Below:
    """The event `values < threshold`, however rare. The sampler must draw from the `rng` that it is given.

    >>> from crosscheck import Claim, check
    >>> def fade(rng, size, x):
    ...     return Below(rng.exponential(size=size), x)
    >>> check(Claim("deep-fade", lambda x: x, fade, [{"x": 1e-12}], tolerance=0.1)).verdict
    'confirmed'
    """

    values: Any
    threshold: Any


@dataclass(frozen=True, init=False)
class Means:
    """`function` of the means of the arrays. Each has a row for each trial, and may be complex."""

    function: Callable[..., Any]
    columns: tuple[Any, ...]

    def __init__(self, function: Callable[..., Any], *columns: Any) -> None:
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "columns", columns)


@dataclass(frozen=True)
class Recorded:
    """All the samples that there are, in any form that a sampler may return them."""

    samples: Any


@dataclass(frozen=True)
class Counted:
    """So many events in so many trials. Where `block` trials share one fade, only the blocks count as independent."""

    events: int
    trials: int
    _: KW_ONLY
    block: int = 1
