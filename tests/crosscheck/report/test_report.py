import json
from html.parser import HTMLParser

import numpy as np
import pytest
import sympy as sp

from crosscheck import Claim, Exact, check, write_report
from crosscheck.claims.notation import Notation
from crosscheck.report.plots.interval_chart import plot_of
from crosscheck.report.typesetting import mathml
from numeric import BadInput, evaluate
from symbolic import CATALOGUE
from symbolic.scheme.symbols import snr

MARKUP = '<script>alert("x")</script>'


def tags_of(page):
    parser, tags = HTMLParser(), []
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.feed(page)
    return tags


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_formula_is_typeset(name):
    markup = mathml(CATALOGUE[name].latex())
    assert markup.startswith("<math")
    assert "\\" not in markup


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("eve_mean_given_gain", r"\kappa \left(s - g\right)"),
        ("sinr_eve", r"\frac{M w^{2} c + c + 1}{D \left(K - 1\right)}"),
        ("interference_bob", r"K - 1 + \frac{1}{p_d \beta}"),
        ("outage", r"\mathbb{E}\left[Q_{1}"),
        ("bpsk_information", r"1 - \int"),
        ("marcum_bound_tight", r"\frac{b - a}{\sqrt{2}}"),
    ],
)
def test_formulas_read_as_the_paper_writes_them_and_say_something(name, latex):
    assert latex in CATALOGUE[name].latex()


def test_the_typeset_sums_of_qam_are_its_information():
    typeset = CATALOGUE["qam16_information"].expression.written_out().doit(integrals=False)
    (integral,) = typeset.atoms(sp.Integral)
    nodes, step = np.linspace(-12, 12, 400, retstep=True)
    lost = sp.lambdify(integral.variables, integral.function.subs(snr, 5))(nodes).sum() * step
    assert float(typeset.subs(integral, lost)) == pytest.approx(evaluate("qam16_information", snr=5), rel=1e-7)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("At snr_db = -3, N_d = 7", "At SNR&nbsp;=&nbsp;−3\xa0dB, <i>N</i><sub>d</sub>&nbsp;=&nbsp;7"),
        ("gives 2.6e-11, not 1e5.", "gives 2.6×10<sup>−11</sup>, not 10<sup>5</sup>."),
        ("lambda = inf, x-1e3 <b>", "<i>λ</i>&nbsp;=&nbsp;∞, x-1e3 &lt;b&gt;"),
        ("information on my_value", "information on my_value"),
    ],
)
def test_parameters_appear_as_symbols_with_units(text, shown):
    assert Notation()(text) == shown


def test_users_text_stays_text(tmp_path):
    symbol = sp.Symbol(rf"\text{{{MARKUP}}}")
    fields = dict.fromkeys(["statement", "place", "topic"], MARKUP) | {"remark": f"{MARKUP}: see other."}
    claim = Claim("own", symbol, lambda rng, size, **point: Exact(2.0), [{symbol.name: 2, "label": MARKUP}], **fields)
    result = check(claim)
    # A report has one script of its own.
    for scripts, page in enumerate([result._repr_html_(), write_report([result], tmp_path).read_text("utf-8")]):
        assert tags_of(page).count("script") == scripts
        assert "&lt;script&gt;" in page


def test_infinite_and_undefined_evidence_makes_strict_json_and_a_page(tmp_path):
    n = sp.Symbol("n")
    result = check(Claim("pole", 1 / n, lambda rng, size, n: rng.random(size), [{"n": 0}]))
    write_report([result], tmp_path)
    stored = json.loads((tmp_path / "report.json").read_text(), parse_constant=pytest.fail)
    assert stored["claims"][0]["evidence"][0]["formula"] == "inf"
    assert plot_of(result.evidence, result.kind).rows == [None]


def test_the_plot_puts_a_broken_bound_on_the_wrong_side():
    rows = plot_of(check("tight-bound-always-tighter").evidence, "upper-bound").rows
    assert [row.simulated > row.formula for row in rows] == [row.verdict == "refuted" for row in rows]


def test_a_failed_report_leaves_the_earlier_one(tmp_path):
    result = check("printed-erfc")
    before = write_report([result], tmp_path).read_bytes()
    with pytest.raises(BadInput, match="2 claims have the id"):
        write_report([result, result], tmp_path)
    assert (tmp_path / "report.html").read_bytes() == before
