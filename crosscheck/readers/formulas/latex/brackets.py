"""What stands in brackets, between bars or in a table, with the scripts after it."""

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from crosscheck.readers.formulas.latex.algebra import norm, raised, square
from crosscheck.readers.formulas.latex.conditions import rows_of
from crosscheck.readers.formulas.latex.cursor import Cursor, applied
from crosscheck.readers.formulas.latex.nesting import table
from crosscheck.readers.formulas.latex.tokens import Refusal, Token, Tokens, split, texts
from crosscheck.readers.formulas.vocabulary import FUNCTIONS, unevaluated

BARS = {"|": "|", r"\lvert": r"\rvert", r"\|": r"\|", r"\lVert": r"\rVert"}
MATRICES = (table("pmatrix"), table("bmatrix"), table("vmatrix"))
_ROUNDING = {r"\lfloor": sp.floor, r"\lceil": sp.ceiling}


def bracketed(cursor: Cursor) -> sp.Expr:
    token, inside = cursor.ahead, cursor.bracket()
    if texts(inside) == [table("matrix")] and token.text in ("(", "["):
        value = explicit(cursor, inside[0], is_round=token.text == "(")
    else:
        value = cursor.read(inside)
    if token.text in _ROUNDING:
        value = applied(token, unevaluated(_ROUNDING[token.text]), value)
    scripts = cursor.scripts()
    if scripts.primes:
        raise Refusal("a prime on a bracket could be a derivative or a transpose", token.offset)
    if texts(scripts.lower) == ["+"] or (texts(scripts.upper) == ["+"] and not scripts.lower):
        part = applied(token, FUNCTIONS["max"][2], sp.S.Zero, value)
        return raised(cursor, part, scripts.upper if scripts.lower else ())
    if scripts.lower and value.is_Matrix:
        if texts(scripts.upper) == ["-", "1"]:
            cursor.context.state(
                token, "(A)^{-1}_{k,l} is read as an entry of the inverse, not as an entry's reciprocal"
            )
            return _entry(cursor, token, raised(cursor, value, scripts.upper), scripts.lower)
        if scripts.upper:
            cursor.context.state(token, "the superscript of (A)_{k,l} is applied to the entry, not to the matrix")
        value = _entry(cursor, token, value, scripts.lower)
    elif scripts.lower:
        if token.text != "(":
            raise Refusal("a subscript on this bracket has no clear meaning", token.offset)
        cursor.context.state(token, "(a)_n is read as Pochhammer's rising factorial, not as the falling one")
        value = applied(token, unevaluated(sp.RisingFactorial), value, cursor.scalar(scripts.lower))
    return raised(cursor, value, scripts.upper)


def between_bars(cursor: Cursor, token: Token, value: sp.Expr, is_double: bool) -> sp.Expr:
    context, scripts = cursor.context, cursor.scripts()
    kind, is_vector = "".join(texts(scripts.lower)), value.is_Matrix and 1 in value.shape
    if scripts.primes or (kind and not (is_double and (kind == "F" or (kind == "2" and is_vector)))):
        raise Refusal("the only norms that are read are Euclid's of a vector and Frobenius's", token.offset)
    if not value.is_Matrix:
        if is_double and not value.has(sp.MatrixSymbol):
            raise Refusal("this is the norm of a scalar; write a vector in bold, or use single bars", token.offset)
        value = applied(token, FUNCTIONS["abs"][2], value)
    elif is_vector or kind:
        if not is_double:
            context.state(token, "single bars around a vector are read as its Euclidean norm")
        value = norm(token, value)
    elif is_double:
        raise Refusal(r"the norm of a matrix could be the spectral one or Frobenius's; write \|A\|_F", token.offset)
    else:
        context.state(token, "single bars around a matrix are read as its determinant")
        value = context.opaque(sp.Determinant(square(context, token, value)))
    return raised(cursor, value, scripts.upper)


def explicit(cursor: Cursor, token: Token, is_round: bool) -> sp.Expr:
    """A table of scalars."""
    context, rows = cursor.context, [[cursor.scalar(cell) for cell in split(row, ["&"])] for row in rows_of(token)]
    if len({len(row) for row in rows}) != 1:
        raise Refusal("the rows of a matrix must be equally long", token.offset)
    if is_round and (len(rows), len(rows[0])) == (2, 1):
        if not context.indices:
            advice = r"write \binom, or put the vector in square brackets"
            raise Refusal(f"this could be a binomial coefficient or a vector; {advice}", token.offset)
        context.state(token, "two rows in round brackets are read as a binomial coefficient, not as a vector")
        return applied(token, unevaluated(sp.binomial), rows[0][0], rows[1][0])
    if (len(rows), len(rows[0])) == (1, 1):
        raise Refusal("a matrix needs more than one entry", token.offset)
    matrix = sp.ImmutableMatrix(rows)
    return context.opaque(sp.Determinant(square(context, token, matrix))) if token.text == MATRICES[2] else matrix


def _entry(cursor: Cursor, token: Token, matrix: sp.Expr, script: Tokens) -> sp.Expr:
    """A paper counts rows and columns from 1."""
    context = cursor.context
    parts = split(script, [","]) if "," in texts(script) or matrix.cols == 1 else [[each] for each in script]
    if len(parts) != (1 if matrix.cols == 1 else 2):
        raise Refusal("an entry needs its row and its column, as in [A]_{k,l}", token.offset)
    with context.reading_indices():
        indices = [cursor.scalar(part) - 1 for part in parts]
    if any(index.is_negative for index in indices):
        raise Refusal("the rows and columns of a matrix are counted from 1", token.offset)
    context.state(token, "the rows and columns of a matrix are counted from 1")
    return MatrixElement(matrix, *[*indices, 0][:2])
