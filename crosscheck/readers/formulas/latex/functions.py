"""The functions that are printed as words, such as log, erfc and tr."""

from dataclasses import replace
from functools import partial

import sympy as sp

from crosscheck.readers.formulas.latex.algebra import multiplied, raised, square
from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts, applied, is_bracketed
from crosscheck.readers.formulas.latex.nesting import table
from crosscheck.readers.formulas.latex.tokens import (
    GROUP,
    Gap,
    Refusal,
    Token,
    Tokens,
    flattened,
    holds_a_sum,
    split,
    texts,
)
from crosscheck.readers.formulas.matlab import MATLAB_FUNCTIONS
from crosscheck.readers.formulas.vocabulary import FUNCTIONS, Builder, unevaluated

_CIRCULAR = ["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"]
_INVERSES = {name: f"a{name}" for name in _CIRCULAR} | {"erf": "erfinv", "erfc": "erfcinv"}
_ALIKE = [*_INVERSES, *_INVERSES.values(), "exp", "erfi", "Ei", "Si", "Ci", "Shi", "Chi", "sign", "arg", "sinc"]
_RENAMED = {f"{prefix}{name}": f"a{name}" for name in _CIRCULAR for prefix in ("arc", "ar")}
_RENAMED |= {"ln": "log", "log": "log", "lg": "log", "log2": "log", "log10": "log", "sgn": "sign", "abs": "Abs"}
_RENAMED |= {"Re": "re", "Im": "im", "re": "re", "im": "im"}
_OF_ONE: dict[str, Builder] = {
    name: unevaluated(getattr(sp, own)) for name, own in ({name: name for name in _ALIKE} | _RENAMED).items()
}
_OF_MATRICES = dict.fromkeys(("tr", "Tr", "trace"), sp.Trace) | {"det": sp.Determinant}
WORDS = frozenset([*_OF_ONE, *_OF_MATRICES, "min", "max"])
_BASES = {"lg": 10, "log10": 10, "log2": 2}


def function_name(token: Token) -> str | None:
    name = token.text.removeprefix("\\")
    return name if name in WORDS and not token.accents else None


def call(cursor: Cursor, token: Token, scripts: Scripts) -> sp.Expr:
    name, upper = token.text.removeprefix("\\"), scripts.upper
    if scripts.primes or (scripts.lower and name != "log"):
        raise Refusal(f"{name} is not read with a prime or a subscript", token.offset)
    if texts(upper) == ["-", "1"] and name in _INVERSES:
        if name in _CIRCULAR:
            cursor.context.state(token, f"{name}^{{-1}} is read as the inverse function, not as 1/{name}")
        name, upper = _INVERSES[name], ()
    elif texts(upper) == ["-", "1"] or is_bracketed(upper):
        raise Refusal(f"this superscript on {name} could be a power, an inverse or a derivative", token.offset)
    if name in ("min", "max"):
        if not cursor.bracket_ahead() or len(parts := split(cursor.bracket(), [","])) < 2:
            raise Refusal(f"{name} needs two or more values in brackets", token.offset)
        value = applied(token, FUNCTIONS[name][2], *map(cursor.scalar, parts))
    elif name in _OF_MATRICES:
        value = _of_matrix(cursor, token, name)
    else:
        value = _of_scalar(cursor, token, name, scripts.lower)
    return raised(cursor, value, upper)


def _of_scalar(cursor: Cursor, token: Token, name: str, base: Tokens) -> sp.Expr:
    state, argument = partial(cursor.context.state, token), _operand(cursor, token, name)
    if cursor.ahead.text in ("^", "!"):
        state(f"'{cursor.ahead.text}' after {name}(...) is applied to the function's value, not to its argument")
    if name == "sinc":
        # Nobody writes π into the argument of the normalised function.
        if not argument.has(sp.pi):
            state("sinc(x) is read as sin(πx)/(πx), not as sin(x)/x")
            return applied(token, MATLAB_FUNCTIONS["sinc"][2], argument)
        state("sinc(x) is read as sin(x)/x, not as sin(πx)/(πx), as its argument holds π")
    if name == "log" and not base:
        state(r"log without a base is read as the natural logarithm; write \ln, \log_2 or \log_{10}")
    if _RENAMED.get(name, name) == "acot":
        state("the inverse cotangent is read with values between −π/2 and π/2, not between 0 and π")
    if name == "lg":
        state("lg is read as the logarithm to the base 10, not 2")
    if name in _BASES or (base and texts(base) != ["e"]):
        radix = cursor.scalar(base) if base else sp.Integer(_BASES[name])
        return applied(token, lambda x, b: _OF_ONE["ln"](x) / _OF_ONE["ln"](b), argument, radix)
    return applied(token, _OF_ONE[name], argument)


def _of_matrix(cursor: Cursor, token: Token, name: str) -> sp.Expr:
    context, bracket = cursor.context, cursor.bracket_ahead()
    outer, letters = context.matrix_fonts, flattened(bracket.inside if bracket else [cursor.ahead])
    if not outer and not any(each.font == "bold" for each in letters):
        is_sans = any(each.font == "sf" for each in letters)
        context.matrix_fonts = ("sf", "bb") if is_sans else ("", "rm", "bb")
    matrix = _operand(cursor, token, name)
    context.matrix_fonts = outer
    if name != "det" and cursor.ahead.text == "^":
        context.state(token, f"'^' after {name}(...) is applied to the trace, not to the matrix")
    # A 1×1 product is its own trace and determinant.
    if not matrix.is_Matrix and matrix.has(sp.MatrixSymbol):
        return matrix
    return context.opaque(_OF_MATRICES[name](square(context, token, matrix)))


def _operand(cursor: Cursor, token: Token, name: str) -> sp.Expr:
    """Without brackets, it is the run of plain factors that follows, as in cos 2πft."""
    state = partial(cursor.context.state, token)
    # Nobody squares an exponential in this way.
    if not (name == "exp" and cursor.at_a_braced_power()) and cursor.bracket_ahead():
        inside = cursor.bracket()
        goes_on = cursor.starts_a_factor() and not function_name(cursor.ahead) and cursor.ahead.gap < Gap.THIN
        if name in _CIRCULAR and holds_a_sum(inside) and goes_on:
            state(f"the argument of {name} is read as its bracket alone, without the factors after it")
        # A plain table uses the function's brackets as its own.
        is_table = texts(inside) == [table("matrix")]
        return cursor.read([replace(inside[0], text=table("bmatrix"))] if is_table else inside)
    if cursor.ahead.text == GROUP and cursor.peek(1).text not in ("^", "_", "!"):
        inside = cursor.next().children
        if (
            holds_a_sum(inside)
            or any(each.nesting for each in inside[:1])
            or (cursor.starts_a_factor() and not function_name(cursor.ahead))
        ):
            state(f"the argument of {name} is read as what the braces after it hold, although they do not print")
        return cursor.read(inside)
    if not cursor.starts_a_factor():
        raise cursor.missing(f"the argument of {name}")
    if cursor.ahead.text in (r"\sum", r"\prod"):
        state(f"{name} has no brackets, and its argument is read as the rest of the term")
    factors = [cursor.factor()]
    while cursor.starts_a_factor() and is_plain(cursor) and cursor.ahead.gap < Gap.THIN:
        factors.append(cursor.factor())
    if cursor.ahead.text == "/" and not function_name(cursor.peek(1)):
        raise Refusal(f"{name} a/b could be {name}(a/b) or {name}(a)/b; add brackets", token.offset)
    if len(factors) > 1 or (cursor.starts_a_factor() and not function_name(cursor.ahead)):
        count = f"{len(factors)} factors" if len(factors) > 1 else "factor"
        state(f"{name} has no brackets, and its argument is read as the next {count}")
    return multiplied(cursor.context, token, factors)


def is_plain(cursor: Cursor) -> bool:
    """Whether the factor ahead is a number, a root or a name with no bracket after it."""
    token = cursor.ahead
    while token.children:
        token = token.children[0]
    is_name = token.is_letter and not function_name(token) and cursor.peek(1).text != "("
    return is_name or token.is_digit or token.text == r"\sqrt"
