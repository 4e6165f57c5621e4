"""Random Meijer G and Fox H functions, each with a reference that does not come from a contour."""

import math
import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import mpmath
import sympy as sp

from symbolic import FoxH
from symbolic.fox_h_mpmath import by_residues

Groups = list[list[Fraction]]


@dataclass(frozen=True)
class Case:
    function: sp.Expr
    """Of the symbol `Z`."""
    z: complex
    reference: Callable[[], mpmath.mpc]
    third_methods: tuple[Callable[[], mpmath.mpc], ...] = ()
    """For where the reference differs. The first that has a value decides."""


Z = sp.Symbol("z")


def _parameter(draw: random.Random, style: str, low: float, high: float) -> Fraction:
    denominator = {"whole": 1, "halves": 2, "decimals": 100}[style if style != "mixed" else draw.choice(_STYLES[:3])]
    return Fraction(round(draw.uniform(low, high) * denominator), denominator)


_STYLES = ("whole", "halves", "decimals", "mixed", "mixed")


def _groups(draw: random.Random, most: int) -> Groups:
    """Any shape. In a third of the draws the two kinds of poles may interleave, but they never meet."""
    while True:
        p = draw.randint(0, most)
        q = p if draw.random() < 0.2 else draw.randint(0, most)
        m, n, style = draw.randint(0, q), draw.randint(0, p), draw.choice(_STYLES)
        size, overlap = draw.choice([3, 3, 3, 8, 30]), draw.choice([0, 0, 4])
        ranges = ((n, 1 - size, 0.6 + overlap), (p - n, -2, size), (m, -overlap, size), (q - m, -size, 2))
        an, ap, bm, bq = ([_parameter(draw, style, low, high) for _ in range(count)] for count, low, high in ranges)
        if m + n and not any(a > b and (a - b).denominator == 1 for a in an for b in bm):
            return [an, ap, bm, bq]


def _argument(draw: random.Random) -> complex:
    size = draw.choices([10 ** draw.uniform(-3, 3), 10 ** draw.uniform(-30, 30), draw.uniform(0.9, 1.1)], [6, 3, 1])[0]
    size, kind = float(f"{size:.4g}"), draw.random()
    turned = size * complex(mpmath.expjpi(draw.uniform(-1, 1)))
    return size if kind < 0.8 else -size if kind < 0.9 else complex(f"{turned:.4g}")


def _exact(number: complex | Fraction) -> mpmath.mpc:
    if isinstance(number, Fraction):
        return mpmath.mpf(number.numerator) / number.denominator
    return mpmath.mpc(repr(number.real), repr(number.imag)) if number.imag else mpmath.mpf(repr(number.real))


def in_mpmath(groups: Groups, z: mpmath.mpc) -> mpmath.mpc:
    """For p = q and |z| > 1 the contour closes around the other poles, which mpmath does only if m + n = p."""
    an, ap, bm, bq = ([_exact(each) for each in group] for group in groups)
    beyond = len(an + ap) == len(bm + bq) and abs(z) > 1
    return mpmath.meijerg([an, ap], [bm, bq], z, series=2 if beyond else None)


def _by_residues(groups: list[list[tuple[Fraction, Fraction]]], z: complex) -> mpmath.mpc:
    with mpmath.workprec(8000):
        pairs, argument = [[tuple(_exact(Fraction(x)) for x in pair) for pair in group] for group in groups], _exact(z)
    return by_residues(pairs, argument, mpmath.mp)


def _along_a_line(groups: Groups, z: complex) -> mpmath.mpc:
    """The defining integral as it stands, where a vertical line parts the poles and the integrand decays along it."""
    an, ap, bm, bq = ([_exact(each) for each in group] for group in groups)
    left, right = max(-b for b in bm), min(1 - a for a in an)
    if left >= right or (len(an + bm) - len(ap + bq)) * mpmath.pi / 2 < abs(mpmath.arg(z)) + 1:
        raise ValueError

    def integrand(height: mpmath.mpf) -> mpmath.mpc:
        s = mpmath.mpc((left + right) / 2, height)
        above, below = [b + s for b in bm] + [1 - a - s for a in an], [a + s for a in ap] + [1 - b - s for b in bq]
        return mpmath.gammaprod(above, below) * _exact(z) ** -s

    unit = abs(integrand(0.1))
    return unit * mpmath.quad(lambda y: integrand(y) / unit, mpmath.linspace(-100, 100, 101)) / (2 * mpmath.pi)


def meijer_g(seed: int) -> Case:
    draw = random.Random(f"G {seed}")
    groups, z = _groups(draw, 5), _argument(draw)
    third = partial(_by_residues, [[(a, 1) for a in group] for group in groups], z)
    return Case(
        sp.meijerg(*groups, Z), z, lambda: in_mpmath(groups, _exact(z)), (third, partial(_along_a_line, groups, z))
    )


def fox_h(seed: int) -> Case:
    """Scales that are multiples of 1/k make a Meijer G, by Gauss's multiplication formula."""
    draw = random.Random(f"H {seed}")
    while True:
        k = draw.choice([1, 2, 3, 5])
        pairs = [[(a, draw.randint(1, 3)) for a in group] for group in _groups(draw, 3)]
        groups = [[(a + j) / scale for a, scale in group for j in range(scale)] for group in pairs]
        if not any(a > b and (a - b).denominator == 1 for a in groups[0] for b in groups[2]):
            break
    z = float(f"{10 ** (draw.uniform(-3, 3) / k):.4g}")

    def reference() -> mpmath.mpc:
        factor, argument = mpmath.mpf(k), _exact(z) ** k
        for group, sign, power in zip(pairs, (-1, 1, 1, -1), (1, -1, 1, -1), strict=True):
            for a, scale in group:
                offset = _exact(a if sign > 0 else 1 - a)
                factor *= (mpmath.sqrt(2 * mpmath.pi) ** (1 - scale) * scale ** (offset - 0.5)) ** power
                argument /= mpmath.mpf(scale) ** (sign * power * scale)
        return factor * in_mpmath(groups, argument)

    scaled = [[(a, Fraction(scale, k)) for a, scale in group] for group in pairs]
    return Case(FoxH(*scaled, Z), z, reference, (partial(_by_residues, scaled, z),))


def fox_h_identity(seed: int) -> Case:
    """Irrational scales, against an elementary function, a power series or an integral on the real axis."""
    draw = random.Random(f"identity {seed}")
    a, b, z = (round(draw.uniform(0.2, 4), 2) for _ in range(3))
    root = draw.choice([2, 3, 5, 7])
    scale, x, y, w = sp.sqrt(root) / 2, *(Fraction(str(each)) for each in (a, b, z))

    def numbers() -> tuple[mpmath.mpf, ...]:
        return _exact(x), _exact(y), _exact(w), mpmath.sqrt(root) / 2

    def exponential() -> mpmath.mpf:
        _, b, z, c = numbers()
        return z ** (b / c) * mpmath.exp(-(z ** (1 / c))) / c

    def mittag_leffler() -> mpmath.mpf:
        _, b, z, c = numbers()
        return mpmath.fsum((-z) ** n * mpmath.rgamma(c * n + b) for n in range(300))

    def kraetzel() -> mpmath.mpf:
        a, _, z, c = numbers()
        edges = [0, *(math.exp(n) for n in range(-5, 6))]
        return mpmath.quad(lambda t: t ** (a - 1) * mpmath.exp(-t - z * t**-c), edges)

    function, reference = [
        (FoxH([], [], [(y, scale)], [], Z), exponential),
        (FoxH([(0, 1)], [], [(0, 1)], [(1 - y, scale)], Z), mittag_leffler),
        (FoxH([], [], [(0, 1), (x, scale)], [], Z), kraetzel),
    ][seed % 3]
    return Case(function, z, reference)


def error_of(value: complex, reference: mpmath.mpc) -> float:
    """The relative error. A value below the range of a double counts as 0."""
    return float(abs(value - reference) / max(abs(reference), 1e-300))
