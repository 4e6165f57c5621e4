"""Random expressions, built twice: in SymPy for the evaluator, and as plain mpmath calls for the reference."""

import warnings
from collections import Counter
from dataclasses import dataclass
from random import Random

import mpmath
import pytest
import sympy as sp

from numeric import BadInput, evaluate

HOSTILE = "e pi E I oo inf nan gamma exp sqrt log sum lambda numpy mpmath name system digits expression self values"
HOSTILE = [*HOSTILE.split(), "x y", "a.b", "γ", "1", "_Dummy_1", "__class__", "M", "c", "mse", "k", "t"]
UNARY = [
    *((getattr(sp, name), name) for name in ("exp", "sin", "cos", "atan", "tanh", "erf", "erfc", "asinh")),
    (sp.Abs, "fabs"),
    (sp.Si, "si"),
]
OF_POSITIVE = [
    *((getattr(sp, name), name) for name in ("log", "sqrt", "gamma", "loggamma", "digamma", "harmonic", "factorial")),
    (sp.E1, "e1"),
    (sp.Ei, "ei"),
    (sp.LambertW, "lambertw"),
]
OF_ORDER = [
    *((getattr(sp, name), name) for name in ("besseli", "besselk", "besselj", "expint", "beta", "binomial")),
    (sp.uppergamma, "gammainc"),
]


@dataclass
class Twin:
    expression: sp.Expr
    value: object
    """A function of an mpmath context and the symbols' values."""


def applied(build, reference, *parts):
    def value(mp, at):
        arguments = [part.value(mp, at) for part in parts]
        # Beyond this the reference itself would toil.
        if max(map(abs, arguments)) > 1e4:
            raise OverflowError
        return getattr(mp, reference)(*arguments) if isinstance(reference, str) else reference(mp, *arguments)

    return Twin(build(*(part.expression for part in parts)), value)


def leaf(random, symbols):
    if random.random() < 0.75:
        symbol = random.choice(symbols)
        return Twin(symbol, lambda mp, at: at[symbol])
    return constant(sp.Rational(random.randint(1, 9), random.choice([1, 2, 3])))


def constant(number):
    return Twin(number, lambda mp, at: mp.mpf(number.p) / number.q)


def positive(random, symbols, depth):
    inner = grown(random, symbols, depth)
    if inner.expression.is_Atom and inner.expression != 0:
        return inner if inner.expression.is_Symbol or inner.expression > 0 else leaf(random, symbols)
    return applied(lambda a, b: a**2 + b, lambda mp, a, b: a**2 + b, inner, leaf(random, symbols))


def summed(random, symbols, depth):
    index = sp.Symbol(random.choice(HOSTILE), integer=True)
    body, last, is_sum = grown(random, [*symbols, index], depth), random.randint(1, 6), random.random() < 0.7

    def value(mp, at):
        terms = [(-1) ** k * body.value(mp, at | {index: mp.mpf(k)}) for k in range(1, last + 1)]
        return mp.fsum(terms) if is_sum else mp.fprod(terms)

    return Twin((sp.Sum if is_sum else sp.Product)((-1) ** index * body.expression, (index, 1, last)), value)


def closed(random, symbols, depth):
    """Series, integrals and derivatives, of which the reference knows the closed form."""
    k, t = sp.Dummy(random.choice(HOSTILE), integer=True), sp.Dummy(random.choice(HOSTILE))
    forms = [
        (lambda a, b: sp.Integral(t ** (a - 1) * sp.exp(-t / b), (t, 0, sp.oo)), lambda mp, a, b: mp.gamma(a) * b**a),
        (lambda a, b: sp.Integral(sp.exp(-a * t), (t, 0, b)), lambda mp, a, b: -mp.expm1(-a * b) / a),
        (lambda a, b: sp.Sum(sp.exp(-b) * a**k / sp.factorial(k), (k, 0, sp.oo)), lambda mp, a, b: mp.exp(a - b)),
        (lambda a, b: sp.Subs(sp.Derivative(sp.log(t + a), (t, 2)), t, b), lambda mp, a, b: -1 / (a + b) ** 2),
    ]
    return applied(*random.choice(forms), leaf(random, symbols), leaf(random, symbols))


def grown(random, symbols, depth):
    if depth == 0:
        return leaf(random, symbols)

    def any_part():
        return grown(random, symbols, random.randint(0, depth - 1))

    def above_zero():
        return positive(random, symbols, random.randint(0, depth - 1))

    makers = [
        lambda: applied(sp.Add, lambda mp, a, b: a + b, any_part(), any_part()),
        lambda: applied(lambda a, b: a - b, lambda mp, a, b: a - b, any_part(), any_part()),
        lambda: applied(lambda a: 1 - a, lambda mp, a: 1 - a, any_part()),
        lambda: applied(sp.Mul, lambda mp, a, b: a * b, any_part(), any_part()),
        lambda: applied(lambda a, b: a / b, lambda mp, a, b: a / b, any_part(), above_zero()),
        lambda: applied(sp.Pow, lambda mp, a, b: a**b, above_zero(), any_part()),
        lambda: applied(*random.choice(UNARY), any_part()),
        lambda: applied(*random.choice(OF_POSITIVE), above_zero()),
        lambda: applied(*random.choice(OF_ORDER), leaf(random, symbols), above_zero()),
        lambda: applied(sp.lowergamma, lambda mp, a, b: mp.gammainc(a, 0, b), leaf(random, symbols), above_zero()),
        lambda: applied(
            lambda a, b, z: sp.hyper([a, 1], [a + b + 1], -z),
            lambda mp, a, b, z: mp.hyp2f1(a, 1, a + b + 1, -z),
            *(leaf(random, symbols) for _ in range(3)),
        ),
        lambda: applied(
            lambda a, b, c: sp.Piecewise((a, b < sp.sqrt(2)), (c, True)),
            lambda mp, a, b, c: a if b < mp.sqrt(2) else c,
            *(any_part(), leaf(random, symbols), any_part()),
        ),
        lambda: summed(random, symbols, depth - 1),
        lambda: closed(random, symbols, depth - 1),
    ]
    return random.choice(makers)()


def reference(twin, point):
    """None unless two precisions agree on a value that a double can hold."""
    values = []
    for digits in (60, 120):
        mp = REFERENCE
        mp.dps = digits
        try:
            values.append(twin.value(mp, {symbol: mp.mpf(repr(value)) for symbol, value in point.items()}))
        except (ArithmeticError, ValueError, mpmath.libmp.NoConvergence):
            return None
    usable = 1e-300 < abs(values[1]) < 1e300 and abs(values[0] / values[1] - 1) < 1e-20
    return complex(values[1]) if usable else None


REFERENCE = mpmath.MPContext()
REFERENCE._mp = REFERENCE


def trial(seed):
    random = Random(seed)
    symbols = [sp.Symbol(name) for name in random.sample(HOSTILE, 3)]
    point = {
        symbol: float(f"{10 ** random.uniform(*random.choice([(-1, 1), (-1, 1), (-9, 2.5)])):.6g}")
        for symbol in symbols
    }
    twin = grown(random, symbols, random.randint(2, 4))
    if (right := reference(twin, point)) is None:
        return "no reference"
    used = {symbol.name: value for symbol, value in point.items() if symbol in twin.expression.free_symbols}
    try:
        with warnings.catch_warnings(action="error"):
            found = evaluate(twin.expression, **used)
    except BadInput as error:
        return f"refused: {twin.expression} at {used}: {error}"
    return "right" if abs(found / right - 1) < 5e-11 else f"wrong: {twin.expression} at {used}: {found}, not {right}"


@pytest.mark.parametrize("first", range(0, 600, 150))
@pytest.mark.slow
def test_no_value_differs_from_the_reference(first):
    outcomes = Counter(map(trial, range(first, first + 150)))
    assert [outcome for outcome in outcomes if outcome.startswith("wrong")] == []
    assert outcomes["right"] >= 120
    assert sum(outcome.startswith("refused") for outcome in outcomes) <= 2
