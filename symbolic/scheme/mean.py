"""The expectation that the formulas need and SymPy lacks."""

import sympy as sp
from sympy.printing.latex import LatexPrinter


class Mean(sp.Function):
    """The expectation over a coherence block in the paper's Gaussian model. `numeric` integrates it."""

    nargs = 1

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"\mathbb{{E}}\left[{printer._print(self.args[0])}\right]"
