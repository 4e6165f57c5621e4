"""The part of a product of waves that does not oscillate, such as 1/(πx) in J(x)².

Far out, each wave is a sum of amplitudes times exp(±i·phase). In a product the phases add, and where they cancel a
steady term is left. Whether they do depends on the values of the symbols. A poor approximation here only slows the
convergence of a windowed integral, and never gives a wrong value.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce

import numpy as np

from numeric.arrays import Floats
from numeric.expressions import tree
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus.features import OSCILLATING
from numeric.expressions.calculus.vertical_lines import IMAGINARY_UNIT
from numeric.expressions.scope import Scope
from numeric.expressions.tree import Node, add, call, divide, multiply, number, parts_with

Harmonics = dict[tuple[int, ...], Node]
"""An amplitude for each combination of whole multiples of the phases."""

_TRIGONOMETRIC = frozenset({"sin", "cos", "sinc"})
_HANKEL_TERMS, _MOST_HARMONICS, _HIGHEST_POWER = 8, 200, 8
_PI = Node("constant", data="Pi")
_HALF = number(Fraction(1, 2))


@dataclass(frozen=True)
class Harmonic:
    """One term amplitude·exp(i·phase) of the integrand."""

    amplitude: Node
    phase: Node
    factor: Node
    """A variable for exp(i·phase) at the points where that is constant. It is 0 at the others."""


@lru_cache(maxsize=128)
def harmonics_of(body: Node, variable: Node) -> tuple[Harmonic, ...]:
    """Return the terms of a polynomial in waves. There are none for any other body, or if trigonometry suffices."""
    waves = [part for part in parts_with(body, variable) if part.op in OSCILLATING]
    phases = list(dict.fromkeys(wave.args[-1] for wave in waves))
    if len(phases) < 2 and all(wave.op in _TRIGONOMETRIC for wave in waves):
        return ()
    found = _expanded(body, variable, phases) or {}
    net = {key: add(*(multiply(number(n), each) for n, each in zip(key, phases, strict=True) if n)) for key in found}
    return tuple(Harmonic(found[key], net[key], tree.variable("factor")) for key in found)


def steady_factors(
    scope: Scope, harmonics: tuple[Harmonic, ...], variable: Node, sides: Floats
) -> dict[Harmonic, BoundedArray]:
    """Return the factor of each harmonic whose phase is constant at some point, towards the given side of 0."""
    kind, everywhere, found = scope.kind, np.arange(scope.count), {}
    for harmonic in harmonics:
        near, far = (scope.sample(harmonic.phase, variable, everywhere, kind.exact(sides * x)) for x in (1, 1025))
        if (is_steady := (far - near).log_abs() <= (far - near).log_error()).any():
            turn = kind.apply("exp", [scope[IMAGINARY_UNIT] * near])
            found[harmonic] = turn.where(is_steady, kind.exact(0))
    return found


def _expanded(node: Node, variable: Node, phases: list[Node]) -> Harmonics | None:
    if not any(part.op in OSCILLATING for part in parts_with(node, variable)):
        return {(0,) * len(phases): node}
    if node.op in OSCILLATING:
        inner = (part for argument in node.args for part in parts_with(argument, variable))
        if node.op.startswith("hankel") or any(part.op in OSCILLATING for part in inner):
            return None
        keys = {sign: tuple(sign * (each is node.args[-1]) for each in phases) for sign in (1, -1)}
        return {key: _amplitude(node, sign) for sign, key in keys.items()}
    is_power = node.op == "power" and any(node.args[1].is_number(n) for n in range(1, _HIGHEST_POWER + 1))
    if not is_power and node.op not in ("add", "multiply", "better"):
        return None
    arguments = node.args[:1] * int(node.args[1].data) if is_power else node.args[: 1 if node.op == "better" else None]
    parts = [each for argument in arguments if (each := _expanded(argument, variable, phases))]
    if len(parts) < len(arguments):
        return None
    if node.op == "add":
        return _collected([term for each in parts for term in each.items()])
    return reduce(_product, parts) or None


def _product(first: Harmonics, second: Harmonics) -> Harmonics:
    if len(first) * len(second) > _MOST_HARMONICS:
        return {}
    return _collected(
        [(tuple(map(int.__add__, j, k)), multiply(a, b)) for j, a in first.items() for k, b in second.items()]
    )


def _collected(terms: list[tuple[tuple[int, ...], Node]]) -> Harmonics:
    by_key = defaultdict(list)
    for key, amplitude in terms:
        by_key[key].append(amplitude)
    return {key: add(*amplitudes) for key, amplitudes in by_key.items()}


def _amplitude(wave: Node, sign: int) -> Node:
    """Return the factor of exp(±ix) in a wave. For a Bessel function it is Hankel's expansion (DLMF 10.17.5)."""
    x, unit = wave.args[-1], multiply(number(sign), IMAGINARY_UNIT)
    share = divide(_HALF, unit) if wave.op in ("sin", "sinc", "bessely", "yn") else _HALF
    if wave.op in _TRIGONOMETRIC:
        return divide(share, x) if wave.op == "sinc" else share
    is_spherical = wave.op in ("jn", "yn")
    order, series = add(wave.args[0], _HALF) if is_spherical else wave.args[0], number(1)
    for k in range(_HANKEL_TERMS, 0, -1):
        ratio = add(multiply(number(Fraction(1, 2 * k)), order, order), number(Fraction(-((2 * k - 1) ** 2), 8 * k)))
        series = add(number(1), multiply(ratio, divide(unit, x), series))
    lag = call("exp", multiply(number(Fraction(-1, 2)), unit, _PI, add(order, _HALF)))
    size = call("abs", x)
    envelope = divide(number(1), size) if is_spherical else call("power", divide(number(2), multiply(_PI, size)), _HALF)
    return multiply(share, lag, envelope, series)
