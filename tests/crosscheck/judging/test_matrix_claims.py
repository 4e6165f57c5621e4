"""Claims whose formula, samples or points are matrices."""

import json
import pickle
import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from crosscheck import Claim, Conditional, Exact, Recorded, Result, check, write_report
from crosscheck.claims import as_stored, checked_point, series_of
from crosscheck.judging.estimators.entry_moments import EntryMoments
from crosscheck.report.plots.series import series_in
from crosscheck.report.typesetting import mathml
from crosscheck.testing import assert_baseline
from numeric import BadInput
from numeric.expressions.matrices import doubles
from numeric.running import generator
from numeric.statistics.accumulator import MomentAccumulator

M = sp.Symbol("M", positive=True, integer=True)
R, snr = sp.MatrixSymbol("R", M, M), sp.Symbol("snr")


def correlation(order, r=0.6):
    lags = np.subtract.outer(range(order), range(order))
    return r ** np.abs(lags) * np.exp(0.7j * lags)


def channels(rng, size, R):
    return rng.standard_normal((size, 2 * len(R))).view(complex) @ np.linalg.cholesky(R / 2).T


def outer_products(rng, size, R):
    h = channels(rng, size, R)
    return h[:, :, None] * h[:, None, :].conj()


def judged(formula, sampler, point=None, seed=0, **options):
    point = {"R": correlation(3)} if point is None else point
    return check(Claim("matrix", formula, sampler, [point], **{"rarest": 0.01, "tolerance": 0.05} | options), seed=seed)


def off_by(error):
    return R + sp.ImmutableMatrix(3, 3, lambda i, j: error if (i, j) == (2, 1) else 0)


def recorded(rng, size, R):
    return Recorded(outer_products(np.random.default_rng(1), 40_000, R))


@pytest.mark.parametrize("sampler", [outer_products, recorded, lambda rng, size, R: Exact(R)])
def test_a_covariance_is_confirmed_and_one_wrong_entry_is_named(sampler):
    assert judged(R, sampler).confirmed
    assert judged(lambda R: R, sampler).confirmed
    for error, claimed in ((0.06, "0.5189 + 0.3865j"), (0.06 * sp.I, "0.4589 + 0.4465j")):
        result = judged(off_by(error), sampler)
        assert result.verdict == "refuted"
        assert f"the formula gives {claimed} for entry [2, 1], but" in result.reason


def test_zero_and_constant_entries_do_not_stand_in_the_way():
    def sampler(rng, size):
        return rng.exponential(size=(size, 1, 1)) * np.diag([1e-12, 0, 0]) + np.diag([0, 0, 2e-12])

    assert judged(sp.diag(1e-12, 0, 2e-12), sampler, {}).confirmed
    assert "entry [1, 1]" in judged(sp.diag(1e-12, 2e-13, 2e-12), sampler, {}).reason
    assert judged(sp.diag(1e-12, 2e-13j, 2e-12), sampler, {}).verdict == "refuted"


def test_vectors_and_a_mean_of_zero():
    result = judged(sp.zeros(3, 1), channels)
    assert (result.verdict, "standard deviation" in result.reason) == ("confirmed", True)
    assert "entry [1]" in judged(lambda R: [0, 0.1, 0], channels).reason


def test_an_event_that_was_never_drawn_refutes_nothing():
    def events(rng, size, p):
        return rng.random((size, 2)) < p

    assert judged(lambda p: p, events, {"p": [1e-9, 2e-9]}, max_trials=5000).verdict == "inconclusive"
    assert judged(lambda p: p, events, {"p": [0.5, 1e-9]}).confirmed
    assert judged(lambda p: p[::-1], events, {"p": [0.5, 0.4]}).verdict == "refuted"


def test_the_intervals_widen_with_the_number_of_entries():
    def width(columns):
        samples = np.random.default_rng(0).normal(1, 1, (2000, 1)) * np.ones(columns)
        (point,) = judged(lambda: np.ones(columns), lambda rng, size: Recorded(samples), {}).evidence
        return point.high - point.low

    # The normal quantiles at 5e-6 and at 1/500 of that are 4.56 and 5.73.
    assert width(500) / width(1) == pytest.approx(5.73 / 4.56, rel=0.02)


def test_the_moments_of_each_entry_are_those_of_a_single_mean():
    rng, together, alone = np.random.default_rng(2), EntryMoments(2), MomentAccumulator()
    for size, unit in ((50, 1e-200), (3000, 1e-199), (700, 1e-198)):
        samples = rng.exponential(size=(size, 2)) * [unit, 1]
        together.add(samples)
        alone.add(samples[:, 0])
    assert together.effective_sizes(1)[0] == pytest.approx(alone.mean().effective_size, rel=1e-9)
    assert np.array(together.intervals(1e-7, 1))[:, 0] / alone.mean().interval(1e-7) == pytest.approx(1, rel=1e-9)


def test_a_sampler_with_a_seed_of_its_own_is_noticed():
    result = judged(R, lambda rng, size, R: outer_products(np.random.default_rng(0), size, R))
    assert (result.verdict, "same samples at every call" in result.reason) == ("inconclusive", True)


@pytest.mark.parametrize(
    ("formula", "sampler", "options", "cause"),
    [
        (R, channels, {}, r"shape \(\d+, 3, 3\), not shape \(\d+, 3\)"),
        (sp.Trace(R), outer_products, {}, "one sample a trial"),
        (R, lambda rng, size, R: rng.random(size), {}, "the formula is a matrix"),
        (R, lambda rng, size, R: Exact(R[:2]), {}, r"must be \(3, 3\)"),
        (R, outer_products, {"kind": "upper-bound"}, "equality alone"),
        (R, lambda rng, size, R: np.full((size, 3, 3), np.nan), {}, "returned nan"),
        (R, outer_products, {"derivation": R}, "derivation"),
    ],
)
def test_mistakes_are_explained(formula, sampler, options, cause):
    with pytest.raises(BadInput, match=cause):
        judged(formula, sampler, **options)


def test_a_random_input_inside_a_determinant():
    def sampler(rng, size, R):
        level = rng.uniform(0.1, 1, size)
        return Conditional(np.exp(-level * np.linalg.norm(channels(rng, size, R), axis=1) ** 2), {"snr": level})

    assert judged(1 / sp.det(sp.Identity(M) + snr * R), sampler).confirmed
    assert judged((1 + snr) ** -sp.Trace(R), sampler).verdict == "refuted"


@pytest.mark.parametrize("order", [3, pytest.param(200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("is_matrix", [False, True])
def test_a_fault_in_the_first_factorisation_refutes_nothing(order, is_matrix, monkeypatch):
    def sampler(rng, size, R):
        return Exact(np.linalg.inv(R) if is_matrix else np.linalg.inv(R).trace().real)

    formula, point = R.inv() if is_matrix else sp.Trace(R.inv()), {"R": correlation(order)}
    assert judged(2 * formula, sampler, point).verdict == "refuted"
    verified = doubles.InDoubles._verified_inverse

    def faulty(self, matrix):
        inverse, radius = verified(self, matrix)
        return inverse * (1 if self.independent else 2), radius

    monkeypatch.setattr(doubles.InDoubles, "_verified_inverse", faulty)
    result = judged(formula, sampler, point)
    assert (result.verdict, "a second method gives" in result.reason) == ("inconclusive", True)


@pytest.mark.slow
def test_matrices_of_growing_size_form_a_series_and_are_stored_in_short(tmp_path):
    points = [{"M": order, "R": correlation(order, r)} for r in (0.2, 0.8) for order in (2, 8, 60)]
    claim = Claim(
        "growing", sp.Trace(R * R), lambda rng, size, M, R: Exact((R @ R).trace().real), points, kind="rises", along="M"
    )
    result = check(claim)
    assert result.confirmed
    assert len(str(result)) < 1200
    assert len(pickle.dumps(result)) < 20_000
    write_report([result], tmp_path)
    (stored,) = json.loads((tmp_path / "report.json").read_text())["claims"]
    assert len(stored["evidence"][1]["parameters"]["R"]) == 8
    assert stored["evidence"][2]["parameters"]["R"].startswith("60×60 matrix #")
    assert stored["evidence"][2]["parameters"] != stored["evidence"][5]["parameters"]
    assert (tmp_path / "figure-growing.csv").stat().st_size < 1000
    for each in (result, Result.restored(result.stored()), replace(result, curves=[])):
        _, series = series_in(vars(each))
        assert [[marker.formula for marker in one.markers] for one in series] == [
            [point.formula for point in result.evidence[start : start + 3]] for start in (0, 3)
        ]


def test_arrays_of_other_sizes_at_the_same_place_still_part_the_series():
    points = [checked_point({"x": x, "powers": powers}) for powers in ([1], [1, 2]) for x in (1, 2)]
    assert series_of(points, "x") == [[0, 1], [2, 3]]


def test_a_large_array_keeps_the_random_numbers_of_its_entries():
    array = correlation(30)
    in_full = {"R": [[str(entry).strip("()") for entry in row] for row in array.tolist()]}
    point = pickle.loads(pickle.dumps(checked_point({"R": array})))
    assert generator(0, as_stored(point)).random() == generator(0, in_full).random()


def test_a_sampler_may_change_its_large_array():
    def sampler(rng, size, R):
        R *= 2
        return R[0, 0].real + rng.normal(size=size)

    assert judged(2 * R[0, 0], sampler, {"R": correlation(30)}).confirmed


def test_a_baseline_that_holds_a_large_array_in_full_is_still_read(tmp_path):
    array, path = correlation(30).real, tmp_path / "baseline.json"
    rows = [{"point": {"R": array.tolist()}, "values": {"trace": 30.0}}]
    path.write_text(json.dumps({"kind": "ska-crosscheck baseline", "format": 1, "rows": rows}))
    assert_baseline(path, {"trace": sp.Trace(R)}, [{"R": array}])
    with pytest.raises(AssertionError, match=r"at \(R = 30×30 matrix #\w+\) was 30"):
        assert_baseline(path, {"trace": 2 * sp.Trace(R)}, [{"R": array}])


@pytest.mark.parametrize("shape", [(30, 30), (30, 1), (2, 30)])
def test_a_large_explicit_matrix_is_typeset_by_its_corner(shape):
    shown = mathml(sp.latex(sp.ones(*shape)))
    assert 3 <= shown.count("<mn>1</mn>") <= 9


@pytest.mark.slow
def test_the_correlated_uplink_holds_and_its_slip_falls_at_200_antennas():
    true, slip = runpy.run_path(str(Path(__file__).parents[3] / "examples/classics/correlated_uplink.py"))["CLAIMS"]
    assert true.points[-1]["M"] == 200
    verdicts = [check(replace(claim, points=claim.points[-1:])).verdict for claim in (true, slip)]
    assert verdicts == ["confirmed", "refuted"]
