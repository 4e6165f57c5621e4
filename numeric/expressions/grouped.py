"""The functions whose parameters come in groups of any length, such as the upper and lower ones of pFq."""

from collections.abc import Callable, Sequence

import sympy as sp

from symbolic.fox_h import FoxH

Groups = Callable[[sp.Expr], Sequence[Sequence[sp.Expr]]]

GROUPED: dict[type, tuple[str, Groups]] = {
    sp.hyper: ("hyper", lambda function: (function.ap, function.bq)),
    sp.meijerg: ("meijerg", lambda function: (function.an, function.aother, function.bm, function.bother)),
    FoxH: ("foxh", lambda function: [sp.flatten(pairs) for pairs in function.args[:4]]),
}
"""By type: the name of the operation, and the function's groups of parameters."""
