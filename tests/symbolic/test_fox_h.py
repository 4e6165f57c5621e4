"""Fox's H-function as a SymPy function."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp

from symbolic import FoxH

a, z = sp.symbols("a z", positive=True)
H = FoxH([(1, 1)], [], [(a, sp.S.Half)], [(0, 1)], z)
SAME = sp.lowergamma(a, z**2)


def test_it_is_typeset_in_the_usual_layout():
    pairs = r"\left(1, 1\right) \\ \left(a, \frac{1}{2}\right), \left(0, 1\right)"
    assert sp.latex(H) == rf"H^{{1,1}}_{{1,2}}\left[z \middle| \begin{{matrix}} {pairs} \end{{matrix}}\right]"
    assert sp.latex(H**2) == f"{{{sp.latex(H)}}}^{{2}}"


def test_it_survives_sympys_operations():
    assert H.free_symbols == {a, z}
    assert pickle.loads(pickle.dumps(H)) == H == H.func(*H.args) == H.doit() == sp.simplify(H) == sp.expand(H)
    assert H.subs(a, 2) == FoxH(np.array([[1, 1]]), [], sp.Matrix([[2, sp.S.Half]]), [(0, 1)], z)
    assert H.evalf().free_symbols == {a, z}


@pytest.mark.parametrize("order", [0, 1, 2])
def test_its_values_and_derivatives(order):
    point = {a: sp.Rational(7, 3), z: sp.Rational(3, 2)}
    assert abs(H.diff(z, order).subs(point).evalf(30) / SAME.diff(z, order).subs(point).evalf(30) - 1) < 1e-28


def test_a_derivative_by_a_parameter_is_left_alone():
    assert H.diff(a) == sp.Derivative(H, a)


def test_evalf_where_the_residues_do_not_converge():
    assert abs(FoxH([(1, 1), (1, 1)], [], [(1, 1)], [(0, 1)], 1).evalf() / mpmath.log(2) - 1) < 1e-14


def test_evalf_where_zeros_cancel_the_leading_poles():
    tiny = sp.Rational(1, 10**18)
    function = FoxH([], [(-1, 1), (1, 1), (3, 1)], [(0, 1), (2, 1), (2, 1)], [(-3, 1)], tiny)
    assert abs(function.evalf() / (tiny**2 / 40) - 1) < 1e-14


def test_equal_scales_make_a_meijer_g():
    assert sp.hyperexpand(FoxH([], [], [(0, 2)], [], z).rewrite(sp.meijerg)) == sp.exp(-sp.sqrt(z)) / 2
    assert H.rewrite(sp.meijerg) == H


@pytest.mark.parametrize(
    ("bm", "cause"),
    [
        ([0, 1], "list of pairs"),
        ([(0, 1, 2)], "list of pairs"),
        (3, "list of pairs"),
        ([(0, 0)], "positive scale"),
        ([("a", 1)], "numbers"),
    ],
)
def test_bad_parameters_are_refused(bm, cause):
    with pytest.raises(ValueError, match=cause):
        FoxH([], [], bm, [], z)
