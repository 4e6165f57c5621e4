"""The subexpressions of an integrand that can hide something from a grid.

Their roots make kinks and poles, their peaks hold mass, and their phases tell how fast the integrand oscillates.
"""

from dataclasses import dataclass
from functools import lru_cache

from numeric.expressions import tree
from numeric.expressions.tree import BINDERS, Node, call, parts_with

OSCILLATING = frozenset({"sin", "cos", "sinc", "besselj", "bessely", "jn", "yn", "hankel1", "hankel2"})
STEP_FUNCTIONS = frozenset({"floor", "ceiling"})
# These turn sharply where their last two arguments meet.
_TURNING = frozenset({"compare", "marcum_q", "marcum_p", "lowergamma", "uppergamma"})


@dataclass(frozen=True)
class Features:
    """The subexpressions that the scan of an integrand or a term must examine."""

    signed: tuple[Node, ...]
    """Those whose roots and narrow minima matter."""
    peaked: tuple[Node, ...]
    """Those whose narrow maxima matter."""
    inner_sums: tuple[tuple[Node, Node], ...]
    """Each inner sum, with its term times the factors outside the sum. That product has features of its own."""
    phases: tuple[Node, ...]
    """The phase angles of the factors that may oscillate."""


@lru_cache(maxsize=512)
def features_of(body: Node, variable: Node) -> Features:
    """Return the features of `body` as a function of `variable`."""

    def is_smooth(node: Node) -> bool:
        return not any(part.op in OSCILLATING | STEP_FUNCTIONS for part in parts_with(node, variable))

    parts = [part for part in parts_with(body, variable) if part.variables <= body.variables]
    signed = [part for part in parts if part.op == "add" and part is not body]
    signed += [tree.subtract(part.args[0], tree.number(1)) for part in parts if part.op == "log"]
    signed += [tree.subtract(*part.args[-2:]) for part in parts if part.op in _TURNING]
    signed += [tree.add(part.args[0], tree.number(1)) for part in parts if part.op == "log1p"]
    # A factor's peak shows in its product. Only a term, a case or an argument can be lost among others.
    holders = (part for part in parts if part.op not in ("add", "multiply", "power", "exp", "better", "compare"))
    wholes = dict.fromkeys([body, *(argument for holder in holders for argument in holder.args)])
    terms = [term for whole in wholes if variable in whole.variables for term in _terms(whole, variable)]
    peaked = [
        term if is_smooth(term) or term.op != "multiply" else tree.multiply(*filter(is_smooth, term.args))
        for term, inner_sum in terms
        if inner_sum is None
    ]
    inner_sums = [(inner_sum, term) for term, inner_sum in terms if inner_sum and inner_sum.variables <= body.variables]

    def usable(nodes: list[Node]) -> tuple[Node, ...]:
        in_reach = (node for node in dict.fromkeys(nodes) if variable in node.variables <= body.variables)
        return tuple(node for node in in_reach if node is not variable and is_smooth(node))

    # Roots of an expression with an inner integral are expensive to find, and matter only in contrived cases.
    cheap = [node for node in signed if not any(part.op in BINDERS for part in parts_with(node, variable))]
    phases = [phase for part in parts if (phase := _phase(part, variable))]
    return Features(usable(cheap), usable(peaked), tuple(inner_sums), tuple(phases))


def _terms(node: Node, variable: Node) -> list[tuple[Node, Node | None]]:
    """Return each version of the node with a sum cut down to one term, and the Sum if that term has an index."""
    if variable not in node.variables:
        return [(node, None)]
    if node.op == "better":
        return _terms(node.args[0], variable)
    if node.op == "add":
        return [term for argument in node.args for term in _terms(argument, variable)]
    if node.op in ("sum", "product") and not any(variable in limit.variables for limit in node.args[1:]):
        return [(node, None), (node.args[0], node)]
    found: list[tuple[Node, Node | None]] = [(node, None)]
    is_growing_power = node.op == "power" and node.args[1].op == "number" and node.args[1].data > 0
    if node.op in ("multiply", "abs", "log1p", "expm1") or is_growing_power:
        for place, argument in enumerate(node.args):
            cuts = [(term, inner_sum) for term, inner_sum in _terms(argument, variable) if term is not argument]
            found += [(Node(node.op, (*node.args[:place], term, *node.args[place + 1 :])), each) for term, each in cuts]
    return found


def _phase(node: Node, variable: Node) -> Node | None:
    if node.op in OSCILLATING:
        return node.args[-1]
    if node.op in ("exp", "expm1") and "constant" in node.ops:
        return call("im", node.args[0])
    if node.op == "power" and variable in node.args[1].variables:
        return tree.multiply(node.args[1], call("arg", node.args[0]))
    return None
