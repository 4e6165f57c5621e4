"""Typed constants, which are never rounded: floor(log2(8)) must be 3, and 1 - (1 - 1e-12)^100 must keep its digits.

Numbers are exact fractions. A function of them is worked out where that is exact and cheap. Otherwise a placeholder
stands for it while the formula is built, since SymPy can take very long to reason about an unevaluated constant.
"""

import math
from fractions import Fraction
from typing import Any

import sympy as sp

MOST_BITS = 4000
"""Of an exact number, so that no single step can make a huge one."""
_SMALL = 16
_OF_COUNTS = (sp.gamma, sp.factorial, sp.binomial, sp.RisingFactorial)
_ELEMENTARY = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.Abs, sp.sign, sp.floor, sp.ceiling, sp.Min, sp.Max)


class Placeholder(sp.Dummy):
    """A constant. `value` is for checks of its size alone."""

    definition: sp.Expr
    value: float

    @classmethod
    def of(cls, definition: sp.Expr, value: float) -> "Placeholder":
        placeholder = cls(real=True)
        placeholder.definition, placeholder.value = definition, value
        return placeholder


def is_constant(expression: sp.Basic) -> bool:
    return all(isinstance(symbol, Placeholder) for symbol in expression.free_symbols)


def bits(expression: sp.Basic) -> int:
    return max((max(abs(each.p), each.q).bit_length() for each in expression.atoms(sp.Rational)), default=2)


def is_cheap_power(base: sp.Expr, exponent: sp.Expr) -> bool:
    """Whether SymPy may raise the numbers in `base` to it."""
    if not exponent.is_Rational:
        return True
    return bool(exponent.q <= _SMALL and abs(exponent.p) * bits(base) <= MOST_BITS / exponent.q)


def exactly(expression: sp.Expr) -> sp.Expr | None:
    """A constant as a fraction, or in roots, logarithms and the like that can cancel. None if it is neither."""
    if expression.is_Atom:
        return None if expression.is_Symbol else expression
    if not isinstance(expression, (sp.Add, sp.Mul, sp.Pow, *_OF_COUNTS, *_ELEMENTARY)):
        return None
    arguments: list[Any] = [exactly(argument) for argument in expression.args]
    if None in arguments or not _is_cheap(expression, arguments):
        return None
    value = expression.func(*arguments)
    if isinstance(expression, sp.log) and arguments[0].is_Rational:
        # As 3·log 2 for log 8, which makes log2(8) whole.
        return sp.expand_log(value) if 1 in arguments[0].as_numer_denom() else value
    return value if value.is_Rational or isinstance(expression, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.gamma) else None


def _is_cheap(expression: sp.Expr, arguments: list[sp.Expr]) -> bool:
    if isinstance(expression, sp.Add | sp.Mul):
        return True
    if isinstance(expression, _OF_COUNTS):
        return all(each.is_Rational and each.q <= 2 and abs(each) <= 200 for each in arguments)
    if any(each.count_ops() > 4 or not each.is_real or not abs(float(each)) <= 1e300 for each in arguments):
        return False
    if isinstance(expression, sp.Pow):
        return arguments[1].is_Rational and is_cheap_power(*arguments)
    if isinstance(expression, sp.exp):
        # It turns n·log x into a power.
        return bits(arguments[0]) <= 6 and abs(float(arguments[0])) < 700
    return isinstance(expression, sp.log) or all((each / sp.pi).is_Rational or each.is_Rational for each in arguments)


def written_out(expression: sp.Basic, values: dict[sp.Basic, sp.Expr] | None = None) -> sp.Basic:
    """With `values` for its symbols and each placeholder's definition put in, and nothing evaluated."""
    if isinstance(expression, Placeholder):
        return expression.definition
    if values and expression.is_Symbol:
        return values.get(expression, expression)
    return _rebuilt(expression, [written_out(each, values) for each in expression.args])


def in_decimals(expression: sp.Basic) -> sp.Basic:
    """For display, 0.332 in place of 83/250. The evaluator reads a float as the decimal that it prints as."""
    if expression.is_Rational and (expression.q > _SMALL or abs(expression.p) >= 1e16):
        rounded = float(expression)
        is_decimal = math.isfinite(rounded) and Fraction(repr(rounded)) == Fraction(expression.p, expression.q)
        return sp.Float(rounded) if is_decimal else expression
    return _rebuilt(expression, [in_decimals(each) for each in expression.args])


def _rebuilt(expression: sp.Basic, arguments: list[sp.Basic]) -> sp.Basic:
    if all(new is old for new, old in zip(arguments, expression.args, strict=True)):
        return expression
    can_evaluate = isinstance(expression, sp.Add | sp.Mul | sp.Pow | sp.Function | sp.Min | sp.Max)
    if can_evaluate and not isinstance(expression, sp.betainc_regularized):
        return expression.func(*arguments, evaluate=False)
    return expression.func(*arguments)
