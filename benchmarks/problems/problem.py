"""A problem with its answer, and how the evaluator fares on it."""

from dataclasses import dataclass
from typing import Literal

import mpmath
import sympy as sp

from numeric import BadInput, evaluate

TOLERANCE = 5e-11
"""Half a unit in the tenth digit of 9.99…"""

Number = mpmath.mpf | mpmath.mpc
Verdict = Literal["right", "refused", "wrong"]


class NoReference(Exception):
    """The independent route found no answer that it is sure of."""


@dataclass(frozen=True)
class Problem:
    kind: str
    expression: sp.Expr
    point: dict[str, float]
    answer: Number | None
    """None where it is undefined, and must be refused."""
    limit: float | None = None
    """Where it is undefined: the infinity that all its real values nearby tend to, as log x at 0. That may be given."""


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    detail: str


def attempt(problem: Problem) -> Outcome:
    """Any error but a refusal with its cause is wrong."""
    answer = problem.answer
    beyond_doubles = bool(answer) and not 1e-300 < abs(answer) < 1e300
    asked = f"{problem.expression} at {problem.point} is {'undefined' if answer is None else mpmath.nstr(answer, 13)}"
    try:
        value = mpmath.mpmathify(evaluate(problem.expression, digits=12 if beyond_doubles else None, **problem.point))
    except BadInput as refusal:
        return Outcome("refused", f"{asked}; {refusal}")
    except Exception as error:
        return Outcome("wrong", f"{asked}; raised {error!r}")
    is_right = value == problem.limit if answer is None else abs(value - answer) <= TOLERANCE * abs(answer)
    return Outcome("right" if is_right else "wrong", f"{asked}; got {mpmath.nstr(value, 13)}")


def exact_value(expression: sp.Expr, point: dict[str, float]) -> Number:
    """Of a closed form, by mpmath at two precisions."""
    symbols = sorted(expression.free_symbols, key=str)
    function = sp.lambdify(symbols, expression, "mpmath", docstring_limit=0)
    for digits in (60, 400):
        values = []
        for precision in (digits, 2 * digits):
            with mpmath.workdps(precision):
                values.append(mpmath.mpmathify(function(*(mpmath.mpf(repr(point[each.name])) for each in symbols))))
        if values[1] and agree(*values):
            return values[1]
    raise NoReference(f"{expression} at {point} cancels")


def agree(first: Number, second: Number) -> bool:
    return bool(abs(first - second) <= 1e-14 * abs(second))
