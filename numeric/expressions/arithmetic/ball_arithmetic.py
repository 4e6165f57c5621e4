"""Ball arithmetic on single numbers, with Arb.

A ball is a midpoint and a radius, and is proved to contain the true value. Rational numbers stay exact while they are
short. An operation that has no result returns `Unknown`, and raises no exception.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpz
from mpmath.libmp import from_man_exp

from numeric.expressions.arithmetic.context import MpNumber, mp

LN2 = math.log(2)
HUGE = 1000
"""No exponential or special function takes an argument beyond 2 to this power."""
_LONGEST_FRACTION = 10_000
ZERO, ONE, MINUS_ONE = fmpq(0), fmpq(1), fmpq(-1)


@dataclass(frozen=True, slots=True)
class Unknown:
    """The result of an operation that has no value, with the cause in words."""

    cause: str
    final: bool = True
    """Whether a higher precision would fail too."""
    pole: bool = False
    """Whether its reciprocal is 0, as at a pole of Γ."""


Ball = Any
"""An `fmpq`, a finite `arb` or `acb`, or an infinite float."""
Value = Any
"""A ball, or `Unknown`."""
_FINITE = (fmpq, arb, acb)
IMPRECISE = Unknown("a part of it cancels to 0, or lies on a jump or a pole, at every precision tried", final=False)
TOO_LARGE = Unknown("a part of it is too large even for arbitrary precision")
UNDEFINED = Unknown("it is undefined, as 0/0 and ∞ − ∞ are")


def rational(value: Fraction | int | float) -> fmpq:
    """Return a Python number as an exact rational."""
    return fmpq(*map(int, value.as_integer_ratio()))


def as_fraction(value: fmpq) -> Fraction:
    """Return an exact rational as a Python fraction."""
    return Fraction(int(value.p), int(value.q))


def as_ball(value: Ball) -> Ball:
    """Round an exact rational to a ball at the working precision. Any other value is returned as it is."""
    return arb(value) if type(value) is fmpq else value


def is_exact(value: Ball) -> bool:
    """Return whether the radius is 0."""
    return type(value) in (fmpq, float) or value.is_exact()


def is_zero(value: Ball) -> bool:
    """Return whether the value is exactly 0."""
    return bool(value == 0)


def is_wide(value: Ball) -> bool:
    """Return whether the radius is so large that the sign or the order of magnitude is uncertain."""
    return type(value) in (arb, acb) and value.rel_accuracy_bits() < 3


def radius(value: Ball) -> arb:
    """Return the bound on the absolute error."""
    return arb(0) if type(value) in (fmpq, float) else value.rad()


def log_abs(value: Ball) -> float:
    """Return the natural logarithm of the midpoint's magnitude."""
    if type(value) is float:
        return math.inf
    value = abs(value.mid()) if type(value) is acb else as_ball(value)
    if 1e-300 < (size := abs(float(value))) < 1e300:
        return math.log(size)
    mantissa, exponent = map(int, value.mid().man_exp())
    return math.log(abs(mantissa)) + max(-1e307, min(1e307, exponent)) * LN2 if mantissa else -math.inf


def widened(value: Ball, error: arb) -> Ball:
    """Return the ball with `error` added to its radius."""
    noise = arb(0, error.abs_upper())
    return value if type(value) is float else value + (acb(noise, noise) if type(value) is acb else noise)


def checked(value: fmpq | arb | acb) -> Value:
    """Return a result of Arb in its simplest type, or `IMPRECISE` if it has lost all its digits."""
    if isinstance(value, fmpq):
        return value if value.height_bits() <= _LONGEST_FRACTION else arb(value)
    if not value.is_finite():
        return IMPRECISE
    if type(value) is acb and value.imag.is_zero():
        value = value.real
    return ZERO if value.is_zero() else value


def from_mpmath(value: MpNumber) -> Value:
    """Convert a number of mpmath exactly."""
    if not mp.isfinite(value):
        return float(value) if isinstance(value, mp.mpf) and mp.isinf(value) else UNDEFINED
    if isinstance(value, mp.mpc):
        return acb(from_mpmath(value.real), from_mpmath(value.imag))
    sign, mantissa, exponent, _ = mp.convert(value)._mpf_
    return arb((int(-mantissa if sign else mantissa), int(exponent)))


def to_mpmath(value: Ball) -> MpNumber:
    """Return the midpoint as a number of mpmath."""
    if type(value) is acb:
        return mp.make_mpc((to_mpmath(value.real)._mpf_, to_mpmath(value.imag)._mpf_))
    if type(value) is float:
        return mp.mpf(value)
    return mp.make_mpf(from_man_exp(*map(int, as_ball(value).mid().man_exp())))


def first_unknown(values: Sequence[Value]) -> Unknown | None:
    """Return the failure among the values, or None if there is none. A final failure takes precedence."""
    unknown = [value for value in values if type(value) is Unknown]
    return replace(max(unknown, key=lambda value: value.final), pole=False) if unknown else None


def add(*terms: Value) -> Value:
    """Return the sum. Infinities of opposite signs make it undefined."""
    total = ZERO
    for term in terms:
        if type(term) not in _FINITE:
            infinities = {each for each in terms if type(each) is float}
            return first_unknown(terms) or (infinities.pop() if len(infinities) == 1 else UNDEFINED)
        total = term if total is ZERO else total + term
        if type(total) is fmpq:
            total = checked(total)
    return checked(total)


def multiply(first: Value, second: Value) -> Value:
    """Return the product. Zero times infinity is undefined."""
    if type(first) in _FINITE and type(second) in _FINITE:
        return checked(first * second)
    for one, other in ((first, second), (second, first)):
        if _is_pole(one) and (_is_pole(other) or abs(compare(other, ZERO)) == 1):
            return one
    if unknown := first_unknown([first, second]):
        return unknown
    sign = compare(first, ZERO) * compare(second, ZERO)
    return sign * math.inf if abs(sign) == 1 else IMPRECISE if is_wide(first) or is_wide(second) else UNDEFINED


def power(base: Value, exponent: Value) -> Value:
    """Return the principal value of the power, exactly if it is a short rational."""
    if _is_pole(base) and compare(exponent, ZERO) == -1:
        return ZERO
    if unknown := first_unknown([base, exponent]):
        return unknown
    if is_zero(exponent):
        return ONE
    if type(base) is fmpq and type(exponent) is fmpq and (exact := _rational_power(base, exponent)) is not None:
        return exact
    whole = _whole_number(exponent)
    if type(base) is float or is_zero(base):
        if math.isnan(sign := compare(exponent.real if type(exponent) is acb else exponent, ZERO)) or not sign:
            return IMPRECISE
        if (sign > 0) == is_zero(base):
            return ZERO
        return math.inf if base >= 0 else UNDEFINED if whole is None else (-1) ** (whole % 2) * math.inf
    if type(exponent) is float:
        return exp(multiply(exponent, log(base)))
    if is_wide(base := as_ball(base)):
        is_positive = compare(exponent, ZERO) == 1
        return checked(arb(0, (base.abs_upper() ** exponent).abs_upper())) if is_positive else IMPRECISE
    if whole is not None and type(base) is arb:
        return checked(abs(base) ** whole * (-1 if whole % 2 and base < 0 else 1))
    is_real = type(base) is arb and base > 0 and type(exponent) is not acb
    return checked((base if is_real else acb(base)) ** exponent)


def exp(argument: Value) -> Value:
    """Return the exponential."""
    if type(argument) not in _FINITE:
        return first_unknown([argument]) or (math.inf if argument > 0 else ZERO)
    if is_zero(argument):
        return ONE
    value = checked((argument := as_ball(argument)).exp())
    return TOO_LARGE if value is IMPRECISE and not is_wide(argument) and log_abs(argument) > HUGE * LN2 else value


def log(argument: Value) -> Value:
    """Return the principal value of the natural logarithm."""
    if type(argument) not in _FINITE:
        return first_unknown([argument]) or (math.inf if argument > 0 else UNDEFINED)
    if is_zero(argument):
        return -math.inf
    argument = as_ball(argument)
    return checked((argument if type(argument) is arb and argument > 0 else acb(argument)).log())


def log_to_base(value: Value, argument: Value, base: Value) -> Value:
    """Return `value`, which is log(argument)/log(base), made exact if both are powers of one rational."""
    if type(value) is arb and type(argument) is fmpq and type(base) is fmpq and abs(value) < _LONGEST_FRACTION:
        guess = rational(Fraction(float(value)).limit_denominator(64))
        return guess if value.contains(guess) and _rational_power(base, guess) == argument else value
    return value


def part(op: str, value: Ball) -> Value:
    """Return the absolute value, the conjugate, or the real or imaginary part, as `op` says."""
    if op == "abs":
        return abs(value)
    if type(value) is acb:
        return checked(value.real if op == "re" else value.imag if op == "im" else value.conjugate())
    return ZERO if op == "im" else value


def compare(first: Value, second: Value) -> float:
    """Return −1, 0 or 1 as the first is below, equal to or above the second, and nan if that is not known."""
    if type(first) is Unknown or type(second) is Unknown:
        return math.nan
    if acb in (type(first), type(second)):
        gap = add(first, multiply(second, MINUS_ONE))
        if type(gap) is acb:
            return compare(gap.real, ZERO) if gap.imag.contains(0) and not gap.real.is_zero() else math.nan
        return compare(gap, ZERO)
    if float in (type(first), type(second)):
        first, second = (each if type(each) is float else 0.0 for each in (first, second))
    return 1.0 if first > second else -1.0 if first < second else 0.0 if first == second else math.nan


def _is_pole(value: Value) -> bool:
    return type(value) is Unknown and value.pole


def _whole_number(value: Ball) -> int | None:
    if type(value) is fmpq:
        return int(value.p) if value.q == 1 else None
    is_whole = type(value) is arb and value.is_integer() and abs(value) < 1e300
    return int(value.unique_fmpz() or 0) if is_whole else None


def _rational_power(base: fmpq, exponent: fmpq) -> fmpq | None:
    top, bottom = int(exponent.p), int(exponent.q)
    if base == 1 or (base == -1 and bottom == 1):
        return base ** (top % 2)
    if not base or base.height_bits() * abs(top) > _LONGEST_FRACTION or bottom > 64 or (base < 0 and bottom > 1):
        return None
    root = base if bottom == 1 else fmpq(fmpz(base.p).root(bottom), fmpz(base.q).root(bottom))
    return root**top if root**bottom == base else None
