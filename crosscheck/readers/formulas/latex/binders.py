"""Sums, products and integrals, made without SymPy's constructors.

Those move a Piecewise out of an inner sum even if its condition holds that sum's index, as j ≠ k does.
"""

from collections.abc import Mapping

import sympy as sp

from crosscheck.readers.formulas.constants import Placeholder

BINDERS = (sp.Sum, sp.Product, sp.Integral)


def binder(kind: type, body: sp.Expr, *limits: tuple[sp.Expr, ...]) -> sp.Expr:
    if not body.has(sp.Piecewise):
        return kind(body, *limits)
    made = sp.Expr.__new__(kind, body, *(sp.Tuple(*each) for each in limits))
    made.is_commutative = True
    return made


def substituted(expression: sp.Basic, values: Mapping[sp.Basic, sp.Expr]) -> sp.Basic:
    """With `values` for its symbols and each constant's definition put in, and nothing evaluated."""
    if isinstance(expression, Placeholder):
        return expression.definition
    if expression.is_Symbol:
        return values.get(expression, expression)
    arguments = [substituted(each, values) for each in expression.args]
    if all(new is old for new, old in zip(arguments, expression.args, strict=True)):
        return expression
    if isinstance(expression, BINDERS):
        return binder(type(expression), *arguments)
    can_evaluate = isinstance(expression, sp.Add | sp.Mul | sp.Pow | sp.Function | sp.Min | sp.Max | sp.Rel)
    if can_evaluate and not isinstance(expression, sp.betainc | sp.betainc_regularized):
        return expression.func(*arguments, evaluate=False)
    return expression.func(*arguments)
