"""Fox's H-function by adaptive Gauss–Legendre quadrature along a polygon, in mpmath alone.

This is the second evaluation's method. It shares no code, contour, rule or gamma function with the first.
"""

import cmath
import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import count as counter
from itertools import pairwise
from typing import Any, TypeAlias

import mpmath
from mpmath import MPContext
from mpmath.calculus.quadrature import GaussLegendre
from mpmath.libmp import NoConvergence

Number: TypeAlias = mpmath.mpf | mpmath.mpc
Groups = Sequence[Sequence[Sequence[Number]]]
"""The lists an, ap, bm and bq of pairs."""
Factor = tuple[Number, Number, int]
"""(a, k, ±1) stands for Γ(a + ks)^(±1)."""
Corners = list[complex]

_MOST_PANELS, _MOST_POLES, _FARTHEST = 1500, 300, 1e13


def factors_of(groups: Groups) -> list[Factor]:
    """Return the gamma functions of the Mellin–Barnes integrand."""
    an, ap, bm, bq = groups
    above = [*((b, k, 1) for b, k in bm), *((1 - a, -k, 1) for a, k in an)]
    return [*above, *((1 - b, -k, -1) for b, k in bq), *((a, k, -1) for a, k in ap)]


def side_of_decay(factors: Sequence[Factor], log_z: Number, mp: MPContext) -> int:
    """Return −1 if the integrand decays far to the left, 1 if far to the right, and 0 if that is too close to call."""
    excess = sum(power * k for _, k, power in factors)
    if abs(excess) > 1e-13:
        return -1 if excess > 0 else 1
    rate = mp.re(log_z) - sum(power * k * mp.log(abs(k)) for _, k, power in factors)
    return 0 if abs(rate) < 1e-13 else 1 if rate > 0 else -1


def along_polygon(
    factors: Sequence[Factor],
    log_z: Number,
    mp: MPContext,
    bits: int,
    count: Callable[[int], Any] = lambda gammas: None,
) -> tuple[float, Number, Number]:
    """Return the logarithm of a unit, and in that unit the value and its estimated error.

    `mp` may be `mpmath.fp`. The error is about 2^(−bits) of the integrand's magnitude. `count` is told of each gamma
    function that is computed in `mp`. Raises `NoConvergence` if there is no contour, or the rule does not settle.
    """
    rough, rough_log = [(complex(a), float(k), power) for a, k, power in factors], complex(log_z)

    def height(s: complex) -> float:
        return (sum(power * _log_gamma(a + k * s) for a, k, power in rough) - s * rough_log).real

    is_real = not rough_log.imag and not any(a.imag for a, _, _ in rough)
    start, room, loops = _crossing(rough, height)
    arms = [_arm(rough, rough_log, height, start, room, half, bits) for half in ((1,) if is_real else (1, -1))]
    edges = [*pairwise(arms[0]), *(pairwise(arms[1][::-1]) if arms[1:] else ())]
    edges += [edge for loop in loops for edge in pairwise(loop) if not is_real or sum(edge).imag > 0]
    log_scale = max(height((first + second) / 2) + math.log(abs(second - first)) for first, second in edges)
    log_gamma = _log_gamma if mp is mpmath.fp else mp.loggamma

    def rule(first: Number, second: Number) -> tuple[Number, Number, Number]:
        """Return the integral over a straight panel, that of the magnitude, and the rounding error."""
        nodes, total, mass, rounding = _nodes(mp, bits), 0, 0, 0
        count(len(nodes) * len(factors))
        for x, weight in nodes:
            s = (first + second + x * (second - first)) / 2
            logs = [-s * log_z, -log_scale, *(power * log_gamma(a + k * s) for a, k, power in factors)]
            term = mp.exp(sum(logs)) * weight * (second - first) / 2
            total, mass = total + term, mass + abs(term)
            rounding += abs(term) * sum(abs(each) + 20 + abs(s) / room for each in logs)
        return total, mass, 4 * mp.eps * rounding

    total, error = _adaptive(rule, [(mp.mpc(first), mp.mpc(second)) for first, second in edges], bits)
    return log_scale, total.imag / mp.pi if is_real else total / (2j * mp.pi), error + mp.mpf(2) ** -bits


def _adaptive(rule: Callable[..., Any], edges: list[tuple[Number, Number]], bits: int) -> tuple[Number, Number]:
    """Bisect the panel on which the rule differs most from its sum over the two halves."""
    panels: list[Any] = []
    serial = counter()

    def add(first: Number, second: Number, whole: Number) -> None:
        halves = rule(first, (first + second) / 2), rule((first + second) / 2, second)
        value, mass, rounding = map(sum, zip(*halves, strict=True))
        heapq.heappush(panels, (-abs(value - whole), next(serial), value, mass, rounding, first, second, halves))

    for edge in edges:
        add(*edge, rule(*edge)[0])
    while len(panels) < _MOST_PANELS:
        change, value, mass, rounding = (sum(panel[index] for panel in panels) for index in (0, 2, 3, 4))
        if -change <= mass / 2**bits + rounding:
            return value, rounding - change
        *_, first, second, halves = heapq.heappop(panels)
        add(first, (first + second) / 2, halves[0][0])
        add((first + second) / 2, second, halves[1][0])
    raise NoConvergence


@cache
def _nodes(mp: MPContext, bits: int) -> list[tuple[Number, Number]]:
    with mpmath.workprec(bits + 60):
        nodes = GaussLegendre(mpmath.mp).calc_nodes(max(3, math.ceil(math.log2(bits)) - 3), bits + 60)
    return [(mp.convert(x), mp.convert(weight)) for x, weight in nodes]


def _log_gamma(x: complex) -> complex:
    """Return ln Γ in doubles, up to a multiple of 2πi. mpmath's own reflection overflows far from the real axis."""
    if x.real < 0 and abs(x.imag) > 20:
        turn = math.copysign(math.pi, x.imag) * 1j
        return math.log(2 * math.pi) + turn * (x - 0.5) - _log_gamma(1 - x)
    return complex(mpmath.fp.loggamma(complex(x)))


def _crossing(factors: Sequence[Factor], height: Callable[[complex], float]) -> tuple[float, float, list[Corners]]:
    """Return where to cross the real axis, the distance to the next pole, and loops around the misplaced poles."""
    starts = [(-a / k, k) for a, k, power in factors if power > 0]
    left = max((pole.real for pole, k in starts if k > 0), default=-math.inf)
    right = min((pole.real for pole, k in starts if k < 0), default=math.inf)
    if left < right:
        distances = [2 ** (n / 2) for n in range(-24, 76) if 2 ** (n / 2) < (right - left) / 2]
        places = [(left + right) / 2, *(left + d for d in distances), *(right - d for d in distances)]
        if not (places := sorted(filter(math.isfinite, places))):
            raise NoConvergence

        def size(x: float) -> float:
            # Off the axis, where the integrand has no zeros.
            return height(complex(x, min(x - left, right - x, 1) / 2))

        # Far from the poles the dip is narrower than the grid.
        for _ in range(12):
            best = min(range(len(places)), key=lambda index: size(places[index]))
            low, start, high = places[max(best - 1, 0)], places[best], places[min(best + 1, len(places) - 1)]
            if max(size(low), size(high)) < size(start) + 1:
                break
            places = [low + (high - low) * n / 8 for n in range(9)]
        return start, min(start - left, right - start), []
    if sum((left - right + 2) * abs(k) for _, k in starts) > _MOST_POLES:
        raise NoConvergence
    poles = [(pole - n / k, k > 0) for pole, k in starts for n in range(int((left - right + 2) * abs(k)) + 1)]
    # The contour passes right of all left poles, and each right pole that it leaves behind gets a clockwise loop.
    room = min(1, *(pole.real - left for pole, _ in poles if pole.real > left + 1e-9)) / 2
    misplaced = [pole for pole, is_left in poles if not is_left and pole.real < left + room]
    return left + room, room, list(_loops(misplaced, poles))


def _loops(misplaced: list[complex], poles: list[tuple[complex, bool]]) -> Iterator[Corners]:
    done: list[complex] = []
    for centre in misplaced:
        if all(abs(centre - each) > 1e-9 for each in done):
            if any(is_left and abs(pole - centre) < 1e-7 for pole, is_left in poles):
                raise NoConvergence
            radius = min(0.3, *(abs(pole - centre) for pole, _ in poles if abs(pole - centre) > 1e-9)) / 2
            if radius < 1e-8:
                raise NoConvergence
            done.append(centre)
            yield [centre + radius * corner for corner in (-1, 1j, 1, -1j, -1)]


def _arm(
    factors: Sequence[Factor],
    log_z: complex,
    height: Callable[[complex], float],
    start: float,
    room: float,
    half: int,
    bits: int,
) -> Corners:
    """Return the corners from the real axis up, or down, to where the integrand is negligible.

    The path rises above all poles, and then goes on in one of several directions: that of the least magnitude.
    """
    side = side_of_decay(factors, log_z, mpmath.fp)
    rate = sum(power * abs(k) for _, k, power in factors) * math.pi / 2 - half * log_z.imag
    clear = min(room, 1) + 1.5 * max(abs((a / k).imag) for a, k, _ in factors)
    first = min(room, 1) / 2
    stem = [start + 0j, *(start + 1j * half * first * 2**n for n in range(math.ceil(math.log2(clear / first)) + 1))]
    directions = [1j * half] if rate > 1e-12 or not side else []
    directions += [cmath.rect(1, half * (math.pi / 2 - side * angle)) for angle in (0.3, 0.9, 1.4, 1.55) if side]
    best: tuple[float, Corners] = math.inf, []
    for direction in directions:
        step = abs(stem[-1] - start)
        corners = [
            *stem,
            *(stem[-1] + direction * step * (2**n - 1) for n in range(1, int(math.log2(_FARTHEST / step)))),
        ]
        sizes = [height(s) + math.log(abs(s - start)) for s in corners[1:]]
        last = max(index for index, size in enumerate(sizes) if size > max(sizes) - bits * math.log(2) - 4)
        if last < len(sizes) - 2:
            # A long way costs panels, which is worth a little cancellation.
            cost = max(sizes) + math.log(abs(corners[last + 2] - start)) / 2
            best = min(best, (cost, corners[: last + 3]), key=lambda each: each[0])
    if not best[1]:
        raise NoConvergence
    return best[1]
