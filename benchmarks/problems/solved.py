"""What `integrate` and `doit` return, against mpmath's quadrature or summation of what they were given."""

from collections.abc import Callable
from functools import cache
from random import Random

import mpmath
import sympy as sp
from sympy import Integral, Product, Sum, cos, exp, factorial, log, oo, pi, sin, sqrt

from problems.draws import decimal
from problems.problem import NoReference, Number, Problem, agree

u, a, g = sp.symbols("u a g", positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)
n = sp.Symbol("n", integer=True, positive=True)
_THIRD = sp.Rational(1, 3)

_POSED = (
    Integral(exp(-u) / (g + u), (u, 0, 1)),
    Integral(exp(-u) / u, (u, g, oo)),
    Integral(exp(-u) / u**2, (u, g, oo)),
    Integral(exp(-a * u) / (g + u), (u, 0, oo)),
    Integral(exp(-u) / sqrt(u), (u, g, oo)),
    Integral(exp(u) / u, (u, g, g + a)),
    Integral(u**a * exp(-u), (u, 0, g)),
    Integral(u**a * exp(u), (u, 0, g)),
    Integral(u**a * exp(-g * u**2), (u, 0, oo)),
    Integral(exp(-(u**3)), (u, 0, g)),
    Integral(exp(u**3), (u, 0, g / 3)),
    Integral(exp(-a * u**2), (u, g, oo)),
    Integral(log(1 + u) * exp(-u / g), (u, 0, oo)),
    Integral(log(u) * exp(-g * u), (u, 0, oo)),
    Integral(log(1 + u) / u, (u, 0, g)),
    Integral(u**a / (1 + u), (u, 0, g)),
    Integral(u**a / (1 + u**2), (u, 0, g)),
    Integral(1 / sqrt(1 + u**3), (u, 0, g)),
    Integral(1 / sqrt(1 + u**4), (u, 0, g)),
    Integral((1 + u**2) ** -a, (u, 0, g)),
    Integral((1 + u**2) ** _THIRD, (u, 0, g)),
    Integral(1 / (1 + u**3), (u, g, oo)),
    Integral(1 / (u**3 + u + 1), (u, 0, g)),
    Integral(sqrt(u) / sqrt(g + u), (u, 0, a)),
    Integral(u**a * (1 - u) ** g, (u, 0, 1)),
    Integral(sin(u) / u, (u, 0, g)),
    Integral(cos(u) / u, (u, g, g + a)),
    Integral(sin(u**2), (u, 0, g)),
    Integral(u**a * cos(u), (u, 0, g)),
    Integral(exp(-a * u) * cos(g * u), (u, 0, pi)),
    Integral(sp.besselj(0, u), (u, 0, g)),
    Integral(u * sp.besseli(0, u), (u, 0, g)),
    Integral(sp.erfc(u) * u, (u, 0, g)),
    Integral(exp(-u - g / u), (u, 0, oo)),
    Integral(exp(-(u**2)) / (g + u), (u, 0, oo)),
    Integral(u**u, (u, 0, g)),
    Sum(g**k / factorial(k), (k, 0, n)),
    Sum(g**k / factorial(k), (k, n, oo)),
    Sum(g**k / factorial(k) ** 2, (k, 0, oo)),
    Sum((-g) ** k / factorial(2 * k + 1), (k, 0, oo)),
    Sum(g**k / (factorial(k) * (k + a)), (k, 0, oo)),
    Sum((g / 10) ** k / (k + a), (k, 0, oo)),
    Sum((-g / 10) ** k / (k + 1) ** 2, (k, 0, oo)),
    Sum(k * (g / 10) ** k, (k, 0, n)),
    Sum(1 / (k + 1) ** 2, (k, 0, n)),
    Sum(1 / (k + a), (k, 0, n)),
    Sum(k**3, (k, 0, n)),
    Sum(sp.binomial(n, k) * g**k, (k, 0, n)),
    Product(k + a, (k, 0, n)),
    Product(1 + g / (k + 1), (k, 0, n)),
    Product(g * (2 * k + 1), (k, 0, n)),
)


def problem(seed: int) -> Problem:
    rng, posed = Random(seed), _POSED[seed % len(_POSED)]
    # Whole numbers and halves are where closed forms degenerate.
    drawn = {each: rng.choice([decimal(rng, 0.1, 6), decimal(rng, 0.1, 6), rng.randint(1, 8) / 2]) for each in "ag"}
    drawn["n"] = rng.randint(1, 40)
    answer = _numerically(posed.subs({each: sp.Rational(repr(drawn[each.name])) for each in (a, g, n)}))
    solved = _solved(posed)
    point = {each.name: drawn[each.name] for each in solved.free_symbols}
    return Problem(type(posed).__name__.lower(), solved, point, answer)


@cache
def _solved(posed: sp.Expr) -> sp.Expr:
    return posed.doit()


def _quadrature(body: Callable[[Number], Number], cuts: list[Number]) -> Number:
    """mpmath's tolerance is absolute, so a small integral is scaled up."""
    rough = mpmath.quad(body, cuts)
    return rough * mpmath.quad(lambda x: body(x) / rough, cuts) if 0 < abs(rough) < 1e-3 else rough


def _numerically(posed: sp.Expr) -> Number:
    ((variable, low, high),) = posed.limits
    body = sp.lambdify(variable, posed.function, "mpmath", docstring_limit=0)
    values = []
    for digits in (18, 24):
        with mpmath.workdps(digits):
            if isinstance(posed, Integral):
                start, stop = (
                    mpmath.mpf(sp.Float(each.evalf(30), 30)) if each is not oo else mpmath.inf for each in (low, high)
                )
                values.append(_quadrature(body, [start, start + 2, stop] if high is oo else [start, stop]))
            else:
                # Every infinite one falls at least as fast as 0.6^k.
                indices = range(low, low + 8 * digits if high is oo else high + 1)
                combine = mpmath.fsum if isinstance(posed, Sum) else mpmath.fprod
                values.append(combine(body(mpmath.mpf(index)) for index in indices))
    if not agree(*values):
        raise NoReference(f"mpmath does not settle on {posed}")
    return values[1]
