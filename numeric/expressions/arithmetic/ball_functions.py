"""Special functions in ball arithmetic: from Arb, with a proved error bound, or else from mpmath.

Without a proved bound, the error is estimated by perturbing the arguments by their own errors.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import acb, arb, ctx, fmpq

from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic.arb_functions import ARB, ELEMENTARY
from numeric.expressions.arithmetic.ball_arithmetic import HUGE, IMPRECISE, LN2, Ball, Unknown, Value, as_ball, is_exact
from numeric.expressions.arithmetic.bounded_array import GroupSizes
from numeric.expressions.arithmetic.context import LibraryFailure, metered_call, mp
from numeric.expressions.arithmetic.mellin_barnes import in_balls
from numeric.expressions.arithmetic.mellin_barnes.integrand import MELLIN_BARNES
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL
from numeric.expressions.work import charge
from symbolic.marcum_mpmath import brief

PARTS = ("abs", "conjugate", "re", "im")
_BASIC_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "power": ball.power,
    "exp": ball.exp,
    "log": ball.log,
    "log_to_base": ball.log_to_base,
}
# 1/Γ must be 0 at a pole.
_WITH_POLES = ("gamma", "factorial", "beta")
# Their real values tend to one infinity. mpmath also returns one at poles, which have no sign.
_WITH_INFINITIES = frozenset(
    {"log1p", "atanh", "acoth", "asech", "erfinv", "erfcinv", "Ei", "Ci", "Chi", "li", "Li", "expint", "uppergamma"}
    | {"loggamma", "besselk", "bessely", "yn", "elliptic_k", "elliptic_f", "elliptic_pi", "polylog", "LambertW"}
)
# Enough to show that a value is below the range of a double.
_MOST_BITS_FOR_A_ZERO = 2048
# Beyond this precision mpmath's series for Meijer G is faster than the trapezoid rule.
_MOST_BITS_FOR_A_CONTOUR = 600
_ERRORS_OF_DOMAIN = (ValueError, ZeroDivisionError, TypeError)

Library = Callable[[list[Ball], int], Value]
"""Evaluates a function at exact arguments with so many extra bits, or raises `LibraryFailure` or a domain error."""


def apply(op: str, arguments: Sequence[Value], data: GroupSizes, coarse: bool, mpmath_first: bool = False) -> Value:
    """Return the function `op` of the arguments, from whichever method gives the tightest error bound."""
    if op in _BASIC_FUNCTIONS:
        return _BASIC_FUNCTIONS[op](*arguments)
    if unknown := ball.first_unknown(arguments):
        return unknown
    if op in PARTS:
        return ball.part(op, *arguments)
    if op in ("arg", "atan2") and all(map(ball.is_zero, arguments)):
        return Unknown("the angle of 0 is undefined")
    if (exact := _exact(op, arguments)) is not None:
        return exact
    if op in MELLIN_BARNES and data:
        return _by_contour_or_series(op, arguments, data, coarse)
    if op in ELEMENTARY and _arb_applies(op, arguments):
        value = ball.checked(_from_arb(op, arguments, data))
        if value is not IMPRECISE:
            return value.fmpq() if _is_small_whole(value) else value
    elif mpmath_first and not _is_uninformative(value := from_mpmath(op, arguments, data, coarse)):
        return value
    if op in ELEMENTARY or not _arb_applies(op, arguments):
        return from_mpmath(op, arguments, data, coarse)
    proved = _rigorous_value(op, arguments, data, coarse)
    if _is_tight(proved, arguments):
        return proved
    # Arb's bound can be far wider than the arguments' errors call for.
    if not all(map(is_exact, arguments)):
        try:
            return narrower(proved, _estimated(partial(_tight_value, op, data, coarse), op, arguments))
        except LibraryFailure:
            pass
    return narrower(proved, from_mpmath(op, arguments, data, coarse))


def _by_contour_or_series(op: str, arguments: Sequence[Ball], sizes: tuple[int, ...], coarse: bool) -> Value:
    """Return a Meijer G or Fox H function. The other method is tried only if the faster one loses too many digits."""
    methods = [
        partial(in_balls.value, op, sizes, arguments, coarse),
        partial(from_mpmath, op, arguments, sizes, coarse),
    ]
    first, second = methods if op == "foxh" or ctx.prec <= _MOST_BITS_FOR_A_CONTOUR else methods[::-1]
    value = first()
    if type(value) not in (Unknown, float) and as_ball(value).rel_accuracy_bits() >= max(40, ctx.prec // 3):
        return value
    other = second()
    if type(value) is Unknown and type(other) is Unknown:
        return other if first is methods[0] else value
    if {type(value), type(other)}.isdisjoint((Unknown, float)) and not acb(value).overlaps(acb(other)):
        return Unknown(f"two methods differ on {_shown(op, arguments)}", final=False)
    return narrower(value, other)


def _exact(op: str, arguments: Sequence[Ball]) -> Value:
    if (exact := SPECIAL[op].exact) is None or any(type(each) is not fmpq for each in arguments):
        return None
    value = exact(*map(ball.as_fraction, arguments))
    if value is None:
        return None
    # A long product takes about a step for each bit.
    charge((result := ball.rational(value)).height_bits())
    return result


def _is_small_whole(value: Ball) -> bool:
    return type(value) is arb and value.is_integer() and abs(value) < 2**64


def _arb_applies(op: str, arguments: Sequence[Ball]) -> bool:
    return op in ARB and all(type(each) is not float for each in arguments)


def _from_arb(op: str, arguments: Sequence[Ball], data: GroupSizes) -> Any:
    """Return Arb's value, in real arithmetic if the value is real."""
    function = ARB[op] if data is None else partial(ARB[op], data)
    if op not in ELEMENTARY:
        charge(2000 * (1 + (ctx.prec / 200) ** 1.8))
    if all(type(each) is not acb for each in arguments) and (value := function(*map(as_ball, arguments))).is_finite():
        return value
    return function(*map(acb, arguments))


def _rigorous_value(op: str, arguments: Sequence[Ball], data: GroupSizes, coarse: bool) -> Value:
    """Return Arb's value, raising the working precision until the error bound is tight or a limit is reached."""
    bits, best = ctx.prec, IMPRECISE
    most = 4 * bits + 200 if coarse else 4 * bits + 3000 if all(map(is_exact, arguments)) else 2 * bits + 40
    working = bits + 20
    while working <= most and not _is_tight(best, arguments):
        with ctx.workprec(working):
            best = narrower(best, ball.checked(_from_arb(op, arguments, data)))
        working *= 2
    return best


def _is_tight(value: Value, arguments: Sequence[Ball]) -> bool:
    """Return whether the value is about as accurate as the precision and the arguments allow."""
    if type(value) not in (arb, acb):
        return type(value) is fmpq
    errors = [each.rel_accuracy_bits() for each in arguments if not is_exact(each)]
    return bool(value.rel_accuracy_bits() >= min([ctx.prec, *errors]) - (max(6, ctx.prec // 12) if errors else 2))


def _is_uninformative(value: Value) -> bool:
    return type(value) is Unknown or (ball.is_wide(value) and ctx.prec > HUGE)


def narrower(proved: Value, other: Value) -> Value:
    """Return the value with the smaller radius. An estimate that contradicts the proved bound is discarded."""
    if type(proved) is Unknown:
        return other
    if type(other) in (Unknown, float) or not acb(proved).overlaps(acb(other)):
        return proved
    return other if ball.radius(other) < ball.radius(proved) else proved


def _tight_value(op: str, data: GroupSizes, coarse: bool, places: list[Ball], extra_bits: int) -> Value:
    if not _is_tight(value := _rigorous_value(op, places, data, coarse), places):
        raise LibraryFailure
    return value


def from_mpmath(op: str, arguments: Sequence[Ball], data: GroupSizes, coarse: bool) -> Value:
    """Return mpmath's value, with an estimate of its error."""
    special = SPECIAL[op]
    if any(min(HUGE * LN2, math.log(special.largest)) < ball.log_abs(each) < math.inf for each in arguments):
        return Unknown(f"an argument of {op} is too large")

    is_finite = all(type(each) is not float for each in arguments)
    # mpmath adds parameters, and would lose a small one beside a large one at both precisions alike.
    log_abs = [0.0, *filter(math.isfinite, map(ball.log_abs, arguments))]
    spread = 0 if coarse or len(arguments) == 1 else int(min((max(log_abs) - min(log_abs)) / LN2, 2 * HUGE))

    def called(places: list[Ball], extra_bits: int) -> Value:
        given = [*([] if data is None else [data]), *map(ball.to_mpmath, places)]
        return ball.from_mpmath(mp.convert(metered_call(special.function, given, extra_bits + spread, coarse)))

    def library(places: list[Ball], extra_bits: int) -> Value:
        value = called(places, extra_bits)
        if value is ball.UNDEFINED or (type(value) is float and is_finite and op not in _WITH_INFINITIES):
            raise ValueError
        if not ball.is_zero(value) or special.exact_zeros:
            return value
        # mpmath also returns 0 for a difference that cancels, for a series that starts below its tolerance, and by
        # convention at some whole parameters. Close to a true 0 the function is small too.
        if ctx.prec > _MOST_BITS_FOR_A_ZERO:
            return Unknown(f"mpmath gives exactly 0 for {_shown(op, arguments)}, which could not be verified")
        step = arb((1, -ctx.prec))
        close = [x if type(x) is float else ball.widened(x, step * (1 + abs(x))) for x in places]
        try:
            nearby = called([_perturbed(each, 1, index) for index, each in enumerate(close)], 80)
        except _ERRORS_OF_DOMAIN:
            return IMPRECISE
        return IMPRECISE if type(nearby) in (Unknown, float) else arb(0, (step + 4 * abs(nearby)).abs_upper())

    try:
        return _estimated(library, op, [as_ball(each) for each in arguments])
    except LibraryFailure:
        return Unknown(f"{_shown(op, arguments)} cannot be reached within the limit of work")


def _estimated(library: Library, op: str, arguments: Sequence[Ball]) -> Value:
    """Return a library's value, with an error estimate from a second call at perturbed arguments."""

    def at(side: int, extra_bits: int) -> Value:
        return library([_perturbed(each, side, index) for index, each in enumerate(arguments)], extra_bits)

    if any(ball.radius(each) > 2**-20 and each.rel_accuracy_bits() < 10 for each in arguments):
        return IMPRECISE
    all_exact = all(map(is_exact, arguments))
    try:
        if type(value := at(0, 30)) is float:
            return value if all_exact else IMPRECISE
        # The second value has another precision, so that digits which the library itself loses show as well.
        others = [at(1, 10)]
        if unknown := ball.first_unknown([value, *others]):
            return unknown
        curved = not abs(others[0] - value) < abs(value) / 1000
        curved |= any(ball.is_wide(each) or type(each) is acb for each in arguments)
        if not all_exact and (SPECIAL[op].jumps or curved):
            others.append(at(-1, 10))
    except _ERRORS_OF_DOMAIN as failure:
        if not all_exact and _has_value(at):
            return IMPRECISE
        at_pole = op in _WITH_POLES and all_exact and not isinstance(failure, TypeError)
        return Unknown(f"{_shown(op, arguments)} {'is a pole' if at_pole else 'has no value'}", pole=at_pole)
    if any(type(other) in (float, Unknown) for other in others):
        return IMPRECISE
    # The arguments moved together, so their effects may partly have cancelled.
    error = max(as_ball(other - value).abs_upper() for other in others) * (16 if len(arguments) > 1 else 2)
    if error.is_zero() and SPECIAL[op].jumps and _is_small_whole(value):
        return value.fmpq()
    return ball.checked(ball.widened(value, error + as_ball(value).abs_upper() * arb((1, 1 - ctx.prec))))


def _has_value(at: Callable[[int, int], Value]) -> bool:
    """Return whether the function has a value close by, so that the arguments are at the edge of its domain."""
    for side in (1, -1):
        try:
            at(side, 10)
        except (*_ERRORS_OF_DOMAIN, LibraryFailure):
            continue
        return True
    return False


def _perturbed(argument: Ball, side: int, index: int) -> Ball:
    if is_exact(argument):
        return argument
    # Unequal steps, as many functions depend on the differences of their parameters.
    step = argument.rad() * (side * 1.37**index)
    with ctx.workprec(ctx.prec + 64):
        return (argument.mid() + (acb(step, step) if type(argument) is acb else step)).mid()


def _shown(op: str, arguments: Sequence[Ball]) -> str:
    return f"{op}({', '.join(brief(ball.to_mpmath(each)) for each in arguments)})"
