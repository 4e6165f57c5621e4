"""SymPy's functions in Arb, by the name of their class. The arguments are all `arb` or all `acb`.

A result that is not finite means that Arb has none, and leaves the function to mpmath.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from flint import acb, arb, ctx

from numeric.expressions.work import charge

ArbNumber = TypeVar("ArbNumber", arb, acb)
Function = Callable[..., Any]

_NONE = arb.nan()
# Arb's work on these grows with their arguments, and cannot be interrupted.
_MODEST, _LONG = 1000, 1e6


def _method(name: str, **options: int) -> Function:
    """Wrap a method of Arb, which takes the main argument first where SymPy takes it last."""
    return lambda *arguments: getattr(arguments[-1], name)(*arguments[:-1], **options)


def _complex(function: Function) -> Function:
    """Wrap a function that Arb has for complex numbers only."""
    return lambda *arguments: function(*map(acb, arguments))


def _up_to(limit: float, function: Function, count: int | None = None) -> Function:
    """Restrict a function to arguments below `limit` in magnitude. With `count`, only the first so many are checked."""
    return lambda *arguments: function(*arguments) if all(abs(each) < limit for each in arguments[:count]) else _NONE


def _is_whole(value: ArbNumber) -> bool:
    return bool(value.imag.is_zero() and value.real.is_integer())


def _is_pole(value: ArbNumber) -> bool:
    return _is_whole(value) and value.real <= 0


def _of_degree(function: Function) -> Function:
    """Restrict a polynomial to degrees from 0 up, because SymPy has its own convention at a negative degree."""
    return _up_to(_LONG, lambda n, *rest: function(n, *rest) if n.real >= 0 else _NONE, 1)


def _binomial(n: ArbNumber, k: ArbNumber) -> Any:
    return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()


def _beta(a: ArbNumber, b: ArbNumber | None = None) -> Any:
    b = a if b is None else b
    return a.gamma() * b.gamma() * (a + b).rgamma()


def _incomplete_beta(regularized: int) -> Function:
    def between(a: ArbNumber, b: ArbNumber, start: ArbNumber, end: ArbNumber) -> Any:
        if not (a.real > 0 and b.real > 0):
            return _NONE
        # The two upper tails do not cancel where the two lower ones would.
        if type(start) is arb and start * (a + b) > a and start <= 1 and 0 <= end <= 1:
            a, b, start, end = b, a, 1 - end, 1 - start
        return end.beta_lower(a, b, regularized) - start.beta_lower(a, b, regularized)

    return between


def _lower_gamma(a: ArbNumber, x: ArbNumber) -> Any:
    # Arb's own series alternates here, and takes seconds at a large whole order (DLMF 8.5.1).
    if type(x) is not arb or not 0 < x < 2 * a:
        return _NONE if min(abs(a).mid(), abs(x).mid()) > _LONG and type(x) is acb else x.gamma_lower(a)
    if a < 10 * _MODEST:
        terms = max(0, int(float(2 * x - a))) + ctx.prec
        return x**a * (-x).exp() / a * acb(x).hypgeom([1], [a + 1], n=terms).real
    if x > a + 4 * (a * ctx.prec).sqrt():
        return a.gamma() - x.gamma_upper(a)
    # Arb would need about 2x − a terms to bound the rest, though a geometric series does so much sooner.
    total, term = arb(0), arb(1)
    for first in range(1, int(_LONG), 100):
        charge(3000 * (1 + (ctx.prec / 500) ** 1.6))
        for k in range(first, first + 100):
            total, term = total + term, term * x / (a + k)
        if x < a + first and (rest := term / (1 - x / (a + first))) * 2**ctx.prec < total:
            return x**a * (-x).exp() / a * (total + arb(0, rest.abs_upper()))
    return _NONE


def _hyper(sizes: tuple[int, ...], *arguments: ArbNumber) -> Any:
    upper, lower, z = arguments[: sizes[0]], arguments[sizes[0] : -1], arguments[-1]
    if len(upper) > len(lower) + 1 or any(map(_is_pole, lower)) or not all(abs(a) < _LONG for a in arguments[:-1]):
        return _NONE
    named = {(0, 1): "hypgeom_0f1", (1, 1): "hypgeom_1f1", (2, 1): "hypgeom_2f1"}
    return getattr(z, named[sizes])(*upper, *lower) if sizes in named else z.hypgeom(list(upper), list(lower))


def _hankel(sign: int) -> Function:
    return lambda nu, z: z.bessel_j(nu) + acb(0, sign) * z.bessel_y(nu)


def _spherical(cylindrical: Function) -> Function:
    return lambda n, z: (arb.pi() / 2).sqrt() / z.sqrt() * cylindrical(n + 0.5, z)


def _harmonic(n: ArbNumber, order: ArbNumber | None = None) -> Any:
    if order is None or order == 1:
        return (n + 1).digamma() + arb.const_euler()
    return _zeta(order) - _zeta(order, n + 1) if n.real >= 0 else _NONE


def _zeta(s: ArbNumber, a: ArbNumber | None = None) -> Any:
    # Arb's Hurwitz function keeps a term that SymPy leaves out where a is not positive.
    if not abs(s) < _MODEST or (a is not None and not a.real > 0):
        return _NONE
    return s.zeta() if a is None else s.zeta(a)


def _polygamma(n: acb, x: acb) -> Any:
    return x.polygamma(n) if _is_whole(n) and 0 <= n.real < _MODEST and x.real > -_MODEST else _NONE


def _lambert(z: ArbNumber, branch: ArbNumber | None = None) -> Any:
    if branch is None or branch == 0 or (branch == -1 and type(z) is arb):
        return z.lambertw(-1 if branch == -1 else 0)
    return acb(z).lambertw(branch.real.fmpz()) if _is_whole(branch) else _NONE


def _real(name: str) -> Function:
    return lambda x: getattr(x, name)() if type(x) is arb else _NONE


_SAME_NAME = "sin cos tan cot sec csc sinc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh expm1 log1p"
ELEMENTARY: dict[str, Function] = {
    **{name: _method(name) for name in _SAME_NAME.split()},
    "floor": _real("floor"),
    "ceiling": _real("ceil"),
    "sign": _method("sgn"),
    "arg": _complex(_method("arg")),
    "atan2": lambda y, x: arb.atan2(y, x) if type(x) is arb else _NONE,
}
"""The functions for which Arb's error bound is as tight as the errors of the arguments allow."""

ARB: dict[str, Function] = {
    **ELEMENTARY,
    **{name: _method(name) for name in ("erf", "erfc", "erfi", "gamma", "digamma", "li")},
    **{name: _method(name.lower()) for name in ("Ei", "Si", "Ci", "Shi", "Chi")},
    **{f"bessel{kind}": _method(f"bessel_{kind}") for kind in "jyik"},
    "erfinv": _real("erfinv"),
    "erfcinv": _real("erfcinv"),
    "fresnels": _method("fresnel_s"),
    "fresnelc": _method("fresnel_c"),
    "Li": _method("li", offset=True),
    "expint": lambda n, x: _NONE if x == 0 and not n.real > 1 else x.expint(n),
    "loggamma": _method("lgamma"),
    "factorial": lambda n: (n + 1).gamma(),
    "binomial": _binomial,
    "RisingFactorial": lambda x, k: (x + k).gamma() * x.rgamma(),
    "FallingFactorial": lambda x, k: (x + 1).gamma() * (x - k + 1).rgamma(),
    "beta": _beta,
    "betainc": _incomplete_beta(0),
    "betainc_regularized": _incomplete_beta(1),
    "lowergamma": _lower_gamma,
    "uppergamma": lambda a, x: _NONE if x == 0 and not a.real > 0 else x.gamma_upper(a),
    "polygamma": _complex(_polygamma),
    "trigamma": _complex(lambda x: _polygamma(acb(1), x)),
    "harmonic": _harmonic,
    "LambertW": _lambert,
    "zeta": _zeta,
    "dirichlet_eta": _up_to(_MODEST, _complex(_method("dirichlet_eta"))),
    "polylog": _up_to(_MODEST, _method("polylog"), 1),
    "lerchphi": _up_to(_MODEST, _complex(lambda z, s, a: z.lerch_phi(s, a) if a.real > 0 else _NONE)),
    "hankel1": _hankel(1),
    "hankel2": _hankel(-1),
    "jn": _spherical(_method("bessel_j")),
    "yn": _spherical(_method("bessel_y")),
    "hn1": _spherical(_hankel(1)),
    "hn2": _spherical(_hankel(-1)),
    "airyai": _method("airy_ai"),
    "airybi": _method("airy_bi"),
    "airyaiprime": _method("airy_ai", derivative=1),
    "airybiprime": _method("airy_bi", derivative=1),
    "elliptic_k": _complex(_method("elliptic_k")),
    "elliptic_e": _complex(lambda *both: acb.elliptic_e(*both) if len(both) == 1 else acb.elliptic_e_inc(*both)),
    "elliptic_f": _complex(acb.elliptic_f),
    "legendre": _up_to(_LONG, _method("legendre_p"), 1),
    "assoc_legendre": _up_to(_LONG, _method("legendre_p"), 2),
    "chebyshevt": _method("chebyshev_t"),
    "chebyshevu": _method("chebyshev_u"),
    "hermite": _up_to(_LONG, _method("hermite_h"), 1),
    "laguerre": lambda n, x: _hyper((1, 1), -n, type(x)(1), x),
    "assoc_laguerre": _of_degree(_method("laguerre_l")),
    "gegenbauer": _of_degree(_method("gegenbauer_c")),
    "jacobi": _of_degree(_method("jacobi_p")),
    "hyper": _hyper,
}
