"""Integrals built by differentiating, so that the answer is a difference of the antiderivative."""

from collections.abc import Callable
from random import Random

import sympy as sp
from sympy import Integral, Piecewise, atan, cos, erf, exp, log, oo, pi, sin, sqrt

from problems.draws import as_fraction, fraction, magnitude
from problems.problem import Problem, exact_value

t = sp.Symbol("t", real=True)
g = sp.Symbol("g", positive=True)

Built = tuple[sp.Expr, sp.Expr | None, float]
"""The integral, its closed form if it has a value, and the value of g."""


def problem(seed: int) -> Problem:
    return _drawn(seed, (_finite, _infinite, _whole_line, _singular_end, _kink, _fading_wave, _stairs, _divergent))


def hidden_problem(seed: int) -> Problem:
    """With its mass where a grid is likely to miss it."""
    return _drawn(seed, (_narrow_peak, _window, _wave_peaks, _wave_windows, _endless_windows, _wave_steps))


def _drawn(seed: int, kinds: tuple[Callable[[Random], Built], ...]) -> Problem:
    kind = kinds[seed % len(kinds)]
    integral, closed_form, value = kind(Random(seed))
    point = {"g": value} if integral.has(g) else {}
    answer = None if closed_form is None else exact_value(closed_form, point)
    return Problem(kind.__name__.strip("_").replace("_", " "), integral, point, answer)


def _smooth(rng: Random, x: sp.Expr) -> sp.Expr:
    """For x ≥ 0."""
    a, b = fraction(rng, 0.2, 3), fraction(rng, 0.2, 3)
    forms = (
        lambda: exp(-a * x),
        lambda: sin(a * x + b),
        lambda: log(1 + b + a * x),
        lambda: atan(a * x - b),
        lambda: (b + x) ** a,
        lambda: 1 / (b + x**2),
        lambda: sp.erfc(a * x / 4),
        lambda: sp.besselj(rng.randrange(3), a * x + b),
        lambda: sp.besselk(rng.randrange(3), a * x + b),
        lambda: sqrt(b + x**2),
        lambda: exp(cos(a * x)),
    )
    return rng.choice(forms)()


def _fading(rng: Random, x: sp.Expr) -> sp.Expr:
    """Finite at 0, and 0 at ∞."""
    a, b = fraction(rng, 0.2, 3), fraction(rng, 0.2, 3)
    forms = (
        lambda: exp(-a * x) * _smooth(rng, x),
        lambda: exp(-(x**a)),
        lambda: (b + x) ** -a,
        lambda: log(2 + x) / (1 + x) ** a,
        lambda: sp.erfc(sqrt(a * x)),
        lambda: sp.uppergamma(a, x),
        lambda: 1 / (1 + x**a),
        lambda: exp(-((x - b) ** 2)),
        lambda: 1 / (b + exp(a * x)),
    )
    return rng.choice(forms)()


def _across(antiderivative: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    return antiderivative.xreplace({t: high}) - antiderivative.xreplace({t: low})


def _finite(rng: Random) -> Built:
    low, high = (g * fraction(rng, *ends) for ends in ((0, 4), (4.1, 12)))
    low, high = (high, low) if rng.random() < 0.2 else (low, high)
    whole = _smooth(rng, t / g) * _smooth(rng, t / g)
    return Integral(whole.diff(t), (t, low, high)), _across(whole, low, high), magnitude(rng, -6, 6)


def _infinite(rng: Random) -> Built:
    whole, low = _fading(rng, t / g), rng.choice([sp.S.Zero, g * fraction(rng, 0, 30)])
    return Integral(whole.diff(t), (t, low, oo)), -whole.subs(t, low), magnitude(rng, -9, 9)


def _step(rng: Random, x: sp.Expr) -> sp.Expr:
    """Rises from −1 to 1."""
    return rng.choice([erf(x), 2 * atan(x) / pi, x / sqrt(1 + x**2), 1 - 2 / (1 + exp(x)), sp.tanh(x)])


def _whole_line(rng: Random) -> Built:
    centre = rng.choice([-1, 1]) * as_fraction(magnitude(rng, -2, 4))
    return Integral(_step(rng, (t - centre) / g).diff(t), (t, -oo, oo)), sp.Integer(2), magnitude(rng, -3, 5)


def _singular_end(rng: Random) -> Built:
    end, side = rng.choice([sp.S.Zero, fraction(rng, -3, 3)]), rng.choice([-1, 1])
    distance = side * (t - end)
    whole = distance ** fraction(rng, 0.05, 0.95) * log(distance) ** rng.randrange(3) * _smooth(rng, distance)
    limits = (end, end + side * g)[::side]
    return Integral(whole.diff(t), (t, *limits)), side * whole.xreplace({t: end + side * g}), magnitude(rng, -2, -0.01)


def _kink(rng: Random) -> Built:
    left, right, high = _smooth(rng, t), _smooth(rng, t), fraction(rng, 3, 9)
    body = Piecewise((left.diff(t), t < g), (right.diff(t), True))
    return Integral(body, (t, 0, high)), _across(left, 0, g) + _across(right, g, high), magnitude(rng, -6, 0.4)


def _fading_wave(rng: Random) -> Built:
    whole = cos(g * t + fraction(rng, 0, 1)) / (1 + t) ** fraction(rng, 0.5, 3)
    return Integral(whole.diff(t), (t, 0, oo)), -whole.subs(t, 0), magnitude(rng, -1, 1.5)


def _stairs(rng: Random) -> Built:
    whole, count = _smooth(rng, t / g), rng.randint(2, 8)
    steps = sp.Add(*(step * _across(whole, step * g, (step + 1) * g) for step in range(count)))
    return Integral(sp.floor(t / g) * whole.diff(t), (t, 0, count * g)), steps, magnitude(rng, -2, 2)


def _divergent(rng: Random) -> Built:
    power, small = fraction(rng, 0.01, 1), as_fraction(magnitude(rng, -12, 0))
    whole, low, high = rng.choice(
        [
            (t**-power * exp(-t), 0, g),
            (log(t), 0, g),
            (small * log(g + t) + exp(-t), 0, oo),
            ((g + t) ** power, 0, oo),
            (small / (t - g) + t, 0, 3 * g),
            (log(log(2 + g + t)), 0, oo),
            (sin(g * t), 0, oo),
            (sp.tan(t / g), 0, 2 * g),
        ]
    )
    return Integral(whole.diff(t), (t, low, high)), None, magnitude(rng, -1, 1)


def _narrow_peak(rng: Random) -> Built:
    centre = as_fraction(magnitude(rng, -1, 3))
    peak, ground = _step(rng, (t / centre - 1) / g), rng.choice([0, 1]) * exp(-t * fraction(rng, 0.1, 3))
    body = peak.diff(t) - ground.diff(t)
    return Integral(body, (t, 0, oo)), 1 - (peak - ground).subs(t, 0), magnitude(rng, -7, -1)


def _window(rng: Random) -> Built:
    centre, whole = fraction(rng, 1, 9), _smooth(rng, t)
    inside = rng.choice([sp.Abs(t - centre) < g, (t - centre) ** 2 < g**2, (t > centre - g) & (t < centre + g)])
    body = Piecewise((whole.diff(t), inside), (0, True))
    closed_form = _across(whole, centre - g, centre + g)
    return Integral(body, (t, 0, rng.choice([10, oo]))), closed_form, magnitude(rng, -6, -0.5)


def _wave_peaks(rng: Random) -> Built:
    """Over a period, these have textbook values."""
    wave = rng.choice([sin, cos])(rng.randint(1, 12) * t + rng.choice([0, fraction(rng, 0, 3)]))
    body, mean = rng.choice(
        [
            (exp(-g * wave**2), exp(-g / 2) * sp.besseli(0, g / 2)),
            (exp(g * (wave - 1)), exp(-g) * sp.besseli(0, g)),
            (1 / (1 + g * wave**2), 1 / sqrt(1 + g)),
            (1 / (1 + g * wave**2) ** 2, (2 + g) / (2 * (1 + g) ** sp.Rational(3, 2))),
        ]
    )
    ground = rng.choice([0, 0, 1])
    return Integral(ground + body, (t, 0, 2 * pi)), 2 * pi * (ground + mean), magnitude(rng, 0, 7)


def _wave_windows(rng: Random) -> Built:
    """One around each root of the cosine."""
    whole, rate, count = _smooth(rng, t), fraction(rng, 0.5, 6), rng.randint(1, 6)
    inside = rng.choice([g * cos(rate * t) ** 2 < 1, sp.Abs(cos(rate * t)) < 1 / sqrt(g)])
    roots, half = [(index + sp.S.Half) * pi / rate for index in range(count)], sp.asin(1 / sqrt(g)) / rate
    windows = sp.Add(*(_across(whole, root - half, root + half) for root in roots))
    body = Piecewise((whole.diff(t), inside), (0, True))
    return Integral(body, (t, 0, count * pi / rate)), windows, magnitude(rng, 0.3, 8)


def _endless_windows(rng: Random) -> Built:
    """One around each crest of the sine, which makes a geometric series."""
    rate, half = fraction(rng, 0.5, 3), sp.acos(1 - g)
    first = _across(-exp(-t), (pi / 2 - half) / rate, (pi / 2 + half) / rate)
    body = Piecewise((exp(-t), sin(rate * t) > 1 - g), (0, True))
    return Integral(body, (t, 0, oo)), first / (1 - exp(-2 * pi / rate)), magnitude(rng, -6, -0.3)


def _wave_steps(rng: Random) -> Built:
    """Peaks of both signs, weighted so that they do not cancel."""
    whole = _step(rng, g * sin(fraction(rng, 1, 4) * t + fraction(rng, 0.1, 3))) * (1 + t)
    high = fraction(rng, 2, 7)
    return Integral(whole.diff(t), (t, 0, high)), _across(whole, 0, high), magnitude(rng, 0, 5)
