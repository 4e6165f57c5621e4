"""Checkpoints that were written before the code was edited."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from numeric import System, agree, simulate
from numeric.running import fingerprint
from numeric.scheme.link.precoders import PRECODERS
from numeric.scheme.simulation.task import Task

ROOT = Path(__file__).parents[3]
CELL = System(M=32, K=8, N_u=8, N_d=400, w2_db=-15)
TINY = System(M=4, K=2, N_u=2, N_d=500)
CHUNK = Task("sinr_bob", "antenna", TINY).chunk


@pytest.fixture
def edit(monkeypatch):
    """As if the source had changed: harmlessly, or so that the beams point elsewhere."""

    def edited(harmful):
        monkeypatch.setattr("numeric.running.checkpoint.fingerprint", lambda packages: "edited")
        if harmful:
            monkeypatch.setitem(PRECODERS, "mf", replace(PRECODERS["mf"], directions=lambda system, y: y[:, ::-1]))

    return edited


@pytest.mark.parametrize("harmful", [False, True])
@pytest.mark.parametrize("chunks", [1, 2], ids=["no more trials", "more trials"])
@pytest.mark.slow
def test_a_simulation_goes_on_and_says_whose_trials_it_holds(tmp_path, edit, harmful, chunks):
    options = {"engine": "antenna", "checkpoint": tmp_path / "saved"}
    assert simulate("sinr_bob", TINY, trials=CHUNK, **options).warning is None
    edit(harmful)
    result = simulate("sinr_bob", TINY, trials=chunks * CHUNK, **options)
    assert (result.trials, result.trusted) == (chunks * CHUNK, not harmful)
    assert result.warning.startswith(f"{CHUNK:,} of the trials came from other code")
    assert simulate("sinr_bob", TINY, trials=chunks * CHUNK, **options) == result


@pytest.mark.parametrize("harmful", [False, True])
@pytest.mark.slow
def test_so_does_an_agreement(tmp_path, edit, harmful):
    options = {"seed": 0, "rule": "paper", "checkpoint": tmp_path / "saved"}
    assert agree(20, CELL, **options).warning is None
    edit(harmful)
    result = agree(35, CELL, **options)
    assert (result.blocks, result.trusted) == (35, not harmful)
    assert result.warning.startswith("20 of the blocks came from other code")
    assert agree(35, CELL, **options) == result


@pytest.fixture
def copy(tmp_path):
    for package in fingerprint.VERDICTS:
        shutil.copytree(ROOT / package, tmp_path / package)
    return tmp_path


@pytest.mark.slow
def test_after_an_edit_to_a_formula_the_report_has_the_new_verdict(copy):
    def run():
        command = "-m crosscheck run --only interference-eve --checkpoint saved"
        return subprocess.run([sys.executable, *command.split()], cwd=copy, capture_output=True, text=True)

    assert run().returncode == 0
    source = copy / "symbolic/scheme/catalogue/signals.py"
    source.write_bytes(source.read_bytes().replace(b"    (K - 1) / M,", b"    K / M,"))
    after = run()
    assert (after.returncode, "computed afresh" in after.stderr) == (1, True)


def test_the_fingerprint_is_that_of_the_source_wherever_it_lies(copy, monkeypatch):
    here = fingerprint.fingerprint(fingerprint.VERDICTS)
    monkeypatch.setattr(fingerprint, "_ROOT", copy)
    assert fingerprint.fingerprint(fingerprint.VERDICTS) == here
    # This process may hold what the file said before.
    (copy / "numeric/errors.py").touch()
    assert fingerprint.fingerprint(fingerprint.VERDICTS) != here
