"""Each form of matrix expression against NumPy, in doubles, in balls and by the second evaluation."""

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import sympy as sp
from numpy.linalg import det, eigvalsh, inv, matrix_power, norm, slogdet
from sympy.matrices.expressions.fourier import DFT
from sympy.matrices.expressions.matexpr import MatrixElement

from numeric import BadInput, evaluate
from numeric.evaluation import prepared
from numeric.expressions.independent.value import second_value

M, K = sp.symbols("M K", positive=True, integer=True)
snr, r, t = sp.symbols("snr r t", positive=True)
i, j = sp.symbols("i j", integer=True)
R, A, H, h = (sp.MatrixSymbol(name, M, columns) for name, columns in zip("RAHh", (M, M, K, 1), strict=True))
EYE, EXPONENTIAL = sp.Identity(M), sp.FunctionMatrix(M, M, sp.Lambda((i, j), r ** abs(i - j)))


def gaussian(seed, rows, columns):
    return np.random.default_rng(seed).standard_normal((rows, 2 * columns)).view(complex) / np.sqrt(2)


def covariance(seed, order):
    samples = gaussian(seed, order, 2 * order)
    return samples @ samples.conj().T / (2 * order)


def exponential(order, r):
    return r ** np.abs(np.subtract.outer(range(order), range(order)))


def assert_close(found, right):
    assert np.shape(found) == np.shape(right)
    assert np.abs(np.asarray(found, dtype=complex) - right).max() <= 1e-10 * np.abs(right).max()


Rv, Av, Hv, hv, eye = covariance(0, 4), gaussian(1, 4, 4), gaussian(2, 4, 3), gaussian(3, 4, 1), np.eye(4)
VALUES = {"R": Rv, "A": Av, "H": Hv, "h": hv.ravel(), "snr": 2.5, "r": 0.7, "M": 4, "K": 3}
power, quadratic = norm(hv) ** 2, (hv.conj().T @ Av @ hv).item()
FORMS = {
    "sum and multiple": (2 * R - snr * A + sp.ZeroMatrix(M, M), 2 * Rv - 2.5 * Av),
    "adjoint": (H.adjoint() * A, Hv.conj().T @ Av),
    "transpose and conjugate": (A.T + sp.conjugate(R), Av.T + Rv.conj()),
    "powers": (A**5 + A**-2, matrix_power(Av, 5) + matrix_power(Av, -2)),
    "symbolic power": (A**K, matrix_power(Av, 3)),
    "root": (sp.sqrt(R), scipy.linalg.sqrtm(Rv)),
    "inverse root": (R ** sp.Rational(-3, 2), inv(scipy.linalg.sqrtm(Rv) @ Rv)),
    "root, not Hermitian": (sp.sqrt(A + 9 * EYE), scipy.linalg.sqrtm(Av + 9 * eye)),
    "determinant": (sp.Determinant(A), det(Av)),
    "capacity": (sp.log(sp.det(EYE + snr * H * H.adjoint()), 2), np.log2(det(eye + 2.5 * Hv @ Hv.conj().T))),
    "Frobenius norm": (sp.sqrt(sp.Trace(H.adjoint() * H)), norm(Hv)),
    "vector norm": (sp.sqrt(h.adjoint() * h), norm(hv)),
    "explicit norm": (sp.Matrix(sp.MatrixSymbol("A", 4, 4)).norm(1), norm(Av, 1)),
    "dot product": (sp.DotProduct(h, h), (hv**2).sum()),
    "quadratic form": (h.adjoint() * A * h, quadratic),
    "its logarithm": (sp.log(h.adjoint() * A * h), np.log(quadratic)),
    "its entry": ((h.adjoint() * A * R * A * h)[0, 0], (hv.conj().T @ Av @ Rv @ Av @ hv).item()),
    "a 1×1 factor": (h.adjoint() * h * R, power * Rv),
    "a 1×1 divisor": (R / (h.adjoint() * h), Rv / power),
    "a 1×1 product inside": (A * h * h.adjoint() * A * h, Av @ hv * quadratic),
    "Kronecker": (sp.KroneckerProduct(H, A), np.kron(Hv, Av)),
    "Hadamard": (sp.HadamardProduct(R, A), Rv * Av),
    "Hadamard powers": (sp.HadamardPower(A, snr) + sp.HadamardPower(2, R), Av**2.5 + 2**Rv),
    "applyfunc": (H.applyfunc(sp.Abs), np.abs(Hv)),
    "entry": (A.inv()[2, 1], inv(Av)[2, 1]),
    "ones": (sp.OneMatrix(K, M) * H, np.ones((3, 4)) @ Hv),
    "diagonals": (sp.DiagMatrix(h) * sp.DiagonalOf(A), hv * np.diag(Av)[:, None]),
    "diagonal part": (sp.DiagonalMatrix(H), Hv * np.eye(4, 3)),
    "blocks": (sp.BlockMatrix([[R, H], [H.T, sp.Identity(K)]]), np.block([[Rv, Hv], [Hv.T, np.eye(3)]])),
    "block diagonal": (sp.BlockDiagMatrix(H, A), scipy.linalg.block_diag(Hv, Av)),
    "slice": (A[::2, 1:], Av[::2, 1:]),
    "explicit": (sp.Matrix([[1, snr], [sp.exp(r), sp.Trace(R)]]), np.array([[1, 2.5], [np.exp(0.7), Rv.trace()]])),
    "Toeplitz function": (EXPONENTIAL, exponential(4, 0.7)),
    "other function": (sp.FunctionMatrix(M, K, sp.Lambda((i, j), i - 2 * j)), np.arange(4)[:, None] - [0, 2, 4]),
    "DFT": (DFT(M), scipy.linalg.dft(4, "sqrtn")),
    "sum of matrices": (snr * sp.Sum(H[:, i] * H[:, i].adjoint(), (i, 0, K - 1)), 2.5 * Hv @ Hv.conj().T),
    "sum of entries": (sp.Sum(R.inv()[i, i], (i, 0, M - 1)), inv(Rv).trace()),
    "sum over sizes": (sp.Sum(sp.Determinant(A[:i, :i]), (i, 1, M)), sum(det(Av[:n, :n]) for n in (1, 2, 3, 4))),
    "sum with weights": (
        sp.Sum(sp.Trace((R + A[i, 0] * EYE) ** -1), (i, 0, K - 1)),
        (1 / (eigvalsh(Rv) + Av[:3, :1])).sum(),
    ),
    "integral": (sp.Integral(sp.Trace((R + t * EYE).inv()), (t, 0, 1)), np.log(det(Rv + eye) / det(Rv))),
    "integral of a matrix": (sp.Integral(t**2 * H, (t, 0, 1)), Hv / 3),
    "derivative": (sp.Derivative(sp.log(sp.det(EYE + snr * R)), snr), (Rv @ inv(eye + 2.5 * Rv)).trace()),
    "cases": (sp.Piecewise((R, snr > 3), (A, True)), Av),
}


@pytest.mark.parametrize(("expression", "right"), FORMS.values(), ids=FORMS)
def test_each_form_equals_numpy(expression, right):
    expression = sp.sympify(expression)
    assert_close(prepared(expression, VALUES).in_doubles().values, right)
    assert_close(prepared(expression, VALUES).in_mpmath(12), right)
    as_written = prepared(expression, VALUES, rewritten=False)
    if as_written.program.is_matrix:
        assert_close(as_written.in_doubles().values, right)
    else:
        assert_close(second_value([(as_written.program.root, as_written.inputs)], 1e-11 * abs(right), 37), right)


@pytest.mark.parametrize("size", [3, 4, 12, M])
def test_traces_of_inverses_and_determinants_are_not_expanded(size):
    array, symbol = covariance(4, order := 7 if size == M else size), sp.MatrixSymbol("R", size, size)
    filtered = sp.Trace(symbol * (symbol + sp.Identity(size)).inv() * symbol)
    assert_close(evaluate(filtered, R=array), (array @ inv(array + np.eye(order)) @ array).trace())
    assert_close(evaluate(sp.Trace(symbol.inv()), R=array), inv(array).trace())
    assert_close(evaluate(sp.Determinant(symbol), R=array), det(array))


@pytest.mark.slow
def test_dense_problems_of_200_antennas_stay_in_doubles(monkeypatch):
    monkeypatch.delattr("numeric.expressions.matrices.rules.InBalls")
    first, second, identity = covariance(5, 200), covariance(6, 200), np.eye(200)
    trace = sp.Trace(A * R * (10 * R + 10 * A + EYE).inv() * R)
    right = (second @ first @ inv(10 * first + 10 * second + identity) @ first).trace()
    assert_close(evaluate(trace, R=first, A=second), right)
    assert_close(evaluate(R - R * (R + EYE).inv() * R, R=first), first @ inv(first + identity))
    assert_close(evaluate(sp.Trace(sp.sqrt(R)), R=first), np.sqrt(eigvalsh(first)).sum())
    for scale in (1e-13, 1e250):
        assert_close(evaluate(sp.log(sp.Determinant(R)), R=scale * first), slogdet(scale * first)[1])


def test_scalars_broadcast_and_sizes_may_be_swept():
    levels = np.array([[-10], [0], [30]])
    found = evaluate(sp.log(sp.det(EYE + snr * EXPONENTIAL)), snr_db=levels, M=[5, 2, 5, 9], r=0.5)
    right = [[slogdet(np.eye(n) + 10 ** (db / 10) * exponential(n, 0.5))[1] for n in (5, 2, 5, 9)] for (db,) in levels]
    assert np.abs(found / right - 1).max() < 1e-10
    assert_close(evaluate((R + snr * EYE).inv(), R=Rv, snr=[1, 2]), np.array([inv(Rv + eye), inv(Rv + 2 * eye)]))


def test_a_sweep_that_exceeds_the_memory_for_one_pass_is_split():
    array, levels = covariance(7, 40), np.linspace(1, 9, 400)
    found = evaluate(sp.Trace((R + snr * EYE).inv()), R=array, snr=levels)
    assert np.abs(found / (1 / (eigvalsh(array) + levels[:, None])).sum(axis=1) - 1).max() < 1e-10


def test_a_matrix_that_is_constant_in_a_sweep_keeps_its_value_in_a_sum():
    weights = sp.IndexedBase("w")
    total = sp.Sum(sp.Trace((R + weights[K] * EYE).inv() * (R + i * snr * EYE)), (i, 1, M))
    right = [sum((inv(Rv + 3 * eye) @ (Rv + n * level * eye)).trace() for n in range(1, 5)) for level in (1, 2, 3)]
    assert_close(evaluate(total, R=Rv, w=[1, 3], K=1, snr=[1, 2, 3]), np.array(right))


@pytest.mark.slow
def test_a_neumann_series():
    assert_close(evaluate(sp.Sum(sp.Trace((R / 8) ** i), (i, 0, sp.oo)), R=Rv), inv(eye - Rv / 8).trace())


@pytest.mark.parametrize(
    ("matrix", "peaks"),
    [
        (sp.DiagonalMatrix(sp.exp(-1e6 * (t - 3.37) ** 2) * EYE), 3),
        (sp.FunctionMatrix(M, M, sp.Lambda((i, j), sp.exp(-1e6 * (t - i - 2 * j - 0.37) ** 2))), 3),
        (R.applyfunc(lambda entry: sp.exp(-1e6 * (t - entry) ** 2)), 2),
    ],
)
def test_an_integral_finds_narrow_peaks_inside_a_matrix(matrix, peaks):
    problem = prepared(sp.Integral(sp.Trace(matrix), (t, 0, 10)), {"M": 3, "R": np.diag([1.37, 2.37, 11])})
    assert_close(problem.in_doubles().values, peaks * np.sqrt(np.pi) / 1000)


@pytest.mark.slow
def test_an_integral_searches_a_matrix_up_to_a_limit_and_refuses_beyond():
    def integral(distance, order):
        entries = sp.FunctionMatrix(M, M, sp.Lambda((i, j), sp.exp(-1e6 * (t - distance / 3 - 0.37) ** 2)))
        return evaluate(sp.Integral(sp.Trace(entries * sp.OneMatrix(M, M)), (t, -10, 10)), M=order)

    assert_close(integral(i, 17), 17**2 * np.sqrt(np.pi) / 1000)
    assert_close(integral(i - j, 20), 20**2 * np.sqrt(np.pi) / 1000)
    with pytest.raises(BadInput, match="more than 300 entries"):
        integral(i, 18)


def test_ill_conditioned_matrices_keep_their_digits():
    hilbert = sp.FunctionMatrix(M, M, sp.Lambda((i, j), 1 / (i + j + 1)))
    exact = scipy.linalg.invhilbert(30, exact=True)
    assert_close(evaluate(hilbert.inv(), M=30), exact.astype(float))
    assert abs(evaluate(sp.Trace(hilbert.inv()), M=30, digits=60) - exact.trace()) < 1e-10
    # The determinant of the exponential model is (1 − r²)^(M − 1).
    assert_close(evaluate(sp.log(sp.det(EXPONENTIAL)), M=40, r=1 - 1e-12), 39 * np.log(2e-12))


@pytest.mark.slow
def test_the_root_of_a_matrix_that_is_singular_in_doubles():
    hilbert = sp.FunctionMatrix(M, M, sp.Lambda((i, j), 1 / (i + j + 1)))
    with mpmath.workdps(60):
        right = float(sum(1 / mpmath.sqrt(value) for value in mpmath.eigsy(mpmath.hilbert(15), eigvals_only=True)))
    assert_close(evaluate(sp.Trace(hilbert ** sp.Rational(-1, 2)), M=15), right)


def test_exact_zeros_and_single_entries():
    assert evaluate(sp.Determinant(R), R=[[0.1, 0.2], [0.3, 0.6]]) == 0
    assert evaluate(EXPONENTIAL.inv(), M=4, r=0.3)[0, 2:].tolist() == [0, 0]
    assert evaluate(sp.Determinant(R), R=[[1, 2], [3, 4]], **{"R[1, 1]": 10}) == pytest.approx(4, rel=1e-12)


def test_a_size_is_inferred_within_a_product():
    assert evaluate(K * sp.Trace(R) + sp.MatrixSymbol("S", M, M * K)[0, 0], R=eye, S=np.ones((4, 12))) == 13


@pytest.mark.parametrize(
    ("expression", "values", "cause"),
    [
        (sp.Trace(R.inv()), {"R": [[0.1, 0.2], [0.3, 0.6]]}, "is singular, and has no inverse"),
        (R.inv(), {"R": [[0.1j, 0.2], [0.3j, 0.6]]}, "singular"),
        (sp.Trace((H * H.adjoint()).inv()), {"H": Hv}, "singular"),
        (sp.Trace((R - snr * EYE).inv()), {"R": np.diag([1, 2]), "snr": [0.5, 2]}, "at snr = 2.0 .* singular"),
        (sp.sqrt(R), {"R": np.diag([1, -1])}, "not positive definite"),
        (sp.sqrt(R), {"R": np.ones((2, 2))}, "not positive definite"),
        (R**snr, {"R": Rv, "snr": 0.3}, "whole multiple of 1/2"),
        (sp.Trace(R), {"R": Rv, "M": 5}, "R is declared as M×M with M = 5, but the array given for it is 4×4"),
        (sp.Trace(R), {"R": Hv}, "the array given for it is 4×3"),
        (sp.Trace(R * A), {"R": Rv, "A": np.eye(2)}, "with M = 2"),
        (sp.Trace(R), {"R": np.ones((2, 2, 2))}, r"has the shape \(2, 2, 2\)"),
        (H * R, {"H": Hv, "R": Rv}, "a 4×3 matrix cannot be multiplied by a 4×4 one"),
        (H + R, {"H": Hv, "R": Rv}, "have no sum"),
        (sp.Trace(H), {"H": Hv}, "not square"),
        (sp.exp(R), {"R": Rv}, "stands where a number must"),
        (sp.Abs(h.adjoint() * R * h), {"h": hv, "R": Rv}, r"write Abs\(Trace"),
        (MatrixElement(R.inv(), i, 0), {"R": Rv, "i": 4}, "entries count from 0"),
        (sp.Trace(R[:K, :K]), {"R": Rv, "K": 5}, "reaches beyond"),
        (R[1:4:2, :], {"R": Rv}, "must divide its range"),
        (sp.Trace(EXPONENTIAL), {"M": 2.5, "r": 0.5}, "must be whole"),
        (sp.Trace(EXPONENTIAL), {"M": 10**6, "r": 0.5}, "more than the limit"),
        (EXPONENTIAL, {"M": [2, 3], "r": 0.5}, "changes its size"),
        (R**3, {"R": 1e200 * Rv}, "too large for a double"),
        (snr * R, {"R": Rv, "snr": pd.Series([1, 2])}, "labels of snr"),
        (sp.Subs(h, h, 2 * h), {"h": hv}, "Subs of a matrix"),
    ],
)
def test_refusals_name_their_cause(expression, values, cause):
    with pytest.raises(BadInput, match=cause):
        evaluate(expression, **values)


@pytest.mark.parametrize("expression", [sp.Sum(R / i, (i, 1, 10**12)), sp.Trace(EXPONENTIAL**1000)])
def test_the_work_is_limited(expression, monkeypatch):
    monkeypatch.setattr("numeric.expressions.work.LIMIT", 500_000)
    with pytest.raises(BadInput, match="limit of work"):
        prepared(expression, {"R": np.eye(150), "M": 150, "r": 0.5}).in_doubles()
