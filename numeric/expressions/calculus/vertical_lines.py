"""Integrals from c + ia to c + ib, as in a Mellin–Barnes integral or an inverse Laplace transform."""

from dataclasses import replace
from functools import cache, lru_cache

from numeric.expressions import tree
from numeric.expressions.tree import BINDERS, Node

IMAGINARY_UNIT = Node("constant", data="ImaginaryUnit")


@lru_cache(maxsize=128)
def with_real_limits(integral: Node) -> Node | None:
    """Return the integral over the imaginary part, or None unless the limits are written as c + ia and c + ib."""
    (real, start), (other_real, end) = (_parts(limit) for limit in integral.args[1:])
    if not (start or end) or set(real) != set(other_real) or len(real) != len(other_real):
        return None
    height = tree.variable("height")
    place = tree.add(*real, tree.multiply(IMAGINARY_UNIT, height))
    body = tree.multiply(IMAGINARY_UNIT, _substituted(integral.args[0], integral.data.variable, place))
    binding = tree.Binding(height, lambda: tree.number(0))
    return Node("integral", (body, tree.add(*start), tree.add(*end)), binding)


def _parts(limit: Node) -> tuple[list[Node], list[Node]]:
    """Return the terms without the factor i, and what multiplies i in the others."""
    real, imaginary = [], []
    for term in limit.args if limit.op == "add" else [] if limit.is_number(0) else [limit]:
        factors = term.args if term.op == "multiply" else (term,)
        others = [each for each in factors if (each.op, each.data) != ("constant", IMAGINARY_UNIT.data)]
        if len(others) == len(factors) - 1:
            imaginary.append(tree.multiply(*others))
        else:
            real.append(term)
    return real, imaginary


def _substituted(root: Node, variable: Node, value: Node) -> Node:
    @cache
    def rebuilt(node: Node | None) -> Node | None:
        if node is None or variable not in node.variables:
            return node
        if node is variable:
            return value
        data = old = node.data
        if node.op in BINDERS:
            data = replace(
                old,
                nonoscillatory_part=lambda: rebuilt(old.nonoscillatory_part()),
                derivative=lambda order: rebuilt(old.derivative(order)),
            )
        return Node(node.op, tuple(rebuilt(each) or each for each in node.args), data)

    return rebuilt(root) or root
