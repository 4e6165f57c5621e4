import json
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[3]
ERROR_RATE = "0.5*(1-sqrt(snr./(1+snr)))"
DATA = ROOT / "examples" / "rayleigh_ber.csv"


def test_the_classics_make_one_report_in_which_each_result_holds_and_each_slip_falls(crosscheck, monkeypatch):
    # The page has every figure. To draw each again, as PDF and PNG, would take a third of this test's time.
    monkeypatch.setattr("crosscheck.display.figure.plot_files", lambda result, stem: {})
    files = sorted((ROOT / "examples" / "classics").glob("*.py"))
    assert crosscheck("check --workers 1 --title Classics", *files).status == 0
    report = json.loads(Path("report/report.json").read_text())
    assert (report["title"], len(files) >= 12) == ("Classics", True)
    assert [claim["verdict"] for claim in report["claims"]] == ["confirmed", "refuted"] * len(files)
    assert Path("report/report.html").read_text("utf-8").count('<img class="curves"') >= 24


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
