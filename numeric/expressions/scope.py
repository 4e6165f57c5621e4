"""The environment in which a node is evaluated."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Indices
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.tables import Tables
from numeric.expressions.tree import Node
from numeric.expressions.work import charge

Rule = Callable[["Scope", Node], BoundedArray]
"""Gives the value of a node from those of its arguments."""

_COARSE_GOAL = 14
_LARGEST_SAMPLE = 16_384


@dataclass(frozen=True, eq=False)
class Scope:
    """A set of points, the variables' values at them, and a cache of the nodes evaluated so far.

    `scope[node]` is the value of a node. The body of a sum or an integral is evaluated in an inner scope, which takes
    from its parent whatever does not depend on the new variable.
    """

    rule: Rule
    kind: type[BoundedArray]
    """The number system: extended-range floats or balls."""
    count: int
    """The number of points."""
    known: dict[Node, BoundedArray]
    tables: Tables
    goal: int
    """The relative accuracy that is wanted of an integral or a series, in bits."""
    coarse: bool = False
    """Whether this evaluation only explores a function, so that a failure is better than a long wait."""
    parent: "Scope | None" = None
    origins: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.intp))
    """For each point, the index of the parent's point from which it comes."""
    variable: Node | None = None
    """The variable that this scope binds, if any."""
    matrices: dict[Node, object] = field(default_factory=dict, init=False)
    """The values of the matrix nodes evaluated so far. An inner scope starts with none."""

    @staticmethod
    def of_inputs(
        rule: Rule, kind: type[BoundedArray], count: int, inputs: Mapping[Node, ArrayLike], tables: Tables, goal: int
    ) -> "Scope":
        """Return the outermost scope, in which the variables have the values that the user gave."""
        return Scope(rule, kind, count, {node: kind.from_input(value) for node, value in inputs.items()}, tables, goal)

    @property
    def log_tolerance(self) -> float:
        """The logarithm of the relative tolerance for an integral or a series."""
        return -self.goal * math.log(2)

    def __getitem__(self, node: Node) -> BoundedArray:
        if node not in self.known:
            if self.parent and self._inherits(node):
                inherited = self.parent[node]
                self.known[node] = inherited if inherited.is_scalar else inherited.take(self.origins)
            else:
                charge(self.kind.cost(self.count if node.variables else 1) * max(1, len(node.args) - 1))
                self.known[node] = self.rule(self, node)
        return self.known[node]

    def spread(self, node: Node) -> BoundedArray:
        """Return a node's value as an array, even if it is the same at every point."""
        value = self[node]
        return value.take(np.arange(self.count)) if value.is_scalar else value

    def subset(self, indices: Indices) -> "Scope":
        """Return a scope of some of the points. Nothing is evaluated at the others, where it may be undefined."""
        return replace(self, count=len(indices), known={}, parent=self, origins=indices, variable=None)

    def binding(self, variable: Node, origins: Indices, values: BoundedArray, coarse: bool = False) -> "Scope":
        """Return an inner scope with a point for each of `origins`, at which `variable` has the given values."""
        inner = replace(
            self, count=len(origins), known={variable: values}, parent=self, origins=origins, variable=variable
        )
        return replace(inner, coarse=True, goal=min(self.goal, _COARSE_GOAL)) if coarse else inner

    def sample(
        self, body: Node, variable: Node, origins: Indices, values: BoundedArray, coarse: bool = False
    ) -> BoundedArray:
        """Evaluate `body` at the points that `binding` would make, in batches that limit the memory."""
        parts = [
            self.binding(variable, origins[run], values.take(run), coarse).spread(body)
            for run in batches(len(origins), _LARGEST_SAMPLE)
        ]
        return parts[0] if len(parts) == 1 else self.kind.concatenate(parts)

    def is_uniform(self, node: Node) -> bool:
        """Return whether there are several points, and the node has the same value at all of them."""
        return self.count > 1 and all(self[variable].is_scalar for variable in node.variables)

    def once(self, evaluate: Callable[["Scope"], BoundedArray]) -> BoundedArray:
        """Call `evaluate` on the first point alone, and return its value as a scalar for all points."""
        return evaluate(self.subset(np.arange(1))).take(np.zeros((), dtype=np.intp))

    def in_batches(self, evaluate: Callable[["Scope"], BoundedArray], size: int) -> BoundedArray:
        """Call `evaluate` on at most `size` points at a time, and join the results."""
        return self.kind.concatenate([evaluate(self.subset(run)) for run in batches(self.count, size)])

    def _inherits(self, node: Node) -> bool:
        if self.variable is not None:
            return self.variable not in node.variables
        return node.op == "variable" or not node.variables or (self.parent is not None and node in self.parent.known)


def batches(count: int, longest: int) -> Iterator[Indices]:
    """Yield the indices below `count` in batches of at most `longest`. There is always one, which may be empty."""
    for start in range(0, max(count, 1), longest):
        yield np.arange(start, min(count, start + longest))


def scatter(values: BoundedArray, indices: Indices, others: BoundedArray, count: int) -> BoundedArray:
    """Return an array of length `count` that has `values` at `indices`, and `others` elsewhere."""
    if not len(indices):
        return others
    sources = np.full(count, -1)
    sources[indices] = np.arange(len(indices))
    return values.take(np.maximum(sources, 0)).where(sources >= 0, others)
