"""A verdict on every row of a table at once."""

from dataclasses import dataclass

import numpy as np
import sympy as sp

from crosscheck.claims import FORMULA_ERROR, INCONCLUSIVE, KINDS, RECORDED, REFUTED, Evidence
from crosscheck.judging.decision import NO_INTERVAL
from crosscheck.judging.experiment import value_at
from crosscheck.judging.judge import alpha_for
from crosscheck.judging.second_evaluation import doubt_about, gap_of
from crosscheck.judging.summary_statistics import Summary, of_counts, of_means
from crosscheck.readers.tables.table import Table
from numeric.arrays import Array, Floats, Indices
from numeric.errors import BadInput
from numeric.expressions.precise import NoValue

_MOST_FAILURES, _MOST_WITNESSED = 20, 200
_NO_VALUE = "the formula has no finite real value here"


@dataclass(frozen=True)
class Rows:
    """Each field is an array with an entry a row."""

    numbers: Indices
    parameters: dict[str, Floats]
    formula: Floats
    simulated: Floats
    low: Floats
    high: Floats
    trials: Floats
    verdict: Array
    sensitivity: Floats
    failures: dict[int, str]
    """Why the formula has no value, or none that a second method confirms, by index."""
    unbounded: str
    """Why a row may have no interval."""

    def evidence(self, index: int) -> Evidence:
        point = {name: _plain(column[index]) for name, column in self.parameters.items()}
        numbers = (float(column[index]) for column in (self.formula, self.simulated, self.low, self.high))
        formula, simulated, low, high = numbers
        stuck = bool(np.isnan(formula)) or index in self.failures
        note = self.failures.get(index, _NO_VALUE) if stuck else self.unbounded * (high == np.inf)
        outcome = int(self.trials[index]), float(self.sensitivity[index]), str(self.verdict[index])
        return Evidence(point, formula, simulated, low, high, *outcome, note, stuck=stuck, method=RECORDED)


def judged_rows(
    expression: sp.Expr, table: Table, names: list[str], kind: str, tolerance: float, tentative: bool = False
) -> Rows:
    """`names` are the parameters' columns. A `tentative` verdict is never shown, and gets no second evaluation."""
    parameters, count = {name: table.columns[name] for name in names}, len(table.rows)
    summary = _summary({name: column for name, column in table.columns.items() if name not in names})
    formula, failures = _formula(expression, parameters, table.rows)
    low, high, verdict, sensitivity = summary.tested(KINDS[kind], tolerance, formula, alpha_for(count))
    if not tentative:
        failures |= _doubts(expression, parameters, formula, low, high, np.flatnonzero(verdict == REFUTED))
    for open_rows in (np.isnan(formula), list(failures)):
        verdict[open_rows], sensitivity[open_rows] = INCONCLUSIVE, np.inf
    trials = np.broadcast_to(summary.trials, count)
    has_no_error = "stderr" in table.columns and not table.columns["stderr"].all()
    cause = "a standard error of 0 gives no interval" if has_no_error else NO_INTERVAL
    found = np.asarray(summary.found)
    return Rows(table.rows, parameters, formula, found, low, high, trials, verdict, sensitivity, failures, cause)


def _doubts(
    expression: sp.Expr, parameters: dict[str, Floats], formula: Floats, low: Floats, high: Floats, refuted: Indices
) -> dict[int, str]:
    """Of many refuted rows an even spread is evaluated again, and a doubt about one of those covers the rest."""
    chosen = refuted[np.linspace(0, len(refuted) - 1, min(len(refuted), _MOST_WITNESSED)).astype(int)].tolist()
    found = {}
    for index in chosen:
        point = {name: column[index] for name, column in parameters.items()}
        found[index] = doubt_about(expression, point, formula[index], gap_of(formula[index], low[index], high[index]))
    if any(found.values()):
        found = dict.fromkeys(refuted.tolist(), "a second method does not confirm the formula in other rows") | found
    return {index: doubt for index, doubt in found.items() if doubt}


def _summary(columns: dict[str, Floats]) -> Summary:
    trials, block = columns.get("trials", 0), columns.get("block", 1)
    if "stderr" in columns:
        if "block" in columns:
            raise BadInput("--block is for counts; a standard error must itself come from independent blocks")
        value = columns["value" if "value" in columns else "error_rate"]
        return of_means(value, columns["stderr"], trials, _rounding(value))
    if "events" in columns:
        return of_counts(columns["events"], trials, block)
    rate = columns["error_rate"]
    return of_counts(rate * trials, trials, block, _rounding(rate) * trials)


def _rounding(values: Floats) -> Floats:
    """Half a unit in the last digit that the column was written with, to fixed digits or to fixed places.

    Fewer than three digits are taken for a round number that lost its zeros.
    """
    sizes = np.abs(values[values != 0])
    decades = 10.0 ** np.floor(np.log10(sizes) + 1e-13)

    def are_whole(numbers: Floats) -> bool:
        return bool(np.allclose(numbers, numbers.round(), rtol=1e-14, atol=0))

    digits = next((count for count in range(1, 13) if are_whole(sizes / decades * 10 ** (count - 1))), None)
    if digits is None or not len(sizes):
        return np.zeros(len(values))
    by_digits = np.zeros(len(values))
    by_digits[values != 0] = decades * 10.0 ** (1 - max(digits, 3))
    # With fixed places, the largest value has all the digits.
    place = decades.max() * 10.0 ** (1 - digits)
    return np.maximum(by_digits, place * (digits >= 3 and are_whole(sizes / place))) / 2


def _formula(expression: sp.Expr, parameters: dict[str, Floats], numbers: Indices) -> tuple[Floats, dict[int, str]]:
    """nan where it has no value. A stretch that fails is halved until the rows at fault stand alone."""
    values, failures = np.full(len(numbers), np.nan), {}
    stretches = [slice(0, len(numbers))]
    while stretches:
        rows = stretches.pop()
        alone = rows.stop - rows.start == 1
        try:
            found = value_at(
                expression, {name: each[rows.start if alone else rows] for name, each in parameters.items()}
            )
            is_real = np.isfinite(found) & (np.abs(found.imag) <= FORMULA_ERROR * np.abs(found.real))
            values[rows] = np.where(is_real, found.real, np.nan)
        except NoValue as error:
            if not alone:
                middle = (rows.start + rows.stop) // 2
                stretches += [slice(middle, rows.stop), slice(rows.start, middle)]
                continue
            failures[rows.start] = str(error)
            if len(failures) > _MOST_FAILURES:
                raise BadInput(f"row {numbers[rows.start]}, like {_MOST_FAILURES} before it: {error}") from None
    return values, failures


def _plain(value: float) -> float:
    return int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
