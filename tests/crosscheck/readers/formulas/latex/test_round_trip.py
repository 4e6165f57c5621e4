"""What SymPy typesets reads back to its value, and no text gives anything but an expression or a refusal."""

import random
import runpy
from pathlib import Path

import pytest
import sympy as sp
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from crosscheck import BadInput, from_latex
from numeric import evaluate
from symbolic import FoxH, MarcumQ
from symbolic.printing import latex

pytestmark = pytest.mark.filterwarnings("ignore:at column", "ignore:at line", "ignore:.*ask for its logarithm")
CLASSICS = sorted((Path(__file__).parents[5] / "examples" / "classics").glob("*.py"))


def value_at(expression, point):
    """The classics call m_1 m1."""
    names = {each.name.replace("_", ""): each.name for each in expression.atoms(sp.Symbol, sp.MatrixSymbol)}
    values = {}
    for key, value in point.items():
        if name := names.get(key.removesuffix("_db").replace("_", "")):
            values[name + "_db" * key.endswith("_db")] = value
    return evaluate(expression, **values)


@pytest.mark.slow
def test_every_closed_form_of_the_classics_reads_back():
    claims = [claim for path in CLASSICS for claim in runpy.run_path(str(path))["CLAIMS"]]
    closed = [claim for claim in claims if isinstance(claim.expression, sp.Basic)]
    assert len(closed) >= 28
    for claim in closed:
        read = from_latex(latex(claim.expression))
        for point in (claim.points[0], claim.points[1], claim.points[-2]):
            point = {**point, claim.along: 0.8} if claim.kind == "distribution" else point
            assert value_at(read, point) == pytest.approx(value_at(claim.expression, point), rel=1e-9), claim.id


POINT = {"x": 0.6, "y": 1.7, "alpha": 2.3, "N_0": 0.9}
k, t = sp.symbols("k t")
OF_ONE = [sp.exp, sp.log, sp.sqrt, sp.sin, sp.cos, sp.atan, sp.tanh, sp.erfc, sp.gamma, sp.Abs, sp.Ei, sp.factorial]
OF_ONE += [
    lambda u: sp.besselk(1, u),
    lambda u: sp.besseli(sp.Symbol("y") - 1, u),
    lambda u: sp.expint(2, u),
    lambda u: sp.Sum(u**k / sp.factorial(k), (k, 0, 3)),
    lambda u: sp.Product(u + k, (k, 1, 2)),
    lambda u: sp.Integral(t * u + t**2, (t, 0, 1)),
    lambda u: sp.meijerg([], [], [0, 1], [], u),
    lambda u: FoxH([], [], [(1, 2)], [], u),
]
OF_TWO = [sp.Add, sp.Mul, sp.Pow, lambda u, v: u - v, lambda u, v: u / v] * 4
OF_TWO += [
    sp.binomial,
    sp.uppergamma,
    sp.lowergamma,
    sp.Max,
    lambda u, v: MarcumQ(2, u, v),
    lambda u, v: sp.hyper([u], [3], v),
    lambda u, v: sp.Piecewise((u, sp.Symbol("x") > 1), (v, True)),
]
LEAVES = st.sampled_from([*sp.symbols(list(POINT)) * 3, sp.Integer(2), sp.Rational(1, 3), sp.Float(0.25), sp.pi])
TREES = st.recursive(
    LEAVES,
    lambda inner: st.tuples(st.sampled_from(OF_ONE), inner) | st.tuples(st.sampled_from(OF_TWO), inner, inner),
    max_leaves=6,
)


def expression_of(tree):
    """And its value, which is real and moderate at every step."""
    expression = tree[0](*(expression_of(each)[0] for each in tree[1:])) if isinstance(tree, tuple) else tree
    try:
        value = value_at(expression, POINT)
    except BadInput:
        reject()
    if isinstance(value, complex) or not 1e-3 < abs(value) < 30:
        reject()
    return expression, value


@pytest.mark.slow
@settings(max_examples=250)
@given(TREES)
def test_a_random_expression_reads_back(tree):
    expression, value = expression_of(tree)
    assert value_at(from_latex(sp.latex(expression)), POINT) == pytest.approx(value, rel=1e-9)


SEEDS = [
    r"\frac { a + 1 } { \bar \gamma _ E } e ^ { - x / 2 } \sqrt [ 3 ] { 2 } ( n - 1 ) ! [ x ] ^ +",
    r"\sum _ { k = 0 , k \ne j } ^ { n } p _ k \prod _ { l = 1 } ^ 2 ( a ) _ l \int _ 0 ^ \infty \frac { d t } { t }",
    r"G _ { 0 , 1 } ^ { 1 , 0 } \left ( x \middle | { - \atop 1 } \right ) { } _ 1 F _ 1 ( 1 ; 2 ; x ) Q _ 1 ( 1 , x )",
    r"\log _ 2 \det ( \mathbf I + \mathbf H \mathbf H ^ H ) + \| \mathbf h \| ^ 2 [ \mathbf A ^ { - 1 } ] _ { 1 , 1 }",
    r"P = \begin{cases} | x | & x > 0 \\ \mathbb E [ y | x ] & \text{otherwise} \end{cases} \Pr ( x < 1 )",
    r"\left . \frac { d ^ 2 } { d s ^ 2 } \Gamma ( s ) \right | _ { s = 1 } \max \{ 0 , \m { 9 } \} \cos 2 x",
]
PIECES = sorted(
    {piece for seed in SEEDS for piece in seed.split()} | {"$", "%", "#1", "'", "é", "\\", r"\over", r"\rm"}
)


def mutated(rng):
    pieces = rng.choice(SEEDS).split()
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(pieces) + 1)
        pieces[start : start + rng.choice([0, 1, 1, 2])] = rng.choices(PIECES, k=rng.choice([0, 1, 1, 2]))
    return " ".join(pieces)


def test_mutated_text_gives_an_expression_or_a_refusal_with_its_place():
    rng, outcomes = random.Random(1), []
    for text in (mutated(rng) for _ in range(600)):
        try:
            outcomes.append(from_latex(text, r"\def\m#1{#1^#1}"))
        except BadInput as refusal:
            outcomes.append(str(refusal))
    refusals = [each for each in outcomes if not isinstance(each, sp.Expr)]
    assert [each for each in refusals if not each.startswith("at column")] == []
    assert 300 < len(refusals) < 570
