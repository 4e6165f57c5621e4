"""Coverage in a Poisson network, and how a window that is too small refutes a true formula.

The formula is that of Andrews, Baccelli and Ganti, "A tractable approach to coverage and rate in cellular networks",
2011, for Rayleigh fading and no noise. docs/stochastic-geometry.md explains the four claims.
"""

import sympy as sp

from crosscheck import Claim

TITLE = "Coverage in a finite window"
T, alpha, u = sp.symbols("T alpha u", positive=True)
COVERAGE = 1 / (1 + T ** (2 / alpha) * sp.Integral(1 / (1 + u ** (alpha / 2)), (u, T ** (-2 / alpha), sp.oo)))


def network(rng, size, alpha, stations):
    """The stations, nearest first: the mean number within each one's distance, and the power that it delivers."""
    counts = rng.exponential(size=(size, int(stations + 6 * stations**0.5))).cumsum(axis=1)
    return counts, rng.exponential(size=counts.shape) * counts ** (-alpha / 2)


def is_covered(counts, powers, T, alpha, stations, beyond):
    """In a disc that holds so many stations on average. `beyond` may add the mean interference from outside it."""
    outside = stations ** (1 - alpha / 2) / (alpha / 2 - 1) if beyond == "mean" else 0
    return powers[:, 0] > T * ((powers * (counts < stations))[:, 1:].sum(axis=1) + outside)


def in_a_window(rng, size, T, alpha, stations, beyond):
    return is_covered(*network(rng, size, alpha, stations), T, alpha, stations, beyond)


def in_two_windows(rng, size, T, alpha, stations, beyond):
    """The same network in the window and in one of twice the radius, so that their ratio has little noise."""
    drawn = network(rng, size, alpha, 4 * stations)
    return tuple(is_covered(*drawn, T, alpha, count, beyond) for count in (stations, 4 * stations))


def claims(beyond, expected):
    points = [{"T_db": db, "alpha": 3, "stations": 100, "beyond": beyond} for db in (-5, 0, 5)]
    shared = {"expected": expected, "topic": f"With {beyond} interference from beyond the window"}
    return [
        Claim(
            f"window-with-{beyond}-beyond",
            1,
            in_two_windows,
            points,
            kind="approximation",
            tolerance=0.005,
            rarest=1e-3,
            statement="Doubling the window's radius changes the coverage by at most 0.5%.",
            quantity="Coverage ÷ that in the larger window",
            origin="ours",
            **shared,
        ),
        Claim(
            f"coverage-with-{beyond}-beyond",
            COVERAGE,
            in_a_window,
            points,
            statement="The chance that the SIR exceeds T.",
            quantity="Coverage",
            **shared,
        ),
    ]


CLAIMS = [*claims("no", "refuted"), *claims("mean", "confirmed")]
