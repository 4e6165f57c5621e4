"""SymPy's functions in mpmath, by the name of their class. Each takes the context first."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from flint import ctx, fmpz
from mpmath import MPContext

from numeric.expressions.arithmetic.context import LibraryFailure, MpNumber, count_gammas, steps_at
from symbolic import fox_h_mpmath, marcum_mpmath

CONSTANTS: dict[str, Callable[[Any], Any]] = {
    "Pi": lambda mp: +mp.pi,
    "Exp1": lambda mp: +mp.e,
    "EulerGamma": lambda mp: +mp.euler,
    "Catalan": lambda mp: +mp.catalan,
    "GoldenRatio": lambda mp: +mp.phi,
    "TribonacciConstant": lambda mp: (1 + mp.cbrt(19 - 3 * mp.sqrt(33)) + mp.cbrt(19 + 3 * mp.sqrt(33))) / 3,
    "ImaginaryUnit": lambda mp: mp.j,
}
_LARGEST_EXACT = 2000


@dataclass(frozen=True)
class MpmathFunction:
    """A function in mpmath, and what the evaluator must know to call it safely."""

    function: Callable[..., Any]
    exact: Callable[..., Fraction | int | None] | None = None
    """Gives the exact value at rational arguments, or None if that is not rational."""
    jumps: bool = False
    """Whether the function has discontinuities."""
    exact_zeros: bool = False
    """Whether a 0 from it is known to be exact."""
    largest: float = math.inf
    """The largest argument allowed. Beyond it, mpmath would run long in loops whose work cannot be counted."""


def _named(name: str) -> Callable[..., Any]:
    return lambda mp, *arguments: getattr(mp, name)(*arguments)


def _counts(*values: Fraction) -> bool:
    """Whether these are whole numbers whose factorials are cheaper to find exactly than at the working precision."""
    return all(value.denominator == 1 and 0 <= value <= max(_LARGEST_EXACT, 8 * ctx.prec) for value in values)


def _factorial(n: Fraction) -> int | None:
    return math.factorial(int(n)) if _counts(n) else None


def _falling(x: Fraction, k: Fraction) -> Fraction | None:
    if not _counts(k) or k > _LARGEST_EXACT:
        return None
    return Fraction(math.prod(x.numerator - j * x.denominator for j in range(int(k))), x.denominator ** int(k))


def _exact_binomial(n: Fraction, k: Fraction) -> Fraction | int | None:
    if n.denominator == 1 and 0 <= n < 2**31 and _counts(k):
        return int(fmpz.bin_uiui(int(n), int(k)))
    if k.denominator == 1 and k < 0:
        return 0
    falling = _falling(n, k)
    return None if falling is None else falling / math.factorial(int(k))


def _erfcinv(mp: MPContext, y: MpNumber) -> MpNumber:
    """Newton's method on ln erfc, as 1 − y would lose a small y."""
    if not 0 <= y <= 2:
        raise ValueError
    if y > 1:
        return -_erfcinv(mp, 2 - y)
    if y > 0.25:
        return mp.erfinv(1 - y)
    x = mp.sqrt(-mp.log(y))
    for _ in range(100 if y else 0):
        step = mp.log(mp.erfc(x) / y) * mp.erfc(x) * mp.exp(x * x) * mp.sqrt(mp.pi) / 2
        x += step
        if abs(step) <= 16 * mp.eps * x:
            break
    return x


def _erfinv(mp: MPContext, x: MpNumber) -> MpNumber:
    return mp.sign(x) * _erfcinv(mp, 1 - abs(x)) if 0.75 < abs(x.real) <= 1 and not x.imag else mp.erfinv(x)


def _lower_gamma(mp: MPContext, a: MpNumber, x: MpNumber) -> MpNumber:
    # mpmath swaps the limits of a negative x, and then recurses without end.
    return mp.gammainc(a, 0, x) if mp.re(x) >= 0 else x**a * mp.hyp1f1(a, a + 1, -x) / a


def _from_zero(mp: MPContext, a: MpNumber, value: Callable[[Any], Any]) -> MpNumber:
    """Return the value of an integral that converges only for Re a > 0, and not the libraries' continuation in a."""
    if mp.re(a) > 0:
        return value(a)
    return mp.nan if mp.im(a) else mp.inf


def _has_large_order(mp: MPContext, n: MpNumber, x: MpNumber) -> bool:
    """Whether E_n(x) is better found by its continued fraction. mpmath's series cancel there, and take minutes."""
    return not mp.im(n) and not mp.im(x) and n > 50 and x > 0 and (x > 10 or n > mp.prec)


def _expint(mp: MPContext, n: MpNumber, x: MpNumber) -> MpNumber:
    if not _has_large_order(mp, n, x):
        return mp.expint(n, x) if x else _from_zero(mp, n - 1, lambda a: 1 / a)
    depth, before = 16, 0
    while True:
        mp.charge(depth * steps_at(mp.prec))
        fraction = 0
        for k in range(depth, 0, -1):
            fraction = k * (n + k - 1) / (x + n + 2 * k - fraction)
        if abs(fraction - before) <= 4 * mp.eps * (x + n):
            return mp.exp(-x) / (x + n - fraction)
        depth, before = 2 * depth, fraction


def _upper_gamma(mp: MPContext, a: MpNumber, x: MpNumber) -> MpNumber:
    if _has_large_order(mp, 1 - a, x):
        return x**a * _expint(mp, 1 - a, x)
    return mp.gammainc(a, x) if x else _from_zero(mp, a, mp.gamma)


def _harmonic(mp: MPContext, n: MpNumber, order: MpNumber = 1) -> MpNumber:
    return mp.harmonic(n) if order == 1 else mp.zeta(order) - _zeta(mp, order, n + 1)


def _whole(function: Callable[..., Any], largest: float = math.inf) -> Callable[..., Any]:
    """Restrict a function's first argument to 0, 1, 2, ..., because SymPy and mpmath differ elsewhere."""

    def checked(mp: MPContext, n: MpNumber, *rest: MpNumber) -> MpNumber:
        if not mp.isint(n) or n < 0:
            raise ValueError
        if n > largest:
            raise LibraryFailure
        return function(mp, int(n), *rest)

    return checked


def _polygamma(mp: MPContext, order: int, x: MpNumber) -> MpNumber:
    # mpmath shifts x by four times the order, one step at a time.
    mp.charge(min(order, 1e100) * 40 * steps_at(mp.prec))
    if not order or mp.re(x) >= 0:
        return mp.psi(order, x)
    # It would step up from a negative x too. The reflection formula's other side has the period 1 (DLMF 5.15.6).
    sign, near = (-1) ** order, x - mp.floor(mp.re(x))
    return (mp.psi(order, near) - sign * mp.psi(order, 1 - near)) + sign * mp.psi(order, 1 - x)


def _zeta(mp: MPContext, s: MpNumber, a: MpNumber = 1) -> MpNumber:
    if mp.isnpint(a) and not mp.isnpint(s):
        raise ValueError  # a term is a power of 0, which mpmath leaves out and SymPy calls undefined
    # mpmath steps up from a negative a.
    mp.charge(min(max(-mp.re(a), 0), 1e100) * 10 * steps_at(mp.prec))
    # Far from the real axis it sums about |Im s| terms, or the root of that by the Riemann–Siegel formula.
    height = min(abs(mp.im(s)), 1e100)
    mp.charge((mp.sqrt(height) if a == 1 and height > 500 * mp.prec else height) * 5 * steps_at(mp.prec))
    return mp.zeta(s, a)


def _factorial2(mp: MPContext, n: MpNumber) -> MpNumber:
    if not mp.isint(n):
        raise ValueError
    return mp.fac2(n)


def _spherical(name: str) -> Callable[..., Any]:
    return lambda mp, n, z: (
        mp.sqrt(mp.pi / 2) / mp.sqrt(z) * getattr(mp, name)(n + 0.5, z) if z or name != "besselj" else int(not n)
    )


def _incomplete_beta(mp: MPContext, *arguments: MpNumber, regularized: bool = False) -> MpNumber:
    a, b, start, end = arguments
    if regularized and (mp.isnpint(a) or mp.isnpint(b)):
        raise ValueError  # the complete function has a pole
    is_real = all(isinstance(each, mp.mpf) for each in arguments)
    # The two upper tails do not cancel where the two lower ones would.
    if is_real and a > 0 and b > 0 and a / (a + b) < start <= 1 and 0 <= end <= 1:
        a, b, start, end = b, a, mp.fsub(1, end, exact=True), mp.fsub(1, start, exact=True)
    return mp.betainc(a, b, start, end, regularized=regularized)


def _polynomial(mp: MPContext, degree: MpNumber, term: Callable[[int, int], Any]) -> MpNumber:
    """Term by term: mpmath's forms divide by Γ, and give 0 where a parameter is a negative whole number."""
    mp.charge(min(degree, 1e100) * 100 * steps_at(mp.prec))
    with mp.extraprec(2 * int(degree)):
        return mp.fsum(term(int(degree), k) for k in range(int(degree) + 1))


def _assoc_laguerre(mp: MPContext, n: MpNumber, alpha: MpNumber, x: MpNumber) -> MpNumber:
    if not alpha or not mp.isint(n):
        return mp.laguerre(n, alpha, x) if alpha else mp.hyp1f1(-n, 1, x)
    if n < 0:
        raise ValueError
    return _polynomial(mp, n, lambda n, k: mp.rf(alpha + k + 1, n - k) * (-x) ** k / mp.fac(k) / mp.fac(n - k))


def _gegenbauer(mp: MPContext, n: MpNumber, a: MpNumber, x: MpNumber) -> MpNumber:
    def term(n: int, k: int) -> MpNumber:
        if 2 * k > n:
            return 0
        return (-1) ** k * mp.rf(a, n - k) * (2 * x) ** (n - 2 * k) / mp.fac(k) / mp.fac(n - 2 * k)

    if mp.isint(n):
        return _polynomial(mp, n, term) if n >= 0 else 0
    if mp.re(n) < 0:
        raise ValueError  # SymPy gives 0, and the hypergeometric form does not
    return mp.gegenbauer(n, a, x)


def _jacobi(mp: MPContext, n: MpNumber, a: MpNumber, b: MpNumber, x: MpNumber) -> MpNumber:
    def term(n: int, k: int) -> MpNumber:
        return mp.rf(a + b + n + 1, k) * mp.rf(a + k + 1, n - k) * ((x - 1) / 2) ** k / mp.fac(k) / mp.fac(n - k)

    if not mp.isint(n):
        return mp.jacobi(n, a, b, x)
    if n < 0:
        raise ValueError
    return _polynomial(mp, n, term)


def _hyper(mp: MPContext, sizes: tuple[int, ...], *arguments: MpNumber) -> MpNumber:
    upper, lower, z = arguments[: sizes[0]], arguments[sizes[0] : -1], arguments[-1]
    if len(upper) > len(lower) + 1 and z and not any(map(mp.isnpint, upper)):
        raise ValueError  # the series diverges, and mpmath would give its Borel sum
    return mp.hyper(upper, lower, z)


def _meijerg(mp: MPContext, sizes: tuple[int, ...], *arguments: MpNumber) -> MpNumber:
    values = iter(arguments)
    an, ap, bm, bq = ([next(values) for _ in range(size)] for size in sizes)
    z, p, q = next(values), len(an + ap), len(bm + bq)
    if not z:
        # mpmath gives 0. Each pole of Γ(b − s) adds a term in z^b, of which only a simple one at 0 is left.
        positive = [b for b in bm if mp.re(b) > 0]
        if p > q or [b for b in bm if mp.re(b) <= 0] not in ([], [0]):
            raise ValueError
        return 0 if positive == bm else mp.gammaprod([*positive, *(1 - a for a in an)], [*ap, *(1 - b for b in bq)])
    if any(mp.isnpint(1 - a + b) for a in an for b in bm):
        raise ValueError  # no contour parts the poles
    # Where zeros meet poles, mpmath's own limit can be wrong at every precision alike. So they are moved apart, by
    # shifts that depend on the precision, whose effect the error estimate then sees.
    meet = any(mp.isint(x - y) for x in ap + bq for y in an + bm)
    shift = mp.ldexp(1, -mp.prec)
    shifts = (meet * shift / mp.sqrt(index + 2) for index in range(p + q))
    with mp.extraprec(meet * (mp.prec + 20)):
        an, ap, bm, bq = ([each + next(shifts) for each in group] for group in (an, ap, bm, bq))
        # For p = q the sum over the other poles is the one that converges beyond the unit circle.
        return mp.meijerg([an, ap], [bm, bq], z, series=2 if p > q or (p == q and abs(z) > 1) else 1)


def pairs_of(op: str, sizes: tuple[int, ...], parameters: Sequence[MpNumber]) -> list[list[tuple[MpNumber, MpNumber]]]:
    """Return the four groups of pairs of a Fox H function, or of a Meijer G function written as one."""
    values = iter(parameters)
    if op == "meijerg":
        return [[(next(values), 1) for _ in range(size)] for size in sizes]
    return [[(next(values), next(values)) for _ in range(size // 2)] for size in sizes]


def _fox_h(mp: MPContext, sizes: tuple[int, ...], *arguments: MpNumber) -> MpNumber:
    return fox_h_mpmath.by_residues(pairs_of("foxh", sizes, arguments[:-1]), arguments[-1], mp, count_gammas)


_SAME_NAME = (
    "sin cos tan cot sec csc sinc asin acos atan asec acsc sinh cosh tanh coth sech csch asinh acosh atanh "
    "acoth asech acsch expm1 log1p erf erfc erfi fresnels fresnelc li loggamma digamma airyai airybi "
    "besselj bessely besselk hankel1 hankel2 appellf1 legendre hermite polylog lerchphi"
)
_OTHER_NAME = {"Ei": "ei", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi"}
_OTHER_NAME |= {"elliptic_k": "ellipk", "elliptic_e": "ellipe", "elliptic_f": "ellipf", "elliptic_pi": "ellippi"}
_OTHER_NAME |= {"chebyshevt": "chebyt", "chebyshevu": "chebyu"}

SPECIAL: dict[str, MpmathFunction] = {
    **{name: MpmathFunction(_named(name)) for name in _SAME_NAME.split()},
    **{name: MpmathFunction(_named(theirs)) for name, theirs in _OTHER_NAME.items()},
    **{name: MpmathFunction(_named(name), jumps=True, exact_zeros=True) for name in ("arg", "atan2", "acot")},
    "floor": MpmathFunction(_named("floor"), math.floor, jumps=True, exact_zeros=True),
    "ceiling": MpmathFunction(_named("ceil"), math.ceil, jumps=True, exact_zeros=True),
    "sign": MpmathFunction(_named("sign"), lambda x: (x > 0) - (x < 0), jumps=True, exact_zeros=True),
    "gamma": MpmathFunction(_named("gamma"), lambda x: _factorial(x - 1)),
    "factorial": MpmathFunction(_named("factorial"), _factorial),
    "factorial2": MpmathFunction(_factorial2),
    "subfactorial": MpmathFunction(lambda mp, n: mp.gammainc(n + 1, -1) / mp.e),
    "binomial": MpmathFunction(_named("binomial"), _exact_binomial),
    "RisingFactorial": MpmathFunction(_named("rf"), lambda x, k: _falling(x + k - 1, k)),
    "FallingFactorial": MpmathFunction(_named("ff"), _falling),
    "beta": MpmathFunction(lambda mp, a, b=None: mp.beta(a, a if b is None else b)),
    "betainc": MpmathFunction(_incomplete_beta),
    "betainc_regularized": MpmathFunction(partial(_incomplete_beta, regularized=True)),
    "lowergamma": MpmathFunction(_lower_gamma),
    "uppergamma": MpmathFunction(_upper_gamma),
    "expint": MpmathFunction(_expint),
    "polygamma": MpmathFunction(_whole(_polygamma)),
    "trigamma": MpmathFunction(lambda mp, x: _polygamma(mp, 1, x)),
    "harmonic": MpmathFunction(_harmonic),
    "catalan": MpmathFunction(lambda mp, n: mp.binomial(2 * n, n) / (n + 1)),
    "fibonacci": MpmathFunction(lambda mp, n: mp.fibonacci(n), largest=1e15),
    "bernoulli": MpmathFunction(_whole(lambda mp, n, x=1: mp.bernpoly(n, x), 2000)),
    "euler": MpmathFunction(_whole(lambda mp, n, x=None: mp.eulernum(n) if x is None else mp.eulerpoly(n, x), 1000)),
    "bell": MpmathFunction(_whole(lambda mp, n, x=1: mp.bell(n, x)), largest=1000),
    "primepi": MpmathFunction(lambda mp, x: mp.primepi(x), jumps=True, exact_zeros=True, largest=1e6),
    "erfinv": MpmathFunction(_erfinv),
    "erfcinv": MpmathFunction(_erfcinv),
    "Li": MpmathFunction(lambda mp, x: mp.li(x, offset=True)),
    "LambertW": MpmathFunction(lambda mp, z, branch=0: mp.lambertw(z, int(branch))),
    "zeta": MpmathFunction(_zeta, lambda s, a=1: 0 if a == 1 and s < 0 == s % 2 else None, largest=1e15),
    "Ynm": MpmathFunction(_named("spherharm"), lambda n, m, *_: 0 if n % 1 == m % 1 == 0 <= n < abs(m) else None),
    "dirichlet_eta": MpmathFunction(lambda mp, s: mp.altzeta(s), largest=1e5),
    "riemann_xi": MpmathFunction(
        lambda mp, s: (s - 1) * mp.pi ** (-s / 2) * mp.gamma(s / 2 + 1) * mp.zeta(s), largest=1e5
    ),
    "stieltjes": MpmathFunction(_whole(_named("stieltjes")), largest=100),
    "besseli": MpmathFunction(lambda mp, nu, z: mp.besseli(abs(nu) if mp.isint(nu) else nu, z)),
    "jn": MpmathFunction(_spherical("besselj")),
    "yn": MpmathFunction(_spherical("bessely")),
    "hn1": MpmathFunction(_spherical("hankel1")),
    "hn2": MpmathFunction(_spherical("hankel2")),
    "airyaiprime": MpmathFunction(lambda mp, z: mp.airyai(z, 1)),
    "airybiprime": MpmathFunction(lambda mp, z: mp.airybi(z, 1)),
    "laguerre": MpmathFunction(lambda mp, n, x: mp.hyp1f1(-n, 1, x)),
    "assoc_laguerre": MpmathFunction(_assoc_laguerre),
    "gegenbauer": MpmathFunction(_gegenbauer, lambda n, a, x: 0 if n < 0 and n.denominator == 1 else None),
    "jacobi": MpmathFunction(_jacobi),
    "hermite_prob": MpmathFunction(lambda mp, n, x: mp.hermite(n, x / mp.sqrt(2)) / mp.sqrt(2) ** n),
    "assoc_legendre": MpmathFunction(lambda mp, n, m, x: mp.legenp(n, m, x, type=2)),
    "hyper": MpmathFunction(_hyper),
    "meijerg": MpmathFunction(_meijerg),
    "foxh": MpmathFunction(_fox_h, exact_zeros=True),
    "marcum_q": MpmathFunction(lambda mp, nu, a, b: marcum_mpmath.marcum_q(a, b, nu, mp), exact_zeros=True),
    "marcum_p": MpmathFunction(lambda mp, nu, a, b: marcum_mpmath.marcum_p(a, b, nu, mp), exact_zeros=True),
}
