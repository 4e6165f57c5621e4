"""What is asserted, and what was found: claims and their kinds, the forms of samples, evidence and results.

The other folders import these names from here. Each loads on first use, so that `--help` need not load SymPy.
"""

from typing import TYPE_CHECKING

from symbolic.exports import lazy_exports

if TYPE_CHECKING:
    from crosscheck.claims.claim import OUR_OWN, PRINTED, Claim
    from crosscheck.claims.evidence import (
        CONFIRMED,
        INCONCLUSIVE,
        RECORDED,
        REFUTED,
        STEERED,
        STRATIFIED,
        VERDICTS,
        Evidence,
    )
    from crosscheck.claims.kinds import KINDS, Kind
    from crosscheck.claims.kinds.kind import FORMULA_ERROR
    from crosscheck.claims.notation import Notation
    from crosscheck.claims.points import (
        MOST_SERIES,
        Point,
        arguments_for,
        as_arguments,
        as_stored,
        checked_point,
        series_of,
        suits_log_axis,
    )
    from crosscheck.claims.result import Result
    from crosscheck.claims.samples import MOST_TRIALS, Below, Conditional, Counted, Exact, Means, Recorded
    from crosscheck.claims.wording import describe_point, number, percent, rounded_up

__all__, __getattr__, __dir__ = lazy_exports(__name__)
