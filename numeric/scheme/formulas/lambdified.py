"""A formula of the catalogue as a plain NumPy function, for simulation and quadrature.

It checks nothing, so it is not for a user's expression. The tests hold each formula to the general evaluator.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp
from scipy import special
from sympy.printing.numpy import SciPyPrinter

from numeric import marcum
from numeric.scheme.formulas.information import tabled_information
from numeric.scheme.formulas.stable import stabilised

Lambdified = tuple[tuple[str, ...], Callable[..., Any]]

_FAST = {
    "MarcumQ": lambda nu, a, b: marcum.marcum_q(a, b, nu),
    "log_marcum_q": lambda nu, a, b: marcum.log_marcum_q(a, b, nu),
    "marcum_p": lambda nu, a, b: marcum.marcum_p(a, b, nu),
    "log_marcum_p": lambda nu, a, b: marcum.log_marcum_p(a, b, nu),
    "log_erfc": lambda z: math.log(2) + special.log_ndtr(-math.sqrt(2) * z),
    "scaled_besseli": lambda nu, z: special.i0e(z) if isinstance(nu, int) and nu == 0 else special.ive(nu, z),
    "BpskInformation": lambda snr: tabled_information(snr, 2),
    "QamInformation": tabled_information,
}


@lru_cache(maxsize=1024)
def fast(expression: sp.Expr) -> Lambdified:
    """The names of the expression's symbols, and a broadcasting function of them."""
    symbols = sorted(expression.free_symbols, key=str)
    stable = stabilised(expression)
    # The module name "scipy" would import all of SciPy; its printer imports just what is used.
    printer = SciPyPrinter({"fully_qualified_modules": False, "inline": True, "allow_unknown_functions": True})
    function = sp.lambdify(symbols, stable, [_FAST, "numpy"], printer=printer, docstring_limit=0)
    return tuple(symbol.name for symbol in symbols), function
