"""Building an expression step by step without ever asking SymPy for an absurd number."""

import math
from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from crosscheck.readers.formulas import constants
from crosscheck.readers.numbers import read_number
from numeric.errors import BadInput
from numeric.evaluation import prepared
from numeric.expressions.precise import NoValue, TooLarge

_LARGEST_EXPONENT = 1e100
_ABSURD = "the formula has a number of absurd size, outside 1e-300 to 1e300"
_NOT_REAL = "the formula has a constant with no real value, such as the root of a negative number"


def built(build: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    """The operation's result, or a refusal that names what is wrong with it."""
    is_arithmetic = build in (sp.Add, sp.Mul) or (build is sp.Pow and arguments[1] == -1)
    if not is_arithmetic and all(map(constants.is_constant, arguments)):
        return _of_constants(build, arguments)
    if build is sp.Pow and constants.is_constant(exponent := arguments[1]):
        if abs(value := _value_of(exponent)) > _LARGEST_EXPONENT:
            raise BadInput(f"the formula has an exponent of absurd size, beyond {_LARGEST_EXPONENT:g}")
        if not is_arithmetic and not _may_be_raised(arguments[0], exponent, value):
            arguments = arguments[0], constants.Placeholder.of(exponent, value)
    try:
        return tamed(build(*arguments))
    except ZeroDivisionError:
        return tamed(sp.zoo)
    except BadInput:
        raise
    except (ValueError, TypeError) as error:
        raise BadInput(f"the formula has no real value: {str(error).strip().splitlines()[0]}") from None


def bound(binder: Callable[..., sp.Expr], body: sp.Expr, symbol: sp.Symbol, lower: sp.Expr, upper: sp.Expr) -> sp.Expr:
    """A sum, product or integral. SymPy would try to work out a constant one at every turn."""
    try:
        expression = binder(body, (symbol, lower, upper))
    except (ValueError, TypeError) as error:
        raise BadInput(f"the formula has no value: {str(error).strip().splitlines()[0]}") from None
    return _placeholder_for(constants.written_out(expression)) if constants.is_constant(expression) else expression


def tamed(expression: sp.Expr) -> sp.Expr:
    """The expression, or a refusal if a number in it is absurd."""
    if _is_undefined(expression):
        raise BadInput("the formula divides by zero")
    if expression.has(sp.I):
        raise BadInput("the formula takes a root or logarithm of a negative number")
    if any(logarithm.args[0].is_extended_nonpositive for logarithm in expression.atoms(sp.log)):
        raise BadInput("the formula takes a logarithm that is never real")
    for number in expression.atoms(sp.Number):
        if number.is_finite and not number.is_zero and not 1e-300 <= abs(float(number)) <= 1e300:
            raise BadInput(_ABSURD)
    if constants.bits(expression) > 3 * constants.MOST_BITS:
        raise BadInput("the formula's constants make a fraction with an absurd number of digits")
    return expression


def constant(text: str) -> sp.Expr:
    return tamed(sp.Rational(*Fraction(text).as_integer_ratio()) if read_number("a number", text) else sp.S.Zero)


def _may_be_raised(base: sp.Expr, exponent: sp.Expr, value: float) -> bool:
    """Whether SymPy may see the exponent. It would raise a factor such as the 2 of (2x)^n, whatever the result."""
    factor = base.as_coeff_Mul()[0]
    return (
        abs(value) <= 1000 and abs(value * math.log10(abs(factor))) < 300 and constants.is_cheap_power(base, exponent)
    )


def _is_undefined(expression: sp.Basic) -> bool:
    """Infinity is in order as a limit."""
    if isinstance(expression, sp.Sum | sp.Product | sp.Integral):
        return _is_undefined(expression.function)
    return expression in (sp.zoo, sp.nan, sp.oo, -sp.oo) or any(map(_is_undefined, expression.args))


def _of_constants(build: Callable[..., sp.Expr], arguments: tuple[sp.Expr, ...]) -> sp.Expr:
    symbols = [sp.Dummy(real=True) for _ in arguments]
    expression = constants.written_out(
        build(*symbols), dict(zip(symbols, map(constants.written_out, arguments), strict=True))
    )
    exact = constants.exactly(expression)
    if exact is None or not exact.is_real:
        return _placeholder_for(expression)
    _value_of(exact := tamed(exact))
    return exact


def _placeholder_for(expression: sp.Expr) -> sp.Expr:
    value = _value_of(expression)
    is_whole = isinstance(expression, sp.floor | sp.ceiling | sp.sign) and abs(value) < 1e9
    return sp.Integer(round(value)) if is_whole else constants.Placeholder.of(expression, value)


def _value_of(constant: sp.Expr) -> float:
    """Or a refusal, where it is absurd or not real."""
    if isinstance(constant, constants.Placeholder):
        return constant.value
    try:
        value = complex(prepared(constants.written_out(constant), {}).in_doubles().values)
    except TooLarge:
        raise BadInput(_ABSURD) from None
    except NoValue as error:
        # What cannot be told from 0 is left to the evaluator, as a sum may well do without its digits.
        if not error.bound < 1e-300:
            raise
        value = 0j
    if value.imag or math.isnan(value.real):
        raise BadInput(_NOT_REAL)
    if math.isinf(value.real):
        raise BadInput(f"{_ABSURD}, or an infinite one")
    if value and not 1e-300 <= abs(value) <= 1e300:
        raise BadInput(_ABSURD)
    return value.real
