import math

import numpy as np
import pytest

from numeric import System, evaluate
from numeric.scheme.simulation.importance import fit_proposal
from numeric.statistics.accumulator import MomentAccumulator


@pytest.mark.parametrize("system", [System(K=2), System(M=3000, K=10)], ids=["squeezed", "shifted"])
def test_a_broadened_proposal_keeps_the_mean_and_has_lighter_tails(system):
    proposal, estimates = fit_proposal(system, "gaussian", "outage"), []
    for each in (proposal, proposal.broadened()):
        gathered = MomentAccumulator()
        gathered.add(each.sample(np.random.default_rng(0), 400_000))
        estimates.append(gathered.mean())
    low, high = estimates[1].interval(1e-4)
    assert low < evaluate("outage", system) / math.exp(proposal.log_scale) < high
    assert estimates[1].effective_size > 3 * estimates[0].effective_size


@pytest.mark.parametrize("name", ["outage", "outage_plugin"])
def test_a_broadened_proposal_needs_fewer_trials_deep_in_a_tail(name):
    system = System(M=3000, K=10)
    proposal = fit_proposal(system, "gaussian", name)
    plain, weights = (each.sample(np.random.default_rng(0), 400_000) for each in (proposal, proposal.broadened()))
    assert weights.var() < 0.7 * plain.var()
    truth = evaluate(name, system) / math.exp(proposal.log_scale)
    assert weights.mean() == pytest.approx(truth, rel=4 * weights.std() / truth / math.sqrt(len(weights)))
