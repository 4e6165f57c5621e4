"""Functions of SymPy's polar numbers, whose angle may go beyond ±π, in terms of principal values.

`integrate` and `hyperexpand` return them to say which branch of a function is meant.
"""

import sympy as sp

_SINGLE_VALUED = (
    *(sp.Add, sp.Mul, sp.exp, sp.Abs, sp.re, sp.im, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh),
    *(sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Shi, sp.fresnels, sp.fresnelc, sp.gamma, sp.airyai, sp.airybi),
)


def principal_form(expression: sp.Basic) -> sp.Basic | None:
    """Return a function of a polar number in terms of principal values, or None for any other expression.

    The result has no value on a branch for which this module has no connection formula.
    """
    kind = type(expression)
    if kind is sp.periodic_argument:
        z, period = expression.args
        angle = sp.im(_logarithm(z), evaluate=False)
        return angle if period is sp.oo else angle - period * sp.ceiling(angle / period - sp.S.Half, evaluate=False)
    polar = [each for each in expression.args if _is_polar(each)]
    if not polar or kind in _SINGLE_VALUED or not isinstance(expression, sp.Function | sp.Pow):
        return None
    z, plain = polar[0], [_projected(each) for each in expression.args]
    if kind is sp.Pow:
        base, exponent = expression.args
        return sp.exp(plain[1] * _logarithm(base), evaluate=False) if z is base and not exponent.is_Integer else None
    if kind is sp.log and len(plain) == 1:
        return _logarithm(z)
    value = kind(*plain) if kind in (sp.hyper, sp.meijerg) else kind(*plain, evaluate=False)
    if len(polar) == 1 and z is expression.args[-1] and (continued := _continued(value, z)) is not None:
        return continued
    return sp.Piecewise((value, sp.And(*(_is_principal(value, each) for each in polar))), evaluate=False)


def _continued(value: sp.Function, z: sp.Expr) -> sp.Expr | None:
    """The connection formulas of DLMF 6.4, 8.2(ii), 10.11 and 10.34."""
    kind, (order, *_), w = type(value), value.args, value.args[-1]
    turn = _turn(z)
    if kind is sp.Ei:
        # On the negative axis SymPy's Ei is real, and so is this mean of two logarithms.
        return value + _logarithm(z) - (_log(w) - _log(1 / w)) / 2
    if kind in (sp.Ci, sp.Chi):
        return value + turn
    if kind in (sp.lowergamma, sp.besselj, sp.besseli):
        return sp.exp(order * turn) * value
    if kind is sp.uppergamma:
        return _upper_gamma(order, w, turn)
    if kind is sp.expint:
        return sp.exp((order - 1) * _logarithm(z)) * _upper_gamma(1 - order, w, turn)
    return None


def _upper_gamma(a: sp.Expr, w: sp.Expr, turn: sp.Expr) -> sp.Expr:
    value, phase = sp.uppergamma(a, w, evaluate=False), sp.exp(a * turn)
    at_pole = sp.And(sp.Eq(a, sp.floor(a)), a <= 0)
    return sp.Piecewise(
        (value - (-1) ** a / sp.factorial(-a) * turn, at_pole), (phase * value + (1 - phase) * sp.gamma(a), True)
    )


def _is_principal(value: sp.Function, z: sp.Expr) -> sp.Basic:
    """Return the condition under which the function has its principal value, with margins against rounding."""
    if isinstance(value, sp.hyper) and len(value.ap) <= len(value.bq):
        return sp.true
    if isinstance(value, sp.hyper | sp.polylog | sp.lerchphi):
        # Their only cut runs from 1 to ∞.
        within_a_turn = sp.Lt(sp.Abs(sp.im(_logarithm(z), evaluate=False), evaluate=False), 6.28, evaluate=False)
        return sp.Or(sp.Le(sp.Abs(_projected(z), evaluate=False), 1, evaluate=False), within_a_turn, evaluate=False)
    return sp.Lt(sp.Abs(_turn(z), evaluate=False), 1, evaluate=False)


def _is_polar(z: sp.Basic) -> bool:
    if isinstance(z, sp.Mul):
        return any(map(_is_polar, z.args))
    return _is_polar(z.base) if isinstance(z, sp.Pow) else isinstance(z, sp.exp_polar | sp.polar_lift)


def _logarithm(z: sp.Expr) -> sp.Expr:
    """Return the logarithm whose imaginary part is the whole angle, which may go beyond ±π."""
    if isinstance(z, sp.exp_polar):
        return z.args[0]
    if not _is_polar(z) or isinstance(z, sp.polar_lift):
        return _log(_projected(z))
    if isinstance(z, sp.Pow):
        return z.exp * _logarithm(z.base)
    plain = sp.Mul(*(each for each in z.args if not _is_polar(each)))
    return sp.Add(*map(_logarithm, filter(_is_polar, z.args)), _log(plain))


def _projected(z: sp.Basic) -> sp.Basic:
    """Return the ordinary complex number that a polar number stands for."""
    if not _is_polar(z):
        return z
    if isinstance(z, sp.Mul):
        return sp.Mul(*map(_projected, z.args))
    if isinstance(z, sp.Pow):
        return _projected(z.base) ** z.exp if z.exp.is_Integer else sp.exp(_logarithm(z))
    return sp.exp(z.args[0]) if isinstance(z, sp.exp_polar) else z.args[0]


def _turn(z: sp.Expr) -> sp.Expr:
    """Return 2πi times the number of times that `z` has crossed the negative real axis."""
    return _logarithm(z) - _log(_projected(z))


def _log(w: sp.Expr) -> sp.Expr:
    return sp.log(w, evaluate=False)
