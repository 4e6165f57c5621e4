"""Progress, the order of the points, and Ctrl-C."""

import io
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import nbformat
import pytest
import sympy as sp
from nbclient import NotebookClient

from crosscheck import Claim, check
from crosscheck.cli.main import main
from crosscheck.judging.parallel import judge_many
from numeric.running import Runner

n = sp.Symbol("n")
POINTS = [{"n": 1}, {"n": 2}, {"n": 3}]


def gamma(rng, size, n):
    return rng.gamma(n, size=size)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def dear_first_point(monkeypatch):
    """A sampler whose first point takes a millisecond a trial, on a clock that nothing else moves."""
    clock = [1.0]
    monkeypatch.setattr("crosscheck.judging.schedule.time.perf_counter", lambda: clock[0])

    def sampler(rng, size, n):
        clock[0] += size * 1e-3 * (n == 1)
        return gamma(rng, size, n)

    return sampler


def test_a_cheap_refutation_is_announced_before_a_dear_point_is_done(dear_first_point):
    news, claim = [], Claim("order", n + sp.KroneckerDelta(n, 3), dear_first_point, POINTS)
    (result,) = judge_many([claim], 0, Runner(progress=news.append, announce=news.append))
    assert [isinstance(each, str) for each in news] == [False, True, False, False, False]
    assert news[1].startswith("order: refuted. At n = 3")
    assert result == check(replace(claim, sampler=gamma))


def test_workers_give_the_same_results(dear_first_point):
    claim = Claim("order", n, dear_first_point, POINTS)
    with ThreadPoolExecutor(2) as pool:
        assert judge_many([claim], 0, Runner(pool)) == [check(claim)]


@pytest.mark.parametrize(
    ("stream", "seconds", "is_shown"), [(Terminal, 1, True), (Terminal, 0, False), (io.StringIO, 1, False)]
)
def test_a_long_check_shows_its_progress_and_its_refutation_in_a_terminal(monkeypatch, stream, seconds, is_shown):
    monkeypatch.setattr("crosscheck.judging.status_line.time.monotonic", count(0, seconds).__next__)
    monkeypatch.setattr(sys, "stderr", stream())
    check(Claim("long", n + sp.KroneckerDelta(n, 1), gamma, POINTS))
    shown = sys.stderr.getvalue()
    assert bool(shown) == is_shown
    if is_shown:
        assert shown.index("long: refuted. At n = 1") < shown.index("long: 2 of 3 points done")
        assert shown.endswith(" \r")


@pytest.mark.slow
def test_a_long_check_shows_its_progress_in_a_notebook():
    source = """
import time
from crosscheck import Claim, check
def sampler(rng, size):
    time.sleep(0.1)
    return rng.normal(1, 0.1, size)
result = check(Claim("slow", 1, sampler, [{}]))
"""
    texts, notebook = [], nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])

    class Watching(NotebookClient):
        def process_message(self, message, *rest):
            if "display_data" in message["msg_type"]:
                texts.append(message["content"]["data"]["text/plain"])
            return super().process_message(message, *rest)

    Watching(notebook).execute()
    assert (texts[0].startswith("slow: 0 of 1 points done"), texts[-1]) == (True, "")


def interrupted(rng, size, n):
    if n == 3:
        raise KeyboardInterrupt
    return gamma(rng, size, n)


@pytest.mark.parametrize(("formula", "verdict"), [(n, "inconclusive"), (2 * n, "refuted")])
def test_ctrl_c_keeps_the_finished_points(formula, verdict, tmp_path):
    with pytest.raises(KeyboardInterrupt) as stop:
        check(Claim("stopped", formula, interrupted, POINTS))
    result, whole = stop.value.result, check(Claim("stopped", formula, gamma, POINTS))
    assert (result.verdict, result.evidence[:2]) == (verdict, whole.evidence[:2])
    assert result.evidence[2].note == "the check was interrupted"
    assert str(result) in stop.value.__notes__[0]
    assert result.write_plot(tmp_path / "stopped")


def test_after_ctrl_c_the_command_writes_what_is_finished_and_spares_an_earlier_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(
        "from crosscheck import Claim\n"
        "def stop(rng, size):\n    raise KeyboardInterrupt\n"
        "CLAIMS = [Claim('done', 0.5, lambda rng, size: rng.random(size), [{}]), Claim('not', 1, stop, [{}])]"
    )
    for folder in ("report", "report/interrupted"):
        with pytest.raises(SystemExit) as ended:
            main(["check", "mine.py", "--workers", "1"])
        claims = json.loads((tmp_path / folder / "report.json").read_text())["claims"]
        assert (ended.value.code, [claim["verdict"] for claim in claims]) == (130, ["confirmed", "inconclusive"])
