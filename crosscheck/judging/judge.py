"""`check`: a claim in, a result out."""

import inspect
import textwrap
from dataclasses import replace
from typing import Any

import sympy as sp

from crosscheck.claim import CONFIRMED, INCONCLUSIVE, Claim
from crosscheck.evidence import RECORDED, Evidence
from crosscheck.judging.asymptote import approaches, relabelled
from crosscheck.judging.curves import PLACES, curves_of
from crosscheck.judging.probe import Probe
from crosscheck.judging.sampling import examine
from crosscheck.judging.verdict import verdict_of
from crosscheck.judging.witness import witnessed
from crosscheck.points import Point, as_stored
from crosscheck.result import Result
from numeric.running import checked_seed, generator
from symbolic.expansion import definitions, identical
from symbolic.formula import formula_named, formula_of
from symbolic.printing import latex

RUN_FALSE_ALARM = 1e-3
# Shared among at least this many, so that a claim fares the same alone and in a report.
_CLAIMS_IN_A_RUN = 100
# Held back for what the Edgeworth-corrected intervals leave out.
_RESERVE = 2
_CLOSER_LOOK = 5
_DESCRIBED = ("kind", "along", "statement", "quantity", "place", "remark", "topic", "shared", "origin")


def judge(claim: Claim, seed: int, claims_in_run: int = 1, sharp: bool = False, places: int = PLACES) -> Result:
    """`places` is how many values of the formula make a curve of its plot. With none, there is no plot."""
    seed = checked_seed(seed)
    evidence = [evidence_at(claim, point, seed, claims_in_run, sharp) for point in claim.points]
    return result_of(claim, looked_closer(claim, evidence, seed, claims_in_run), seed, places)


def miss_for(points: int, claims_in_run: int = 1) -> float:
    """The chance of a false alarm that each point may have."""
    return RUN_FALSE_ALARM / (max(claims_in_run, _CLAIMS_IN_A_RUN) * _RESERVE * points)


def evidence_at(
    claim: Claim, point: Point, seed: int, claims_in_run: int, sharp: bool = False, turn: int = 0
) -> Evidence:
    is_asymptote = claim.kind == "asymptote"
    miss = miss_for(len(claim.points) * (1 + is_asymptote), claims_in_run)
    probe = Probe(claim, point)
    return witnessed(probe, examine(probe, generator(seed, as_stored(point), turn), miss, sharp or is_asymptote))


def looked_closer(claim: Claim, evidence: list[Evidence], seed: int, claims_in_run: int) -> list[Evidence]:
    """An asymptote that is left open gets a second, more precise turn at its furthest points."""
    if claim.kind != "asymptote":
        return evidence
    open_ = {index for each in approaches(claim, evidence) if each.verdict == INCONCLUSIVE for index in each.decisive}
    closer = replace(claim, tolerance=max(claim.tolerance / _CLOSER_LOOK, 1e-15))
    return [
        evidence_at(closer, claim.points[index], seed, claims_in_run, turn=1)
        if index in open_ and point.method != RECORDED and 0 < point.trials < claim.max_trials / 2
        else point
        for index, point in enumerate(evidence)
    ]


def result_of(claim: Claim, evidence: list[Evidence], seed: int, places: int = PLACES) -> Result:
    verdict, reason = verdict_of(claim, evidence)
    proved = None if claim.derivation is None else identical(claim.expression, claim.derivation)
    if verdict == CONFIRMED and proved is False:
        verdict, reason = (INCONCLUSIVE, "Simulation agrees, but algebra does not show it equal to its derivation.")
    limits = approaches(claim, evidence) if claim.kind == "asymptote" else []
    evidence = relabelled(claim, evidence, limits) if limits else evidence
    is_symbolic = isinstance(claim.expression, sp.Expr)
    formulas, terms = _typeset([*[claim.expression] * is_symbolic, *claim.also_show])
    return Result(
        id=claim.id,
        verdict=verdict,
        expected=claim.expected,
        reason=reason,
        sensitivity=max(point.sensitivity for point in evidence),
        proved=proved,
        evidence=evidence if places else [replace(point, profile=[]) for point in evidence],
        formulas=formulas,
        definitions=terms,
        seed=seed,
        rarest=max(point.rarest for point in evidence),
        code="" if is_symbolic else _source(claim.expression),
        curves=curves_of(claim, evidence, places) if places else [],
        slopes=[each.slope for each in limits if each.slope],
        **{name: getattr(claim, name) for name in _DESCRIBED},
    )


def _source(function: Any) -> str:
    """A lambda's line holds much else, so it goes by name too."""
    name = getattr(function, "__name__", type(function).__name__)
    try:
        return textwrap.dedent(inspect.getsource(function)).strip() if name != "<lambda>" else "a Python lambda"
    except (OSError, TypeError):
        return f"the Python function {name}"


def _typeset(expressions: list[sp.Expr]) -> tuple[list[str], list[str]]:
    """The expressions, each misprint followed by its correction; and what their symbols stand for."""
    for named in filter(None, map(formula_of, list(expressions))):
        if named.correction and (correction := formula_named(named.correction)):
            expressions.append(correction.symbol)
    # A bare constant or parameter says nothing beside a fuller statement.
    bare = len(expressions) > 1 and expressions[0].is_Atom and not formula_of(expressions[0])
    shown = [_latex(each) for each in expressions[bare:]]
    return shown, [term.latex() for term in definitions(*expressions) if term.symbol not in expressions]


def _latex(expression: sp.Expr) -> str:
    if formula := formula_of(expression):
        return formula.latex()
    try:
        return latex(expression)
    except ValueError:  # the printer probes exponents at 0, where some are undefined
        return rf"\text{{{expression}}}"
