"""Random numbers of three digits, which mean the same as floats and as fractions."""

from random import Random

import sympy as sp


def decimal(rng: Random, low: float, high: float) -> float:
    return float(f"{rng.uniform(low, high):.3g}")


def magnitude(rng: Random, low: float, high: float) -> float:
    """Between these powers of ten."""
    return float(f"{10 ** rng.uniform(low, high):.3g}")


def fraction(rng: Random, low: float, high: float) -> sp.Rational:
    return as_fraction(decimal(rng, low, high))


def as_fraction(value: float) -> sp.Rational:
    return sp.Rational(repr(value))
