"""Random matrix expressions against mpmath at 300 digits: python benchmarks/random_matrices.py [count]

Each is built twice, for the evaluator and as plain mpmath calls. Most of the matrices are ill-conditioned.
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import mpmath
import numpy as np
import scipy.linalg
import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from crosscheck.judging.experiment import problem_at
from numeric import BadInput, evaluate
from numeric.expressions import work
from numeric.expressions.arithmetic.extended_array import ExtendedArray
from numeric.expressions.independent.value import second_value
from numeric.expressions.rules import value_of
from numeric.expressions.scope import Scope

mp = mpmath.MPContext()
mp.dps = 300
M = sp.Symbol("M", positive=True, integer=True)
# Below this, a reference is 0 but for its own rounding.
ZERO = mp.mpf(10) ** -200


class Twin(NamedTuple):
    expression: sp.Basic
    value: Callable[[], object]


def random_array(rng, order):
    lags = np.subtract.outer(range(order), range(order))
    dense = rng.standard_normal((order, 2 * order)).view(complex)
    low_rank = dense[:, : max(1, order // 2)]
    grades = 10.0 ** rng.uniform(-12, 12, order)
    return [
        dense,
        dense.real,
        dense @ dense.conj().T + np.eye(order),
        scipy.linalg.hilbert(order),
        (1 - 10 ** rng.uniform(-13, -1)) ** np.abs(lags),
        (1 - 10 ** rng.uniform(-9, -1)) ** np.abs(lags) * np.exp(1j * lags),
        low_rank @ low_rank.conj().T + 10 ** rng.uniform(-14, -2) * np.eye(order),
        grades[:, None] * dense * grades,
        dense * 10 ** rng.uniform(-150, 150),
        rng.integers(-1, 2, (order, order)).astype(float),
    ][rng.integers(10)]


def as_typed(array):
    return mp.matrix([[mp.mpc(repr(z.real), repr(z.imag)) for z in row] for row in array.astype(complex).tolist()])


def inverse(matrix):
    """mpmath's own test of singularity depends on the scaling, so this one is by the condition number."""
    found = mp.inverse(matrix)
    if mp.mnorm(found, 1) * mp.mnorm(matrix, 1) > 1 / ZERO:
        raise ZeroDivisionError
    return found


def root_of_gram(matrix):
    values, vectors = mp.eighe(matrix * matrix.H)
    return vectors * mp.diag([mp.sqrt(abs(value)) for value in values]) * vectors.H


def trace(matrix):
    return mp.fsum(matrix[k, k] for k in range(matrix.rows))


def determinant(matrix):
    try:
        return mp.det(matrix)
    except TypeError:  # mpmath finds no pivot in a column of zeros
        return mp.zero


def hadamard(a, b):
    return mp.matrix([[a[i, j] * b[i, j] for j in range(a.cols)] for i in range(a.rows)])


OF_MATRICES = [
    (lambda a, b: sp.MatAdd(a, b), lambda a, b: a + b),
    (lambda a, b: sp.MatAdd(a, sp.MatMul(-1, b)), lambda a, b: a - b),
    *[(lambda a, b: sp.MatMul(a, b), lambda a, b: a * b)] * 3,
    *[(lambda a, b: sp.Inverse(a), lambda a, b: inverse(a))] * 3,
    (lambda a, b: sp.MatAdd(sp.MatMul(sp.Float(1e3), a), sp.Identity(M)), lambda a, b: 1000 * a + mp.eye(a.rows)),
    (lambda a, b: sp.Adjoint(a), lambda a, b: a.H),
    (lambda a, b: sp.Transpose(a), lambda a, b: a.T),
    (lambda a, b: sp.Adjoint(sp.Transpose(a)), lambda a, b: a.conjugate()),
    (lambda a, b: sp.MatPow(a, 3), lambda a, b: a**3),
    (lambda a, b: sp.MatPow(a, -2), lambda a, b: inverse(a) ** 2),
    (lambda a, b: sp.MatPow(sp.MatMul(a, sp.Adjoint(a)), sp.S.Half), lambda a, b: root_of_gram(a)),
    (lambda a, b: sp.HadamardProduct(a, b), hadamard),
    (lambda a, b: sp.MatMul(sp.Trace(a), b), lambda a, b: trace(a) * b),
]
OF_THE_RESULT = [
    *[(sp.Trace, trace)] * 2,
    (sp.Determinant, determinant),
    (lambda a: MatrixElement(a, 0, 1), lambda a: a[0, 1]),
    (lambda a: sp.MatMul(a[:1, :], sp.Adjoint(a[1:2, :])), lambda a: (a * a.H)[0, 1]),
    (lambda a: a, lambda a: a),
]


def random_twin(rng, arrays, depth):
    if not depth:
        name = "ABC"[rng.integers(3)]
        return Twin(sp.MatrixSymbol(name, M, M), lambda: as_typed(arrays[name]))
    build, compute = OF_MATRICES[rng.integers(len(OF_MATRICES))]
    first, second = random_twin(rng, arrays, depth - 1), random_twin(rng, arrays, rng.integers(depth))
    expression = build(first.expression, second.expression)
    is_binary = expression != build(first.expression, sp.MatrixSymbol("unused", M, M))
    return Twin(expression, lambda: compute(first.value(), second.value() if is_binary else None))


def bound_holds(expression, values, right, rewritten):
    """Whether the value in doubles is within its own error bound, however wide or narrow that is."""
    problem = problem_at(expression, values, rewritten)
    with work.budget(work.LIMIT), np.errstate(all="ignore"):
        scope = Scope.of_inputs(value_of, ExtendedArray, 1, problem.inputs.at(0), problem.inputs.tables, 44)
        x = scope[problem.program.root].x
    if not np.isfinite(x.mantissa):
        return True
    found = mp.convert(complex(x.mantissa)) * mp.mpf(2) ** int(x.shift or 0)
    return abs(found - right) <= max(abs(found) * float(x.error), ZERO * (abs(right) < ZERO))


def outcome(seed):
    """It is "right", "refused" or "undefined"; or "wrong", with the details."""
    rng = np.random.default_rng(seed)
    order = int(rng.choice([2, 3, 4, 6, 9]))
    arrays = {name: random_array(rng, order) for name in "ABC"}
    twin, (build, compute) = random_twin(rng, arrays, rng.integers(1, 4)), OF_THE_RESULT[rng.integers(6)]
    expression = build(twin.expression)
    values = {each.name: arrays[each.name] for each in expression.atoms(sp.MatrixSymbol)}
    try:
        right = compute(twin.value())
        right = list(right) if isinstance(right, mp.matrix) else [right]
    except (ZeroDivisionError, TypeError):
        right = None
    size = max(map(abs, right or [1]))
    try:
        found = [np.ravel(evaluate(expression, digits=None if 1e-290 < size < 1e290 else 12, **values))]
        if right and len(right) == 1 and 1e-290 < size < 1e290:
            second = problem_at(expression, values, rewritten=False)
            found.append([second_value([(second.program.root, second.inputs)], float(size) * 1e-11, 38)])
    except BadInput:
        return "refused" if right else "undefined"
    if right is None:
        return f"wrong: seed {seed}, {expression} has no value"
    if len(right) == 1 and not all(bound_holds(expression, values, right[0], way) for way in (True, False)):
        return f"wrong: seed {seed}, {expression} is outside its error bound in doubles"
    error = max(abs(mp.convert(value) - true) for each in found for value, true in zip(each, right, strict=True))
    is_zero = size < ZERO and not np.any(found[0] != 0)
    return "right" if error <= 5e-11 * size or is_zero else f"wrong: seed {seed}, {expression} by {float(error / size)}"


if __name__ == "__main__":
    print(Counter(map(outcome, range(int(sys.argv[1]) if sys.argv[1:] else 3000))))
