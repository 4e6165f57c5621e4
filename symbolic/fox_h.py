"""Fox's H-function as a SymPy function."""

from collections.abc import Iterable
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import ArgumentIndexError
from sympy.functions.special.hyper import TupleArg
from sympy.printing.latex import LatexPrinter

from symbolic.fox_h_mpmath import fox_h

Pairs = Iterable[Iterable[Any]]
_GROUPS = ("an", "ap", "bm", "bq")


class FoxH(sp.Function):
    r"""Fox's H-function, as a SymPy function.

    .. math::

        H^{m,n}_{p,q}(z) = \frac{1}{2\pi i} \int_L
        \frac{\prod_{j=1}^m \Gamma(b_j + B_j s) \prod_{j=1}^n \Gamma(1 - a_j - A_j s)}
             {\prod_{j=m+1}^q \Gamma(1 - b_j - B_j s) \prod_{j=n+1}^p \Gamma(a_j + A_j s)} \, z^{-s} \, ds

    The contour has the poles of the first product on its left, and those of the second on its right. The parameters
    are grouped as in ``sympy.meijerg``, which is the case in which all scales A and B are 1.

    Parameters
    ----------
    an : list of pairs
        The first n upper pairs (a, A). Every scale must be positive.
    ap : list of pairs
        The other p − n upper pairs.
    bm : list of pairs
        The first m lower pairs (b, B).
    bq : list of pairs
        The other q − m lower pairs.
    z : sympy.Expr
        The argument.

    Examples
    --------
    >>> import sympy as sp
    >>> from symbolic import FoxH
    >>> z = sp.Symbol("z", positive=True)
    >>> FoxH([], [], [(0, 1), (0, 0.7)], [], z).subs(z, 2).evalf(10)
    0.08718183569
    >>> FoxH([], [], [(0, 1)], [], z).diff(z)
    FoxH(((0, 1),), (), ((0, 1),), ((1, 1),), z)/z
    >>> FoxH([], [], [(0, 2)], [], z).rewrite(sp.meijerg)
    meijerg(((), ()), ((0,), ()), sqrt(z))/2
    """

    nargs = 5
    is_commutative = True

    def __new__(cls, an: Pairs, ap: Pairs, bm: Pairs, bq: Pairs, z: sp.Expr, **options: bool) -> "FoxH":
        """Check the parameters, and keep them in SymPy's tuples."""
        groups = [_pairs(name, group) for name, group in zip(_GROUPS, (an, ap, bm, bq), strict=True)]
        return super().__new__(cls, *groups, _scalar("z", z), **options)

    @property
    def argument(self) -> sp.Expr:
        """The argument z."""
        return self.args[4]

    @property
    def is_number(self) -> bool:
        """Whether it has no free symbols. SymPy would ask the tuples, which are never numbers."""
        return all(each.is_number for each in self._scalars())

    def fdiff(self, argindex: int = 5) -> sp.Expr:
        """Return the derivative with respect to z. SymPy calls this."""
        if argindex != 5:
            raise ArgumentIndexError(self, argindex)
        an, ap, bm, bq, z = self.args
        # The integrand gains the factor −s = Γ(1 − s)/Γ(−s).
        return FoxH([(0, 1), *an], ap, bm, [*bq, (1, 1)], z) / z

    def _scalars(self) -> list[sp.Expr]:
        return [*(entry for group in self.args[:4] for pair in group for entry in pair), self.argument]

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr | None:
        if any(symbol in group.free_symbols for group in self.args[:4]):
            return None
        return self.fdiff() * self.argument.diff(symbol)

    def _eval_rewrite_as_meijerg(self, *arguments: sp.Basic, **hints: object) -> sp.Expr | None:
        *groups, z = arguments
        if len(scales := {scale for group in groups for _, scale in group}) != 1:
            return None
        scale = scales.pop()
        # The power of any other z could leave the principal branch.
        if scale != 1 and not z.is_positive:
            return None
        return sp.meijerg(*([a for a, _ in group] for group in groups), z ** (1 / scale)) / scale

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        try:
            groups = [[[each._to_mpmath(2 * prec + 40) for each in pair] for pair in group] for group in self.args[:4]]
            with mpmath.workprec(prec):
                return sp.Expr._from_mpmath(fox_h(groups, self.argument._to_mpmath(2 * prec + 40)), prec)
        except (ValueError, mpmath.libmp.NoConvergence):
            return None

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        an, ap, bm, bq, z = self.args
        upper, lower = (
            ", ".join(rf"\left({printer._print(a)}, {printer._print(scale)}\right)" for a, scale in row) or "-"
            for row in ([*an, *ap], [*bm, *bq])
        )
        name = f"H^{{{len(bm)},{len(an)}}}_{{{len(an) + len(ap)},{len(bm) + len(bq)}}}"
        text = rf"{name}\left[{printer._print(z)} \middle| \begin{{matrix}} {upper} \\ {lower} \end{{matrix}}\right]"
        return text if exp is None else f"{{{text}}}^{{{exp}}}"


def _pairs(name: str, group: Pairs) -> TupleArg:
    try:
        pairs = [(a, scale) for a, scale in (group.tolist() if hasattr(group, "tolist") else group)]
    except (TypeError, ValueError):
        raise ValueError(f"FoxH needs a list of pairs for {name}, such as [(0, 1)] or [], not {group!r}") from None
    pairs = [(_scalar(name, a), _scalar(name, scale)) for a, scale in pairs]
    for _, scale in pairs:
        if scale.is_positive is False:
            raise ValueError(f"FoxH needs a positive scale as the second entry of each pair, but {name} has {scale}")
    return TupleArg(*(TupleArg(*pair) for pair in pairs))


def _scalar(name: str, value: object) -> sp.Expr:
    try:
        expression = sp.sympify(value, strict=True)
    except sp.SympifyError:
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise ValueError(f"FoxH needs numbers or scalar expressions in {name}, not {value!r}")
    return expression
