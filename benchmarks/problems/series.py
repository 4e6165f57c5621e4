"""Sums and products that telescope, so that the answer comes from the two ends."""

from collections.abc import Callable
from random import Random

import sympy as sp
from sympy import Product, Sum, exp, log, oo, sqrt

from problems.draws import as_fraction, decimal, fraction, magnitude
from problems.problem import Problem, exact_value

k = sp.Symbol("k", integer=True)
g = sp.Symbol("g", positive=True)

Built = tuple[sp.Expr, sp.Expr | None, float]
"""The sum or product, its closed form if it has a value, and the value of g."""


def sum_problem(seed: int) -> Problem:
    kinds = (_finite_sum, _infinite_sum, _alternating_sum, _sum_with_gaps, _far_terms, _both_ways, _divergent_sum)
    return _drawn(seed, kinds)


def product_problem(seed: int) -> Problem:
    return _drawn(seed, (_finite_product, _infinite_product, _product_with_gaps, _signed_product, _divergent_product))


def _drawn(seed: int, kinds: tuple[Callable[[Random], Built], ...]) -> Problem:
    kind = kinds[seed % len(kinds)]
    expression, closed_form, value = kind(Random(seed))
    point = {"g": value} if expression.has(g) else {}
    answer = None if closed_form is None else exact_value(closed_form, point)
    return Problem(kind.__name__.strip("_").replace("_", " "), expression, point, answer)


def _fading(rng: Random, quickly: bool = False) -> sp.Expr:
    """Positive for k ≥ 0, and 0 at ∞."""
    ratio, power = fraction(rng, 0.1, 0.99), fraction(rng, 0.3, 3)
    quick = [ratio**k * (k + g), g**k / sp.factorial(k), exp(-g * sqrt(k + 1)), ratio**k * (2 + sp.cos(g * k))]
    slow = [1 / (k + g), (k + g) ** -power, 1 / (k**2 + g), log(k + 1 + g) / (k + 1), sp.atan(g / (k + 1))]
    slow += [sp.gamma(k + g) / sp.gamma(k + g + power)]
    return rng.choice(quick if quickly else quick + slow)


def _at(sequence: sp.Expr, index: sp.Expr | int) -> sp.Expr:
    # SymPy would work out a factorial of any size.
    with sp.evaluate(False):
        return sequence.xreplace({k: sp.sympify(index)})


def _fall(sequence: sp.Expr, step: int = 1) -> sp.Expr:
    return sequence - sequence.subs(k, k + step)


def _ratio(sequence: sp.Expr, step: int = 1) -> sp.Expr:
    return sequence / sequence.subs(k, k + step)


def _gapped(rng: Random, term: sp.Expr, period: int, first: int, filler: int) -> sp.Expr:
    rest = sp.Mod(k, period)
    delta, same_run = (
        sp.KroneckerDelta(rest, first),
        sp.floor((k - first) / period) - sp.floor((k - first - 1) / period),
    )
    chosen = sp.Piecewise((term, sp.Eq(rest, first)), (filler, True))
    return rng.choice([chosen, filler + delta * (term - filler), filler + same_run * (term - filler)])


def _finite_sum(rng: Random) -> Built:
    sequence = rng.choice([_fading(rng), sp.sin(g * k), sqrt(k + g), (k + g) ** 3, log(k + g), (-1) ** k * (k + g)])
    first = rng.randrange(20)
    last = first + int(magnitude(rng, 0, 4))
    closed_form = _at(sequence, first) - _at(sequence, last + 1)
    return Sum(_fall(sequence), (k, first, last)), closed_form, magnitude(rng, -1, 1.5)


def _infinite_sum(rng: Random) -> Built:
    sequence, first, step = _fading(rng), rng.randrange(20), rng.randint(1, 3)
    term = _fall(sequence, step)
    term = sp.factor(term) if term.is_rational_function(k) else term
    closed_form = sp.Add(*(sequence.subs(k, first + index) for index in range(step)))
    return Sum(term, (k, first, oo)), closed_form, magnitude(rng, -0.5, 1.5)


def _alternating_sum(rng: Random) -> Built:
    sequence, first = _fading(rng), rng.randrange(5)
    term = rng.choice([(-1) ** k, sp.cos(sp.pi * k)]) * (sequence + sequence.subs(k, k + 1))
    return Sum(term, (k, first, oo)), (-1) ** first * sequence.subs(k, first), magnitude(rng, -0.5, 1.5)


def _sum_with_gaps(rng: Random) -> Built:
    sequence, period = _fading(rng, quickly=rng.random() < 0.9), rng.choice([2, 3, 4, 5, 8, 16, 37, 100])
    first = rng.randrange(period)
    term = _gapped(rng, _fall(sequence, period), period, first, 0)
    return Sum(term, (k, 0, oo)), sequence.subs(k, first), magnitude(rng, 0, 1.5)


def _far_terms(rng: Random) -> Built:
    """Beside terms that soon die away."""
    centre, ratio = int(magnitude(rng, 1.5, 5)), fraction(rng, 0.1, 0.9)
    step = rng.choice([sp.erfc((k - centre) / g), 1 / (1 + exp((k - centre) / g)), sp.Heaviside(centre - k, 1)])
    return Sum(_fall(step) + _fall(ratio**k), (k, 0, oo)), step.subs(k, 0) + 1, magnitude(rng, -0.5, 2)


def _both_ways(rng: Random) -> Built:
    x = (k - fraction(rng, -300, 300)) / g
    step = rng.choice([sp.erf(x), sp.tanh(x), 2 * sp.atan(x) / sp.pi])
    return Sum(_fall(step), (k, -oo, oo)), sp.Integer(-2), magnitude(rng, -0.5, 2)


def _divergent_sum(rng: Random) -> Built:
    small = as_fraction(magnitude(rng, -12, 0))
    growing = [log(k + g), (k + g) ** fraction(rng, 0.05, 1), (-1) ** k * g, sp.sin(g * k), (1 + g / 100) ** k]
    term = small * _fall(rng.choice(growing)) + rng.choice([0, sp.S.Half**k])
    return Sum(term, (k, 0, oo)), None, decimal(rng, 0.5, 3)


def _finite_product(rng: Random) -> Built:
    sequence, first = rng.choice([_fading(rng), 2 + sp.sin(g * k), k + g]), rng.randrange(20)
    last = first + int(magnitude(rng, 0, 3.5))
    closed_form = _at(sequence, first) / _at(sequence, last + 1)
    return Product(_ratio(sequence), (k, first, last)), closed_form, magnitude(rng, -1, 1.5)


def _infinite_product(rng: Random) -> Built:
    sequence, first = rng.choice([lambda x: 1 + x, exp])(_fading(rng)), rng.randrange(20)
    return Product(_ratio(sequence), (k, first, oo)), sequence.subs(k, first), magnitude(rng, -0.5, 0.7)


def _product_with_gaps(rng: Random) -> Built:
    sequence, period = 1 + _fading(rng, quickly=True), rng.choice([2, 3, 4, 7, 16, 50])
    first = rng.randrange(period)
    factor = _gapped(rng, _ratio(sequence, period), period, first, 1)
    return Product(factor, (k, 0, oo)), sequence.subs(k, first), magnitude(rng, 0, 1)


def _signed_product(rng: Random) -> Built:
    """One of its factors is negative."""
    sequence = 1 - g * sp.sqrt(2) * rng.choice([fraction(rng, 0.3, 0.9) ** k, 1 / (k + 1) ** 2])
    return Product(_ratio(sequence), (k, 0, oo)), sequence.subs(k, 0), magnitude(rng, 0, 2)


def _divergent_product(rng: Random) -> Built:
    sequence = rng.choice([1 / (k + g), 1 / log(k + 1 + g), 2 + sp.sin(g * k), (k + g) ** -fraction(rng, 0.01, 1)])
    return Product(rng.choice([1, 1, -1]) * _ratio(sequence), (k, 0, oo)), None, decimal(rng, 0.5, 3)
