"""An expression as plain nodes. A variable is known by its identity, so no name can hide another."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

OVER_A_RANGE = frozenset({"sum", "product", "integral"})
BINDERS = OVER_A_RANGE | {"derivative"}
"""The operations that bind a variable of their own."""


@dataclass(frozen=True, eq=False)
class Node:
    op: str
    args: tuple["Node", ...] = ()
    data: Any = None

    @cached_property
    def variables(self) -> frozenset["Node"]:
        """The free ones."""
        if self.op == "variable":
            return frozenset({self})
        found = frozenset().union(*(argument.variables for argument in self.args))
        return found - {self.data.variable} if self.op in BINDERS else found

    @cached_property
    def ops(self) -> frozenset[str]:
        """Every operation in it."""
        return frozenset({self.op}).union(*(argument.ops for argument in self.args))

    def is_number(self, value: Fraction | int) -> bool:
        return self.op == "number" and self.data == value


@dataclass(frozen=True, eq=False)
class Binding:
    """The data of a binder. Its arguments are (body, lower, upper), or for a derivative (body, place, order)."""

    variable: Node
    nonoscillatory_part: Callable[[], Node] | None = None
    """The body without its oscillating terms."""
    derivative: Callable[[int], Node | None] | None = None
    """The body's derivative of some order, where algebra finds it."""


def variable(name: str) -> Node:
    return Node("variable", data=name)


def number(value: Fraction | int | float) -> Node:
    """A float must be infinite."""
    return Node("number", data=value if isinstance(value, float) else Fraction(value))


def call(op: str, *arguments: Node) -> Node:
    return Node(op, arguments)


def add(*terms: Node) -> Node:
    return Node("add", terms) if len(terms) > 1 else terms[0] if terms else number(0)


def multiply(*factors: Node) -> Node:
    return Node("multiply", factors) if len(factors) > 1 else factors[0] if factors else number(1)


def negative(node: Node) -> Node:
    return number(-node.data) if node.op == "number" else multiply(number(-1), node)


def subtract(first: Node, second: Node) -> Node:
    return add(first, negative(second))


def divide(first: Node, second: Node) -> Node:
    return multiply(first, call("power", second, number(-1)))


def parts_with(node: Node, wanted: Node) -> Iterator[Node]:
    """Each part that depends on the variable `wanted`, once, the whole first."""
    seen, pending = {node}, [node]
    while pending:
        part = pending.pop()
        if wanted in part.variables:
            yield part
            fresh = [argument for argument in dict.fromkeys(part.args) if argument not in seen]
            seen.update(fresh)
            pending += fresh
