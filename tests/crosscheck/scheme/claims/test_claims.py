import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from crosscheck import check
from crosscheck.scheme.claims import shared_draws
from crosscheck.scheme.claims.points import SMALL, TINY
from crosscheck.scheme.claims.registry import paper_claims
from crosscheck.testing import assert_baseline, assert_confirmed
from numeric import System, evaluate
from numeric.scheme.means import LOG_MEANS
from numeric.scheme.quantities import QUANTITIES, further_inputs

CLAIMS = paper_claims(System())
EQUALITIES = [claim for claim in CLAIMS.values() if claim.kind == "equality" and claim.expected == "confirmed"]
BASELINES = Path(__file__).parents[1] / "baselines"
POINTS = [{}, {"M": 3000, "K": 10}, {"w2_db": -math.inf}, SMALL | {"M": 40}]
INTEGRATED = [name for name in QUANTITIES if name.removeprefix("log10_") in (*LOG_MEANS, "nmse_plugin")]
ARGUMENTS = {"zeta": 300.0, "t": 0.03, "g": 0.4, "a": 2.0, "b": 3.0, "information_bob": 0.9}


@pytest.mark.parametrize("claim", EQUALITIES, ids=lambda claim: claim.id)
@pytest.mark.slow
def test_simulation_alone_refutes_a_formula_that_is_two_percent_off(claim):
    slip = replace(claim, expression=1.02 * claim.expression, derivation=None, rarest=0.01)
    assert any(check(replace(slip, points=[point])).verdict == "refuted" for point in reversed(claim.points[-2:]))


@pytest.mark.parametrize("system", [System(K=1), System(w2_db=-math.inf), System(M=2, K=2, N_u=2, delta=0)])
@pytest.mark.parametrize("claim_id", ["sinr-eve", "eve-estimate", "outage-bound-holds"])
@pytest.mark.slow
def test_claims_hold_at_a_users_edge_cases(system, claim_id):
    assert_confirmed(check(claim_id, system))


def test_the_outage_falls_with_the_margin_for_a_single_user():
    """At 1e-46 the event's edge curves round the phase, which gives a plain tilt's weights a heavy tail."""
    assert_confirmed(check("outage-falls-with-delta", System(K=1)))


@pytest.mark.parametrize(
    ("first", "second"), [("eve-mean", "gain-mean"), ("outage-bound-holds", "printed-asymptotic-bound")]
)
def test_a_result_is_the_same_whether_or_not_its_draws_were_kept_from_another_claim(first, second):
    caches = shared_draws._CHEAP, shared_draws._DEAR, shared_draws._WEIGHTS
    check(first)
    after_another = check(second)
    assert sum(cache.cache_info().hits for cache in caches)
    for cache in caches:
        cache.cache_clear()
    assert check(second) == after_another


def test_the_users_point_is_tried():
    points = [point.parameters for point in check("bob-power", System(M=77)).evidence]
    assert {"M": 77, "engine": "gaussian"} in points


def formulas(names):
    return {
        name: partial(evaluate, name, **{needed: ARGUMENTS.get(needed, 0.5) for needed in further_inputs(name)})
        for name in names
    }


def test_closed_forms_keep_their_values():
    closed = [name for name in QUANTITIES if name not in INTEGRATED]
    assert_baseline(BASELINES / "closed_forms.json", formulas(closed), [{}, {"M": 3000, "K": 10}, TINY])


def test_integrals_keep_their_values():
    assert_baseline(BASELINES / "integrals.json", formulas(INTEGRATED), POINTS, rel_tol=1e-5)


@pytest.mark.parametrize("claim_id", ["mse-with-qam", "theorem-1-with-mmse"])
def test_a_finding_is_tried_where_it_is_far_beyond_the_tolerance(claim_id):
    """An error within the tolerance is refuted on one seed and confirmed on the next."""
    assert max(abs(point.simulated / point.formula - 1) for point in check(claim_id).evidence) > 0.1
