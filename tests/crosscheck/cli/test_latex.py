import math
from pathlib import Path

import pytest


@pytest.fixture
def data(crosscheck):
    """Of 3·ln(1 + x), with a column that LaTeX could take for a constant."""
    rows = [f"{x},3,{3 * math.log1p(x)},0.001" for x in (1, 2, 4)]
    Path("data.csv").write_text("\n".join(["lambda,e,value,stderr", *rows]))
    return "data.csv"


def test_compare_reads_latex_with_its_preamble(crosscheck, data):
    Path("macros.tex").write_text(r"\newcommand{\rate}[1]{\ln\left(1 + #1\right)}")
    right, wrong = (crosscheck("compare --preamble macros.tex", rf"C = {n}\rate{{\lambda}}", data) for n in (3, 2))
    assert (right.status, wrong.status) == (0, 1)
    assert "warning" not in right.err


def test_compare_shows_a_stated_reading_and_stores_it(crosscheck, data):
    outcome = crosscheck("compare --format json", r"3\log(1 + \lambda)", data)
    assert "warning: at column 2: log without a base" in outcome.err
    assert "log without a base" in outcome.out


def test_a_column_makes_a_constant_a_symbol(crosscheck, data):
    outcome = crosscheck("compare", r"e \ln(1 + \lambda)", data)
    assert outcome.status == 0
    assert "e is read as a symbol" in outcome.err
    assert "Euler" not in outcome.err


def test_a_reading_is_shown_if_it_leaves_a_symbol_without_a_column(crosscheck, data):
    outcome = crosscheck("compare", r"$gain$", data)
    assert outcome.status == 2
    assert "letters gain are read as a product" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([r"\mathbb{E}[\lambda]"], "give its closed form"),
        ([r"\|\mathbf{h}\|"], "from_latex in Python"),
        (["x", "--preamble", "none.tex"], "no preamble file"),
    ],
)
def test_compare_refuses_what_a_table_cannot_give(crosscheck, data, words, cause):
    outcome = crosscheck("compare", *words, data)
    assert (outcome.status, cause in outcome.err) == (2, True)


@pytest.mark.slow
def test_formula_reads_latex_in_the_papers_symbols(crosscheck):
    Path("macros.tex").write_text(r"\def\others{(K - 1)}")
    outcome = crosscheck("formula --against interference_eve --preamble macros.tex", r"\others/M \cdot \ln e")
    assert outcome.status == 0
    assert "warning: at column 21: e is read as Euler's number" in outcome.err


def test_formula_refuses_a_symbol_that_the_paper_lacks(crosscheck):
    outcome = crosscheck("formula --against interference_eve", r"\frac{K - 1}{\mu}")
    assert (outcome.status, "unknown symbol 'mu'" in outcome.err) == (2, True)
