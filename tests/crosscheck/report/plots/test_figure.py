import csv
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from matplotlib.figure import Figure

from crosscheck import Claim, Counted, Exact, Result, check, write_report

snr, L, k = sp.symbols("snr L k")
POINTS = [{"snr_db": db, "L": branches} for branches in (1, 2) for db in (0, 10, 20, 50)]


def counted(rng, size, snr, L):
    """One point is twice too high, and one has no events."""
    return Counted(int(1e8 * (1 + snr) ** -L * (1 + (snr == 10 and L == 1))), 10**8)


CLAIM = Claim("outage", (1 + snr) ** -L, counted, POINTS, along="snr_db", quantity="Outage")


def drawn(claim):
    return check(claim).plot(Figure().add_subplot())


def test_a_line_and_markers_for_each_series_with_the_refuted_point_marked():
    ax = drawn(CLAIM)
    lines = [line for line in ax.lines if line.get_linestyle() == "-"]
    for branches, line in enumerate(lines, 1):
        assert len(line.get_xdata()) > 60
        np.testing.assert_allclose(line.get_ydata(), (1 + 10 ** (line.get_xdata() / 10)) ** -branches, rtol=1e-9)
    assert [len(bars[0].get_xdata()) for bars in ax.containers] == [4, 3]
    assert [list(line.get_xdata()) for line in ax.lines if line.get_marker() in "xv"] == [[10], [50]]
    assert (len(lines), ax.get_yscale(), ax.get_xlabel(), ax.get_ylabel()) == (2, "log", "SNR (dB)", "Outage")
    assert {"$L$ = 1", "$L$ = 2", "Refuted"} <= {text.get_text() for text in ax.get_legend().get_texts()}


@pytest.mark.parametrize("formula", [sp.Sum(k, (k, 1, L)), lambda L: sum(range(L + 1))], ids=["SymPy", "Python"])
def test_a_formula_of_a_count_is_drawn_at_whole_numbers(formula):
    ax = drawn(Claim("sum", formula, lambda rng, size, L: Exact(L * (L + 1) / 2), [{"L": 2}, {"L": 5}]))
    assert (ax.lines[0].get_xydata().tolist(), ax.get_yscale()) == ([[2, 3], [3, 6], [4, 10], [5, 15]], "linear")


def test_a_distribution_is_drawn_against_its_variable():
    claim = Claim("law", lambda x: x, lambda rng, size: rng.random(size), [{}], kind="distribution", along="x")
    np.testing.assert_allclose(*drawn(claim).containers[0][0].get_data(), atol=0.01)


def test_a_claim_without_an_axis_numbers_its_points():
    ax = drawn(
        Claim("any", snr * L, lambda rng, size, snr, L: Exact(snr * L), [{"snr": 1, "L": 2}, {"snr": 3, "L": 4}])
    )
    assert ax.containers[0][0].get_xydata().tolist() == [[1, 2], [2, 12]]


def test_a_result_without_curves_and_with_broken_mathematics_is_still_drawn():
    ax = replace(check(CLAIM), curves=[], quantity=r"$\\nosuch$").plot(Figure().add_subplot())
    ax.figure.draw_without_rendering()
    assert list(ax.lines[0].get_xdata()) == [0, 10, 20, 50]


def test_the_plot_survives_storage_and_is_written_in_three_formats(tmp_path):
    result = pickle.loads(pickle.dumps(check(CLAIM)))
    assert Result.restored(json.loads(json.dumps(result.stored()))) == result
    pdf, png, table = result.write_plot(tmp_path / "new" / "fig.1")
    assert (pdf.name, pdf.read_bytes()[:4], png.read_bytes()[1:4]) == ("fig.1.pdf", b"%PDF", b"PNG")
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [(row["snr_db"], row["L"]) for row in rows if row["verdict"] == "refuted"] == [("10", "1")]


def test_a_report_of_claims_has_its_title_the_same_plot_and_nothing_of_the_paper(tmp_path):
    shares = []
    with ThreadPoolExecutor(2) as pool:
        page = write_report([CLAIM], tmp_path, title="Mine <1>", executor=pool, progress=shares.append).read_text(
            "utf-8"
        )
    picture = check(CLAIM)._repr_html_().split('src="')[1].split('"')[0]
    assert (picture in page, "<h1>Mine &lt;1&gt;</h1>" in page, "paper" in page.replace(picture, "")) == (
        True,
        True,
        False,
    )
    assert (len(shares), shares[-1]) == (9, 1)
    assert {path.suffix for path in tmp_path.glob("figure-outage.*")} == {".pdf", ".png", ".csv"}
