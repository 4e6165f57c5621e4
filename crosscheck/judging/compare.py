"""From a formula's text and a file to one result."""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

import numpy as np
import sympy as sp

from crosscheck.claims import CONFIRMED, INCONCLUSIVE, KINDS, REFUTED, VERDICTS, Claim, Result
from crosscheck.judging.judge import result_of
from crosscheck.judging.rows import Rows, judged_rows
from crosscheck.readers.formulas.ambiguity import functions_or_factors, refuse_indexing
from crosscheck.readers.formulas.latex.command_line import is_latex, scalar_formula
from crosscheck.readers.formulas.latex.reader import statements
from crosscheck.readers.formulas.parser import parse_formula
from crosscheck.readers.formulas.tokens import tokens_of
from crosscheck.readers.formulas.vocabulary import CONSTANTS
from crosscheck.readers.tables.columns import ROLES, Request
from crosscheck.readers.tables.data_file import read_data
from crosscheck.readers.tables.table import Table
from numeric.decibels import is_in_db
from numeric.errors import BadInput, unknown_name

CLAIM_ID = "comparison"
MOST_SHOWN, _WORST = 400, 20
_BURSTS = "Each trial was taken as independent. Bit errors within one fading block are not: give --block with its bits."
_LEFTOVERS = "Make sure that none of them is left over from the last pass of a loop."


@dataclass(frozen=True)
class Options:
    kind: str = "equality"
    tolerance: float = 0.02
    along: str | None = None
    mapped: Mapping[str, str] = field(default_factory=dict)
    fixed: Mapping[str, float] = field(default_factory=dict)
    decimal: str = ""
    preamble: str | None = None


@dataclass(frozen=True)
class Comparison:
    result: Result
    rows: Rows
    shown: list[int]
    """The indices of the rows that the result holds."""
    headers: dict[str, str]


def compare(text: str, path: Path, options: Options, warn: Callable[[str], None] = lambda _: None) -> Comparison:
    """`warn` is told of each reading that a formula in LaTeX left open. The result's remark holds them too."""
    if options.kind not in (kinds := [name for name, kind in KINDS.items() if kind.suits_tables]):
        raise unknown_name("kind", options.kind, kinds)
    readings: list[str] = []
    try:
        if is_latex(text, options.preamble):
            expression, table = _read_latex(text, path, options, readings)
        else:
            expression, table = _read_typed(text, path, options)
    finally:
        # A reading may be the very cause of a missing column.
        for reading in readings:
            warn(reading)
    symbols = {symbol.name for symbol in expression.free_symbols}
    names = [name for name in table.columns if name in symbols or name not in ROLES]
    rows = judged_rows(expression, table, names, options.kind, options.tolerance)
    shown = _shown(rows)
    evidence = [rows.evidence(index) for index in shown]
    claim = Claim(
        CLAIM_ID,
        expression,
        _no_sampler,
        [point.parameters for point in evidence],
        kind=options.kind,
        along=_axis(rows, options.along),
        tolerance=options.tolerance,
        statement=" ".join(text.split()),
        quantity=table.headers.get("error_rate") or ("Probability" if "events" in table.columns else ""),
        place=path.name,
        remark=f"How the LaTeX was read: {'. '.join(readings)}." if readings else "",
        topic="The formula against the data",
    )
    result = result_of(claim, evidence, seed=0)
    reason = result.reason
    if len(shown) < len(rows.numbers):
        counts = [f"{int((rows.verdict == verdict).sum()):,} {verdict}" for verdict in VERDICTS]
        reason = f"Of {len(rows.numbers):,} rows: {', '.join(counts)}. {len(shown)} are shown, with the worst. {reason}"
    if result.verdict != CONFIRMED and (name := _seems_in_db(expression, table, names, shown, options)):
        reason += (
            f" The data fit if {name} is in decibels: then give --column {name}_db={shlex.quote(table.headers[name])}."
        )
    elif result.verdict == REFUTED and not table.columns.keys() & {"stderr", "block"}:
        reason += f" {_BURSTS}"
    if result.verdict == REFUTED and table.scalars:
        scalars = ", ".join(table.headers[name] for name in table.scalars)
        reason += f" The file has one number for all rows in {scalars}. {_LEFTOVERS}"
    # Nothing is expected of a formula that is only being tried.
    return Comparison(replace(result, reason=reason, expected=result.verdict), rows, shown, table.headers)


def _read_typed(text: str, path: Path, options: Options) -> tuple[sp.Expr, Table]:
    expression = parse_formula(text, {}, others=True)
    constants = [token.text for token in tokens_of(text) if token.text in CONSTANTS]
    doubtful = functions_or_factors(text)
    optional = [*constants, *doubtful, *(f"{name}_db" for name in doubtful)]
    table = _table_for(expression, optional, path, options)
    refuse_indexing(text, table.columns, table.scalars)
    in_file = [name.removesuffix("_db") for name in optional if name in table.columns]
    if hidden := {name: sp.Symbol(name, real=True) for name in in_file}:
        expression = parse_formula(text, hidden, others=True)
    return expression, table


def _read_latex(text: str, path: Path, options: Options, readings: list[str]) -> tuple[sp.Expr, Table]:
    """As in a typed formula, a column called e or Gamma makes that a symbol."""
    reading = scalar_formula(text, options.preamble)
    readings[:] = statements(text, reading)
    optional = [name + suffix for name in sorted(reading.reserved) for suffix in ("", "_db")]
    table = _table_for(reading.expression, optional, path, options)
    readings.clear()
    known = {name.removesuffix("_db") for name in table.columns}
    reading = scalar_formula(text, options.preamble, known)
    readings += statements(text, reading)
    symbols = {symbol.name for symbol in reading.expression.free_symbols}
    readings += [
        f"{name} is read as a symbol, as the data give it a value" for name in optional if name in known & symbols
    ]
    return reading.expression, table


def _table_for(expression: sp.Expr, optional: list[str], path: Path, options: Options) -> Table:
    symbols = sorted(symbol.name for symbol in expression.free_symbols)
    known = [*symbols, *(f"{name}_db" for name in symbols), *optional, *ROLES]
    for name in (*options.mapped, *options.fixed):
        if name not in known:
            raise unknown_name("name", name, known)
    return read_data(path, Request(symbols, optional, options.mapped, options.fixed), options.decimal)


def _shown(rows: Rows) -> list[int]:
    """All of a short table. Of a long one, the rows that decide the verdict, and an even spread of the others."""
    if (count := len(rows.numbers)) <= MOST_SHOWN:
        return list(range(count))
    with np.errstate(all="ignore"):
        distance = np.abs(np.log(np.abs(rows.simulated / rows.formula)))
    chosen = set(np.linspace(0, count - 1, MOST_SHOWN - 3 * _WORST).astype(int).tolist())
    for verdict, badness in ((REFUTED, distance), (INCONCLUSIVE, rows.sensitivity), (CONFIRMED, rows.sensitivity)):
        among = np.flatnonzero(rows.verdict == verdict)
        chosen |= set(among[np.argsort(badness[among])[-_WORST:]].tolist())
    return sorted(chosen)


def _seems_in_db(expression: sp.Expr, table: Table, names: list[str], shown: list[int], options: Options) -> str | None:
    """A column that refutes the formula as it stands, and does not when it is read in decibels."""

    def is_refuted(renamed: dict[str, str]) -> bool:
        columns = {renamed.get(name, name): column[shown] for name, column in table.columns.items()}
        part, own = Table(columns, {}, table.rows[shown]), [renamed.get(name, name) for name in names]
        try:
            rows = judged_rows(expression, part, own, options.kind, options.tolerance, tentative=True)
        except BadInput:
            return True
        return bool((rows.verdict == REFUTED).any() or rows.failures)

    suspects = [
        name
        for name in names
        if name in table.headers and not is_in_db(name) and len(set(table.columns[name][shown])) > 2
    ]
    if not KINDS[options.kind].is_equality or not suspects or not is_refuted({}):
        return None
    return next((name for name in suspects if not is_refuted({name: f"{name}_db"})), None)


def _axis(rows: Rows, asked: str | None) -> str | None:
    """Unless one is asked for: among the parameters that vary, one in decibels, and the one with the most values."""
    if asked is not None:
        if not (matches := [name for name in (asked, f"{asked}_db") if name in rows.parameters]):
            raise unknown_name("parameter", asked, rows.parameters)
        return matches[0]
    counts = {name: len(np.unique(column)) for name, column in rows.parameters.items()}
    varying = [name for name, count in counts.items() if count > 1]
    return max(varying, key=lambda name: (is_in_db(name), counts[name]), default=None)


def _no_sampler(*_: object, **__: object) -> NoReturn:
    raise BadInput("a file of results cannot be sampled")
