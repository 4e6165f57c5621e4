"""The functions that are printed as letters, such as Q, Γ and I_ν. Most of these letters also serve as symbols."""

from dataclasses import dataclass

import sympy as sp

from crosscheck.readers.formulas.latex.algebra import raised
from crosscheck.readers.formulas.latex.cursor import Cursor, Scripts, applied, is_bracketed
from crosscheck.readers.formulas.latex.names import Name
from crosscheck.readers.formulas.latex.tokens import Refusal, Token, Tokens, flattened, holds_a_sum, split, texts
from crosscheck.readers.formulas.matlab import MATLAB_FUNCTIONS
from crosscheck.readers.formulas.vocabulary import FUNCTIONS, Builder, unevaluated
from symbolic.marcum import MarcumQ


@dataclass(frozen=True)
class Special:
    build: Builder
    """It takes the subscript first."""
    meaning: str
    is_settled: bool = False
    """Whether the notation has no other usual meaning."""
    inverse: Builder | None = None


_Q, _Q_INVERSE = (MATLAB_FUNCTIONS[name][2] for name in ("qfunc", "qfuncinv"))
_DIGAMMA = Special(MATLAB_FUNCTIONS["psi"][2], "the digamma function")
_POLYGAMMA = Special(unevaluated(sp.polygamma), "the polygamma function")
_EI = Special(unevaluated(sp.Ei), "the exponential integral Ei")
_DENSITY = Special(lambda x: FUNCTIONS["exp"][2](-(x**2) / 2) / sp.sqrt(2 * sp.pi), "the standard normal density")
_BETA = Special(unevaluated(sp.beta), "the beta function")
# By the letter, whether it has a subscript, and the number of arguments.
_SPECIAL = {
    ("Gamma", False, 1): Special(FUNCTIONS["gamma"][2], "the gamma function", True),
    ("Gamma", False, 2): Special(unevaluated(sp.uppergamma), "the upper incomplete gamma function, not regularised"),
    ("gamma", False, 2): Special(unevaluated(sp.lowergamma), "the lower incomplete gamma function, not regularised"),
    ("Q", False, 1): Special(_Q, "the Gaussian Q-function", True, _Q_INVERSE),
    ("Q", False, 2): Special(FUNCTIONS["marcum_q"][2], "Marcum's Q of order 1, not as a regularised gamma function"),
    ("Q", True, 2): Special(unevaluated(MarcumQ), "Marcum's Q-function", True),
    ("Phi", False, 1): Special(lambda x: _Q(-x), "the standard normal CDF", inverse=lambda p: -_Q_INVERSE(p)),
    ("I", True, 1): Special(unevaluated(sp.besseli), "the modified Bessel function of the first kind"),
    ("K", True, 1): Special(unevaluated(sp.besselk), "the modified Bessel function of the second kind"),
    ("J", True, 1): Special(unevaluated(sp.besselj), "the Bessel function of the first kind"),
    ("Y", True, 1): Special(unevaluated(sp.bessely), "the Bessel function of the second kind"),
    ("E", True, 1): Special(unevaluated(sp.expint), "the exponential integral"),
    ("L", True, 1): Special(lambda n, x: sp.hyper([-n], [1], x, evaluate=False), "the Laguerre function"),
    ("Li", True, 1): Special(unevaluated(sp.polylog), "the polylogarithm", True),
    ("B", False, 2): _BETA,
    ("beta", False, 2): _BETA,
    ("B", True, 2): Special(lambda x, a, b: sp.betainc(a, b, 0, x), "the incomplete beta function"),
    ("I", True, 2): Special(MATLAB_FUNCTIONS["betainc"][2], "the regularised incomplete beta function"),
    ("psi", False, 1): _DIGAMMA,
    ("psi", True, 1): _POLYGAMMA,
    ("phi", False, 1): _DENSITY,
    ("Psi", False, 1): _DIGAMMA,
    ("zeta", False, 1): Special(unevaluated(sp.zeta), "Riemann's zeta function"),
    ("zeta", False, 2): Special(unevaluated(sp.zeta), "Hurwitz's zeta function"),
    ("W", False, 1): Special(MATLAB_FUNCTIONS["lambertw"][2], "the principal branch of Lambert's W"),
    ("W", True, 1): Special(MATLAB_FUNCTIONS["lambertw"][2], "a branch of Lambert's W"),
}
# W(1 + x) is far more often a bandwidth times a sum.
_RATHER_FACTORS = ("W", "L", "Y", "zeta", "phi")


def special(cursor: Cursor, token: Token, scripts: Scripts) -> sp.Expr | None:
    """None if the letter before the bracket is no such function."""
    context, bracket, name = cursor.context, cursor.bracket_ahead(), Name(token, scripts.lower)
    if not bracket or token.accents or name.font not in ("", "cal", "sf"):
        return None
    parts, lower, upper = split(bracket.inside, [","]), scripts.lower, scripts.upper
    if not (function := _SPECIAL.get((name.base, bool(lower), len(parts)))):
        return None
    is_sum = len(parts) == 1 and holds_a_sum(parts[0])
    if name.base == "E" and texts(lower) == ["i"] and "i" not in context.indices:
        function, lower = _EI, ()
    elif _is_label(name, is_sum):
        return None
    if (name.font and name.base == "L") or (is_sum and name.base in _RATHER_FACTORS and not token.font):
        return None
    build, orders = function.build, [cursor.scalar(lower)] if lower else []
    marks = texts(upper)
    if function is _DIGAMMA and (scripts.primes or is_bracketed(upper)):
        function, build = _POLYGAMMA, _POLYGAMMA.build
        orders, upper = ([sp.Integer(scripts.primes)], upper) if scripts.primes else ([cursor.scalar(upper)], ())
    elif marks == ["-", "1"] and function.inverse:
        build, upper = function.inverse, ()
    elif (
        scripts.primes
        or marks == ["-", "1"]
        or is_bracketed(upper)
        or (upper and ((len(upper) == 1 and upper[0].font) or name.base == "L"))
    ):
        raise Refusal(f"this mark on {name.base} could be a power, an inverse, a derivative or a label", token.offset)
    shown = f"{name.identifier}({', '.join('abc'[: len(parts)]) if len(parts) > 1 else 'x'})"
    if not function.is_settled or name.font or bracket.opening.text != "(" or (is_sum and name.base == "Q"):
        context.state(token, f"{shown} is read as {function.meaning}")
    if function is _DENSITY:
        context.checks.append(lambda _: _refuse_a_lone_density(cursor, token))
    if name.base == "Q" and texts(lower) == ["M"]:
        context.state(token, "the M of Q_M is read as the order, not as short for Marcum")
    # Only a sum or a power needs brackets to be a factor.
    if len(parts) == 1:
        _refuse_a_symbol(cursor, name, f"{shown} could be {function.meaning}", is_sum or bracket.following == "^")
    cursor.bracket()
    return raised(cursor, applied(token, build, *orders, *map(cursor.scalar, parts)), upper)


def _is_label(name: Name, is_sum: bool) -> bool:
    """Whether the subscript is no order, as in E_s or I_max."""
    tokens: Tokens = flattened(name.subscript)
    is_word = is_sum and len(tokens) > 1 and all(each.is_letter for each in tokens)
    if is_word or any(each.is_letter and each.font for each in name.subscript):
        return True
    marks = texts(tokens)
    if name.base == "W":
        return marks not in ([], ["0"], ["-", "1"])
    return name.base == "E" and marks in (["s"], ["b"], ["0"])


def _refuse_a_lone_density(cursor: Cursor, token: Token) -> None:
    """φ names many functions, and only beside Φ is it most likely the normal density."""
    if "Phi" not in cursor.context.reserved:
        raise Refusal("phi(...) could be an unknown function or a product; write out the function", token.offset)


def _refuse_a_symbol(cursor: Cursor, name: Name, doubt: str, may_be_factor: bool) -> None:
    context, identifier = cursor.context, name.identifier

    def check(_: sp.Expr) -> None:
        if context.is_symbol(identifier) and may_be_factor:
            advice = rf"write \cdot for the product, or give the symbol {identifier} another name"
            raise Refusal(f"{doubt} or a product; {advice}", name.letter.offset)
        if context.is_symbol(identifier):
            context.state(name.letter, f"{identifier} is read as a function before a bracket, and else as a symbol")

    context.reserved.add(identifier)
    context.checks.append(check)
