import re
import sys
from importlib import import_module
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from nbclient import NotebookClient

TOUR = Path(__file__).parents[4] / "examples" / "tour.ipynb"

# A widget shows its callback's error and carries on, so errors are recorded where IPython shows them.
RECORD_ERRORS = """
import sys
shown_errors, show_error = [], get_ipython().showtraceback
def record_error(*args, **kwargs):
    shown_errors.append(sys.exc_info()[1])
    show_error(*args, **kwargs)
get_ipython().showtraceback = record_error
"""
MOVE_SLIDERS = """
for slider in explorer.kwargs_widgets:
    slider.value = slider.min
assert explorer.kwargs == {"M": 50, "K": 1, "w2_db": -40, "delta": 0}
show_outage(*(slider.max for slider in explorer.kwargs_widgets))
assert not shown_errors, shown_errors

explorer.f = None
explorer.update()
assert len(shown_errors) == 1, "a failing callback would go unnoticed"
"""


def test_the_tour_keeps_its_pictures_and_nothing_of_the_machine_that_ran_it():
    tour = nbformat.read(TOUR, as_version=4)
    nbformat.validate(tour)
    outputs = [each for cell in tour.cells for each in cell.get("outputs", [])]
    assert sum("image/png" in each.get("data", {}) for each in outputs) >= 4
    assert [each for each in outputs if each.output_type == "error" or each.get("name") == "stderr"] == []
    assert not re.search(r"site-packages|/home/|/tmp/|\.venv|0x[0-9a-f]{12}\W", TOUR.read_text("utf-8"))
    assert tour.metadata.language_info == {"name": "python"}


def test_the_tour_uses_public_names_alone():
    source = "\n".join(cell.source for cell in nbformat.read(TOUR, as_version=4).cells if cell.cell_type == "code")
    assert re.findall(r"from (?:numeric|symbolic|crosscheck).*", source) == ["from crosscheck import figures"]
    for package, name in re.findall(r"\b(numeric|symbolic|crosscheck|figures)\.(\w+)", source):
        assert name in import_module(package.replace("figures", "crosscheck.figures")).__all__


@pytest.mark.slow
def test_the_tour_runs_and_its_sliders_move(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    tour = nbformat.read(TOUR, as_version=4)
    tour.cells = [
        nbformat.v4.new_code_cell(RECORD_ERRORS),
        *tour.cells,
        nbformat.v4.new_code_cell(MOVE_SLIDERS),
    ]
    kernel = AsyncKernelManager(ip="127.0.0.1", connection_file=str(tmp_path / "kernel.json"))
    kernel.kernel_spec.argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    # Under load the client can sit out a whole timeout before it sees a reply.
    NotebookClient(tour, km=kernel, timeout=40).execute(cwd=tmp_path, cleanup_kc=True)

    outputs = {cell.id: cell.outputs for cell in tour.cells if cell.cell_type == "code"}
    shown = {name: {kind for each in found for kind in each.get("data", {})} for name, found in outputs.items()}
    assert "text/latex" in shown["formula"] & shown["system"]
    assert "image/png" in shown["curve"] & shown["panel"]
    assert "application/vnd.jupyter.widget-view+json" in shown["sliders"]
    assert all('"badge confirmed"' in outputs[name][0].data["text/html"] for name in ("check", "own"))
    assert outputs["proven"][0].text.startswith("agreed")
    assert not [each.text for found in outputs.values() for each in found if each.get("name") == "stderr"]
