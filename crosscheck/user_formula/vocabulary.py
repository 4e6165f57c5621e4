"""What a typed formula may use, and the guard that keeps its numbers to a sane size."""

import math
from collections.abc import Callable

import sympy as sp

from numeric.errors import BadInput
from numeric.formulas import Values
from symbolic import CATALOGUE, MarcumQ
from symbolic.symbols import PARAMETERS

NAMES: dict[str, sp.Expr] = {
    **{symbol.name: symbol for symbol in PARAMETERS},
    **{name: CATALOGUE[name].symbol for name in ("c", "w", "p_u", "p_d", "D")},
    "pi": sp.pi,
    "e": sp.E,
}


def _unevaluated(function: Callable[..., sp.Expr]) -> Callable[..., sp.Expr]:
    """SymPy's own simplification of these can take very long, and nothing here needs it."""
    return lambda *arguments: function(*arguments, evaluate=False)


# By name: the least and the most arguments, and the builder.
FUNCTIONS: dict[str, tuple[int, int, Callable[..., sp.Expr]]] = {
    "sqrt": (1, 1, lambda x: sp.Pow(x, sp.S.Half, evaluate=False)),
    "exp": (1, 1, _unevaluated(sp.exp)),
    "log": (1, 1, _unevaluated(sp.log)),
    "ln": (1, 1, _unevaluated(sp.log)),
    "log2": (1, 1, lambda x: sp.log(x, evaluate=False) / math.log(2)),
    "log10": (1, 1, lambda x: sp.log(x, evaluate=False) / math.log(10)),
    "abs": (1, 1, _unevaluated(sp.Abs)),
    "erf": (1, 1, _unevaluated(sp.erf)),
    "erfc": (1, 1, _unevaluated(sp.erfc)),
    "gamma": (1, 1, _unevaluated(sp.gamma)),
    "min": (2, 2, _unevaluated(sp.Min)),
    "max": (2, 2, _unevaluated(sp.Max)),
    "besseli": (2, 2, _unevaluated(sp.besseli)),
    "marcum_q": (2, 3, lambda a, b, nu=sp.S.One: MarcumQ(nu, a, b, evaluate=False)),
}

# Exact numbers stay this small, so that no single step can make SymPy compute a huge one.
_LARGEST_EXACT = 1000


def tamed(expression: sp.Expr) -> sp.Expr:
    """The same value with constants worked out, or a refusal if one is absurd."""
    if expression.has(sp.zoo, sp.nan, sp.oo, -sp.oo):
        raise BadInput("the formula divides by zero")
    if expression.has(sp.I):
        raise BadInput("the formula takes a root or logarithm of a negative number")
    replacements = {}
    for constant in expression.atoms(sp.Number):
        if constant and not 1e-300 < abs(constant) < 1e300:
            raise BadInput("the formula has a number of absurd size, outside 1e-300 to 1e300")
        if constant.is_Rational and max(abs(constant.p), constant.q) > _LARGEST_EXACT:
            replacements[constant] = sp.Float(constant)
    expression = expression.xreplace(replacements)
    if expression.free_symbols or expression.is_Atom:
        return expression
    try:
        value = Values({}).evaluate(expression)
    except (OverflowError, ZeroDivisionError):
        value = math.inf
    if isinstance(value, complex) or not math.isfinite(value):
        raise BadInput("the formula has a constant that is not a finite real number")
    return tamed(sp.Float(value))
