"""What a sampler may return, beside an array of samples or a pair of them."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from numpy.typing import ArrayLike

MOST_TRIALS = 1e18


@dataclass(frozen=True)
class Conditional:
    """Samples for a formula of random inputs, which is said to be their conditional mean or distribution.

    The formula is tested against nonlinear functions of its inputs too, so
    being the best linear estimate is not enough.

    Parameters
    ----------
    samples : array_like
        One sample for each trial.
    given : dict of array_like
        The draws of the formula's random inputs in the same trials, by the names of their symbols.

    Examples
    --------
    The mean of a BPSK symbol b, given y = b + n with standard normal noise, is tanh y.

    >>> import sympy as sp
    >>> from crosscheck import Claim, Conditional, check
    >>> def bpsk(rng, size):
    ...     b = rng.choice([-1.0, 1.0], size)
    ...     return Conditional(b, {"y": b + rng.normal(size=size)})
    >>> check(Claim("soft-bit", sp.tanh(sp.Symbol("y")), bpsk, [{}])).verdict
    'confirmed'
    """

    samples: Any
    given: Mapping[str, Any]


@dataclass(frozen=True)
class Exact:
    """The true value, for a sampler that can compute it and need not sample.

    Parameters
    ----------
    value : float or complex
        The formula must be within the claim's tolerance of it.

    Examples
    --------
    >>> import sympy as sp
    >>> from crosscheck import Claim, Exact, check
    >>> n = sp.Symbol("n")
    >>> check(Claim("gauss", n * (n + 1) / 2, lambda rng, size, n: Exact(sum(range(n + 1))), [{"n": 100}])).verdict
    'confirmed'
    """

    value: complex


@dataclass(frozen=True)
class Below:
    """The event ``values < threshold``, however rare it is.

    A rare event is estimated by importance sampling, for which the sampler must draw everything from the ``rng``
    that it is given. Either side may be a single number, so ``Below(6, x)`` is the event x > 6.

    Parameters
    ----------
    values : array_like
        A quantity that falls as the event nears, such as the SNR.
    threshold : array_like
        The level below which the event occurs.

    Examples
    --------
    >>> from crosscheck import Below, Claim, check
    >>> def fade(rng, size, x):
    ...     return Below(rng.exponential(size=size), x)
    >>> check(Claim("deep-fade", lambda x: x, fade, [{"x": 1e-12}], tolerance=0.1)).verdict
    'confirmed'
    """

    values: Any
    threshold: Any


@dataclass(frozen=True, init=False)
class Means:
    """A real function of several means, such as a variance or the SINR of the use-and-forget bound.

    Parameters
    ----------
    function : callable
        Takes the mean of each of `columns`, and returns a real number.
    *columns : array_like
        Each has a row for each trial, and may be complex. Together they may hold 256 real means.

    Examples
    --------
    >>> from crosscheck import Claim, Means, check
    >>> def variance(rng, size):
    ...     x = rng.random(size)
    ...     return Means(lambda first, second: second - first**2, x, x**2)
    >>> check(Claim("uniform-variance", 1 / 12, variance, [{}])).verdict
    'confirmed'
    """

    function: Callable[..., Any]
    columns: tuple[Any, ...]

    def __init__(self, function: Callable[..., Any], *columns: ArrayLike) -> None:
        object.__setattr__(self, "function", function)
        object.__setattr__(self, "columns", columns)


@dataclass(frozen=True)
class Recorded:
    """Samples that were made beforehand, and are all that there are.

    Parameters
    ----------
    samples : array_like, tuple, Below, Conditional or Means
        The samples, in any form that a sampler may return them.

    Examples
    --------
    >>> import numpy as np
    >>> from crosscheck import Claim, Recorded, check
    >>> powers = np.random.default_rng(1).exponential(size=50_000)
    >>> check(Claim("unit-power", 1, lambda rng, size: Recorded(powers), [{}], tolerance=0.05)).verdict
    'confirmed'
    """

    samples: Any


@dataclass(frozen=True)
class Counted:
    """A number of events in a number of trials, counted beforehand.

    Parameters
    ----------
    events : int
        How many trials ended in the event, such as a bit error.
    trials : int
        How many trials there were.
    block : int, default 1
        How many trials share one fade. Only the blocks then count as independent.

    Examples
    --------
    >>> from crosscheck import Claim, Counted, check
    >>> check(Claim("ber", 1e-3, lambda rng, size: Counted(10_090, 10**7), [{}], tolerance=0.1)).verdict
    'confirmed'
    """

    events: int
    trials: int
    _: KW_ONLY
    block: int = 1
