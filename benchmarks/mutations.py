"""Slips inside the catalogue's formulas: does simulation alone, without the algebra, refute each?

    python benchmarks/mutations.py [FORMULA ...]

Every sign, power, term and symbol of every formula is changed in turn. The tests run one change of each kind.
"""

import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache

import numpy as np
import sympy as sp

from crosscheck import check
from crosscheck.claims import kinds
from crosscheck.scheme.claims.registry import paper_claims
from numeric import System, evaluation
from numeric.scheme import calibration
from numeric.scheme.formulas import values
from symbolic import CATALOGUE
from symbolic.expansion import definitions
from symbolic.scheme.symbols import K, M

KINDS = ("sign", "power", "term", "symbol")


def changes(part, kind, others):
    """What a slip of this kind could make of this one node."""
    if kind == "sign" and part.is_Add:
        return [part - 2 * term for term in part.args]
    if kind == "term" and (part.is_Add or (part.is_Mul and not part.is_Matrix)):
        return [part.func(*(each for each in part.args if each is not term)) for term in part.args]
    if kind == "power" and part.is_Symbol:
        return [part**2]
    if kind == "symbol" and part.is_Symbol:
        return [next(other for other in others if other != part)]
    return []


def mutants(expression, kind, others=None):
    others = others or [*sorted(expression.atoms(sp.Symbol), key=str), K, M]
    yield from changes(expression, kind, others)
    # The variables of a Subs and the shape of a matrix are no part of the value.
    for place, argument in enumerate(() if isinstance(expression, sp.MatrixSymbol) else expression.args):
        if not (isinstance(expression, sp.Subs) and place == 1):
            for mutant in mutants(argument, kind, others):
                with suppress(ValueError):  # SymPy refuses a Max of something undefined
                    yield expression.func(*expression.args[:place], mutant, *expression.args[place + 1 :])


def mutants_of(name, kind):
    original = CATALOGUE[name].expression
    return [each for each in dict.fromkeys(mutants(original, kind)) if each != original]


@contextmanager
def rewritten(name, expression):
    """As if the source had been edited."""

    def put(content):
        object.__setattr__(CATALOGUE[name], "expression", content)
        for cached in (
            evaluation._program,
            values.Values.of,
            values._depends_on,
            values._expression_on,
            calibration.region_radius,
        ):
            cached.cache_clear()

    original = CATALOGUE[name].expression
    put(expression)
    try:
        yield
    finally:
        put(original)


@cache
def names_below(expression):
    return [formula.name for formula in definitions(expression)]


def claims_on(name):
    """The claims that rest on the formula, the nearest first."""
    matrix = CATALOGUE[name].expression.is_Matrix
    # A matrix entry is written into its claim when that is made.
    claims = (paper_claims.__wrapped__ if matrix else paper_claims)(System()).values()
    distances = {}
    for claim in claims:
        rests_on = names_below(claim.expression)
        uses = claim.expression.has(sp.MatrixSymbol) if matrix else name in rests_on
        if uses and claim.expected == "confirmed" and not kinds.KINDS[claim.kind].has_series:
            distances[claim.id] = (claim.kind.endswith("bound"), 0 if matrix else rests_on.index(name), len(rests_on))
    return sorted((claim for claim in claims if claim.id in distances), key=lambda claim: distances[claim.id])


def outcome(name, mutant):
    """ "refuted", "no value" where the slip only leaves a claim without a verdict, or "survived"."""
    claims, found = claims_on(name), "survived"
    with rewritten(name, mutant), np.errstate(all="ignore"), warnings.catch_warnings(action="error"):
        for claim in claims_on(name) if mutant.is_Matrix else claims:
            # The small systems come last in a claim, and are the cheapest.
            for point in reversed(claim.points):
                quick = replace(claim, points=[point], derivation=None, rarest=0.01, max_trials=1_000_000)
                try:
                    (evidence,) = check(quick).evidence
                except (ValueError, ArithmeticError, TypeError, Warning):
                    found = "no value"
                    continue
                if evidence.verdict == "refuted":
                    return "refuted"
                found = "no value" if evidence.stuck else found
    return found


def outcomes_for(name):
    return [(mutant, outcome(name, mutant)) for kind in KINDS for mutant in mutants_of(name, kind)]


if __name__ == "__main__":
    names, totals = sys.argv[1:] or list(CATALOGUE), Counter()
    with ProcessPoolExecutor() as pool:
        for name, found in zip(names, pool.map(outcomes_for, names), strict=True):
            totals.update(result for _, result in found)
            for mutant in (mutant for mutant, result in found if result == "survived"):
                print(f"survived in {name}: {mutant}", flush=True)
            if not any(result == "refuted" for _, result in found):
                print(f"no claim catches {name}", flush=True)
    print(f"{totals.total()} slips in {len(names)} formulas: {dict(totals)}")
