"""Fox's H-function in mpmath, as the sum of its residues, or else by quadrature."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import mpmath
from mpmath import MPContext
from mpmath.libmp import NoConvergence

from symbolic.fox_h_quadrature import Factor, Groups, Number, along_polygon, factors_of, side_of_decay

_MOST_TERMS, _MOST_EXTRA_BITS = 3000, 4000
# So many terms in a row must be negligible, since single ones can be small by chance.
_QUIET_TERMS = 12


def fox_h(groups: Groups, z: Number) -> Number:
    """Return H at mpmath's precision. Raise `ValueError` where it is undefined, and `NoConvergence` on a failure."""
    with suppress(NoConvergence):
        return by_residues(groups, z, mpmath.mp)
    bits = mpmath.mp.prec
    for extra in (10, bits + 10, 3 * bits + 10):
        with mpmath.workprec(bits + extra + 40):
            log_scale, value, error = along_polygon(factors_of(groups), mpmath.log(z), mpmath.mp, bits + extra)
            if error <= mpmath.ldexp(abs(value), -bits):
                return value * mpmath.exp(log_scale)
    raise NoConvergence


def by_residues(groups: Groups, z: Number, mp: MPContext, count: Callable[[int], Any] = lambda gammas: None) -> Number:
    """Return the sum of the residues on the side where it converges. `count` is told of each gamma function's work."""
    if not all(mp.isfinite(a) and not mp.im(scale) and 0 < scale < mp.inf for group in groups for a, scale in group):
        raise ValueError
    bits = mp.prec
    with mp.workprec(2 * bits + 60):
        factors = factors_of(groups)
        if not z:
            return _at_zero(factors, mp)
        if not mp.isfinite(z) or not (side := side_of_decay(factors, mp.log(z), mp)):
            raise NoConvergence
        _refuse_common_poles(factors, mp)
    # A shift revives poles that zeros had cancelled. If their residues matter, a smaller shift changes the sum.
    before = _with_shifts(groups, z, side, mp, bits + 20, count)
    for shift_bits in (bits + 50, 2 * bits + 100, 2 * bits + 130, 4 * bits + 400, 4 * bits + 430):
        total = _with_shifts(groups, z, side, mp, shift_bits, count)
        if abs(total - before) <= mp.ldexp(abs(total), -bits):
            return total
        before = total
    raise NoConvergence


def _with_shifts(groups: Groups, z: Number, side: int, mp: MPContext, bits: int, count: Callable[[int], Any]) -> Number:
    """Distinct shifts of about 2^(−bits) make all poles simple. The residues of a multiple pole then cancel."""
    shift, extra = mp.ldexp(1, -bits), 40
    while extra <= _MOST_EXTRA_BITS + 8 * bits:
        with mp.workprec(2 * bits + extra):
            shifted = [(a + shift / mp.sqrt(j + 2), k, power) for j, (a, k, power) in enumerate(factors_of(groups))]
            total, largest = _sum_of_residues(shifted, side, mp.log(z), mp, bits, count)
        if not largest or (lost := mp.mag(largest) - mp.mag(total) if total else 2 * extra) <= extra - 20:
            return total
        extra = max(lost + 40, extra * 3 // 2)
    raise NoConvergence


def _sum_of_residues(
    factors: Sequence[Factor], side: int, log_z: Number, mp: MPContext, bits: int, count: Callable[[int], Any]
) -> tuple[Number, Number]:
    """Return the sum, and the magnitude of its largest term."""
    excess = abs(sum(power * k for _, k, power in factors))
    drift = side * (sum(power * k * mp.log(abs(k)) for _, k, power in factors) - mp.re(log_z))
    # The terms fall steadily only beyond the parameters, and beyond the place where z^(−s) stops outgrowing them.
    steady = 2 * max((abs(a / k) for a, k, _ in factors), default=0)
    steady += mp.exp(min(drift / excess, 100)) if excess > 1e-13 else 0
    series = [j for j, (_, k, power) in enumerate(factors) if power > 0 and k * side < 0]
    if any(steady * abs(factors[j][1]) > _MOST_TERMS for j in series):
        raise NoConvergence
    total, largest, quiet = mp.zero, mp.zero, dict.fromkeys(series, 0)
    # All series advance together along the axis, so that their cancelling terms meet.
    order = sorted(
        (side * mp.re(-(factors[j][0] + n) / factors[j][1]), j, n) for j in series for n in range(_MOST_TERMS)
    )
    for _, j, n in order:
        count(len(factors))
        s = -(factors[j][0] + n) / factors[j][1]
        term = (-1) ** n * mp.exp(-s * log_z) / (mp.factorial(n) * abs(factors[j][1]))
        for a, k, power in (*factors[:j], *factors[j + 1 :]):
            term *= mp.gamma(a + k * s) if power > 0 else mp.rgamma(a + k * s)
        total, largest = total + term, max(largest, abs(term))
        is_quiet = abs(s) > steady and abs(term) <= max(mp.ldexp(abs(total), -bits), largest * mp.eps)
        quiet[j] = quiet[j] + 1 if is_quiet else 0
        if min(quiet.values()) >= _QUIET_TERMS:
            break
        if n == _MOST_TERMS - 1:
            raise NoConvergence
    return total, largest


def _refuse_common_poles(factors: Sequence[Factor], mp: MPContext) -> None:
    """No contour can part a pole that belongs on its left from the same pole on its right."""
    lefts, rights = ([(a, k) for a, k, power in factors if power > 0 and k * sign > 0] for sign in (1, -1))
    for a, k in lefts:
        for other, slope in rights:
            overlap = mp.re(k * other / slope - a)
            if overlap > _MOST_TERMS:
                raise NoConvergence
            places = (other - slope * (a + n) / k for n in range(int(overlap + 2)))
            if any(abs(x - min(0, mp.nint(mp.re(x)))) < mp.sqrt(mp.eps) * 2**35 for x in places):
                raise ValueError


def _at_zero(factors: Sequence[Factor], mp: MPContext) -> Number:
    """Each left pole adds a term in z^(b/B), of which only a simple one at 0 is left."""
    poles = [j for j, (a, k, power) in enumerate(factors) if power > 0 and k > 0 and mp.re(a) <= 0]
    converges = side_of_decay(factors, -1e300, mp) < 0 or sum(power * abs(k) for _, k, power in factors) > 0
    if not converges or len(poles) > 1 or any(factors[j][0] for j in poles):
        raise ValueError
    if not poles:
        return mp.zero
    others = [each for j, each in enumerate(factors) if j not in poles]
    above, below = ([a for a, _, power in others if power == sign] for sign in (1, -1))
    return mp.gammaprod(above, below) / factors[poles[0]][1]
