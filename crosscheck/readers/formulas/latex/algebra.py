"""Sums, products and powers of scalars and matrices. A 1×1 product of matrices becomes a scalar at once."""

import sympy as sp

from crosscheck.readers.formulas.latex.context import Context
from crosscheck.readers.formulas.latex.cursor import Cursor, applied, is_bracketed
from crosscheck.readers.formulas.latex.tokens import Refusal, Token, Tokens, texts
from crosscheck.readers.formulas.vocabulary import FUNCTIONS, unevaluated

_TRANSPOSES = {"H": sp.Adjoint, r"\dagger": sp.Adjoint, "T": sp.Transpose, r"\top": sp.Transpose}


def added(context: Context, token: Token, terms: list[sp.Expr]) -> sp.Expr:
    if len(terms) == 1:
        return terms[0]
    if not any(term.is_Matrix for term in terms):
        return applied(token, sp.Add, *terms)
    if not all(term.is_Matrix for term in terms):
        raise Refusal("a number is added to a vector or a matrix", token.offset)
    for term in terms[1:]:
        for first, second in zip(terms[0].shape, term.shape, strict=True):
            context.sizes.equate(first, second, token)
    return sp.MatAdd(*terms)


def multiplied(context: Context, token: Token, factors: list[sp.Expr]) -> sp.Expr:
    if len(factors) == 1:
        return factors[0]
    scalars = [each for each in factors if not each.is_Matrix]
    chain: list[sp.Expr] = []
    for matrix in (each for each in factors if each.is_Matrix):
        rows = [place for place, each in enumerate(chain) if each.rows == 1]
        chain.append(matrix)
        if matrix.cols == 1 and rows:
            scalars.append(sp.Trace(_chained(context, token, chain[rows[-1] :])))
            del chain[rows[-1] :]
    scalar = applied(token, sp.Mul, *scalars)
    if not chain:
        return scalar
    return _chained(context, token, chain) if scalar == 1 else sp.MatMul(scalar, _chained(context, token, chain))


def _chained(context: Context, token: Token, matrices: list[sp.Expr]) -> sp.Expr:
    for index, right in enumerate(matrices[1:]):
        context.sizes.equate(matrices[index].cols, right.rows, token)
    return sp.MatMul(*matrices) if len(matrices) > 1 else matrices[0]


def reciprocal(token: Token, value: sp.Expr) -> sp.Expr:
    return applied(token, sp.Pow, value, sp.S.NegativeOne)


def square(context: Context, token: Token, matrix: sp.Expr) -> sp.Expr:
    """The matrix, which must be a square one."""
    if not matrix.is_Matrix:
        raise Refusal("a matrix is needed here; write it in bold", token.offset)
    context.sizes.equate(matrix.rows, matrix.cols, token)
    return matrix


def norm(token: Token, matrix: sp.Expr) -> sp.Expr:
    """Euclid's or Frobenius's."""
    return applied(token, FUNCTIONS["sqrt"][2], sp.Trace(sp.MatMul(sp.Adjoint(matrix), matrix)))


def root(cursor: Cursor, token: Token) -> sp.Expr:
    r"""After \sqrt."""
    exponent = reciprocal(token, cursor.read(cursor.bracket())) if cursor.ahead.text == "[" else sp.S.Half
    is_digit, value = cursor.ahead.is_digit and not cursor.ahead.gap, cursor.read(cursor.argument(token))
    if is_digit and cursor.ahead.is_digit and not cursor.ahead.gap:
        raise Refusal(r"\sqrt takes only one digit; put the number in braces", token.offset)
    if value.is_Matrix:
        return sp.MatPow(square(cursor.context, token, value), exponent)
    if exponent != sp.S.Half and not (exponent.is_Rational and exponent.q % 2 == 0) and not value.is_number:
        cursor.context.state(token, "this root is read as the principal one, which is complex for a negative number")
    return applied(token, sp.Pow, value, exponent)


def raised(cursor: Cursor, base: sp.Expr, upper: Tokens) -> sp.Expr:
    """With its superscript, which is a power, a transpose or a conjugate."""
    if not upper:
        return base
    token, context, marks = upper[0], cursor.context, texts(upper)
    if marks == ["*"]:
        context.state(token, "^* is read as the complex conjugate, not as a label or a conjugate transpose")
        return sp.Transpose(sp.Adjoint(base)) if base.is_Matrix else applied(token, unevaluated(sp.conjugate), base)
    if base.is_Matrix:
        return _matrix_power(cursor, base, upper)
    if len(marks) == 1 and marks[0] in _TRANSPOSES and not base.is_number:
        if token.font or marks[0] not in ("H", "T"):
            raise Refusal("this transposes a scalar; write vectors and matrices in bold", token.offset)
        context.state(token, f"^{marks[0]} on a scalar is read as a power; for a transpose, write the vector in bold")
    if is_bracketed(upper) and not base.is_number:
        context.state(token, "a superscript in brackets is read as a power, not as a label or a derivative")
    exponent = cursor.scalar(upper)
    return applied(token, FUNCTIONS["exp"][2], exponent) if base is sp.E else applied(token, sp.Pow, base, exponent)


def _matrix_power(cursor: Cursor, base: sp.Expr, upper: Tokens) -> sp.Expr:
    token, context, marks = upper[0], cursor.context, texts(upper)
    if marks[-1] in _TRANSPOSES and marks[:-1] in ([], ["-"]):
        if marks[-1] == r"\dagger":
            context.state(token, r"^\dagger is read as the conjugate transpose, not as the pseudoinverse")
        return _TRANSPOSES[marks[-1]](sp.Inverse(square(context, token, base)) if marks[:-1] else base)
    exponent = cursor.scalar(upper)
    if not exponent.is_Rational:
        context.state(token, "a superscript on a matrix is read as a power, not as a label")
    elif abs(exponent) > 1000:
        raise Refusal("the formula has an exponent of absurd size, beyond 1000", token.offset)
    square(context, token, base)
    return sp.Inverse(base) if exponent == -1 else sp.MatPow(base, exponent)
