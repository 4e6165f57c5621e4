import pytest

from crosscheck import BadInput, from_latex

REFUSED = [
    ("", "missing at the end"),
    (r"1/2 x", "a/(bc) or (a/b)c"),
    (r"a/b \ln x", "a/(bc) or (a/b)c"),
    (r"\ln x/2", "ln(a/b) or ln(a)/b"),
    (r"f(x + 1)", "unknown function"),
    (r"a(x)", "unknown function"),
    (r"a{\left(x\right)}", "unknown function"),
    (r"\pi(x)", "unknown function"),
    (r"M_X(-s)", "unknown function"),
    (r"g(x, y)", "function g is unknown"),
    (r"\operatorname{foo}(1 + x)", "function foo is unknown"),
    (r"\Gamma(1 + x) / \Gamma", "gamma function or a product"),
    (r"\Gamma^{-1}(x)", "a power, an inverse"),
    (r"C_n^k", "binomial"),
    (r"\begin{pmatrix} n \\ k \end{pmatrix}", "binomial coefficient or a vector"),
    (r"\overline{x^2}", "could be a mean"),
    (r"2{a + b}", "braces do not print"),
    (r"a - {b + c}", "braces do not print"),
    (r"{a + b}^2", "braces do not print"),
    (r"x^23", "one digit"),
    (r"\sqrt23", "one digit"),
    (r"x^2^3", "second '^'"),
    (r"x2", "factor or a subscript"),
    (r"2 3", "one number or two"),
    (r"\max(1,000, x)", "one number or two"),
    (r"1e-3", "power of ten"),
    (r"5% + x", "per cent"),
    (r"10\,\mathrm{dB}", "a word or a unit"),
    (r"a \\ b", "another formula"),
    (r"a - \\ - b", "once or twice"),
    (r"a, \quad b", "',' cannot stand here"),
    (r"a = b = c", "second relation"),
    (r"a + b = c", "more than a name"),
    (r"x = 1 - x", "equation to solve"),
    (r"a \pm b", "two values"),
    (r"1 + \cdots + n", "dots"),
    (r"\input{other}", r"\input is unknown"),
    (r"(a + b]", "']' closes a '('"),
    (r"\frac{a}{b", "lacks its '}'"),
    (r"h_{1,2} + h_{1_2}", "both be called h_1_2"),
    (r"\epsilon + \varepsilon", "both be called epsilon"),
    (r"\sum_k k", "both limits"),
    (r"\sum_{k=0}^n k + k", "k also occurs outside"),
    (r"\sum_{k=1}^n x^{(k)}", "a derivative or an index"),
    (r"\sum_{k=-n}^n a_k", "negative indices"),
    (r"\sum_{k=1}^n \|\mathbf{h}_k\|", "family of vectors"),
    (r"\int x \, dx", "lower and an upper limit"),
    (r"\int_0^1 x", "lacks its differential"),
    (r"\int_0^1 a \, dr \, r", "r also occurs outside"),
    (r"\int_0^1 e \, de", "e also occurs outside"),
    (r"\int_0^1 x \, dx \, dy", "more differentials"),
    (r"\phi(x)", "unknown function"),
    (r"a \hspace{2cm} b", "another formula"),
    (r"P &= a && b", "another formula"),
    (r"dy/dx", "a derivative or a quotient"),
    (r"\Sigma_{k=1}^n k", "Greek letter"),
    (r"\lVert" * 25 + r"\mathbf{h}" + r"\rVert \mathbf{h}" * 25, "10,000 parts"),
    (r"x \, \mathrm{d}x", "no integral takes it"),
    (r"\frac{dy}{dx}", "depends on x"),
    (r"\frac{d^2}{dx} x^3", "orders do not agree"),
    (r"{}_2F_1(a; b; x)", "2 upper and 1 lower"),
    (r"G^{1,0}_{0,1}\left(x \middle| {a \atop b}\right)", "0 upper and 1 lower"),
    (r"x^\top", "transposes a scalar"),
    (r"\|x\|", "norm of a scalar"),
    (r"\|\mathbf{A}\|", "spectral"),
    (r"\|\mathbf{h}\|_1", "only norms"),
    (r"\mathbf{h} \mathbf{w}", "do not fit"),
    (r"1 + \mathbf{A}", "added to a vector or a matrix"),
    (r"\mathrm{tr}(\mathbf{I})", "size of the identity"),
    (r"\frac{1}{0}", "divides by zero"),
    (r"10^{10^{10}}", "absurd"),
    ("\frac{a}{b}", "lost backslash"),
    ("(" * 40 + "x" + ")" * 40, "nested more than"),
    ("{" * 1500 + "x" + "}" * 1500, "nested more than"),
    (r"\hat" * 2000 + " x", "nested more than"),
    ("x+" * 3000 + "x", "more than 4,000"),
    (" " * 10_001, "limit is 10,000"),
    (None, "must be text"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[str(text)[:40] for text, _ in REFUSED])
def test_the_refusal_names_its_cause(text, cause):
    with pytest.raises(BadInput) as refusal:
        from_latex(text)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "preamble", "place"),
    [
        (r"a + \foo", "", "at column 5:"),
        ("a +\n  b \\pm c", "", "at line 2, column 5:"),
        (r"a + \bad", r"\def\bad{b \pm c}", "at column 5:"),
        (r"\half{a \pm b}", r"\def\half#1{\frac{#1}{2}}", "at column 9:"),
        ("a", "\n\\newcommand{\\b}{", "in the preamble, at line 2, column 1:"),
    ],
)
def test_the_refusal_names_its_place(text, preamble, place):
    with pytest.raises(BadInput, match=f"^{place}"):
        from_latex(text, preamble)
