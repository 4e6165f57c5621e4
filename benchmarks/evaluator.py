"""The evaluator's time: against `lambdify`, on hard formulas, and against the release where terms cancel."""

import runpy
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import sympy as sp
from released import COMMIT, checkouts
from timing import best_seconds

from numeric import evaluate

POINTS, MOST_RATIO, MOST_SECONDS, LEAST_GAIN = 10_000, 10, 2, 10
g, L = sp.symbols("g L", positive=True)
k = sp.Symbol("k", integer=True)
WELL_CONDITIONED = {
    "capacity": sp.log(1 + g) / sp.log(2),
    "a rational SINR": (L * g + 1) / ((1 + g) * (3 + 1 / g)),
    "selection outage": (1 - sp.exp(-1 / g)) ** L,
    "Rayleigh error rate": (1 - sp.sqrt(g / (1 + g))) / 2,
    "Gaussian error rate": sp.erfc(sp.sqrt(g)) / 2,
    "Nakagami outage": sp.lowergamma(L, L / g) / sp.gamma(L),
    "Rice density": sp.exp(-g - L) * sp.besseli(0, 2 * sp.sqrt(g * L)),
    "double Rayleigh": 2 * sp.sqrt(g) * sp.besselk(1, 2 * sp.sqrt(g)),
    "a finite sum": sp.exp(-g) * sp.Sum(g**k / sp.factorial(k), (k, 0, 3)),
}
CANCELLING = ["1 - x*besselk(1, x)", "1 - exp(-x)*(1 + x + x**2/2 + x**3/6)", "besseli(0, x) - 1 - x**2/4"]
TIMED = """
import time, numpy, sympy
from numeric import evaluate
formula = sympy.sympify("{formula}")
evaluate(formula, x=[1e-9, 2e-9])
started = time.perf_counter()
evaluate(formula, x=numpy.geomspace(1e-12, 1e-5, 1000))
print(time.perf_counter() - started)
"""


def on_arrays():
    """As a user has both: `evaluate` on the expression, and a call of the function that `lambdify` makes."""
    snr, worst = np.geomspace(0.1, 30, POINTS), 0.0
    print(f"{POINTS:,} points{'':10}  ours, ms   ÷ lambdify and call   ÷ its call alone")
    for name, expression in WELL_CONDITIONED.items():
        values = {"g": snr, "L": 4} if expression.has(L) else {"g": snr}
        make = partial(sp.lambdify, list(values), expression.doit())
        ours, called = best_seconds(partial(evaluate, expression, **values), partial(make(), **values), repeats=50)
        made = called + best_seconds(make)[0]
        print(f"{name:24}{1000 * ours:9.2f}{ours / made:22.1f}{ours / called:19.1f}")
        worst = max(worst, ours / called)
    return worst


def on_hard_formulas():
    cases = runpy.run_path(str(Path(__file__).parents[1] / "tests/numeric/expressions/test_known_values.py"))[
        "TEXTBOOK"
    ]
    seconds = {}
    for name, (expression, point, _) in cases.items():
        started = time.perf_counter()
        evaluate(expression, **point)
        seconds[name] = time.perf_counter() - started
    slowest = max(seconds, key=seconds.get)
    print(f"{len(cases)} hard formulas: the slowest is {slowest}, at {seconds[slowest]:.2f} s")
    return seconds[slowest]


def on_cancelling_formulas():
    """Each version in a process of its own, in turn; the best of three."""
    least = float("inf")
    with checkouts() as versions:
        for formula in CANCELLING:
            program = [sys.executable, "-c", TIMED.format(formula=formula)]
            rounds = [[float(subprocess.check_output(program, env=env)) for env in versions.values()] for _ in range(3)]
            released, ours = np.min(rounds, axis=0)
            print(f"1,000 points of {formula:38}{ours:6.3f} s, {released / ours:4.0f} times as fast as {COMMIT}")
            least = min(least, released / ours)
    return least


if __name__ == "__main__":
    slowest = on_hard_formulas()
    sys.exit(bool(on_arrays() > MOST_RATIO or slowest > MOST_SECONDS or on_cancelling_formulas() < LEAST_GAIN))
