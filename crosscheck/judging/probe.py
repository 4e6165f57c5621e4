"""A claim at one point: its formula's value, and its sampler's draws, both checked."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claim import INCONCLUSIVE, Claim
from crosscheck.evidence import Evidence
from crosscheck.judging.draws import checked_draw, margins_of
from crosscheck.judging.python_formula import function_values
from crosscheck.points import Point, arguments_for, as_arguments, as_stored, is_in_db, with_linear
from crosscheck.samples import Below
from crosscheck.text import describe_point
from numeric.errors import BadInput
from numeric.evaluation import Problem, own_names, prepared
from numeric.expressions.precise import NoValue
from symbolic.formula import formula_named

FORMULA_ERROR = 1e-10
"""The evaluator gives ten digits, so no verdict may rest on more."""


class NotFinite(NoValue):
    def __init__(self, value: float) -> None:
        super().__init__("the formula has no finite real value here")
        self.value = value


def problem_at(expression: sp.Expr, point: Point, rewritten: bool = True) -> Problem:
    """The catalogue's parameters default to the paper's; a user's own symbols have no default."""
    own = own_names(expression)
    # Text is for the sampler, or names a setting of the catalogue.
    values = {
        name: value
        for name, value in point.items()
        if not isinstance(value, str) or not (name in own or formula_named(name))
    }
    return prepared(expression, with_linear(values, own), rewritten=rewritten)


def value_at(expression: sp.Expr, point: Point) -> Any:
    return problem_at(expression, point).in_doubles().values


def real_value(value: Any) -> float:
    """nan if it has an imaginary part beyond rounding."""
    value = complex(value)
    return value.real if abs(value.imag) <= FORMULA_ERROR * abs(value.real) or not value.imag else math.nan


@dataclass(frozen=True)
class Probe:
    claim: Claim
    point: Point
    evaluations: list[tuple[Mapping[str, Any], Any]] = field(default_factory=list)
    """The latest one: the drawn values of some symbols, if any, and the formula's values."""

    @property
    def is_symbolic(self) -> bool:
        return isinstance(self.claim.expression, sp.Expr)

    def problem(self, given: Mapping[str, Any] | None = None) -> Problem:
        try:
            problem = problem_at(self.claim.expression, {**self.point, **(given or {})})
        except BadInput as error:
            raise self.fault(str(error)) from error
        if not given and problem.inputs.shape:
            raise self.fault("a symbol is given a vector or a matrix; index it, as with sympy.IndexedBase")
        return problem

    def formula(self, negligible: float = 0.0) -> complex:
        """Its one value, or `NoValue`. What cannot be told from 0, and is `negligible`, is 0."""
        try:
            value = complex(self._values())
        except NoValue as error:
            if error.bound > negligible:
                raise
            value = 0.0
        if not cmath.isfinite(value):
            raise NotFinite(real_value(value))
        self.evaluations[:] = [({}, value)]
        return value

    def real_formula(self, negligible: float = 0.0) -> float:
        if math.isnan(value := real_value(self.formula(negligible))):
            raise NotFinite(value)
        return value

    def formula_given(self, given: Mapping[str, Any], size: int, slack: float) -> Any:
        """For each of `size` draws of some of its symbols; or `NoValue`."""
        values = np.broadcast_to(self._values(given, slack), size)
        if not np.isfinite(values).all():
            raise NoValue("the formula has no finite real value at some samples")
        self.evaluations[:] = [(given, values)]
        return values

    def draw(self, rng: np.random.Generator, size: int) -> Any:
        drawn = self.claim.sampler(rng, size, **self._sampler_arguments)
        try:
            return checked_draw(drawn, size)
        except BadInput as error:
            raise self.fault(str(error)) from None

    def margins(self, rng: np.random.Generator, size: int) -> Any:
        """Of a sampler that returns `Below`, whatever it makes of extreme draws."""
        below = self.claim.sampler(rng, size, **self._sampler_arguments)
        if not isinstance(below, Below) or np.shape(margins := margins_of(below)) != (size,):
            raise self.fault(f"the sampler must return `Below` at every call, with values of shape ({size},)")
        return margins

    @property
    def _sampler_arguments(self) -> dict[str, Any]:
        """A sampler that asks for NAME where the point has NAME_db gets that. It must take every other entry."""
        taken, _ = arguments_for(self.claim.sampler, self.point)
        return (
            as_arguments(
                {
                    name: value
                    for name, value in self.point.items()
                    if not (is_in_db(name) and name[:-3] in taken.keys() - self.point.keys())
                }
            )
            | taken
        )

    def _values(self, given: Mapping[str, Any] | None = None, slack: float = 0.0) -> Any:
        if self.is_symbolic:
            return self.problem(given).in_doubles(slack).values
        try:
            return function_values(self.claim.expression, self.point, given or {})
        except NoValue:
            raise
        except BadInput as error:
            raise self.fault(str(error)) from None

    def fault(self, cause: str) -> BadInput:
        return BadInput(f"claim '{self.claim.id}' at {describe_point(as_stored(self.point))}: {cause}")

    def evidence(
        self, formula: float, found: float, interval: tuple[float, float], trials: int, **rest: Any
    ) -> Evidence:
        return Evidence(as_stored(self.point), formula, found, *interval, trials, **rest)

    def no_evidence(self, error: NoValue, trials: int) -> Evidence:
        formula = error.value if isinstance(error, NotFinite) else math.nan
        outcome: dict[str, Any] = {"sensitivity": math.inf, "verdict": INCONCLUSIVE, "note": str(error), "stuck": True}
        return self.evidence(formula, math.nan, (math.nan, math.nan), trials, **outcome)
