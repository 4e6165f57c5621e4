"""Rewrites of the catalogue's formulas that keep their values but avoid overflow, underflow and cancellation.

The rules against cancellation are the evaluator's. Those added here work in the log domain, which plain doubles need
and the evaluator's extended-range floats do not.
"""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.codegen.numpy_nodes import logaddexp

from numeric.expressions.rewrites import stable_log, stable_sum
from numeric.expressions.tree import Node, call, number
from symbolic.marcum import MarcumQ

scaled_besseli = sp.Function("scaled_besseli")
log_erfc = sp.Function("log_erfc")
log_marcum_q = sp.Function("log_marcum_q")
marcum_p = sp.Function("marcum_p", positive=True)
log_marcum_p = sp.Function("log_marcum_p")

_FUNCTIONS = {"add": sp.Add, "multiply": sp.Mul, "marcum_q": MarcumQ, "marcum_p": marcum_p}
_FUNCTIONS |= {function.__name__: function for function in (sp.exp, sp.log, expm1, log1p)}
_OPS = {function: op for op, function in _FUNCTIONS.items()}


def stabilised(expression: sp.Expr) -> sp.Expr:
    """Cancel the growth of Bessel functions by algebra, and take logarithms of tails before they vanish."""
    if expression.has(sp.besseli):
        scaled = expression.replace(sp.besseli, lambda nu, z: scaled_besseli(nu, z) * sp.exp(sp.Abs(z)))
        expression = sp.powsimp(scaled, combine="exp", deep=True)
    return expression.replace(lambda part: part.is_Add, _complement).replace(sp.log, _logarithm)


def _complement(total: sp.Add) -> sp.Expr:
    return _by_rule(lambda node: stable_sum(list(node.args)), total) if total.as_coeff_Add()[0] else total


def _by_rule(rule: Callable[[Node], Node], expression: sp.Expr) -> sp.Expr:
    """Apply one of the evaluator's rewrites to a SymPy expression. It sees only the operations in `_FUNCTIONS`."""
    originals: dict[Node, sp.Expr] = {}

    def to_node(part: sp.Expr) -> Node:
        if part.is_Rational:
            return number(Fraction(part.p, part.q))
        op = _OPS.get(type(part))
        originals[node := call(op, *map(to_node, part.args)) if op else Node("opaque")] = part
        return node

    def to_sympy(node: Node) -> sp.Expr:
        if node.op == "number":
            return sp.Rational(node.data)
        return originals[node] if node in originals else _FUNCTIONS[node.op](*map(to_sympy, node.args))

    return to_sympy(rule(to_node(expression)))


def _logarithm(argument: sp.Expr) -> sp.Expr:
    """Return the logarithm, split over positive factors so that none of them underflows first."""
    if isinstance(argument, sp.exp):
        return argument.exp
    if isinstance(argument, sp.erfc):
        return log_erfc(*argument.args)
    if isinstance(argument, MarcumQ):
        return log_marcum_q(*argument.args)
    if isinstance(argument, marcum_p):
        return log_marcum_p(*argument.args)
    if argument.is_Pow and _is_positive(argument.base):
        return argument.exp * _logarithm(argument.base)
    if argument.is_Mul:
        positive, rest = sp.sift(argument.args, _is_positive, binary=True)
        return sp.Add(*map(_logarithm, positive)) + sp.log(sp.Mul(*rest))
    if argument.is_Add and argument.has(sp.exp, sp.erfc, MarcumQ) and all(map(_is_nonnegative, argument.args)):
        return logaddexp(*map(_logarithm, argument.as_two_terms()))
    return _by_rule(stable_log, argument)


def _is_positive(factor: sp.Expr) -> bool:
    if isinstance(factor, sp.exp | sp.erfc | MarcumQ) or factor.is_positive:
        return True
    return bool(factor.is_Add and all(map(_is_nonnegative, factor.args)) and any(map(_is_positive, factor.args)))


def _is_nonnegative(term: sp.Expr) -> bool:
    return all(_is_positive(factor) or factor.is_nonnegative for factor in sp.Mul.make_args(term))
