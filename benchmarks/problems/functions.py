"""Every function that the evaluator knows, at ordinary, zero, negative whole, huge and tiny arguments."""

from random import Random

import sympy as sp

from problems.definitions import DEFINITIONS
from problems.draws import decimal, magnitude
from problems.problem import Problem
from problems.references import reference

_NAMES = sorted(DEFINITIONS)
_KINDS = ("ordinary", "zero", "negative whole", "huge", "tiny")
# By role, as a power of ten. The references take about as many steps as a parameter or a count is large.
_LARGEST = {"x": 300, "y": 6, "p": 3, "n": 2.3, "w": 0}


def problem(seed: int) -> Problem:
    """One argument is of the seed's kind, and each other may be of any."""
    rng, (turn, place) = Random(seed), divmod(seed, len(_NAMES))
    definition, kind = DEFINITIONS[_NAMES[place]], _KINDS[(turn + place) % len(_KINDS)]
    kinds = [rng.choice(_KINDS) if rng.random() < 0.25 else "ordinary" for _ in definition.roles]
    kinds[rng.randrange(len(kinds))] = kind
    values = [_argument(rng, *pair) for pair in zip(definition.roles, kinds, strict=True)]
    symbols = sp.symbols(f"x:{len(values)}")
    expression = definition.symbolic(*symbols)
    point = {each.name: value for each, value in zip(symbols, values, strict=True) if expression.has(each)}
    return Problem(kind, expression, point, *reference(definition, values))


def _argument(rng: Random, role: str, kind: str) -> float:
    sign, largest = rng.choice([1, 1, 1, -1]), _LARGEST[role]
    if kind == "zero":
        return 0.0
    if role == "n":
        return float(round(magnitude(rng, 1.5, largest)) if kind == "huge" else rng.randint(1, 9) * _sign_of(kind))
    if kind == "negative whole":
        return -1.0 if role == "w" else -float(rng.choice([1, 2, 3, rng.randint(4, 40)]))
    if kind == "tiny":
        return sign * magnitude(rng, -rng.choice([20, 300] if role == "x" else [20]), -4)
    if role == "w":
        return sign * (round(1 - 10.0 ** -rng.randint(2, 12), 12) if kind == "huge" else decimal(rng, 0.01, 0.99))
    if kind == "huge":
        return sign * magnitude(rng, 1.7, min(largest, rng.choice([4, 20, 300])))
    return sign * rng.choice([decimal(rng, 0.01, 1), decimal(rng, 1, 12), rng.randint(1, 12) / 2])


def _sign_of(kind: str) -> int:
    return -1 if kind == "negative whole" else 1
