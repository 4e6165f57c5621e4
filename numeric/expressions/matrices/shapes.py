"""What a SymPy expression says about shapes: which are matrices, which products are scalars, and the sizes' values."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from numeric.arrays import Array
from numeric.errors import BadInput

Shape = tuple[sp.Expr, sp.Expr]


class Entry(sp.Expr):
    """Entry(matrix, row, column). Unlike SymPy's, it expands nothing, and takes a sum or integral of matrices."""

    is_commutative = True

    def __new__(cls, matrix: sp.Basic, row: sp.Expr | int, column: sp.Expr | int) -> "Entry":
        return super().__new__(cls, matrix, sp.sympify(row), sp.sympify(column))


def is_matrix(expression: sp.Basic) -> bool:
    """Return whether the expression's value is a matrix. SymPy does not say so of a sum or an integral of matrices."""
    return isinstance(expression, sp.MatrixExpr) or any(shape_of(each) != (1, 1) for each in _operands(expression))


@lru_cache(maxsize=512)
def is_matrix_valued(expression: sp.Basic) -> bool:
    """Return whether the value of a whole formula is a matrix. A 1×1 product such as hᴴRh counts as a scalar."""
    return (isinstance(expression, sp.MatrixExpr) or expression.has(sp.MatrixExpr)) and shape_of(expression) != (1, 1)


def shape_of(expression: sp.Basic) -> Shape:
    """Return the numbers of rows and columns. A scalar has one of each."""
    kind = type(expression)
    if kind in (sp.MatMul, sp.Mul):
        chain = grouped_factors(expression)[2]
        return (shape_of(chain[0])[0], shape_of(chain[-1])[1]) if chain else (sp.S.One, sp.S.One)
    if kind in (sp.Transpose, sp.Adjoint):
        return shape_of(expression.args[0])[::-1]
    if kind in (sp.MatAdd, sp.MatPow, sp.Inverse):
        return shape_of(expression.args[0])
    if isinstance(expression, sp.MatrixExpr):
        return expression.shape
    return next((shape for shape in map(shape_of, _operands(expression)) if shape != (1, 1)), (sp.S.One, sp.S.One))


def _operands(expression: sp.Basic) -> tuple[sp.Basic, ...]:
    """Return the arguments that would make a scalar operation a matrix, if they were matrices."""
    kind = type(expression)
    if kind is sp.Piecewise:
        return tuple(case.expr for case in expression.args)
    if kind in (sp.Sum, sp.Integral, sp.Pow, sp.conjugate):
        return expression.args[:1]
    return expression.args if kind in (sp.Add, sp.Mul) else ()


def grouped_factors(product: sp.Expr) -> tuple[list[sp.Expr], list[list[sp.Expr]], list[sp.Expr]]:
    """Return a product's scalars, its runs of matrices that are 1×1 such as hᴴRh, and its other matrices in order.

    SymPy drops the brackets in (hᴴh)R, whose sizes would not fit if the 1×1 run were not taken out as a scalar.
    """
    scalars: list[sp.Expr] = []
    runs: list[list[sp.Expr]] = []
    chain: list[sp.Expr] = []
    pending = [product]
    while pending:
        if type(factor := pending.pop()) in (sp.MatMul, sp.Mul):
            pending += reversed(factor.args)
        elif (shape := shape_of(factor)) == (1, 1):
            scalars.append(factor)
        elif shape[1] == 1 and (rows := [place for place, each in enumerate(chain) if shape_of(each)[0] == 1]):
            runs.append([*chain[rows[-1] :], factor])
            del chain[rows[-1] :]
        else:
            chain.append(factor)
    return scalars, runs, chain


def entry_of(expression: sp.Basic, row: sp.Expr, column: sp.Expr) -> sp.Expr:
    """Return an entry of a sum, an integral or a Piecewise of matrices, as the same of their entries."""
    if type(expression) is sp.Piecewise:
        return sp.Piecewise(*((Entry(case, row, column), test) for case, test in expression.args), evaluate=False)
    return expression.func(Entry(expression.function, row, column), *expression.limits)


def as_product(total: sp.Sum) -> sp.Expr | None:
    """Return the 1×1 matrix product that a multiple sum is, or None if it is none.

    SymPy writes an entry of a product of n + 1 matrices as an n-fold sum, which would take M^n steps.
    """
    is_plain = all(len(limit) == 3 and isinstance(limit[0], sp.Dummy) and limit[1] == 0 for limit in total.limits)
    if len(total.limits) < 2 or not is_plain or not total.has(MatrixElement) or is_matrix(total):
        return None
    sizes = {index: last + 1 for index, _, last in total.limits}
    if any(size.has(*sizes, sp.oo) for size in sizes.values()):
        return None
    first, *_, last = indices = list(sizes)
    links: dict[tuple[sp.Symbol, ...], list[sp.Expr]] = {key: [] for key in [(), (first,), *pairwise(indices), (last,)]}
    for factor in sp.Mul.make_args(total.function):
        if (key := tuple(index for index in indices if index in factor.free_symbols)) not in links:
            return None
        links[key].append(factor)
    spare = sp.Dummy()
    chain = [_as_matrix(links[first,], {spare: sp.S.One, first: sizes[first]})]
    chain += [_as_matrix(links[pair], {index: sizes[index] for index in pair}) for pair in pairwise(indices)]
    chain.append(_as_matrix(links[last,], {last: sizes[last], spare: sp.S.One}))
    return sp.Mul(*links[()], Entry(sp.MatMul(*chain), 0, 0), evaluate=False)


def _as_matrix(factors: list[sp.Expr], sizes: Mapping[sp.Symbol, sp.Expr]) -> sp.MatrixExpr:
    entry, indices, shape = sp.Mul(*factors), tuple(sizes), tuple(sizes.values())
    if type(entry) is MatrixElement and entry.args[1:] == indices:
        matrix = entry.args[0]
        if shape_of(matrix) == shape and matrix.free_symbols.isdisjoint(indices):
            return matrix
    return sp.FunctionMatrix(*shape, sp.Lambda(indices, entry))


def fitted(symbol: sp.MatrixSymbol, array: Array) -> Array:
    """Return the array that is given for a symbol as a matrix. A flat array serves for a column or a row."""
    if array.ndim == 1 and 1 in symbol.shape:
        return array[:, None] if symbol.cols == 1 else array[None, :]
    if array.ndim != 2:
        raise BadInput(f"{_declared(symbol)}, but the array given for it has the shape {array.shape}")
    return array


def inferred_sizes(arrays: Mapping[sp.MatrixSymbol, Array], values: Mapping[str, Any]) -> dict[str, int]:
    """Return the sizes that `values` lacks and the arrays show. Raise `BadInput` if an array has another size."""
    found: dict[str, int] = {}
    axes = [(each, *pair) for each, array in arrays.items() for pair in zip(each.shape, array.shape, strict=True)]
    for symbol, size, length in sorted(axes, key=lambda axis: (len(axis[1].free_symbols), not axis[1].is_Atom)):
        known = {each: values.get(each.name, found.get(each.name)) for each in size.free_symbols}
        unknown = [each for each, value in known.items() if value is None]
        if size in unknown:
            found[size.name] = length
            continue
        settings = {each: np.unique(value).tolist() for each, value in known.items() if value is not None}
        if all(len(each) == 1 for each in settings.values()):
            rest = size.xreplace({each: sp.sympify(value[0]) for each, value in settings.items()})
            roots = [root for root in sp.solve(rest - length) if root.is_integer] if len(unknown) == 1 else []
            if len(roots) == 1:
                found[unknown[0].name] = int(roots[0])
            if len(roots) == 1 or len(unknown) > 1 or (rest - length).is_zero:
                continue
        shown = ", ".join(f"{each} = {value[0] if len(value) == 1 else value[:6]}" for each, value in settings.items())
        given = "×".join(map(str, arrays[symbol].shape))
        raise BadInput(f"{_declared(symbol)}{f' with {shown}' * bool(shown)}, but the array given for it is {given}")
    return found


def _declared(symbol: sp.MatrixSymbol) -> str:
    return f"{symbol.name} is declared as {symbol.rows}×{symbol.cols}"
