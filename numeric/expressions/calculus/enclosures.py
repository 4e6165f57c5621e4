"""Interval bounds on each part of an integrand or a term, while its variable ranges over a subinterval."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np

from numeric.arrays import Indices, Mask
from numeric.expressions.arithmetic import intervals
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.arithmetic.interval_functions import RANGES
from numeric.expressions.arithmetic.intervals import ONE, UNBOUNDED, ZERO, Interval
from numeric.expressions.calculus.sums import whole_numbers
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node

_MOST_INNER_TERMS = 64
_INNER_PLACES = np.array([0.23, 0.71])
_REAL = ("abs", "re", "im", "arg")
_STRUCTURE = ("add", "multiply", "all", "compare", "piecewise", "better")


@dataclass(frozen=True, eq=False)
class Constants:
    """The subexpressions that do not depend on the variable, as intervals at each point of a scope."""

    scope: Scope
    variable: Node
    _values: dict[Node, Interval] = field(default_factory=dict)
    _complex: dict[Node, bool] = field(default_factory=dict)
    _inner: dict[Node, tuple["Constants", Mask] | None] = field(default_factory=dict)

    def __getitem__(self, node: Node) -> Interval:
        if node not in self._values:
            self._values[node] = intervals.of(self.scope[node])
        return self._values[node]

    def is_complex(self, node: Node) -> bool:
        """Return whether a node may be complex, in which case most interval rules do not apply."""
        if node not in self._complex:
            if self.variable not in node.variables:
                self._complex[node] = bool(np.iscomplexobj(self.scope[node].rounded()))
            else:
                is_plain = node.op in RANGES or node.op in _STRUCTURE
                self._complex[node] = is_plain and node.op not in _REAL and any(map(self.is_complex, node.args))
        return self._complex[node]

    def inside(self, binder: Node) -> tuple["Constants", Mask] | None:
        """Return the constants within an inner sum or integral, or None if its limits vary or it is too long.

        They are for each term of a sum, or for two places in an integral. The mask says which of those each point has.
        """
        if binder not in self._inner:
            self._inner[binder] = self._bound_inside(binder)
        return self._inner[binder]

    def _bound_inside(self, binder: Node) -> tuple["Constants", Mask] | None:
        if binder.op not in ("sum", "integral") or any(self.variable in each.variables for each in binder.args[1:]):
            return None
        lower, upper = (self.scope.spread(limit) for limit in binder.args[1:])
        if binder.op == "sum":
            counts = whole_numbers(upper) - (firsts := whole_numbers(lower)) + 1
            if not 0 < counts.max() <= _MOST_INNER_TERMS:
                return None
            steps = np.arange(counts.max())
            places, present = firsts[:, None] + steps, steps < counts[:, None]
        else:
            low, high = (each.rounded().real[:, None] for each in (lower, upper))
            low = np.where(np.isinf(low), np.minimum(high, 0) - 1, low)
            places = low + np.where(np.isinf(high), 1, high - low) * _INNER_PLACES
            present = np.isfinite(places)
        origins = np.repeat(np.arange(self.scope.count), places.shape[1])
        scope = self.scope.binding(binder.data.variable, origins, self.scope.kind.exact(places.ravel()), coarse=True)
        return Constants(scope, self.variable), present


@dataclass(frozen=True, eq=False)
class Enclosure:
    """Bounds over a set of subintervals. `enclosure[node]` contains every value that the node takes on each."""

    constants: Constants
    owners: Indices
    """For each subinterval, the index of its point in the scope."""
    places: Interval
    """The range of the variable on each subinterval."""
    sampled: Callable[[Node], BoundedArray] | None = None
    """If the subintervals are single places, this gives the value there of a node that has no interval rule."""
    replaced: Mapping[Node, tuple[Mask, Interval]] = field(default_factory=dict)
    _known: dict[Node, Interval] = field(default_factory=dict)
    _inner: dict[Node, "Enclosure"] = field(default_factory=dict)

    def __getitem__(self, node: Node) -> Interval:
        if node not in self._known:
            found = self._worked_out(node)
            if node in self.replaced:
                where, instead = self.replaced[node]
                found = instead.where(where, found)
            self._known[node] = found
        return self._known[node]

    def has_bound(self, node: Node) -> bool:
        """Return whether there is an interval rule for the node's operation."""
        if node.op == "sum":
            return self.constants.inside(node) is not None and not self.sampled
        if node.op not in RANGES and node.op not in _STRUCTURE:
            return False
        return node.op in ("multiply", "abs") or not any(map(self.constants.is_complex, node.args))

    def inside(self, binder: Node) -> "Enclosure | None":
        """Return the enclosure within an inner sum or integral, with each subinterval repeated for its variable."""
        if binder not in self._inner and (inner := self.constants.inside(binder)):
            rows, columns = np.divmod(np.arange(len(self.owners) * (count := inner[1].shape[1])), count)
            self._inner[binder] = Enclosure(inner[0], self.owners[rows] * count + columns, self.places.take(rows))
        return self._inner.get(binder)

    def replacing(self, replaced: Mapping[Node, tuple[Mask, Interval]]) -> "Enclosure":
        """Return a copy in which some nodes take the given intervals, where their masks are true."""
        return replace(self, replaced=replaced, _known={})

    def _worked_out(self, node: Node) -> Interval:
        if node is self.constants.variable:
            return self.places
        if self.constants.variable not in node.variables:
            return self.constants[node].take(self.owners)
        if not self.has_bound(node):
            return intervals.of(self.sampled(node)) if self.sampled else UNBOUNDED
        if node.op == "sum":
            return self._sum(node)
        arguments = [self[each] for each in node.args]
        if node.op == "add":
            return intervals.add(arguments)
        if node.op in ("multiply", "all"):
            return reduce(intervals.multiply, arguments)
        if node.op == "compare":
            return _truth(intervals.add([arguments[0], intervals.negative(arguments[1])]), node.data)
        if node.op == "piecewise":
            return _cases(arguments)
        if node.op == "better":
            return arguments[0].where(arguments[0].most < arguments[1].most, arguments[1])
        return RANGES[node.op](*arguments)

    def _sum(self, node: Node) -> Interval:
        inner, fixed = self.inside(node), self.constants.inside(node)
        assert inner is not None
        assert fixed is not None
        present = fixed[1][self.owners]
        terms = inner[node.args[0]].where(present.ravel(), ZERO)
        return intervals.row_sums(Interval(*(each.reshape(present.shape) for each in terms)))


def _truth(gap: Interval, signs: tuple[int, ...]) -> Interval:
    """Return the range of a relation's truth value, from the range of the difference of its sides."""
    possible = {-1: gap.below > -np.inf, 0: gap.least == -np.inf, 1: gap.above > -np.inf}
    may_hold, may_fail = (
        reduce(np.logical_or, (possible[sign] for sign in possible if (sign in signs) == holds))
        for holds in (True, False)
    )
    return intervals.hull(ZERO, ONE).where(may_hold & may_fail, ONE.where(may_hold, ZERO))


def _cases(arguments: list[Interval]) -> Interval:
    """Return the range of a Piecewise. The last case always applies here, as the evaluation itself reports a gap."""
    value, truth = arguments[:2]
    if len(arguments) == 2:
        return value
    rest = _cases(arguments[2:])
    return value.where(truth.least > -np.inf, intervals.hull(value, rest).where(truth.most > -np.inf, rest))
