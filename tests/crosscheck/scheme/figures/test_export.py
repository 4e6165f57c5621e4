import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from PIL import Image

from crosscheck.scheme.figures import export
from crosscheck.scheme.figures.export import FORMATS, render, write_figures
from crosscheck.scheme.figures.panels import PANELS
from numeric import BadInput, System
from numeric.running import Runner
from numeric.scheme.leakage import SECURITY_MODEL

CELL = System(K=4)
ELSEWHERE = """
import sys
from crosscheck.scheme.figures.export import FORMATS, System, render
files = render("sinr_vs_attack", System(K=4), 3, FORMATS[::-1])
assert "matplotlib.pyplot" not in sys.modules
sys.stdout.buffer.write(b"".join(files[kind] for kind in FORMATS))
"""


@pytest.fixture(scope="module")
def files():
    with matplotlib.rc_context({"lines.marker": "*", "pdf.fonttype": 3, "savefig.bbox": "tight"}):
        return render("sinr_vs_attack", CELL, 3, FORMATS)


@pytest.fixture
def two_panels(monkeypatch, thin_panels):
    names = ["outage_contour_margin", "rule_key_rate_vs_attack"]
    monkeypatch.setattr(export, "PANELS", {name: PANELS[name] for name in names})
    return names


@pytest.mark.slow
def test_another_process_with_other_settings_gives_the_same_bytes_without_pyplot(files):
    other = subprocess.run([sys.executable, "-c", ELSEWHERE], capture_output=True, check=True)
    assert other.stdout == b"".join(files.values())
    assert other.stderr == b""


def test_pictures_fit_a_journal_column(files):
    assert b"/MediaBox [ 0 0 252 " in files["pdf"]
    assert b"/FontFile2" in files["pdf"]
    assert b"/Type3" not in files["pdf"]
    assert b"/Subtype /Image" not in files["pdf"]
    assert Image.open(io.BytesIO(files["png"])).width == 3.5 * 300


def test_writes_three_files_a_panel_and_the_captions(two_panels, tmp_path):
    fractions, before = [], matplotlib.rcParams.copy()
    with ThreadPoolExecutor(2) as pool:
        paths = write_figures(System(), 5, tmp_path / "new", Runner(pool, progress=fractions.append))
    names = [f"{name}.{kind}" for name in two_panels for kind in ("pdf", "png", "csv")]
    assert [path.name for path in paths] == [*names, "captions.txt"]
    assert set(paths) == set((tmp_path / "new").iterdir())
    assert [path.read_bytes()[:4] for path in paths[:3]] == [b"%PDF", b"\x89PNG", b"quan"]
    assert fractions == [0.5, 1]
    assert dict.items(matplotlib.rcParams) == dict.items(before)
    captions = " ".join(paths[-1].read_text(encoding="utf-8").split())
    assert SECURITY_MODEL in captions
    assert "M=500" in captions
    assert "Seed 5" in captions


@pytest.mark.usefixtures("two_panels")
def test_an_interruption_leaves_no_file(tmp_path):
    def interrupt(fraction):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_figures(System(), 0, tmp_path, Runner(progress=interrupt))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "seed", "kind", "message"),
    [
        ("sinr_vs_atack", 0, "png", "did you mean 'sinr_vs_attack'"),
        ("sinr_vs_attack", 0, "gif", "unknown format"),
        ("sinr_vs_attack", -1, "png", "seed must be"),
    ],
)
def test_bad_requests_are_named(name, seed, kind, message):
    with pytest.raises(BadInput, match=message):
        render(name, CELL, seed, [kind])
