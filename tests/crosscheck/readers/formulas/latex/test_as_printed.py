"""Forms whose source and whose print suggest different readings."""

import warnings

import numpy as np
import pytest
from scipy.special import gamma

from crosscheck import BadInput, from_latex
from numeric import evaluate

R, H = np.array([[2.0, 1], [1, 2]]), np.array([[1, 2j], [0.5, 1]])


def read(text):
    with warnings.catch_warnings(record=True) as stated:
        warnings.simplefilter("always")
        return from_latex(text), " ".join(str(each.message) for each in stated)


@pytest.mark.parametrize(
    ("text", "values", "right", "warning"),
    [
        (r"\cos{\left(x\right)^2}", {"x": 0.5}, np.cos(0.5) ** 2, "applied to the function's value"),
        (r"\exp{\left(x\right)^2}", {"x": 0.5}, np.exp(0.25), "although they do not print"),
        (r"\cos{(x)^2 y}", {"x": 0.5, "y": 2}, np.cos(0.5), "although they do not print"),
        (r"\Gamma{\left(x+1\right)^2}", {"x": 0.5}, gamma(1.5) ** 2, ""),
        (r"2{\left(x+1\right)^2}^3", {"x": 1}, 128, ""),
        (r"\mathrm{tr}{\left(\mathbf{R}\right)^2}", {"R_bold": R}, 16, "applied to the trace"),
        (r"(\mathbf{R})^{-1}_{1,1}", {"R_bold": R}, 2 / 3, "an entry of the inverse"),
        (r"[\mathbf{R}]_{1,1}^2", {"R_bold": R}, 4, "applied to the entry"),
        (r"\det(\mathbf{I}+\mathbf{HH}^H)", {"H_bold": H}, np.linalg.det(np.eye(2) + H @ H.conj().T), "to the last"),
        (r"\sin(2k-1)x", {"k": 2, "x": 0.5}, np.sin(3) / 2, "its bracket alone"),
        (r"x^{[1]}+x^{[2]}", {"x_sup_1": 3, "x_sup_2": 4}, 7, "part of its name"),
        (r"\sum_{k=1}^2 x_{\mathrm{Sk}}", {"x_Sk": 3}, 6, "does not change with the index"),
        (r"\sum_{n=0}^2 x_{min}^n", {"x_min": 3}, 13, "one name"),
        (r"\sum_{t=1}^2 x_{th,t}", {"x_th": [3, 4]}, 7, "an array"),
    ],
)
def test_the_reading_is_stated_where_another_is_plausible(text, values, right, warning):
    expression, stated = read(text)
    assert evaluate(expression, **values) == pytest.approx(right, rel=1e-9)
    assert warning in stated


def test_the_square_of_a_mean_is_not_the_mean_of_the_square():
    assert read(r"\mathbb{E}[x^2]-\mathbb{E}{\left[x\right]^2}")[0] == read(r"\mathbb{E}[x^2]-\mathbb{E}[x]^2")[0] != 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\sum_{k=1}^K \frac{h_{k,R}}{h_{R,k}}", "two different names"),
        (r"\sum_{k=1}^K (x_{kE} - x_{Ek})", "two different names"),
        (r"{}_2\mathbf{F}_1(a, b; c; z)", "is read in the form"),
        (r"G_{r+1,3r+1}^{3r,1}\left[x \middle| {a \atop b}\right]", "orders of G must be numbers"),
        (r"\mathbf{A} \otimes \mathbf{B}", "otimes is not read"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(BadInput, match=cause):
        read(text)
