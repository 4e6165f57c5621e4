"""Naming the likely slip in a refuted formula for the paper: a constant factor, or a power of one parameter."""

import math
from collections.abc import Sequence

from crosscheck.claims import Evidence
from crosscheck.judging.experiment import value_at
from crosscheck.judging.slips import fitting_factor
from crosscheck.readers.formulas.parser import parse_formula
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.symbols import PARAMETERS

SYMBOLS = {
    **{symbol.name: symbol for symbol in PARAMETERS},
    **{name: CATALOGUE[name].symbol for name in ("c", "w", "p_u", "p_d", "D")},
}
_SUSPECTS = ("M", "K", "N_d", "N_u", "c", "w", "p_u", "p_d", "beta", "delta", "D", "(K - 1)", "(M - 1)", "(1 + delta)")
_FEWEST_POINTS = 4


def likely_slip(evidence: Sequence[Evidence]) -> str | None:
    """The simplest factor that would bring the formula within the interval at every point."""
    usable = [point for point in evidence if 0 < point.low <= point.high < math.inf and math.isfinite(point.formula)]
    if len(usable) < _FEWEST_POINTS:
        return None
    suspects = {
        name: [float(value_at(parse_formula(name, SYMBOLS), point.parameters)) for point in usable]
        for name in _SUSPECTS
    }
    words, _ = fitting_factor(usable, suspects)
    return f"Likely slip: {words}." if words else None
