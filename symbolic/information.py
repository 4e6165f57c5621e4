"""The mutual information of BPSK and of square QAM as SymPy functions."""

import math

import sympy as sp
from sympy.printing.latex import LatexPrinter

snr, noise = sp.Symbol("snr", nonnegative=True), sp.Symbol("z", real=True)


class BpskInformation(sp.Function):
    """Bits a symbol that BPSK carries over circular Gaussian noise, at a linear SNR of |g|²/σ²."""

    nargs = 1

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"I\left({printer._print(self.args[0])}\right)"

    def written_out(self) -> sp.Expr:
        """Return the defining integral."""
        return self.rewrite(sp.Integral)

    def _eval_rewrite_as_Integral(self, at: sp.Expr, **hints: object) -> sp.Expr:
        return 1 - sp.Integral(EQUIVOCATION_DENSITY.subs(snr, at), (noise, -sp.oo, sp.oo))


class QamInformation(sp.Function):
    """Bits a symbol that square QAM of mean power 1 carries. The arguments are the SNR and the number of points."""

    nargs = 2

    def _latex(self, printer: LatexPrinter) -> str:
        return rf"I_{{{self.args[1]}}}\left({printer._print(self.args[0])}\right)"

    def written_out(self) -> sp.Expr:
        """Return the defining integral, with the sums that `qam_equivocation_density` writes term by term."""
        at, points = self.args
        levels, (sent, other) = math.isqrt(points), sp.symbols("i j", integer=True)
        gap = (other - sent) * sp.sqrt(sp.Rational(12, points - 1)) * sp.sqrt(at)
        logs = sp.Sum(sp.log(sp.Sum(sp.exp(-(gap**2) / 2 - gap * noise), (other, 1, levels))), (sent, 1, levels))
        lost = sp.Integral(sp.exp(-(noise**2) / 2) * logs, (noise, -sp.oo, sp.oo))
        return sp.log(points, 2) - 2 * lost / (levels * sp.sqrt(2 * sp.pi) * sp.log(2))

    def _eval_rewrite_as_Integral(self, at: sp.Expr, points: sp.Integer, **hints: object) -> sp.Expr:
        density = qam_equivocation_density(int(points)).subs(snr, at)
        return sp.log(points, 2) - sp.Integral(density, (noise, -sp.oo, sp.oo))


def qam_equivocation_density(points: int) -> sp.Expr:
    """Return the integrand, over the noise, of the bits that square QAM loses.

    The two axes are independent, and by symmetry half of the levels on one axis serve for all.
    """
    levels, step = math.isqrt(points), sp.sqrt(sp.Rational(12, points - 1) * snr)
    logs = (
        sp.log(sum(sp.exp(-((gap * step) ** 2) / 2 - gap * step * noise) for gap in range(-level, levels - level)))
        for level in range(levels // 2)
    )
    return sp.exp(-(noise**2) / 2) * sp.Add(*logs) * 4 / (levels * sp.sqrt(2 * sp.pi) * sp.log(2))


# The log-likelihood ratio of a BPSK symbol is normal with mean 4γ and variance 8γ.
EQUIVOCATION_DENSITY = (
    sp.exp(-(noise**2) / 2) * sp.log(1 + sp.exp(-4 * snr - sp.sqrt(8 * snr) * noise)) / (sp.sqrt(2 * sp.pi) * sp.log(2))
)
