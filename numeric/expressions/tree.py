"""An expression as a tree of nodes. Variables are compared by identity, so two of the same name cannot be confused."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

OVER_A_RANGE = frozenset({"sum", "product", "integral"})
BINDERS = OVER_A_RANGE | {"derivative"}
"""The operations that bind a variable of their own."""
MATRIX = "matrix"
"""The operation of a scalar that is made of matrices. The node's data is the tree that holds those."""


@dataclass(frozen=True, eq=False)
class Node:
    """An operation, its arguments, and any data that it needs, such as the value of a number."""

    op: str
    args: tuple["Node", ...] = ()
    data: Any = None

    @cached_property
    def variables(self) -> frozenset["Node"]:
        """The free variables of this subtree."""
        if self.op == "variable":
            return frozenset({self})
        found = frozenset().union(*(argument.variables for argument in self.args))
        if type(self.data) is EntryBinding:
            return found.difference(self.data.variables)
        return found - {self.data.variable} if self.op in BINDERS else found

    @cached_property
    def ops(self) -> frozenset[str]:
        """The operations that occur in this subtree."""
        parts = (self.data,) if self.op == MATRIX else self.args
        return frozenset({self.op}).union(*(part.ops for part in parts))

    def is_number(self, value: Fraction | int) -> bool:
        """Return whether the node is this number."""
        return self.op == "number" and self.data == value


@dataclass(frozen=True, eq=False)
class Binding:
    """The data of a sum, a product, an integral or a derivative.

    The node's arguments are (body, lower limit, upper limit), or for a derivative (body, place, order).
    """

    variable: Node
    nonoscillatory_part: Callable[[], Node] | None = None
    """The body without its oscillating terms."""
    derivative: Callable[[int], Node | None] | None = None
    """The body's derivative of some order, where algebra finds it."""


@dataclass(frozen=True, eq=False)
class EntryBinding:
    """The data of a matrix node whose first argument has variables of its own, such as the indices of an entry."""

    variables: tuple[Node, ...]
    is_toeplitz: bool = False
    total: Node | None = None
    """The sum of the entries. An integral scans its terms for narrow peaks, which the matrix would hide."""


def variable(name: str) -> Node:
    """Return a new variable."""
    return Node("variable", data=name)


def number(value: Fraction | int | float) -> Node:
    """Return the node for a rational number. A float is allowed only for ±∞."""
    return Node("number", data=value if isinstance(value, float) else Fraction(value))


def call(op: str, *arguments: Node) -> Node:
    """Return the node that applies an operation to arguments."""
    return Node(op, arguments)


def add(*terms: Node) -> Node:
    """Return the sum of any number of nodes."""
    return Node("add", terms) if len(terms) > 1 else terms[0] if terms else number(0)


def multiply(*factors: Node) -> Node:
    """Return the product of any number of nodes."""
    return Node("multiply", factors) if len(factors) > 1 else factors[0] if factors else number(1)


def negative(node: Node) -> Node:
    """Return −node."""
    return number(-node.data) if node.op == "number" else multiply(number(-1), node)


def subtract(first: Node, second: Node) -> Node:
    """Return first − second."""
    return add(first, negative(second))


def divide(first: Node, second: Node) -> Node:
    """Return first / second."""
    return multiply(first, call("power", second, number(-1)))


def parts_with(node: Node, wanted: Node) -> Iterator[Node]:
    """Yield each subtree that depends on the variable `wanted` once, starting with the whole tree."""
    seen, pending = {node}, [node]
    while pending:
        part = pending.pop()
        if wanted in part.variables:
            yield part
            fresh = [argument for argument in dict.fromkeys(part.args) if argument not in seen]
            seen.update(fresh)
            pending += fresh
