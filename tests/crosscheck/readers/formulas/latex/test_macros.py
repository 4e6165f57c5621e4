import pytest

from crosscheck import BadInput, from_latex

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("preamble", "text", "meaning"),
    [
        (r"\newcommand{\snr}{\bar\gamma}", r"\snr_E", r"\bar\gamma_E"),
        (r"\newcommand*\pow[2][2]{#2^{#1}}", r"\pow{x} + \pow[3]y", "x^2 + y^3"),
        (r"\def\half#1{\frac{#1}{2}} % \def\half#1{#1}", r"\half{\half x}", "x/4"),
        (r"\def\two{a + b}", r"2\two", "2a + b"),
        (r"\DeclareMathOperator*{\tail}{erfc}", r"\tail(x)", r"\operatorname{erfc}(x)"),
        (r"\DeclarePairedDelimiter\abs{\lvert}{\rvert}", r"\abs*{x} + \abs[\big]{y} \abs z", "|x| + |y| |z|"),
        (r"\let\old=\sqrt \renewcommand{\sqrt}[1]{2\old{#1}}", r"\sqrt{x}", r"2\sqrt{x}"),
        (r"\def\a{x} \let\b\a \def\a{y}", r"\b / \a", "x/y"),
        (r"\def\a{x} \providecommand{\a}{y}", r"\a", "x"),
        (r"\def\be{\begin{eqnarray}} \def\ee{\end{eqnarray}}", r"\be P &=& x \ee", "x"),
        (r"\newcommand{\br}[1]{\ensuremath{{}\left(#1\right)}}", r"Q\br{x}", "Q(x)"),
        (r"\newcommand{\unused}{\def\pi{3}} \newif\ifdraft \def\a{\pi}", r"\a", r"\pi"),
    ],
)
def test_a_macro_means_what_tex_would_put_in(preamble, text, meaning):
    assert from_latex(text, preamble) == from_latex(meaning)


@pytest.mark.parametrize(
    ("preamble", "cause"),
    [
        (r"\def\a{\a}", "expand to more than"),
        (r"\def\a{\b\b\b\b} \def\b{\a\a\a\a}", "expand to more than"),
        (r"\def\a{\b x} \def\b#1{\b{#1#1}}", "expand to more than"),
        (r"\def\a#1{#1}", "lacks an argument"),
        (r"\def\a(#1){#1}", "delimited arguments"),
        (r"\NewDocumentCommand{\a}{}{x}", "which is not read"),
        (r"\ifdraft \def\a{x} \else \def\a{y} \fi", "two different definitions"),
        (r"\def\a{x} \begin{document} \renewcommand{\a}{y}", "two different definitions"),
        ("%" * 500_001, "the limit is 500,000"),
    ],
    ids=lambda each: each[:40],
)
def test_a_macro_without_one_clear_meaning_is_refused(preamble, cause):
    with pytest.raises(BadInput, match=cause):
        from_latex(r"\a", preamble)


def test_a_definition_that_tex_may_skip_is_stated():
    with pytest.warns(UserWarning, match="stands in a condition"):
        from_latex(r"\pi", r"\iffalse \def\pi{3} \fi")


def test_no_file_is_read(tmp_path):
    (tmp_path / "macros.tex").write_text(r"\def\a{x}")
    with pytest.raises(BadInput, match=r"\\a is unknown"):
        from_latex(r"\a", rf"\input{{{tmp_path / 'macros.tex'}}}")
