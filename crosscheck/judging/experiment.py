"""A claim at one point: its formula's value, and its sampler's draws."""

import cmath
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import FORMULA_ERROR, INCONCLUSIVE, KINDS, Claim, Evidence, describe_point
from crosscheck.claims.points import Point, arguments_for, as_arguments, as_plain_data
from crosscheck.judging.python_formula import function_array, function_values
from numeric.arrays import Array
from numeric.decibels import is_in_db, with_linear
from numeric.errors import BadInput
from numeric.evaluation import Problem, own_names, prepared
from numeric.expressions.precise import NoValue
from symbolic.formula import formula_named


class NotFinite(NoValue):
    def __init__(self, value: float) -> None:
        super().__init__("the formula has no finite real value here")
        self.value = value


def problem_at(expression: sp.Expr, point: Point, rewritten: bool = True) -> Problem:
    """The expression with a value for each symbol. The paper's parameters have defaults; a user's symbols do not."""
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


def real_value(value: complex) -> float:
    """The real part, or nan if the imaginary part is more than rounding."""
    value = complex(value)
    return value.real if abs(value.imag) <= FORMULA_ERROR * abs(value.real) or not value.imag else math.nan


class Experiment:
    """A claim at one of its points."""

    def __init__(self, claim: Claim, point: Point) -> None:
        self.claim, self.point, self.kind = claim, point, KINDS[claim.kind]
        self.is_symbolic = isinstance(claim.expression, sp.Expr)
        self.latest: tuple[Mapping[str, Array], Array] | None = None
        """The formula's last evaluation: the drawn values of some of its symbols, if any, and its values."""
        self.shape: tuple[int, ...] = ()
        """The shape of the formula's value."""
        self.worst_entry: tuple[int, complex] | None = None
        """For a formula that is a matrix, the flat index and the value of the entry that is refuted."""

    def problem(self, given: Mapping[str, Array] | None = None) -> Problem:
        with self.blamed():
            problem = problem_at(self.claim.expression, {**self.point, **(given or {})})
        if not given and problem.inputs.shape:
            raise self.fault("a symbol is given a vector or a matrix; index it, as with sympy.IndexedBase")
        return problem

    def formula(self, negligible: float = 0.0) -> complex:
        """The formula's value, or `NoValue`. One that cannot be told from 0, and is below `negligible`, is 0."""
        try:
            value = complex(self._values())
        except NoValue as error:
            if error.bound > negligible:
                raise
            value = 0.0
        if not cmath.isfinite(value):
            raise NotFinite(real_value(value))
        self.latest = {}, np.array(value)
        return value

    def real_formula(self, negligible: float = 0.0) -> float:
        if math.isnan(value := real_value(self.formula(negligible))):
            raise NotFinite(value)
        return value

    def formula_array(self, negligible: float = 0.0) -> Array:
        """The complex entries of a formula that may be a vector or a matrix, or `NoValue`."""
        if self.is_symbolic:
            problem = self.problem()
            with self.blamed():
                found = problem.in_doubles(negligible / 2 if problem.program.is_matrix else 0.0)
            values = np.asarray(found.values, dtype=complex)
        else:
            with self.blamed():
                values = function_array(self.claim.expression, self.point)
        if not np.isfinite(values).all():
            raise NoValue("the formula has an entry that is not finite here")
        self.shape = values.shape
        return values

    def formula_given(self, given: Mapping[str, Array], size: int, slack: float) -> Array:
        """The formula's value at each of `size` draws of some of its symbols, or `NoValue`."""
        values = np.broadcast_to(self._values(given, slack), size)
        if not np.isfinite(values).all():
            raise NoValue("the formula has no finite real value at some samples")
        self.latest = given, values
        return values

    def draw(self, rng: np.random.Generator, size: int) -> object:
        try:
            return self.claim.sampler(rng, size, **self._sampler_arguments)
        except TypeError as error:
            # Raised by the call itself, and not within the sampler.
            if error.__traceback__ and not error.__traceback__.tb_next and "argument" in str(error):
                wanted = ", ".join(["rng", "size", *self.point])
                raise self.fault(
                    f"the sampler must take ({wanted}), where NAME may stand for NAME_db: {error}"
                ) from None
            raise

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

    def _values(self, given: Mapping[str, Array] | None = None, slack: float = 0.0) -> Array:
        if self.is_symbolic:
            if (problem := self.problem(given)).program.is_matrix:
                raise self.fault("the formula is a matrix, so the sampler must return an array of shape (size, m, n)")
            with self.blamed():
                return np.asarray(problem.in_doubles(slack).values)
        with self.blamed():
            return np.asarray(function_values(self.claim.expression, self.point, given or {}))

    def fault(self, cause: str) -> BadInput:
        return BadInput(f"claim '{self.claim.id}' at {describe_point(as_plain_data(self.point))}: {cause}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name the claim and the point in any message about bad input."""
        try:
            yield
        except NoValue:
            raise
        except BadInput as error:
            raise self.fault(str(error)) from None

    def evidence(
        self, formula: float, found: float, interval: tuple[float, float], trials: int, sensitivity: float, verdict: str
    ) -> Evidence:
        return Evidence(as_plain_data(self.point), formula, found, *interval, trials, sensitivity, verdict)

    def no_evidence(self, error: NoValue, trials: int) -> Evidence:
        """An inconclusive point, at which the formula has no value."""
        formula = error.value if isinstance(error, NotFinite) else math.nan
        evidence = self.evidence(formula, math.nan, (math.nan, math.nan), trials, math.inf, INCONCLUSIVE)
        return replace(evidence, note=str(error), stuck=True)
