import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from crosscheck.readers.numbers import read_number, read_sweep
from crosscheck.scheme.inputs.scenario import read_scenario
from crosscheck.scheme.inputs.sweep import read_options
from numeric import BadInput, System

CLEAN = "# Zoë's cell\n[system]\nM = 1000\nN_d = 50\nw2_db = -6.5\n"
VALUES = {"M": [1000], "N_d": [50], "w2_db": [-6.5]}
SCENARIOS = Path(__file__).parents[4] / "examples" / "scenarios"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("scenarios") / "cell.toml"

    def read(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_scenario(path)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(CLEAN.replace("\n", newline).encode(encoding)) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.upper(),
        CLEAN.lower(),
        CLEAN.replace("\n", " \t\n  ").replace("[system]", "[ System ]"),
        CLEAN.replace(" ", "\u00a0"),
        CLEAN.replace("1000", "1e3").replace("-6.5", "−6.5 dB  # weak"),
        CLEAN.replace("1000", "1_000").replace("-6.5", "“-6.5dB”"),
        CLEAN.replace("1000", "[\n 1000.0,\n]").replace("-6.5", "[−6.5 dB]"),
        "format = 1\nsystem = {M = 1000, N_d = 50, w2_db = -6.5}",
    ],
)
def test_spellings(read, text):
    assert read(text) == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace("N_d", "Nd"), "line 4: unknown parameter 'Nd'; did you mean 'N_d'"),
        (CLEAN.replace("system", "sytem"), "line 2: unknown entry 'sytem'; did you mean 'system'"),
        (CLEAN.replace("[system]\n", ""), "line 2: M must stand under"),
        (CLEAN.replace("-6.5", "-6,5"), "line 5: .*reads as a sweep over -6 and 5"),
        (CLEAN.replace("1000", "1,000"), "line 3: .*leave out the separator"),
        (CLEAN.replace("1000", "1.000"), "line 3: M = 1.000 is ambiguous"),
        (CLEAN.replace("1000", "1 000"), "line 3: M must be a number"),
        (CLEAN.replace("1000", "true"), "M must be a number"),
        (CLEAN.replace("1000", "30 dB"), "M is not in dB"),
        (CLEAN.replace("1000", "1e9"), "line 3: M must be at most 10,000,000"),
        (CLEAN.replace("1000", "[]"), "M must be a number"),
        (CLEAN + "m = 3", "line 6: M is set twice"),
        (CLEAN + "delta: 3", "line 6"),
        ("format = 2\n" + CLEAN, "reads scenario format 1"),
        ("", "no .system. table"),
        pytest.param("#" * 2**21, "the limit is", id="oversized"),
    ],
)
def test_faults_name_cause_and_place(read, text, cause):
    with pytest.raises(BadInput, match=cause):
        read(text)


@given(st.binary() | st.text().map(lambda text: "[system]\nM = " + text))
def test_any_file_gives_values_or_a_message(read, content):
    try:
        outcome = read(content)
    except BadInput as error:
        outcome = str(error)
    assert "cell.toml" in outcome or all(values for values in outcome.values())


@given(st.floats(allow_nan=False))
def test_a_printed_double_reads_back(value):
    assert read_number("w2_db", repr(value).replace("-", "−") + " dB") == value


@pytest.mark.parametrize(
    ("text", "values"),
    [("0:0.3:0.1", [0, 0.1, 0.2, 0.3]), ("5:1:-2", [5, 3, 1]), ("-inf, 1:2:1", [-math.inf, 1, 2]), ("1:2:5", [1])],
)
def test_sweeps(text, values):
    assert read_sweep("w2_db", text, whole=False) == values


@pytest.mark.parametrize(
    ("assignments", "cause"),
    [
        (["M=1:1e18:1"], "the limit is 100,000"),
        (["M=1:1000:1", "N_d=1:1000:1"], "1,000,000 points"),
        (["M=5:1:1"], "never gets"),
        (["M=1:5"], "start:stop:step"),
        (["delta=0,05"], "ambiguous"),
        (["delta=1e-999"], "beyond the range"),
        (["M=10²"], "must be a number"),
        (["M"], "NAME=VALUE"),
        (["M=1", "m=2"], "set twice"),
        (["K=10,200"], "N_u must be at least K"),
    ],
)
def test_bad_options(assignments, cause):
    with pytest.raises(BadInput, match=cause):
        read_options(None, assignments, print)


def test_a_decimal_comma_is_a_sweep_and_says_so():
    warnings = []
    assert read_options(None, ["delta=0,1", "K=10,50,100"], warnings.append).values["delta"] == [0, 1]
    assert warnings == ["delta=0,1 reads as a sweep over 0 and 1. For one number, use a decimal point"]


def test_the_examples_load_and_options_override_them():
    assert all(read_options(path, [], pytest.fail).systems() for path in SCENARIOS.iterdir())
    assert read_options(SCENARIOS / "paper.toml", [" k = 10 "], pytest.fail).systems() == [System(K=10)]
