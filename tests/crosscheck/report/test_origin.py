"""What a source asserts is kept apart from one's own questions."""

import json
import re

import pytest
import sympy as sp

from crosscheck import Claim, Exact, Result, check, write_report
from crosscheck.cli.main import main
from numeric import BadInput

n = sp.Symbol("n")


def claim(claim_id="own", expression=n, points=({"n": 2},), **fields):
    return Claim(claim_id, expression, lambda rng, size, n: Exact(n), points, **fields)


@pytest.mark.parametrize("origin", ["our", "", None, 1])
def test_an_unknown_origin_is_refused(origin):
    with pytest.raises(BadInput, match="origin"):
        claim(origin=origin)


@pytest.mark.parametrize("points", [None, 5, "n=2", {"n": 2}])
def test_points_that_are_no_list_are_refused(points):
    with pytest.raises(BadInput, match="claim 'own': points must be a list of dictionaries"):
        claim(points=points)


def test_the_origin_is_stored_and_an_older_result_is_read_as_printed():
    stored = check(claim(origin="ours")).stored()
    assert Result.restored(stored).origin == stored.pop("origin") == "ours"
    assert Result.restored(stored).origin == check(claim()).origin == "printed"


def test_a_report_counts_nothing_of_ours_against_the_source(tmp_path):
    wrong = claim("doubled", 2 * n, origin="ours", expected="refuted")
    page = write_report([wrong, *(claim(f"right-{index}") for index in range(6))], tmp_path)
    text = " ".join(re.sub(r"<[^>]*>", "", page.read_text(encoding="utf-8")).split())
    assert "Of 6 claims: 6 confirmed, 0 refuted" in text
    assert "Of 1: 0 confirmed, 1 refuted" in text
    assert "Statements that do not hold" not in text
    assert text.index("right-5") < text.rindex("Our own questions") < text.index("doubled")
    origins = [each["origin"] for each in json.loads(page.with_suffix(".json").read_text())["claims"]]
    assert origins == ["ours", *["printed"] * 6]


def test_the_commands_summary_counts_the_paper_apart(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["run", "--only", "printed-erfc,printed-erfc-as-read,tight-bound-always-tighter", "--out", str(tmp_path)])
    assert capsys.readouterr().out.splitlines()[:4] == [
        "refuted      tight-bound-always-tighter (our own question)",
        "Our own questions: 1 confirmed, 1 refuted, 0 inconclusive; all as expected.",
        "refuted      printed-erfc",
        "The paper's statements: 0 confirmed, 1 refuted, 0 inconclusive; all as expected.",
    ]
