"""Claims on what the paper says in passing, without a formula."""

import math
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import Claim
from crosscheck.scheme.claims.builder import symbol
from crosscheck.scheme.claims.keys import TABLE_SHARED
from crosscheck.scheme.claims.points import SMALL, on
from crosscheck.scheme.claims.samplers import measured, simulated
from numeric.scheme.detector import alarm_threshold
from numeric.scheme.system import System
from symbolic.scheme.symbols import K, M

TOPIC = "Statements in passing"
rivals = sp.Symbol("rivals", nonnegative=True)


def claims(system: System) -> list[Claim]:
    c, w = symbol("c"), symbol("w")
    return [
        Claim(
            "rival-attackers-gain-nothing",
            (1 + (M - 1) * w**2 * c / (symbol("D") + rivals * w**2 * c)) / (K - 1),
            _sinr_among_rivals,
            on("antenna", *(SMALL | {"rivals": count} for count in (0, 1, 4))),
            kind="falls",
            along="rivals",
            tolerance=0.1,
            rarest=2e-3,
            statement="An eavesdropper's SINR falls as rivals of the same strength attack her user too.",
            place="Section II-B, after (1)",
        ),
        Claim(
            "strong-attack-is-detected",
            sp.Rational(99, 100),
            measured(lambda bob: bob.standardised(0.0) < -alarm_threshold(1e-3)),
            on("reduced", {"w2_db": 0.0}, {"w2_db": 10.0}),
            kind="lower-bound",
            rarest=2e-3,
            statement="An attack with w of 1 or more is detected at once: in at least 99% of single blocks.",
            remark="The paper cites a detector from earlier work. We use the one that Remark 2 suggests, "
            "with a false-alarm rate of 1e-3.",
            place="Section II-B, footnote after (3)",
        ),
        Claim(
            "key-rate-nears-genie",
            symbol("key_rate_genie") - sp.Rational(2, 100),
            simulated("key_rate"),
            on("gaussian", *({"M": M, "K": K, "delta": 0.0} for M, K in ((50, 10), (200, 100), (500, 100)))),
            kind="lower-bound",
            rarest=2e-3,
            statement="With no margin, estimating Eve's gain costs almost no key rate: at most 0.02 bit a symbol.",
            remark="The paper compares two curves by eye. The allowance is ours, and is about 5% of their peak.",
            place="Section IV-C",
            shared=TABLE_SHARED,
        ),
    ]


def _sinr_among_rivals(rng: np.random.Generator, size: int, rivals: int, w2_db: float, **point: Any) -> Any:
    """The rivals' channels add up to one Gaussian term in the pilot, just as those of other cells do."""
    reuse_db = w2_db + 10 * math.log10(rivals) if rivals else -math.inf
    return simulated("sinr_eve")(rng, size, w2_db=w2_db, reuse_db=reuse_db, **point)
