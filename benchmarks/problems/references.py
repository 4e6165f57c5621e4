"""The value of one function: SymPy's exact one where it has one, and else a numerical one at two precisions."""

import math

import mpmath
import sympy as sp
from mpmath.libmp import NoConvergence

from problems.definitions import Definition
from problems.draws import as_fraction
from problems.problem import NoReference, Number, agree

# SymPy works out a factorial or a polynomial however large it is.
_LARGEST_EXACT = {"x": 50, "y": 50, "p": 50, "n": 200, "w": 1}
_SYMPY_ERRS = {
    # At these orders Y is ±J of the opposite order, which is 0 at 0, and SymPy has a pole.
    sp.bessely: lambda nu, x: x == 0 and nu < 0 and nu % 1 == 0.5,
    # SymPy's reflection of the order meets the factorial of a negative number, where DLMF 14.3.1 has a value.
    sp.assoc_legendre: lambda n, m, x: m < 0 and n + m < 0,
    # SymPy's closed form at half an odd order is 0·∞, where the integral is 1/(n − 1).
    sp.expint: lambda n, x: x == 0 and n > 1,
    # SymPy's shortcuts divide by 0 or leave the polynomial's branch.
    sp.jacobi: lambda n, a, b, x: abs(a) == abs(b),
}
_NO_VALUE = (ValueError, ZeroDivisionError, TypeError)


def reference(definition: Definition, values: list[float]) -> tuple[Number | None, float | None]:
    """The answer and the limit of a `Problem`."""
    answer = _exactly(definition, values)
    if answer is None:
        answer = _numerically(definition, values)
    return (answer, None) if mpmath.isfinite(answer) else (None, _limit(definition, values, answer))


def _exactly(definition: Definition, values: list[float]) -> Number | None:
    """None if SymPy leaves the function as it is."""
    is_large = any(abs(value) > _LARGEST_EXACT[role] for role, value in zip(definition.roles, values, strict=True))
    if is_large and definition.roles != "nx" and definition.symbolic is not sp.primepi:
        return None
    if definition.symbolic in _SYMPY_ERRS and _SYMPY_ERRS[definition.symbolic](*values):
        return None
    unevaluated = {type(each) for each in definition.symbolic(*sp.symbols(f"x:{len(values)}")).atoms(sp.Function)}
    try:
        exact = definition.symbolic(*map(as_fraction, values))
    except _NO_VALUE:
        return None  # SymPy builds polynomials only, and not their usual continuations in the degree
    if exact.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        return mpmath.mpf(float(exact)) if exact in (sp.oo, -sp.oo) else mpmath.nan
    if exact.has(*unevaluated):
        return None
    with mpmath.workdps(60):
        found = [exact.evalf(digits, maxn=2000) for digits in (30, 60)]
        if any(each.atoms(sp.Function) for each in found):
            return None
        first, second = (mpmath.mpc(*each.as_real_imag()) for each in found)
    return second if agree(first, second) and (second or exact == 0) else None


def _numerically(definition: Definition, values: list[float]) -> Number:
    # A huge argument uses up digits, and a tiny one may be lost beside 1.
    digits = 30 + int(max(abs(math.log10(abs(value))) for value in [1, *values] if value))
    for precision in (digits, 4 * digits):
        first, second = (_at(definition, values, each) for each in (precision, 2 * precision))
        if not mpmath.isfinite(first) and not mpmath.isfinite(second):
            return second
        if second and agree(first, second):
            return second
    if not first and not second:
        return second
    raise NoReference(f"two precisions disagree at {values}")


def _at(definition: Definition, values: list[float], digits: int, steps: list[float] | None = None) -> Number:
    with mpmath.workdps(digits):
        places = [
            mpmath.mpf(repr(value)) + step for value, step in zip(values, steps or [0] * len(values), strict=True)
        ]
        try:
            return mpmath.mpmathify(definition.numeric(*places))
        except (NoConvergence, OverflowError, NotImplementedError, RecursionError, MemoryError) as error:
            raise NoReference(f"mpmath fails at {values}") from error
        except _NO_VALUE as error:
            if "converge" in str(error):
                raise NoReference(f"mpmath fails at {values}") from error
            return mpmath.nan


def _limit(definition: Definition, values: list[float], stated: Number) -> float | None:
    """From the signs on either side of the last argument. A side with complex values does not count."""
    signs = set()
    for side in (1, -1):
        try:
            near, nearer = (
                _at(definition, values, 60, [0] * (len(values) - 1) + [side * step]) for step in (1e-10, 1e-30)
            )
        except NoReference:
            continue
        if not nearer.imag and abs(nearer) > 2 * abs(near):
            signs.add(float(mpmath.sign(nearer.real)))
    if not signs and stated in (mpmath.inf, -mpmath.inf):
        return float(stated.real)
    return signs.pop() * math.inf if len(signs) == 1 else None
