"""Naming the likely slip in a refuted formula: a constant factor, a power of one parameter, or a shift by one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from numbers import Real

import sympy as sp

from crosscheck.claims import REFUTED, Claim, Evidence, Point, number
from crosscheck.judging.curves import is_dear
from crosscheck.judging.experiment import Experiment
from numeric.decibels import is_in_db

_POWERS = {1: "{}", 2: "{}^2", 0.5: "sqrt({})", 3: "{}^3", 1.5: "{}^1.5", 4: "{}^4"}
_FAMILIAR = {"2": 2, "4": 4, "10": 10, "3": 3, "pi": math.pi, "2 pi": 2 * math.pi, "sqrt(2)": math.sqrt(2)}
_FAMILIAR |= {"1/ln 2": 1 / math.log(2), "sqrt(pi)": math.sqrt(math.pi), "ln 10": math.log(10)}
# A factor with a free constant as well fits a few points by chance.
_FEWEST_POINTS, _FEWEST_FOR_TWO = 2, 4
# The share of a verdict's interval within which a mended formula must lie, which is about four standard errors.
_NARROWED = 0.75
_MOST_OCCURRENCES, _MOST_POINTS = 12, 40


def slip_in(claim: Claim, evidence: Sequence[Evidence]) -> str:
    """A sentence that names the slip, or an empty string if no single one would mend every point."""
    pairs = [
        (point, _narrowed(claim, found))
        for point, found in zip(claim.points, evidence, strict=True)
        if math.isfinite(found.formula + found.low + found.high) and not found.stuck
    ]
    # A note says that the formula is wrong in another way than by its value.
    if len(pairs) < _FEWEST_POINTS or any(found.note and found.verdict == REFUTED for _, found in pairs):
        return ""
    pairs.sort(key=lambda pair: pair[1].verdict != REFUTED)
    points, found = [point for point, _ in pairs], [each for _, each in pairs]
    factor, is_exact = fitting_factor(found, _parameters(points))
    if is_exact:
        return f"Likely slip: {factor}."
    if is_dear(claim):
        return f"Likely slip: {factor}." if factor else ""
    # M - K + 1 is one shift of M, and one of K.
    shift = ", or ".join(islice((words for words, mended in _shifts(claim, points) if _fits(mended, points, found)), 2))
    if shift and factor:
        return f"Likely slip: {shift}. The points would also fit if {factor}."
    return f"Likely slip: {shift or factor}." if shift or factor else ""


def fitting_factor(points: Sequence[Evidence], suspects: Mapping[str, Sequence[float]]) -> tuple[str, bool]:
    """The simplest factor that brings the formula within every interval, in words; and whether it has no free constant.

    `suspects` has the value of each parameter, or of an expression of it, at each point.
    """
    signs = {math.copysign(1, point.formula * point.simulated) for point in points if point.low * point.high > 0}
    if len(signs) != 1 or not all(point.formula for point in points):
        return "", False
    fits = [
        (factor, sign, span)
        for factor, sign, logs in _factors(len(points), suspects)
        if (span := _constants(points, logs, *signs))
        and (_has_one(span) or not factor or len(points) >= _FEWEST_FOR_TWO)
    ]
    if not fits:
        return "", False
    factor, sign, (low, high) = min(fits, key=lambda fit: not _has_one(fit[2]))
    faults = ["of the wrong sign"] if signs == {-1} else []
    if factor:
        faults.append(f"too {'small' if sign > 0 else 'large'} by a factor of {factor}")
    if not (is_exact := _has_one((low, high))):
        low, high, size = (low, high, "small") if low > 0 else (-high, -low, "large")
        named = [name for name, value in _FAMILIAR.items() if low <= math.log(value) <= high]
        about = f"about {number(math.exp(min((low + high) / 2, 700)), 3)}"
        faults.append(f"too {size} by a factor of {' or '.join(named) if 0 < len(named) < 3 else about}")
    return (f"the formula is {', and '.join(faults)}", is_exact) if faults else ("", False)


def _has_one(span: tuple[float, float]) -> bool:
    return span[0] <= 0 <= span[1]


def _narrowed(claim: Claim, point: Evidence) -> Evidence:
    """With the interval in which a mended formula must lie."""
    slack = claim.tolerance * abs(point.simulated) * (point.is_exact or claim.kind == "approximation")
    low, high = (point.simulated + _NARROWED * (end - point.simulated) for end in (point.low, point.high))
    return replace(point, low=low - slack, high=high + slack)


def _parameters(points: Sequence[Point]) -> dict[str, list[float]]:
    """The linear values of those that are numbers, and for a count also one less and one more."""
    found = {}
    for name in (name for name in points[0] if all(isinstance(point.get(name), Real) for point in points)):
        values = [point[name] for point in points]
        if is_in_db(name):
            found[name[:-3]] = [10 ** (min(value, 3000) / 10) for value in values]
        else:
            found[name] = values
    counts = [name for name in found if all(isinstance(point.get(name), int) for point in points)]
    return found | {
        f"({name} {'+-'[step < 0]} 1)": [each + step for each in found[name]] for name in counts for step in (-1, 1)
    }


def _factors(count: int, suspects: Mapping[str, Sequence[float]]) -> Iterator[tuple[str, int, list[float]]]:
    """Simplest first: a factor's name, whether it is missing or surplus, and its logarithm at each point."""
    yield "", 1, [0.0] * count
    for power, pattern in _POWERS.items():
        for name, values in suspects.items():
            # One that does not vary is a constant in disguise.
            if 0 < min(values) < max(values) < math.inf:
                for sign in (1, -1):
                    yield pattern.format(name), sign, [sign * power * math.log(value) for value in values]


def _constants(points: Sequence[Evidence], log_factors: list[float], sign: float) -> tuple[float, float] | None:
    """The logarithms of the constants that, with the factor and the sign, fit every point."""
    low, high = -math.inf, math.inf
    for point, log in zip(points, log_factors, strict=True):
        least, most = sorted(end * sign * math.copysign(1, point.formula) for end in (point.low, point.high))
        if most <= 0:
            return None
        offset = math.log(abs(point.formula)) + log
        low, high = max(low, math.log(least) - offset if least > 0 else low), min(high, math.log(most) - offset)
    return (low, high) if low <= high else None


def _shifts(claim: Claim, points: Sequence[Point]) -> Iterator[tuple[str, Claim]]:
    """The claim with one of its parameters moved by one, doubled or halved everywhere; then moved in one place."""
    formula, steps = claim.expression, {1: "+ 1", -1: "- 1"}
    if not isinstance(formula, sp.Expr):
        for name, step in ((name, step) for name in _parameters(points) if name in points[0] for step in steps):
            yield f"{name} should be {name} {steps[step]}", replace(claim, expression=_Shifted(claim, name, step))
        return
    symbols = [each for each in sorted(formula.free_symbols, key=str) if type(each) is sp.Symbol]
    edits = [(f"{each} should be {each} {steps[step]}", {each: each + step}) for each in symbols for step in steps]
    # Energy per bit or per symbol, and noise per dimension or in all, differ by 3 dB.
    edits += [
        (f"{each} should be {each * factor}", {each: each * factor}) for each in symbols for factor in (2, sp.S.Half)
    ]
    for words, change in edits:
        with suppress(Exception):  # SymPy refuses some results, such as a size that is no whole number
            yield words, replace(claim, expression=formula.subs(change))
    for step, words in steps.items():
        yield f"the formula lacks a term of {words}", replace(claim, expression=formula + step)
    # A changed integral or series may diverge, which takes long to find out.
    if not formula.has(sp.Integral, sp.oo, sp.MatrixExpr):
        for symbol in (each for each in symbols if 1 < formula.count(each) <= _MOST_OCCURRENCES):
            for step in steps:
                for words, changed in _once_replaced(formula, formula, symbol, symbol + step):
                    yield words or f"one {symbol} should be {symbol + step}", replace(claim, expression=changed)


class _Shifted:
    """A formula that is a Python function, at a point with one entry moved."""

    def __init__(self, claim: Claim, name: str, step: int) -> None:
        self._claim, self._name, self._step = claim, name, step

    def __call__(self, **point: float) -> float:
        return Experiment(self._claim, {**point, self._name: point[self._name] + self._step}).real_formula()


def _once_replaced(formula: sp.Expr, part: sp.Basic, old: sp.Symbol, new: sp.Expr) -> Iterator[tuple[str, sp.Basic]]:
    for index, argument in enumerate(part.args):
        for words, changed in [("", new)] if argument == old else _once_replaced(formula, argument, old, new):
            with suppress(Exception):
                whole = part.func(*part.args[:index], changed, *part.args[index + 1 :])
                # A short part may stand in several places, so the words grow until they name one.
                is_named = len(str(part)) < 60 and (part is formula or formula.count(part) == 1)
                yield words or f"{part} should be {whole}" * is_named, whole


def _fits(mended: Claim, points: Sequence[Point], found: Sequence[Evidence]) -> bool:
    """The refuted points come first, so a wrong guess costs one evaluation."""
    pairs = list(zip(points, found, strict=True))[:: 1 + len(points) // _MOST_POINTS]
    # Whatever a changed formula raises shows that it is not the right one.
    with suppress(Exception):
        return all(each.low <= Experiment(mended, point).real_formula() <= each.high for point, each in pairs)
    return False
