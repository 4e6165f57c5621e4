"""The generalised Marcum Q function as a SymPy function."""

import mpmath
import sympy as sp
from sympy.core.function import ArgumentIndexError
from sympy.printing.latex import LatexPrinter

from symbolic.marcum_mpmath import marcum_q


class MarcumQ(sp.Function):
    r"""The generalised Marcum Q function, as a SymPy function.

    .. math:: Q_\nu(a, b) = \int_b^\infty t \, (t/a)^{\nu - 1} e^{-(t^2 + a^2)/2} I_{\nu - 1}(a t) \, dt

    This is the probability that a noncentral χ² variable with 2ν degrees of freedom and noncentrality a² exceeds b²
    (Abramowitz and Stegun, Handbook of Mathematical Functions, 26.4.25). Values at 0 and ∞ simplify at once, and
    ``sympy.expand_func`` gives the closed forms for ν = 1/2, and for ν = 1 with a = b.

    Parameters
    ----------
    nu : sympy.Expr
        The order ν, which must be positive. It comes first here, and last in ``numeric.marcum_q``.
    a : sympy.Expr
        The noncentrality parameter, at least 0.
    b : sympy.Expr
        The threshold, at least 0.

    Examples
    --------
    >>> import sympy as sp
    >>> from symbolic import MarcumQ
    >>> a, b = sp.symbols("a b", positive=True)
    >>> MarcumQ(1, 0, b)
    exp(-b**2/2)
    >>> MarcumQ(1, a, b).diff(b)
    -b*exp(-a**2/2 - b**2/2)*besseli(0, a*b)
    >>> MarcumQ(1, 100, 130).evalf(15)
    5.59528399554175e-198
    """

    nargs = 3

    @classmethod
    def eval(cls, nu: sp.Expr, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        """Return the value at 0 or ∞, or None to leave the function unevaluated. SymPy calls this."""
        if sp.nan in (nu, a, b):
            return sp.nan
        if nu.is_extended_nonpositive or a.is_extended_negative or b.is_extended_negative:
            raise ValueError(f"MarcumQ needs nu > 0, a >= 0 and b >= 0, not nu={nu}, a={a}, b={b}")
        if sp.oo in (nu, a):
            return sp.nan if b is sp.oo else sp.S.One
        if b is sp.oo:
            return sp.S.Zero
        if b.is_zero:
            return sp.S.One
        if a.is_zero:
            return sp.uppergamma(nu, b**2 / 2) / sp.gamma(nu)
        return None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        """Return the partial derivative with respect to a or b. SymPy calls this."""
        nu, a, b = self.args
        gaussian = sp.exp(-(a**2 + b**2) / 2)
        if argindex == 2:
            return b**nu * a ** (1 - nu) * gaussian * sp.besseli(nu, a * b)
        if argindex == 3:
            return -(b**nu) * a ** (1 - nu) * gaussian * sp.besseli(nu - 1, a * b)
        raise ArgumentIndexError(self, argindex)

    def _eval_expand_func(self, **hints: object) -> sp.Expr:
        nu, a, b = self.args
        if nu == sp.S.Half:
            return (sp.erfc((b - a) / sp.sqrt(2)) + sp.erfc((b + a) / sp.sqrt(2))) / 2
        if nu == 1 and a == b:
            return (1 + sp.exp(-(a**2)) * sp.besseli(0, a**2)) / 2
        return self

    def _eval_is_extended_real(self) -> bool | None:
        nu, a, b = self.args
        return True if nu.is_positive and a.is_nonnegative and b.is_nonnegative else None

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if not all(argument.is_comparable for argument in self.args):
            return None
        # Q magnifies a relative error in an argument by up to about the square of the largest one.
        magnitude = max(0, *(mpmath.mag(argument._to_mpmath(53)) for argument in self.args))
        nu, a, b = (argument._to_mpmath(prec + 2 * magnitude + 20) for argument in self.args)
        with mpmath.workprec(prec):
            return sp.Expr._from_mpmath(marcum_q(a, b, nu), prec)

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        nu, a, b = (printer._print(argument) for argument in self.args)
        power = "" if exp is None else f"^{{{exp}}}"
        return rf"Q_{{{nu}}}{power}\left({a}, {b}\right)"
