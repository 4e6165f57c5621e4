"""Before a point is refuted, a second method must confirm the formula's value there."""

import math
from dataclasses import replace

import numpy as np
import sympy as sp

from crosscheck.claims import INCONCLUSIVE, REFUTED, Evidence, Point
from crosscheck.judging.experiment import Experiment, problem_at
from numeric.arrays import Array
from numeric.expressions.algebra import has_matrix_algebra
from numeric.expressions.independent.value import objection
from numeric.expressions.matrices.shapes import Entry

_AGREEMENT = 1e-6
_PLACES = 12


def confirmed_by_second_evaluation(experiment: Experiment, evidence: Evidence) -> Evidence:
    """The evidence as it is, or inconclusive if it refutes a value that a second method does not confirm.

    A formula that is a Python function has one value only, and is taken on trust.
    """
    if evidence.verdict != REFUTED or not experiment.is_symbolic or not (experiment.latest or experiment.worst_entry):
        return evidence
    given, values = experiment.latest or ({}, np.zeros(0))
    if experiment.worst_entry:
        index, value = experiment.worst_entry
        entry = Entry(experiment.claim.expression, *np.unravel_index(index, experiment.shape or (1, 1)))
        doubt = doubt_about(entry, experiment.point, value, gap_of(evidence.formula, evidence.low, evidence.high))
    elif given:
        doubts = (_doubt_among(experiment, given, values, index) for index in _telling_places(values))
        doubt = next(filter(None, doubts), "")
    else:
        # An exact comparison may have asked for more digits since.
        value = complex(values) if complex(values).imag else evidence.formula
        gap = gap_of(evidence.formula, evidence.low, evidence.high)
        doubt = doubt_about(experiment.claim.expression, experiment.point, value, gap)
    return replace(evidence, verdict=INCONCLUSIVE, sensitivity=math.inf, note=doubt, stuck=True) if doubt else evidence


def gap_of(formula: float, low: float, high: float) -> float:
    """The distance from the formula to the interval.

    It is infinite if the formula lies inside, as when only its imaginary part is wrong.
    """
    gap = max(low - formula, formula - high)
    return gap if gap > 0 else math.inf


def doubt_about(expression: sp.Expr, point: Point, value: complex, gap: float) -> str:
    """Why `value` is in doubt, or an empty string if the second method agrees with it.

    They must agree to six digits, and to within half the `gap` on which the refutation rests.
    """
    allowed = min(gap / 2, _AGREEMENT * (max(abs(value), gap) if gap < math.inf else abs(value) or 1))
    # The rewritten form would factorise its matrices as the first evaluation did.
    forms = (False,) if has_matrix_algebra(expression) else (False, True)
    problems = (problem_at(expression, point, rewritten) for rewritten in forms)
    cause = objection([(each.program.root, each.inputs) for each in problems], value, allowed)
    shown = f"{value if value.imag else value.real:.8g}"
    return cause and f"the formula's value of {shown} would be refuted, but {cause}"


def _doubt_among(experiment: Experiment, given: Point, values: Array, index: int) -> str:
    place = {name: column[index] for name, column in given.items()}
    doubt = doubt_about(
        experiment.claim.expression, {**experiment.point, **place}, complex(values[index]), np.abs(values).mean()
    )
    return doubt and f"and {', '.join(f'{name} = {value:.6g}' for name, value in place.items())} {doubt}"


def _telling_places(values: Array) -> list[int]:
    """An even spread from the least value to the greatest, and the one that stands out most from its neighbours."""
    spread = np.argsort(values.real)[np.linspace(0, len(values) - 1, _PLACES).astype(int)]
    outlier = [np.abs(np.diff(values, 2)).argmax() + 1] if len(values) > 2 else []
    return list(dict.fromkeys(map(int, [*outlier, *spread])))
