"""Oscillating or slowly decaying tails. A smooth window removes the oscillation, and the rest is integrated.

Under a window of width σ, an oscillation of frequency ω leaves about exp(−ω²σ²/4). The width is doubled until the
result stops changing.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from numeric.arrays import Floats
from numeric.expressions import tree
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node, call

_WIDENINGS = 9


@dataclass(frozen=True)
class Window:
    """A smooth step in the magnitude of a variable. Its centre and width are variables too."""

    centre: Node
    width: Node
    inside: Node
    """Falls from 1 to 0 as the variable's magnitude passes the centre."""
    outside: Node
    """One minus `inside`."""


@lru_cache(maxsize=128)
def window_on(variable: Node) -> Window:
    """Return a window on the variable, in the shape of the complementary error function."""
    centre, width = tree.variable("centre"), tree.variable("width")
    beyond = tree.divide(tree.subtract(call("abs", variable), centre), width)
    half = tree.divide(tree.number(1), tree.number(2))
    sides = (tree.multiply(half, call("erfc", side)) for side in (beyond, tree.negative(beyond)))
    return Window(centre, width, *sides)


def cutoff(goal: int) -> float:
    """Return how many widths from its centre a window is 0 or 1, to an accuracy of `goal` bits."""
    return math.sqrt(goal * math.log(2)) + 1


def widen_until_converged(
    scope: Scope, window: Window, starts: Floats, widths: Floats, total: Callable[[Scope], BoundedArray], cause: str
) -> BoundedArray:
    """Return the limit of `total` under ever wider windows that begin to fall at `starts`, or fail with `cause`."""
    kind = scope.kind
    result, active, previous = kind.failure(cause), np.arange(scope.count), None
    for widening in range(3 if scope.coarse else _WIDENINGS):
        width = widths[active] * 2**widening
        centres = kind.exact(np.ceil(starts[active] / width + cutoff(scope.goal)) * width)
        inner = scope.binding(window.centre, active, centres)
        current = total(inner.binding(window.width, np.arange(len(active)), kind.exact(width)))
        bounded, done = current, np.isnan(current.log_abs())
        if previous is not None:
            change = current - previous
            done |= change.log_abs() <= np.logaddexp(change.log_error(), current.log_abs() + scope.log_tolerance)
            bounded = current.widened(np.fmax(change.log_abs(), -np.inf))
        result = scatter(bounded.take(np.flatnonzero(done)), active[done], result, scope.count)
        active, previous = active[~done], current.take(np.flatnonzero(~done))
        if not len(active):
            break
    return result.take(np.arange(scope.count))
