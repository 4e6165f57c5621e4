"""Meijer G and Fox H by other methods than the first evaluation's: quadrature along a polygon, or mpmath's series."""

from collections.abc import Sequence
from contextlib import suppress

import mpmath
from flint import acb, arb, ctx
from mpmath import MPContext
from mpmath.libmp import NoConvergence

from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic.ball_arithmetic import Unknown, Value
from numeric.expressions.arithmetic.ball_functions import from_mpmath, narrower
from numeric.expressions.arithmetic.context import LibraryFailure, count_gammas, metered_call, mp
from numeric.expressions.arithmetic.mpmath_functions import pairs_of
from numeric.expressions.work import charge
from symbolic.fox_h_quadrature import Factor, Number, along_polygon, factors_of

_FAILURES = (NoConvergence, LibraryFailure, OverflowError, ValueError, ZeroDivisionError)
_BITS_OF_DOUBLES = 44


def value(op: str, sizes: tuple[int, ...], coarse: bool, *arguments: Value) -> Value:
    """Return the function to about a quarter of the working precision, which is raised if that is too little."""
    if unknown := ball.first_unknown(arguments):
        return unknown
    bits = max(ctx.prec // 4, 24)
    found = ball.IMPRECISE
    if all(_is_sharp(each, bits + 12) for each in arguments) and not ball.is_zero(arguments[-1]):
        *parameters, z = map(ball.to_mpmath, arguments)
        groups = pairs_of(op, sizes, parameters)
        if all(not scale.imag and scale > 0 for group in groups for _, scale in group):
            found = _by_quadrature(factors_of(groups), mp.log(z), bits, coarse)
    return found if _is_sharp(found, bits - 8) else narrower(found, from_mpmath(op, arguments, sizes, coarse))


def _is_sharp(number: Value, bits: int) -> bool:
    return type(number) not in (Unknown, float) and ball.as_ball(number).rel_accuracy_bits() >= bits


def _by_quadrature(factors: Sequence[Factor], log_z: Number, bits: int, coarse: bool) -> Value:
    found = ball.IMPRECISE
    # The search for the contour.
    charge(60_000 * len(factors))
    with suppress(*_FAILURES):
        if bits < _BITS_OF_DOUBLES:
            rounded = [(complex(a), float(k), power) for a, k, power in factors]
            result = along_polygon(rounded, complex(log_z), mpmath.fp, bits + 8, lambda count: charge(120 * count))
            found = _as_ball(*result)
        if not _is_sharp(found, bits - 8) and not coarse:
            found = narrower(found, metered_call(_precisely, [factors, log_z, bits + 32], 0, coarse))
    return found


def _precisely(context: MPContext, factors: Sequence[Factor], log_z: Number, bits: int) -> Value:
    with context.workprec(bits + 30):
        return _as_ball(*along_polygon(factors, log_z, context, bits, count_gammas))


def _as_ball(log_scale: float, value: Number, error: Number) -> Value:
    midpoint, radius = (ball.from_mpmath(mp.convert(each)) for each in (value, error))
    if type(midpoint) not in (arb, acb) or type(radius) is not arb:
        return ball.IMPRECISE
    return ball.checked(ball.widened(midpoint, radius) * arb(log_scale).exp())
