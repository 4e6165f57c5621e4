"""What a typed formula may use."""

from collections.abc import Callable

import sympy as sp

from symbolic.marcum import MarcumQ

Builder = Callable[..., sp.Expr]
Signature = tuple[int, int, Builder]
"""The least and the most arguments, and the builder."""

CONSTANTS = {"pi": sp.pi, "e": sp.E}


def unevaluated(function: Builder) -> Builder:
    """SymPy's own simplification of these can take very long, and nothing here needs it."""
    return lambda *arguments: function(*arguments, evaluate=False)


def bessel(function: Builder, exponent: Builder) -> Builder:
    """A third argument that is not 0 asks for MATLAB's scaling, by the exponential of `exponent`."""

    def build(nu: sp.Expr, z: sp.Expr, scaled: sp.Expr = sp.S.Zero) -> sp.Expr:
        scale = sp.exp(sp.Abs(sp.sign(scaled)) * exponent(z), evaluate=False) if scaled != 0 else 1
        return function(nu, z, evaluate=False) * scale

    return build


FUNCTIONS: dict[str, Signature] = {
    "sqrt": (1, 1, lambda x: sp.Pow(x, sp.S.Half, evaluate=False)),
    "exp": (1, 1, unevaluated(sp.exp)),
    "log": (1, 1, unevaluated(sp.log)),
    "ln": (1, 1, unevaluated(sp.log)),
    "log2": (1, 1, lambda x: sp.log(x, evaluate=False) / sp.log(2)),
    "log10": (1, 1, lambda x: sp.log(x, evaluate=False) / sp.log(10)),
    "abs": (1, 1, unevaluated(sp.Abs)),
    "erf": (1, 1, unevaluated(sp.erf)),
    "erfc": (1, 1, unevaluated(sp.erfc)),
    "gamma": (1, 1, unevaluated(sp.gamma)),
    "min": (2, 2, unevaluated(sp.Min)),
    "max": (2, 2, unevaluated(sp.Max)),
    "besseli": (2, 3, bessel(sp.besseli, lambda z: -sp.Abs(z, evaluate=False))),
    "marcum_q": (2, 3, lambda a, b, nu=sp.S.One: MarcumQ(nu, a, b, evaluate=False)),
}
