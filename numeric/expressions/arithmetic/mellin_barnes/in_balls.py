"""Meijer G and Fox H at one point and at any precision. The contours are chosen in doubles, and Arb does the sums.

Arb bounds the rounding errors. The error of the trapezoid rule is estimated, from the change when its step is halved.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import acb, arb, ctx, fmpq

from numeric.expressions.arithmetic import ball_arithmetic as ball
from numeric.expressions.arithmetic.ball_arithmetic import IMPRECISE, LN2, Ball, Unknown, Value, as_ball
from numeric.expressions.arithmetic.extended_range import ExtendedFloat, U
from numeric.expressions.arithmetic.mellin_barnes.contours import Contours
from numeric.expressions.arithmetic.mellin_barnes.in_doubles import integrand_of, solve
from numeric.expressions.arithmetic.mellin_barnes.integrand import factors
from numeric.expressions.work import charge

_FIRST_STEPS, _MOST_POLES = 32, 500
_MOST_WORK, _MOST_WHEN_COARSE = 3e8, 3e6


@dataclass(frozen=True)
class _Gammas:
    """The offset, slope and power of each gamma function. They compare by `key`, because balls cannot be hashed."""

    key: tuple[object, ...]
    factors: list[tuple[acb, acb, int]] = field(compare=False)


def value(op: str, sizes: Sequence[int], arguments: Sequence[Ball], coarse: bool) -> Value:
    """Return the function to somewhat more than half the working precision, less what cancels along the contour."""
    if any(type(each) is float for each in arguments):
        return IMPRECISE
    bits = max(72, ctx.prec * 5 // 8)
    with np.errstate(all="ignore"):
        z = arguments[-1]
        integrand, usable = integrand_of(op, sizes, [*map(_rounded, arguments[:-1]), _rounded(z, extend=True)])
        if not usable[0]:
            return IMPRECISE
        if integrand.vanishes[0] or _poles_cancel(op, sizes, arguments[:-1], integrand.horizontal_decay[0]):
            return ball.ZERO
        solution = solve(integrand, bits * LN2)
    line = solution.along_lines
    if np.isnan(line.values[0]) or np.isnan(solution.circles.width).any():
        return IMPRECISE
    pieces = [(solution.lines.take(0), float(line.reaches[0]), int(line.steps[0]))]
    pieces += [(solution.circles.take(index), math.pi, 0) for index in range(len(solution.owners))]
    allowance = (_MOST_WHEN_COARSE if coarse else _MOST_WORK * max(1, ctx.prec / 1000)) / len(pieces)
    with ctx.workprec(bits + 64):
        gammas, log_z = _gammas(op, sizes, arguments[:-1]), acb(z).log()
        parts = [_integral(gammas, log_z, *each, bool(integrand.is_real[0]), bits, allowance) for each in pieces]
        total = ball.add(*parts)
        return total if type(total) is Unknown else ball.widened(total, 10 * arb(line.log_scales[0] - bits * LN2).exp())


def _poles_cancel(op: str, sizes: Sequence[int], parameters: Sequence[Ball], side: float) -> bool:
    """Return whether zeros cancel every pole on the side where the contour closes. No precision would show that 0."""
    if not side or any(type(each) is not fmpq for each in parameters):
        return False
    gammas = [
        (a if sign > 0 else 1 - a, sign * (scale or Fraction(1)), power)
        for a, scale, sign, power in factors(op, sizes, list(map(ball.as_fraction, parameters)))
    ]
    # Beyond all the parameters, the pattern of poles and zeros repeats.
    reach = 2 * max(abs(a / k) for a, k, _ in gammas) + math.lcm(*(k.denominator for _, k, _ in gammas))
    series = [(a, k) for a, k, power in gammas if power > 0 and k * side < 0]
    if any(reach * abs(k) > _MOST_POLES for _, k in series):
        return False
    poles = (-(a + n) / k for a, k in series for n in range(math.ceil(reach * abs(k)) + 1))
    return all(sum(power for a, k, power in gammas if (x := a + k * s) <= 0 and x.denominator == 1) <= 0 for s in poles)


def _rounded(number: Ball, extend: bool = False) -> ExtendedFloat:
    number = as_ball(number)
    if ball.is_zero(number):
        return ExtendedFloat(np.float64(0))
    shift = math.floor(max(-1e15, min(1e15, ball.log_abs(number) / LN2))) if extend else 0
    mantissa = complex(number * arb((1, -shift)))
    error = max(U, 2.0 ** -max(0, min(number.rel_accuracy_bits(), 60)))
    return ExtendedFloat(np.array(mantissa if type(number) is acb else mantissa.real)[()], error, float(shift))


def _gammas(op: str, sizes: Sequence[int], parameters: Sequence[Ball]) -> _Gammas:
    balls = [acb(each) for each in parameters]
    found = [
        (a if sign > 0 else 1 - a, sign * (acb(1) if scale is None else scale), power)
        for a, scale, sign, power in factors(op, sizes, balls)
    ]
    digits = (part.man_exp() for each in balls for part in (each.real.mid(), each.imag.mid(), each.rad().mid()))
    return _Gammas((op, tuple(sizes), ctx.prec, *digits), found)


def _integral(
    gammas: _Gammas, log_z: acb, contour: Contours, reach: float, least: int, is_real: bool, bits: int, allowance: float
) -> Value:
    """Halve the step until the sum settles. With fewer than `least` steps it could do so by aliasing."""
    total, mass, before, steps = acb(0), arb(0), None, _FIRST_STEPS
    while max(steps, least) * _cost(gammas) * (1 if is_real else 2) <= allowance:
        nodes = _new_nodes(gammas, contour, reach, steps, is_real)
        charge(len(nodes) * 100 * (1 + (ctx.prec / 500) ** 1.6))
        terms = [weight * (-s * log_z).exp() for s, weight in nodes]
        total, mass = total + sum(terms), mass + sum(term.abs_upper() for term in terms)
        now = (total.real if is_real else total) / steps
        if not now.is_finite():
            break
        if before is not None and (change := abs(now.mid() - before.mid())) < mass / steps / 2**bits + 4 * now.rad():
            return ball.widened(now, change)
        before, steps = now if 2 * steps >= least else None, 2 * steps
    return IMPRECISE


def _cost(gammas: _Gammas) -> float:
    """Return the steps of the work budget for one node."""
    return float((len(gammas.factors) + 1) * 250 * (1 + (ctx.prec / 250) ** 1.8))


@lru_cache(maxsize=64)
def _new_nodes(gammas: _Gammas, contour: Contours, reach: float, steps: int, is_real: bool) -> list[tuple[acb, acb]]:
    """Return the nodes that this number of steps adds, with weights that hold all that does not depend on z."""
    indices = range(steps + 1) if steps == _FIRST_STEPS else range(1, steps, 2)
    halves = (1,) if is_real else (1, -1)
    charge(len(indices) * len(halves) * _cost(gammas))
    exact = contour.mapped(lambda each: acb(float(each)))
    length, direction = (arb.pi(), acb(0, 1)) if contour.closed else (arb(reach), acb(1))
    nodes = []
    for index in indices:
        for half in halves:
            s, weight = exact.at((direction * length * (half * index) / steps).exp())
            for offset, slope, power in gammas.factors:
                weight *= (offset + slope * s).gamma() if power > 0 else (offset + slope * s).rgamma()
            nodes.append((s, weight * length / acb(0, arb.pi() * len(halves) * (2 if index in (0, steps) else 1))))
    return nodes
