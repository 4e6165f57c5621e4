"""Sums and products over any range. An infinite one is added up until a bound on its remainder is negligible."""

import math
from functools import lru_cache

import numpy as np

from numeric.arrays import Floats
from numeric.expressions import tree, work
from numeric.expressions.arithmetic.bounded_array import BoundedArray
from numeric.expressions.calculus import windows
from numeric.expressions.calculus.breakpoints import GridScan
from numeric.expressions.calculus.integrals import scanned
from numeric.expressions.calculus.remainder import Remainder, estimate_remainder
from numeric.expressions.calculus.segments import Segments
from numeric.expressions.calculus.sums import SHORT, over_ranges, whole_numbers
from numeric.expressions.calculus.support import integrate_segments
from numeric.expressions.calculus.tails import tail_masses
from numeric.expressions.rewrites import stable_log
from numeric.expressions.scope import Scope, scatter
from numeric.expressions.tree import Node, parts_with

_MOST_WHEN_COARSE = 1e-4
_DIRECT_SHARE = 3e-3
"""A smooth tail is integrated if the sum would otherwise need more than this share of `MOST_TERMS`."""
_FIRST_TERMS, _TRIAL_TERMS = 32, 4096
_DISCRETE = frozenset({"floor", "ceiling", "entry", "given", "factorial2", "polygamma", "bernoulli", "euler", "bell"})
_DIVERGES = "a sum in it diverges: its terms do not fall towards 0"
_SLOW = "a sum in it diverges, or converges too slowly to be worked out"


def is_short(scope: Scope, node: Node) -> bool:
    """Return whether the node is a sum or a product of few terms at every point."""
    if node.op == "integral":
        return False
    return bool(np.all(np.abs(scope[node.args[2]].rounded() - scope[node.args[1]].rounded()) < SHORT))


def sum_or_product(scope: Scope, node: Node) -> BoundedArray:
    """Return the value of a finite or infinite sum or product."""
    kind, (body, *limit_nodes) = scope.kind, node.args
    limits = [scope[limit] for limit in limit_nodes]
    firsts, lasts = (np.broadcast_to(whole_numbers(limit), scope.count) for limit in limits)
    counts = lasts - firsts + 1
    most = kind.MOST_TERMS * (_MOST_WHEN_COARSE if scope.coarse else 1)
    finite = (counts >= 0) & (counts <= max(most, 2 * SHORT))
    result = over_ranges(scope, node.op, body, node.data.variable, firsts, np.where(finite, counts, 0).astype(np.intp))
    if finite.all():
        return result
    refusals = (
        (counts > 0, f"a {node.op} in it has too many terms; if they die away, let it run to oo"),
        (counts < 0, f"a {node.op} in it runs backwards, which some read as empty and SymPy does not; use Max(...)"),
        (np.isnan(counts), f"the limits of a {node.op} must be whole numbers below 2^52"),
    )
    for refused, cause in refusals:
        result = kind.failure(cause).where(refused & ~finite, result)
    for limit in limits:
        result = (limit + kind.failure("", final=False)).where(np.isnan(limit.log_abs()), result)
    if len(infinite := np.flatnonzero(counts == np.inf)):
        values = _infinite(scope.subset(infinite), node, firsts[infinite], lasts[infinite])
        result = scatter(values, infinite, result, scope.count)
    return result


def _infinite(scope: Scope, node: Node, firsts: Floats, lasts: Floats) -> BoundedArray:
    """Sum upwards from a finite first index, downwards from a finite last one, or both ways from 0."""
    kind = scope.kind
    upward, downward = np.flatnonzero(lasts == np.inf), np.flatnonzero(firsts == -np.inf)
    owners, directions = np.concatenate([upward, downward]), np.repeat([1.0, -1.0], [len(upward), len(downward)])
    starts = np.concatenate([np.nan_to_num(firsts[upward], neginf=0), np.nan_to_num(lasts[downward], posinf=-1)])
    total = _series(scope.subset(owners), node, starts, directions).sum_by_owner(owners, scope.count)
    return total if node.op == "sum" else kind.apply("exp", [total])


def _series(scope: Scope, node: Node, starts: Floats, directions: Floats) -> BoundedArray:
    """Sum from `starts` in the given directions, doubling the number of terms until the remainder is negligible."""
    kind, term, index = scope.kind, _term(node), node.data.variable
    infinite = np.full(scope.count, True)
    segments = Segments(np.arange(scope.count), kind.exact(starts), kind.exact(directions), infinite, whole=True)
    remainder = estimate_remainder(scan := GridScan(scope, term, index, segments))
    result = kind.failure(_DIVERGES).where(remainder.surely_diverges, kind.failure(_DIVERGES, final=False))
    if remainder.diverges.any() and not scope.coarse:
        work.current().likely_cause, work.current().needs_precision = _DIVERGES, True
    result = kind.failure(_SLOW).where(~remainder.diverges, result)
    most = kind.MOST_TERMS * (10 * _MOST_WHEN_COARSE if scope.coarse else 1)
    smooth = _is_smooth(term, index)
    active, done = np.flatnonzero(~remainder.diverges), 0
    partial_sums = kind.exact(np.zeros(len(active)))
    while len(active) and done < most:
        inner, more = scope.subset(active), max(done, _FIRST_TERMS)
        lowest = np.where(directions[active] > 0, starts[active] + done, starts[active] - done - more + 1)
        partial_sums += over_ranges(inner, "sum", term, index, lowest, np.full(len(active), more))
        done += more
        allowed = np.maximum(partial_sums.log_abs() + scope.log_tolerance, partial_sums.log_error())
        rest = remainder.beyond(done, active)
        if len(quiet := np.flatnonzero(rest <= allowed)) and not scope.coarse:
            start = np.full(len(quiet), math.log(done + 0.5))
            bounds = tail_masses(scan, active[quiet], start, allowed[quiet] - 1)
            rest[quiet] = np.maximum(rest[quiet], bounds)
        finished = ~(rest > allowed)
        values = partial_sums.widened(np.where(np.isnan(allowed), -np.inf, rest))
        result = scatter(values.take(np.flatnonzero(finished)), active[finished], result, scope.count)
        is_slow = remainder.beyond(most * _DIRECT_SHARE, active) > allowed
        long = ~finished & smooth & is_slow & (done >= 4 * _FIRST_TERMS)
        if long.any():
            chosen, ahead = active[long], remainder.take(active[long])
            values = _windowed_sum(scope.subset(chosen), node, starts[chosen], directions[chosen], ahead)
            result = scatter(values, chosen, result, scope.count)
        failed = np.zeros(len(active), dtype=bool)
        if not smooth and done == _TRIAL_TERMS and not scope.coarse:
            # Mass beyond the last term that could be added is reason to refuse now.
            floors = np.fmax(allowed, rest + scope.log_tolerance) + 5
            start = np.full(len(active), math.log(2 * most))
            failed = tail_masses(scan, active, start, floors) > floors
        unfinished = np.flatnonzero(~finished & ~long & ~failed)
        active, partial_sums = active[unfinished], partial_sums.take(unfinished)
    return result.take(np.arange(scope.count))


def _windowed_sum(scope: Scope, node: Node, starts: Floats, directions: Floats, remainder: Remainder) -> BoundedArray:
    """Sum the terms under a smooth window, and integrate the rest.

    For smooth terms that integral equals the sum, by the Poisson summation formula.
    """
    kind, index = scope.kind, node.data.variable
    waves = bool(remainder.oscillates.any())
    window, head, tail = _split(node, waves)
    start, direction = tree.variable("start"), tree.variable("direction")

    def total(inner: Scope) -> BoundedArray:
        first, sign = inner.spread(start).rounded(), inner.spread(direction).rounded()
        centre, width = inner.spread(window.centre).rounded(), inner.spread(window.width).rounded()
        reach = np.ceil(windows.cutoff(scope.goal) * width)
        counts = (centre + reach - sign * first + 1).astype(np.intp)
        if counts.max() > kind.MOST_TERMS:
            return kind.failure(_SLOW).take(np.arange(inner.count))
        partial_sums = over_ranges(inner, "sum", head, index, np.where(sign > 0, first, first - counts + 1), counts)
        near, far = sign * np.maximum(centre - reach, 1), sign * np.inf
        limits = kind.exact(np.minimum(near, far)), kind.exact(np.maximum(near, far))
        rest = integrate_segments(scanned(inner, tail, index, *limits)) if tail else kind.exact(0)
        return partial_sums + rest

    everywhere = np.arange(scope.count)
    inner = scope.binding(start, everywhere, kind.exact(starts)).binding(direction, everywhere, kind.exact(directions))
    begin = np.abs(starts) + remainder.last_breakpoint + 16
    return windows.widen_until_converged(inner, window, begin, np.full(scope.count, 4.0), total, _SLOW)


@lru_cache(maxsize=128)
def _term(node: Node) -> Node:
    """Return the term of the series. An infinite product is the exponential of a series of logarithms."""
    return node.args[0] if node.op == "sum" else stable_log(node.args[0])


@lru_cache(maxsize=128)
def _split(node: Node, waves: bool) -> tuple[windows.Window, Node, Node | None]:
    window, term = windows.window_on(node.data.variable), _term(node)
    nonoscillatory = term if not waves else node.data.nonoscillatory_part() if node.op == "sum" else tree.number(0)
    tail = None if nonoscillatory.is_number(0) else tree.multiply(window.outside, nonoscillatory)
    return window, tree.multiply(window.inside, term), tail


def _is_smooth(term: Node, index: Node) -> bool:
    """Return whether the term is also defined between whole indices."""
    return not any(
        part.op in _DISCRETE
        or (part.op in ("sum", "product", "derivative") and any(index in each.variables for each in part.args[1:]))
        for part in parts_with(term, index)
    )
