import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

ROOT = Path(__file__).parents[3]
ERROR_RATE = "0.5*(1-sqrt(snr./(1+snr)))"
DATA = ROOT / "examples" / "rayleigh_ber.csv"


@pytest.mark.slow
def test_the_classics_make_one_report_in_which_each_result_holds_and_each_slip_falls(crosscheck, monkeypatch):
    # The page has every figure. To draw each again, as PDF and PNG, would take a third of this test's time.
    monkeypatch.setattr("crosscheck.report.plots.figure.plot_files", lambda result, stem: {})
    files = sorted((ROOT / "examples" / "classics").glob("*.py"))
    assert crosscheck("check --workers 1 --title Classics", *files).status == 0
    report = json.loads(Path("report/report.json").read_text())
    assert (report["title"], len(files) >= 12) == ("Classics", True)
    assert [claim["verdict"] for claim in report["claims"]] == ["confirmed", "refuted"] * len(files)
    assert Path("report/report.html").read_text("utf-8").count('<img class="curves"') >= 24


@pytest.mark.slow
def test_a_small_window_fails_its_test_and_refutes_a_true_formula(crosscheck):
    assert crosscheck("check --workers 1", ROOT / "examples" / "finite_window.py").status == 0
    claims = json.loads(Path("report/report.json").read_text())["claims"]
    assert [claim["verdict"] for claim in claims] == ["refuted", "refuted", "confirmed", "confirmed"]


@pytest.mark.slow
def test_workers_run_a_file_of_lambdas_to_the_same_bits(crosscheck):
    Path("mine.py").write_text(
        "from crosscheck import Claim\nTITLE = 'Mine'\n"
        "CLAIMS = [Claim('mean', lambda n: n, lambda rng, size, n: rng.gamma(n, size=size), [{'n': 2}])]"
    )
    reports = []
    for workers in (1, 2):
        assert crosscheck(f"check mine.py --workers {workers}").status == 0
        reports.append(json.loads(Path("report/report.json").read_text()))
    assert (reports[0], reports[0]["title"]) == (reports[1], "Mine")


@pytest.mark.parametrize(
    ("formula", "options", "status"),
    [
        (ERROR_RATE, "--tolerance 15%", 0),
        (ERROR_RATE, "", 3),
        ("1.1*" + ERROR_RATE, "", 1),
        ("1.1*" + ERROR_RATE, "--block 1000", 3),
        ("1./(4*snr)", "--kind upper-bound --tolerance 0.2", 0),
        ("1./(4*snr.^2)", "--kind asymptote", 1),
        ("1./(4*snr)", "--kind approximation --tolerance 20%", 1),
        ("1.1*" + ERROR_RATE, "--kind approximation --tolerance 30%", 0),
        ("L*" + ERROR_RATE, "--set L=1 --tolerance 0.15", 0),
        ("1/(snr-1)/0+1", "", 2),
        ("L*" + ERROR_RATE, "", 2),
        (ERROR_RATE, "--set typo=1", 2),
        (ERROR_RATE, "--tolerance 10", 2),
    ],
)
def test_exit_statuses(crosscheck, formula, options, status):
    assert crosscheck(f"compare {options}", formula, DATA).status == status


def test_decibels_under_a_linear_name_are_pointed_out(crosscheck):
    Path("data.csv").write_text(DATA.read_text().replace("snr_db", "SNR"))
    assert "--column snr_db=SNR" in crosscheck("compare --format json", ERROR_RATE, "data.csv").json["reason"]
    assert crosscheck("compare --column snr_db=SNR --tolerance 0.15", ERROR_RATE, "data.csv").status == 0


def test_the_folder_gets_the_report_and_the_figure_and_never_loses_the_data(crosscheck):
    assert crosscheck("compare --out mine --tolerance 0.15", ERROR_RATE, DATA).status == 0
    assert sorted(path.suffix for path in Path("mine").iterdir()) == [".csv", ".html", ".json", ".pdf", ".png"]
    assert "would replace" in crosscheck("compare --out mine", ERROR_RATE, "mine/figure-comparison.csv").err


@pytest.mark.parametrize(
    ("formula", "table", "verdicts"),
    [
        ("1/x", "x,value,stderr\n3,0.33333,0.0001\n4,0.26,0.0001\n5,0,0", ["confirmed", "refuted", "inconclusive"]),
        ("1/x", "x,ber,bits\n3,0.333,1e12\n700,1.43e-3,1e12", ["confirmed", "confirmed"]),
        ("1/x", "x,ber,bits\n3,0.3333,1e12\n7000,0.0001,1e12", ["confirmed", "inconclusive"]),
        ("x", "x,value,stderr\n8e-6,1e-6,1e-6\n1,0.001,0.1", ["inconclusive", "refuted"]),
        ("x", "x,value,stderr,trials\n1,1.1,0.01,3\n1,1.1,0.01,300", ["inconclusive", "refuted"]),
        (
            "sin(x)/x+sqrt(x)",
            "x,value,stderr\n0,1,0.001\n-1,1,0.001\n1,1.8415,0.001",
            ["inconclusive", "inconclusive", "confirmed"],
        ),
        ("e*exp(1)", "e,value,stderr\n2,5.4366,0.001", ["confirmed"]),
    ],
    ids=["means", "rounded to digits", "rounded to places", "one event", "few trials", "no value", "a column e"],
)
def test_each_row_is_judged_for_what_it_shows(crosscheck, formula, table, verdicts):
    Path("data.csv").write_text(table)
    assert [
        point["verdict"] for point in crosscheck("compare --format json", formula, "data.csv").json["evidence"]
    ] == verdicts


def test_one_bad_row_among_many_is_found_and_shown(crosscheck):
    x = np.linspace(0.2, 0.8, 5000)
    events = np.random.default_rng(0).binomial(10**7, x)
    events[1234] *= 1.01
    np.savetxt("data.csv", np.c_[x, events], header="x events")
    result = crosscheck("compare x data.csv --set trials=1e7 --format json").json
    assert result["reason"].startswith("Of 5,000 rows: 4,999 confirmed, 1 refuted")
    assert [point["parameters"]["x"] for point in result["evidence"] if point["verdict"] == "refuted"] == [x[1234]]
    assert len(crosscheck("compare x data.csv --set trials=1e7 --format csv").out.splitlines()) == 5001


@pytest.mark.parametrize(
    ("formula", "column", "outcome"),
    [
        ("γ(1+x)", "gamma", "Γ(1+x) for the gamma function"),
        ("gamma(1+x)", "gamma_db", "gamma*(1+x) for the product"),
        ("Γ(1+x)", "Γ", "gamma(1+x) for the gamma function"),
        ("psi(1+x)", "psi", "psi(0, 1+x) for the digamma function"),
        ("γ*(1+x)", "gamma", "confirmed"),
        ("3*Γ(1+x)", "gamma", "confirmed"),
        ("3*gamma*gamma(x)", "gamma", "confirmed"),
        ("3*gamma(1+x)", "other", "confirmed"),
    ],
)
def test_a_function_that_is_also_a_column_is_not_guessed(crosscheck, formula, column, outcome):
    Path("data.csv").write_text(f"x,{column},value,stderr\n2,2,6,0.001", encoding="utf-8")
    ended = crosscheck("compare", formula, "data.csv")
    assert (outcome in ended.out + ended.err, ended.status) == (True, 0 if outcome == "confirmed" else 2)


SNR_DB = np.array([0.0, 3, 6, 10])
RATES = 0.5 * (1 - np.sqrt(1 / (1 + 10 ** (-SNR_DB / 10))))
ERRORS, BITS = np.round(RATES * 10**6), np.round(10**4 / RATES)
CURVE = {"snr_db": SNR_DB, "ber": ERRORS / 10**6, "trials": 10**6}
# Each point ran until it had 10,000 errors.
STOPPED = {"snr_db": SNR_DB, "ber": 10**4 / BITS, "ntrials": BITS[-1]}
WORKSPACES = {
    "the last count of errors": (CURVE | {"nerrors": ERRORS[-1]}, "", 0, "error_rate = ber"),
    "the last mean": (CURVE | {"value": 0.02, "se": 1e-4, "errors": ERRORS}, "", 0, "events = errors"),
    "the last linear snr": (CURVE | {"snr": 10.0}, "", 0, "confirmed"),
    "the last count of trials beside all": (STOPPED | {"bits": BITS, "nerr": 10**4}, "", 0, "trials = bits"),
    "the last count of trials alone": (STOPPED, "", 2, "ntrials is the single number"),
    "the same, vouched for": (STOPPED, f"--set trials={BITS[0]:.0f}", 3, "Nothing in the data refutes"),
    "a fixed count of errors": ({"snr_db": SNR_DB, "errors": 10**4, "bits": BITS}, "", 0, "confirmed"),
    "a curve of another name": ({"snr_db": SNR_DB, "Pb": RATES, "nerr": 5, "bits": 99}, "", 2, "'Pb'"),
    "the loop's variable": ({"SNR": 10, "EbN0": SNR_DB, "ber": CURVE["ber"], "bits": 10**6}, "", 2, "'EbN0'"),
    "a scalar that the user names": (CURVE | {"nerrors": 5}, "--column events=nerrors", 1, "last pass of a loop"),
}


@pytest.mark.parametrize("name", WORKSPACES)
def test_a_leftover_scalar_is_not_taken_for_the_curve(crosscheck, name):
    variables, options, status, words = WORKSPACES[name]
    savemat("all.mat", variables)
    ended = crosscheck(f"compare --tolerance 0.1 {options}", ERROR_RATE, "all.mat")
    assert (ended.status, words in " ".join((ended.out + ended.err).split())) == (status, True)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("1/snr(k)", "entry of a vector"), ("snr(k - 1)", "entry of a vector"), ("m/snr", "m is the single number 2")],
)
def test_a_leftover_index_or_parameter_is_not_taken_for_a_factor(crosscheck, formula, cause):
    savemat("all.mat", CURVE | {"k": 4, "m": 2, "m_range": [1, 2]})
    ended = crosscheck("compare", formula, "all.mat")
    assert (ended.status, cause in ended.err) == (2, True)


def test_rows_that_stopped_at_1000_errors_are_confirmed(crosscheck):
    Path("data.csv").write_text("p,events,trials\n1e-6,1000,1e9\n1e-9,999,1e12\n1e-12,1000,1e15")
    assert crosscheck("compare p data.csv --tolerance 0.3").status == 0
