"""The symbolic work that the evaluator leaves to SymPy: equivalent forms, derivatives and non-oscillatory parts."""

from collections.abc import Callable

import sympy as sp
from sympy.codegen import cfunctions, numpy_nodes, scipy_nodes
from sympy.logic.boolalg import ITE, BooleanFunction
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.simplify.fu import TR8

from numeric.errors import BadInput
from numeric.expressions.arithmetic.context import LOCK
from numeric.expressions.polar import principal_form
from symbolic.information import BpskInformation, QamInformation

_OSCILLATING = (sp.sin, sp.cos, sp.sinc, sp.besselj, sp.bessely, sp.jn, sp.yn, sp.hankel1, sp.hankel2)

_LARGEST_DERIVATIVE, _LARGEST_EXPANSION = 3000, 60
_LARGEST_EXPONENT = 100_000
_JUMPS = (sp.Piecewise, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.sign, sp.Heaviside, sp.arg, sp.atan2)
_HALF = sp.S.Half


def as_typed(value: sp.Number) -> sp.Rational:
    """Return a Float as the decimal that was typed, so that 0.1 is exactly one tenth."""
    if not isinstance(value, sp.Float):
        return value
    exponent = value._mpf_[2] + value._mpf_[3]
    if abs(exponent) > _LARGEST_EXPONENT:
        raise BadInput("cannot evaluate a constant beyond 1e±30000; write it as a power")
    return sp.Rational(repr(float(value)) if value._prec == 53 and abs(exponent) < 1000 else str(value))


def simpler_form(expression: sp.Basic) -> sp.Basic | None:
    """Return an equivalent expression in operations that the evaluator has, or None if there is no such rewrite."""
    form = _FORMS.get(type(expression))
    if form is not None:
        with LOCK:
            return form(*expression.args)
    with LOCK:
        if (principal := principal_form(expression)) is not None:
            return principal
    if isinstance(expression, BooleanFunction) and not isinstance(expression, sp.And | sp.Not):
        return expression.to_nnf(simplify=False)
    return None


def derivative(body: sp.Expr, symbol: sp.Symbol, order: int) -> sp.Expr | None:
    """Return the symbolic derivative.

    It is None if SymPy fails, if the result grows too large, or if differentiating under an integral sign would
    overlook a moving jump. SymPy's derivatives of matrices are not relied on.
    """
    if has_matrix_algebra(body):
        return None
    if body.has(sp.Integral) and (body.has(*_JUMPS) or (order > 1 and body.has(sp.Abs, sp.Max, sp.Min))):
        return None
    with LOCK:
        found = body.xreplace({each: as_typed(each) for each in body.atoms(sp.Float)})
        for _ in range(order):
            found = found.diff(symbol)
            if found.has(sp.Derivative) or _size(found) > _LARGEST_DERIVATIVE:
                return None
    return found


def nonoscillatory_part(body: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """Return the terms that do not oscillate, such as 1/(2t²) for sin²(t)/t².

    A wrong guess only slows convergence, and never gives a wrong value.
    """

    def oscillates(term: sp.Expr) -> bool:
        waves = [*term.atoms(*_OSCILLATING), *(each for each in term.atoms(sp.exp) if each.has(sp.I))]
        waves += [each.exp for each in term.atoms(sp.Pow) if not each.base.is_positive]
        return any(symbol in wave.free_symbols for wave in waves)

    if _size(body) > _LARGEST_EXPANSION or has_matrix_algebra(body):
        return sp.S.Zero
    with LOCK:
        terms = sp.expand_mul(TR8(sp.expand(body.replace(sp.sinc, lambda x: sp.sin(x) / x), power_exp=False)))
        return sp.Add(*(term for term in sp.Add.make_args(terms) if not oscillates(term)))


def has_matrix_algebra(expression: sp.Basic) -> bool:
    """Return whether the expression does more with a matrix than look up its entries."""
    if type(expression) is MatrixElement and type(expression.parent) is sp.MatrixSymbol:
        return False
    return isinstance(expression, sp.MatrixExpr) or any(map(has_matrix_algebra, expression.args))


def _size(expression: sp.Basic) -> int:
    return sum(1 for _ in sp.preorder_traversal(expression))


def _cases(*pairs: tuple[sp.Expr, sp.Basic]) -> sp.Expr:
    return sp.Piecewise(*pairs, evaluate=False)


def _information(information: sp.Function, points: sp.Expr) -> sp.Expr:
    noiseless = sp.Eq(information.args[0], sp.oo, evaluate=False)
    return _cases((sp.log(points, 2), noiseless), (information.rewrite(sp.Integral), True))


def _multivariate_gamma(x: sp.Expr, p: sp.Expr) -> sp.Expr:
    j = sp.Dummy("j")
    return sp.pi ** (p * (p - 1) / 4) * sp.Product(sp.gamma(x + (1 - j) / 2), (j, 1, p))


_FORMS: dict[type, Callable[..., sp.Basic]] = {
    sp.UnevaluatedExpr: lambda inside: inside,
    sp.Idx: lambda label, *limits: label,
    sp.core.numbers.ComplexInfinity: lambda: sp.nan,
    sp.exp_polar: sp.exp,
    sp.polar_lift: lambda z: z,
    sp.Or: lambda *cases: sp.Not(
        sp.And(*(sp.Not(case, evaluate=False) for case in cases), evaluate=False), evaluate=False
    ),
    ITE: lambda test, yes, no: (test & yes) | (~test & no),
    sp.Contains: lambda element, within: within.as_relational(element),
    sp.Heaviside: lambda x, middle=_HALF: _cases(
        (0, sp.Lt(x, 0, evaluate=False)), (1, sp.Gt(x, 0, evaluate=False)), (middle, True)
    ),
    sp.DiracDelta: lambda x, order=0: _cases((0, sp.Ne(x, 0, evaluate=False)), (sp.nan, True)),
    sp.KroneckerDelta: lambda i, j, *limits: _cases((1, sp.Eq(i, j, evaluate=False)), (0, True)),
    sp.frac: lambda x: sp.Add(x, -sp.floor(x, evaluate=False), evaluate=False),
    sp.Mod: lambda x, y: sp.Add(x, -y * sp.floor(x / y, evaluate=False), evaluate=False),
    sp.erf2: lambda x, y: sp.erf(y) - sp.erf(x),
    sp.lucas: lambda n: sp.fibonacci(n - 1) + sp.fibonacci(n + 1),
    sp.multigamma: _multivariate_gamma,
    sp.SingularityFunction: lambda *arguments: sp.SingularityFunction(*arguments).rewrite(sp.Piecewise),
    BpskInformation: lambda snr: _information(BpskInformation(snr), 2),
    QamInformation: lambda snr, points: _information(QamInformation(snr, points), points),
    cfunctions.log2: lambda x: sp.log(x, 2, evaluate=False),
    cfunctions.log10: lambda x: sp.log(x, 10, evaluate=False),
    cfunctions.exp2: lambda x: 2**x,
    cfunctions.Sqrt: sp.sqrt,
    cfunctions.Cbrt: sp.cbrt,
    cfunctions.hypot: lambda x, y: sp.sqrt(x**2 + y**2),
    cfunctions.fma: lambda x, y, z: x * y + z,
    numpy_nodes.logaddexp: lambda x, y: sp.log(sp.exp(x) + sp.exp(y)),
    numpy_nodes.logaddexp2: lambda x, y: sp.log(2**x + 2**y) / sp.log(2),
    scipy_nodes.cosm1: lambda x: -2 * sp.sin(x / 2) ** 2,
    scipy_nodes.powm1: lambda x, y: x**y - 1,
}
