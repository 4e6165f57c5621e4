import json
import math
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

from crosscheck import check, pytest_plugin
from crosscheck.testing import assert_baseline, assert_confirmed
from numeric import BadInput

ROOT = Path(__file__).parents[3]
n = sp.Symbol("n")
POINTS = [{"n": 1}, {"n": 40}]


@pytest.fixture
def baseline(tmp_path, monkeypatch):
    monkeypatch.setattr(pytest_plugin, "updating", False)
    assert_baseline(tmp_path / "values.json", {"tail": 10**-n}, POINTS, update=True)
    return tmp_path / "values.json"


def test_a_failure_explains_itself():
    with pytest.raises(AssertionError, match=r"(?s)printed-erfc: refuted.*a = 5, b = 7.*0\.0146.*prefactor"):
        assert_confirmed("printed-erfc")


def test_the_same_values_pass_however_they_are_computed(baseline):
    before = baseline.read_bytes()
    assert_baseline(baseline, {"tail": lambda n: math.pow(0.1, n)}, [{"n": 40.0}, {"n": 1}])
    assert baseline.read_bytes() == before


@pytest.mark.parametrize(
    ("formulas", "points", "complaint"),
    [
        ({"tail": 10**-n + 1e-30}, POINTS, r"n = 40\) was .* \(ratio 10000000001\)"),
        ({"tail": lambda n: 0.1 if n == 1 else 0.0}, POINTS, "is 0.0"),
        ({"tail": 10**-n}, POINTS[:1], "no longer checked"),
        ({"tail": 10**-n, "new": n}, POINTS, "not in the baseline"),
        ({"tail": sp.sqrt(-n)}, POINTS, "no real value"),
    ],
)
def test_a_change_fails_and_rewrites_nothing(baseline, formulas, points, complaint):
    before = baseline.read_bytes()
    with pytest.raises(AssertionError, match=complaint):
        assert_baseline(baseline, formulas, points)
    assert baseline.read_bytes() == before


@pytest.mark.parametrize("text", ["my notes", json.dumps({"kind": "ska-crosscheck baseline", "format": 2})])
def test_another_file_is_not_overwritten_even_with_the_flag(baseline, text):
    baseline.write_text(text)
    with pytest.raises(BadInput, match="left as it is"):
        assert_baseline(baseline, {"tail": n}, POINTS, update=True)
    assert baseline.read_text() == text


@pytest.mark.slow
def test_the_documented_test_file_passes_in_a_folder_of_its_own(tmp_path):
    page = (ROOT / "docs" / "reports.md").read_text(encoding="utf-8")
    (tmp_path / "test_mine.py").write_text(
        page.split("```python\n# test_mine.py\n")[1].split("```")[0], encoding="utf-8"
    )

    def run(*flags):
        return subprocess.run([sys.executable, "-m", "pytest", *flags], cwd=tmp_path, capture_output=True, text=True)

    assert "there is no baseline" in run("-k", "keeps").stdout
    assert "3 passed" in run("--update-baselines").stdout
    assert json.loads((tmp_path / "baseline.json").read_text())["format"] == 1


def test_the_rician_example_confirms_one_formula_and_refutes_the_other():
    path = ROOT / "examples" / "rician_mrc.py"
    assert [check(claim).verdict for claim in runpy.run_path(str(path))["CLAIMS"]] == ["confirmed", "refuted"]
    assert len(path.read_text(encoding="utf-8").splitlines()) < 40


def test_a_baseline_holds_arrays_entry_by_entry(tmp_path, monkeypatch):
    monkeypatch.setattr("crosscheck.pytest_plugin.updating", False)

    def curves(n, slip=1.0):
        return np.ma.array([[1e-30, n * slip], [np.inf, np.nan]], mask=[[0, 0], [0, 1]])

    path, points = tmp_path / "baseline.json", [{"n": 2}]
    assert_baseline(path, {"curves": curves}, points, update=True)
    assert_baseline(path, {"curves": curves}, points)
    with pytest.raises(AssertionError, match=r"curves\[0, 1\] at \(n = 2\) was 2.0 and is 2.2"):
        assert_baseline(path, {"curves": lambda n: curves(n, 1.1)}, points)
    with pytest.raises(AssertionError, match="no longer checked"):
        assert_baseline(path, {"curves": lambda n: curves(n)[0]}, points)
