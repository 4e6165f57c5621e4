"""Naming the likely slip in a refuted formula: a constant factor, or a power of one parameter."""

import math
from collections.abc import Iterator, Sequence

from crosscheck.claims import Evidence, number
from crosscheck.judging.experiment import value_at
from crosscheck.readers.formulas.parser import parse_formula
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.symbols import PARAMETERS

_SUSPECTS = ("M", "K", "N_d", "N_u", "c", "w", "p_u", "p_d", "beta", "delta", "D", "(K - 1)", "(M - 1)", "(1 + delta)")
_POWERS = {1: "{}", 2: "{}^2", 0.5: "sqrt({})", 3: "{}^3", 1.5: "{}^1.5", 4: "{}^4"}
_FAMILIAR = {"2": 2, "4": 4, "10": 10, "3": 3, "pi": math.pi, "2 pi": 2 * math.pi, "sqrt(2)": math.sqrt(2)}
_FEWEST_POINTS = 4


def likely_slip(evidence: Sequence[Evidence]) -> str | None:
    """The simplest factor that would bring the formula within the interval at every point."""
    usable = [point for point in evidence if 0 < point.low <= point.high < math.inf and math.isfinite(point.formula)]
    if len(usable) < _FEWEST_POINTS or len({math.copysign(1, point.formula) for point in usable}) > 1:
        return None
    if not all(point.formula for point in usable):
        return None
    fits = [(factor, sign, span) for factor, sign, logs in _factors(usable) if (span := _constant(usable, logs))]
    if not fits:
        return None
    factor, sign, (low, high) = min(fits, key=lambda fit: not fit[2][0] <= 0 <= fit[2][1])
    faults = ["of the wrong sign"] if usable[0].formula < 0 else []
    if factor:
        faults.append(f"too {'small' if sign > 0 else 'large'} by a factor of {factor}")
    if not low <= 0 <= high:
        low, high, size = (low, high, "small") if low > 0 else (-high, -low, "large")
        named = (name for name, value in _FAMILIAR.items() if low <= math.log(value) <= high)
        about = f"about {number(math.exp(min((low + high) / 2, 700)), 3)}"
        faults.append(f"too {size} by a factor of {next(named, about)}")
    return f"Likely slip: the formula is {', and '.join(faults)}." if faults else None


def _factors(points: Sequence[Evidence]) -> Iterator[tuple[str, int, list[float]]]:
    """Simplest first: a factor's name, whether it is missing or surplus, and its logarithm at each point."""
    yield "", 1, [0.0] * len(points)
    suspects = {
        name: [float(value_at(parse_formula(name, SYMBOLS), point.parameters)) for point in points]
        for name in _SUSPECTS
    }
    for power, pattern in _POWERS.items():
        for name, values in suspects.items():
            # One that does not vary is a constant in disguise.
            if 0 < min(values) < max(values):
                for sign in (1, -1):
                    yield pattern.format(name), sign, [sign * power * math.log(value) for value in values]


def _constant(points: Sequence[Evidence], log_factors: list[float]) -> tuple[float, float] | None:
    """The logarithms of the constants that, with the factor, fit every point."""
    offsets = [math.log(abs(point.formula)) + log for point, log in zip(points, log_factors, strict=True)]
    low = max(math.log(point.low) - offset for point, offset in zip(points, offsets, strict=True))
    high = min(math.log(point.high) - offset for point, offset in zip(points, offsets, strict=True))
    return (low, high) if low <= high else None


SYMBOLS = {
    **{symbol.name: symbol for symbol in PARAMETERS},
    **{name: CATALOGUE[name].symbol for name in ("c", "w", "p_u", "p_d", "D")},
}
