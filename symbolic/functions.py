"""Two operations that the formulas need and SymPy lacks: an expectation and the BPSK information."""

from typing import Any

import sympy as sp

from symbolic.symbols import snr


class Mean(sp.Function):
    """The expectation over a coherence block in the paper's Gaussian model. `numeric` integrates it."""

    nargs = 1

    def _latex(self, printer: Any) -> str:
        return rf"\mathbb{{E}}\left[{printer._print(self.args[0])}\right]"


class BpskInformation(sp.Function):
    """Bits a symbol that BPSK carries over circular Gaussian noise, at a linear SNR of |g|²/σ²."""

    nargs = 1

    def _latex(self, printer: Any) -> str:
        return rf"I\left({printer._print(self.args[0])}\right)"

    def _eval_rewrite_as_Integral(self, at: sp.Expr, **hints: Any) -> sp.Expr:
        return 1 - sp.Integral(EQUIVOCATION_DENSITY.subs(snr, at), (noise, -sp.oo, sp.oo))


noise = sp.Symbol("z", real=True)

# The log-likelihood ratio of a BPSK symbol is normal with mean 4γ and variance 8γ.
EQUIVOCATION_DENSITY = (
    sp.exp(-(noise**2) / 2) * sp.log(1 + sp.exp(-4 * snr - sp.sqrt(8 * snr) * noise)) / (sp.sqrt(2 * sp.pi) * sp.log(2))
)
