"""Translation of SymPy's matrix expressions into nodes. Nothing is expanded into entries."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Protocol

import sympy as sp
from sympy.codegen.matrix_nodes import MatrixSolve
from sympy.matrices import expressions as forms
from sympy.matrices.expressions.applyfunc import ElementwiseApplyFunction
from sympy.matrices.expressions.fourier import DFT, IDFT
from sympy.matrices.expressions.matexpr import MatrixElement

from numeric.errors import BadInput, excerpt
from numeric.expressions import tree
from numeric.expressions.matrices.entries import is_toeplitz, may_be_sharp
from numeric.expressions.matrices.shapes import Entry, as_product, entry_of, grouped_factors, is_matrix, shape_of
from numeric.expressions.tree import Binding, EntryBinding, Node

_OF_MATRICES = {
    sp.MatAdd: "matrix_add",
    sp.Add: "matrix_add",
    sp.Transpose: "matrix_transpose",
    sp.conjugate: "matrix_conjugate",
    sp.HadamardProduct: "matrix_hadamard",
    sp.KroneckerProduct: "matrix_kronecker",
    sp.DiagonalOf: "matrix_diagonal_of",
    sp.DiagMatrix: "matrix_diagonal",
    sp.DiagonalMatrix: "matrix_diagonal_part",
    sp.BlockDiagMatrix: "matrix_block_diagonal",
}
"""The operations all of whose arguments are matrices, by exact type."""


class Translator(Protocol):
    """What matrices need of the translator of scalars."""

    @property
    def rewritten(self) -> bool:
        """Whether the expression may be rearranged. If not, it is for the second evaluation."""

    @property
    def matrices(self) -> dict[object, Node]:
        """The matrix nodes so far, by expression, and products by their pair of factors."""

    @property
    def scanned(self) -> set[Node]:
        """The variables of integrals and infinite series, along which narrow peaks are searched for."""

    def node(self, expression: sp.Basic) -> Node:
        """Return the node for a scalar."""

    def binding(self, bound: Mapping[sp.Basic, Node]) -> "Translator":
        """Return a translator in which some symbols stand for nodes."""

    def declare(self, symbol: sp.MatrixSymbol) -> None:
        """Note that the expression needs this array."""


def scalar_node(translator: Translator, expression: sp.Basic) -> Node | None:
    """Return the node for a scalar that is made of a matrix, or None if the expression is no such scalar."""
    kind, independent = type(expression), not translator.rewritten
    if kind is sp.Sum and (product := as_product(expression)) is not None:
        return translator.node(product)
    if kind is forms.DotProduct:
        first, second = (each if shape_of(each)[1] == 1 else sp.Transpose(each) for each in expression.args)
        return translator.node(sp.MatMul(sp.Transpose(first), second))
    if kind is sp.Trace:
        return _trace(translator, expression.arg)
    if kind is sp.Determinant:
        return _as_scalar(Node("determinant", (matrix_node(translator, expression.arg),), independent))
    if kind in (MatrixElement, Entry):
        matrix, *indices = expression.args
        arguments = (matrix_node(translator, matrix), *map(translator.node, indices))
        return _as_scalar(Node("matrix_entry", arguments, independent))
    if kind in (sp.MatPow, sp.Inverse) and shape_of(expression.base) == (1, 1):
        return tree.call("power", translator.node(expression.base), translator.node(expression.exp))
    if isinstance(expression, sp.MatrixExpr):
        return _as_scalar(Node("only_entry", (matrix_node(translator, expression),), independent))
    return None


def matrix_node(translator: Translator, expression: sp.Basic) -> Node:
    """Return the node for a matrix. A scalar is taken for a 1×1 matrix."""
    if expression not in translator.matrices:
        translator.matrices[expression] = _built(translator, expression)
    return translator.matrices[expression]


def _built(translator: Translator, expression: sp.Basic) -> Node:
    kind, arguments, independent = type(expression), expression.args, not translator.rewritten

    def scalars(*values: sp.Basic) -> tuple[Node, ...]:
        return tuple(translator.node(sp.sympify(value)) for value in values)

    def matrices(*values: sp.Basic) -> tuple[Node, ...]:
        return tuple(matrix_node(translator, value) for value in values)

    is_power = kind in (sp.MatPow, sp.Inverse, sp.Pow)
    if not is_matrix(expression) or (is_power and shape_of(expression.base) == (1, 1)):
        return Node("matrix_of_scalars", scalars(expression), 1)
    if kind in _OF_MATRICES:
        return Node(_OF_MATRICES[kind], matrices(*arguments))
    if is_power:
        return Node("matrix_power", (*matrices(expression.base), *scalars(expression.exp)), independent)
    if kind is sp.MatrixSymbol:
        translator.declare(expression)
        return Node("matrix_symbol", scalars(*expression.shape), expression.name)
    if kind in (sp.MatMul, sp.Mul):
        coefficients, factors = _factors(translator, expression, 1)
        matrix = factors[0] if factors else matrix_node(translator, sp.S.One)
        scale = Node("matrix_of_scalars", (tree.multiply(*coefficients),), 1)
        return Node("matrix_scale", (scale, matrix)) if coefficients else matrix
    if kind is sp.Adjoint:
        inner = arguments[0]
        if type(inner) is sp.Transpose:
            return Node("matrix_conjugate", matrices(inner.arg))
        return Node("matrix_conjugate", matrices(sp.Transpose(inner)))
    if kind is sp.Identity:
        return Node("matrix_identity", scalars(expression.rows))
    if kind is sp.ImmutableDenseMatrix or kind is sp.ImmutableSparseMatrix:
        if not len(expression):
            raise BadInput("cannot evaluate an empty matrix")
        return Node("matrix_of_scalars", scalars(*expression.flat()), expression.cols)
    if kind is sp.BlockMatrix:
        return Node("matrix_blocks", matrices(*expression.blocks), expression.blockshape[1])
    if kind is sp.MatrixSlice:
        return Node("matrix_slice", (*matrices(arguments[0]), *scalars(*arguments[1], *arguments[2])))
    if kind is MatrixSolve:
        return matrix_node(translator, sp.MatMul(sp.Inverse(arguments[0]), arguments[1]))
    if kind in (sp.HadamardPower, ElementwiseApplyFunction):
        return _entrywise(translator, expression)
    if kind is sp.Sum and not any(limit.has(sp.oo, -sp.oo) or len(limit) != 3 for limit in expression.limits):
        *inner, (symbol, lower, upper) = expression.limits
        variable, body = tree.variable(str(symbol)), sp.Sum(arguments[0], *inner) if inner else arguments[0]
        term = matrix_node(translator.binding({symbol: variable}), body)
        return Node("matrix_sum", (term, *scalars(lower, upper)), EntryBinding((variable,)))
    return _of_indices(translator, expression)


def _of_indices(translator: Translator, expression: sp.Basic) -> Node:
    """Return the node for a matrix that is evaluated entry by entry."""
    kind, indices = type(expression), (sp.Dummy("row", integer=True), sp.Dummy("column", integer=True))
    if kind is sp.FunctionMatrix:
        indices, entry = expression.lamda.variables, expression.lamda.expr
    elif kind in (sp.ZeroMatrix, sp.OneMatrix, DFT, IDFT):
        entry = expression._entry(*indices)
    elif kind in (sp.Sum, sp.Integral, sp.Piecewise):
        entry = entry_of(expression, *indices)
    else:
        raise BadInput(f"cannot evaluate {excerpt(expression)}: {kind.__name__} is not supported for matrices")
    variables = tuple(tree.variable(str(index)) for index in indices)
    body = translator.binding(dict(zip(indices, variables, strict=True))).node(entry)
    sizes = (translator.node(sp.sympify(size)) for size in shape_of(expression))
    repeats = is_toeplitz(entry, *indices)
    is_scanned = body.variables & translator.scanned and may_be_sharp(entry, set(indices))
    total = _total(translator, entry, indices, expression, repeats) if is_scanned else None
    return Node("matrix_function", (body, *sizes), EntryBinding(variables, repeats, total))


def _total(translator: Translator, entry: sp.Expr, indices: Sequence[sp.Symbol], of: sp.Basic, repeats: bool) -> Node:
    """Return the sum of a matrix's entries over a single index. If its diagonals repeat, each counts once."""
    rows, columns = (translator.node(sp.sympify(size)) for size in shape_of(of))
    place, one = tree.variable("place"), tree.number(1)
    if repeats:
        row, column, count = place, tree.subtract(columns, one), tree.subtract(tree.add(rows, columns), one)
    else:
        row = tree.call("floor", tree.divide(tree.add(place, tree.number(Fraction(1, 2))), columns))
        column, count = tree.subtract(place, tree.multiply(row, columns)), tree.multiply(rows, columns)
    term = translator.binding({indices[0]: row, indices[1]: column}).node(entry)
    return Node("sum", (term, tree.number(0), tree.subtract(count, one)), Binding(place))


def _entrywise(translator: Translator, expression: sp.MatrixExpr) -> Node:
    if type(expression) is sp.HadamardPower:
        symbols = {each: sp.Dummy() for each in expression.args if is_matrix(each)}
        entry = sp.Pow(*(symbols.get(each, each) for each in expression.args), evaluate=False)
    else:
        symbols, entry = {expression.expr: expression.function.variables[0]}, expression.function.expr
    variables = {symbol: tree.variable("entry") for symbol in symbols.values()}
    arguments = (translator.binding(variables).node(entry), *(matrix_node(translator, each) for each in symbols))
    total, indices = None, (sp.Dummy("row"), sp.Dummy("column"))
    if arguments[0].variables & translator.scanned and may_be_sharp(entry, set(variables)):
        by_place = entry.xreplace({symbol: Entry(each, *indices) for each, symbol in symbols.items()})
        total = _total(translator, by_place, indices, expression, repeats=False)
    return Node("matrix_entrywise", arguments, EntryBinding(tuple(variables.values()), total=total))


def _trace(translator: Translator, matrix: sp.MatrixExpr) -> Node:
    coefficients, factors = _factors(translator, matrix, 2 if translator.rewritten else 1)
    traces = [_as_scalar(Node("trace", tuple(factors), not translator.rewritten))] if factors else []
    return tree.multiply(*coefficients, *traces)


def _factors(translator: Translator, product: sp.Expr, most: int) -> tuple[list[Node], list[Node]]:
    """Return the scalar factors of a product, and its matrices multiplied together until at most `most` are left."""
    scalars, rows, chain = grouped_factors(product)
    coefficients = [translator.node(each) for each in scalars]
    for row in rows:
        arguments = tuple(_multiplied(translator, row, 1))
        coefficients.append(_as_scalar(Node("only_entry", arguments, not translator.rewritten)))
    return coefficients, _multiplied(translator, chain, most)


def _multiplied(translator: Translator, chain: Sequence[sp.Expr], most: int) -> list[Node]:
    nodes, shapes = [matrix_node(translator, each) for each in chain], list(map(shape_of, chain))

    def product(first: Node, second: Node) -> Node:
        return translator.matrices.setdefault(
            (first, second), Node("matrix_product", (first, second), not translator.rewritten)
        )

    def merit(place: int) -> tuple[bool, bool, int, int]:
        """A product that is known comes first, then one that gives a vector, and then one that seldom changes."""
        pair = nodes[place], nodes[place + 1]
        gives_vector = 1 in (shapes[place][0], shapes[place + 1][1])
        return pair in translator.matrices, gives_vector, -len(pair[0].variables | pair[1].variables), place

    if not translator.rewritten:
        return [reduce(product, nodes)] if nodes else []
    while len(nodes) > most:
        place = max(range(len(nodes) - 1), key=merit)
        nodes[place : place + 2] = [product(nodes[place], nodes[place + 1])]
        shapes[place : place + 2] = [(shapes[place][0], shapes[place + 1][1])]
    return nodes


def _as_scalar(operation: Node) -> Node:
    """Wrap an operation on matrices. Its scalar parts are the arguments, so that an integral finds their kinks."""
    return Node(tree.MATRIX, tuple(dict.fromkeys(_scalar_parts(operation, operation.variables, set()))), operation)


def _scalar_parts(node: Node, free: frozenset[Node], seen: set[Node]) -> Iterator[Node]:
    total = node.data.total if type(node.data) is EntryBinding else None
    for part in (*node.args, total) if total else node.args:
        if part in seen or part.variables.isdisjoint(free):
            continue
        seen.add(part)
        if not part.op.startswith("matrix_") and part.variables <= free:
            yield part
        else:
            yield from _scalar_parts(part, free, seen)
