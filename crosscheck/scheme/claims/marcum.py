"""Claims on Marcum's Q function and the paper's two bounds on it, against mpmath."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import OUR_OWN, REFUTED, Claim, Exact, Point
from crosscheck.scheme.claims.builder import about, symbol
from crosscheck.scheme.claims.points import on
from crosscheck.scheme.claims.samplers import Sampler
from numeric import marcum
from numeric.evaluation import evaluate
from numeric.scheme.system import System
from symbolic.formula import OURS
from symbolic.marcum import MarcumQ
from symbolic.scheme.symbols import a, b

TOPIC = "Marcum Q and its bounds"
_DIGITS = 30


def claims(system: System) -> list[Claim]:
    nu = sp.Symbol("nu")
    near = _pairs((0.5, 0.6), (1, 2), (5, 7))
    tail = _pairs((5, 7), (10, 20), (30, 33), (100, 120), (1000, 1036))
    far = [*_pairs((0.5, 0.6), (19, 60), (1e3, 1027.2), (1e5, 100_020), (1e4, 11_000), nu=1), *_pairs((20, 45), nu=7.5)]
    low = [*_pairs((2, 1), (19, 1e-4), (100, 70), (1e5, 99_900), nu=1), *_pairs((45, 20), (1, 3), nu=50)]
    q = _exactly(lambda **at: evaluate(MarcumQ(1, a, b), **at, digits=_DIGITS))
    # Ten digits cannot settle so small a tolerance, so the formula is worked out in mpmath.
    accuracy: dict[str, Any] = {"tolerance": 1e-12, "place": OURS}
    return [
        Claim(
            "marcum-q",
            sp.log(MarcumQ(nu, a, b)),
            _exactly(marcum.log_marcum_q),
            on("fast evaluator", *far),
            statement="The fast Marcum Q agrees with mpmath far down the upper tail.",
            **accuracy,
        ),
        Claim(
            "marcum-p",
            sp.log(1 - MarcumQ(nu, a, b)),
            _exactly(marcum.log_marcum_p),
            on("fast evaluator", *low),
            statement="The fast Marcum Q agrees with mpmath far down the lower tail.",
            **accuracy,
        ),
        about("marcum_bound", near + tail[1:], q, kind="upper-bound"),
        about("marcum_bound_tight", near + tail[1:], q, kind="upper-bound"),
        about(
            "printed_marcum_bound_tight",
            near + tail[1:3],
            q,
            id="printed-erfc",
            kind="upper-bound",
            expected=REFUTED,
            statement="The second Marcum bound holds with erfc as printed, with the prefactor 1/π.",
            remark="The prefactor of erfc is 2/√π, not 1/π. With it the bound holds: see marcum-bound-tight.",
        ),
        _tighter(
            "tight-bound-always-tighter",
            _pairs((0.1, 0.3)) + near,
            expected=REFUTED,
            origin=OUR_OWN,
            statement="The second Marcum bound is below the first even for small arguments.",
            remark="There the first is close to 1, and the second can exceed 1. The paper calls it tighter for the "
            "outages that it plots, and that is right: see tight-bound-tighter-in-tail.",
        ),
        _tighter(
            "tight-bound-tighter-in-tail", tail, statement="In the tail the second Marcum bound is below the first."
        ),
    ]


def _tighter(claim_id: str, points: list[Point], **fields: Any) -> Claim:
    second = _exactly(lambda a, b: evaluate("marcum_bound_tight", a=a, b=b, digits=_DIGITS))
    fields |= {"place": "Section IV-B, after (35)", "also_show": [symbol("marcum_bound_tight")]}
    fields["shared"] = "Both sides are formulas of the catalogue, and nothing is sampled: see marcum-bound-tight."
    return about("marcum_bound", points, second, id=claim_id, kind="upper-bound", **fields)


def _pairs(*pairs: tuple[float, float], **more: float) -> list[Point]:
    return [{"a": float(first), "b": float(second), **more, "engine": "mpmath"} for first, second in pairs]


def _exactly(function: Callable[..., Any]) -> Sampler:
    def sampler(rng: np.random.Generator, size: int, engine: str, **arguments: float) -> Exact:
        return Exact(float(function(**arguments)))

    return sampler
