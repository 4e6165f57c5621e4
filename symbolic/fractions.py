"""Rational functions as products of sparse polynomials: far faster than `expand` or `cancel` on nested fractions."""

import math
from collections import Counter
from functools import cache
from typing import Any

import sympy as sp
from sympy.polys.rings import PolyRing

Factors = dict[Any, int]
"""Polynomials, each with its exponent."""


def is_rational(expression: sp.Expr) -> bool:
    """Return whether the expression is a rational function of its symbols and their square roots."""
    return all(part.is_Symbol or _is_root(part) for part in _parts(expression))


def vanishes(expression: sp.Expr) -> bool:
    """Return whether such a rational function is identically 0."""
    return any(not factor and exponent > 0 for factor, exponent in _factors(expression).items())


def at_infinity(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The limit of a rational function, which must be finite and not 0."""
    factors = [(sp.Poly(factor.as_expr(), variable), exponent) for factor, exponent in _factors(expression).items()]
    if sum(factor.degree() * exponent for factor, exponent in factors):
        raise ValueError(f"{expression} has no such limit in {variable}")
    return sp.Mul(*(factor.LC() ** exponent for factor, exponent in factors))


def _factors(expression: sp.Expr) -> Factors:
    parts = _parts(expression)
    roots = {part.base: part for part in parts if _is_root(part)}
    generators = sorted(parts - roots.keys(), key=sp.default_sort_key)
    ring, *variables = sp.ring(generators or [sp.Dummy()], sp.QQ)
    known = {part: {variable: 1} for part, variable in zip(generators, variables, strict=False)}
    known |= {base: dict.fromkeys(known[root], 2) for base, root in roots.items()}

    @cache
    def factors(node: sp.Expr) -> Factors:
        if node in known or node.is_Rational:
            return known.get(node) or {ring(node): 1}
        if node.is_Pow:
            base, power = _as_power(node)
            return {factor: power * exponent for factor, exponent in factors(base).items()}
        terms = list(map(factors, node.args))
        return _sum(terms, ring) if node.is_Add else _product(terms)

    return factors(expression)


def _product(terms: list[Factors]) -> Factors:
    total: Counter[Any] = Counter()
    for term in terms:
        total.update(term)
    # A factor of 0 must not cancel.
    return {factor: exponent for factor, exponent in total.items() if exponent or not factor}


def _sum(terms: list[Factors], ring: PolyRing) -> Factors:
    """Only what the terms do not share is multiplied out."""
    shared = {factor: min(term.get(factor, 0) for term in terms) for each in terms for factor in each}
    rests = ([f ** (term.get(f, 0) - least) for f, least in shared.items() if term.get(f, 0) > least] for term in terms)
    return _product([shared, {sum((math.prod(rest) for rest in rests), ring.zero): 1}])


def _is_root(part: sp.Expr) -> bool:
    return bool(part.is_Pow and part.base.is_Symbol and part.exp == sp.S.Half)


def _as_power(node: sp.Pow) -> tuple[sp.Expr, int]:
    if node.exp.is_Integer:
        return node.base, int(node.exp)
    is_root = node.base.is_Symbol and node.exp.is_Rational and node.exp.q == 2
    return (sp.sqrt(node.base), int(node.exp.p)) if is_root else (node, 1)


def _parts(node: sp.Expr) -> set[sp.Expr]:
    if node.is_Add or node.is_Mul:
        return set().union(*map(_parts, node.args))
    if node.is_Pow and (base := _as_power(node)[0]) != node:
        return _parts(base)
    return set() if node.is_Rational else {node}
