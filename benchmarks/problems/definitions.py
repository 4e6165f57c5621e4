"""Each function in SymPy, and a numerical route to it that the evaluator does not take first.

That is mpmath where the evaluator asks SciPy and Arb. Where it asks mpmath, it is Arb or an identity.
"""

from collections.abc import Callable
from dataclasses import dataclass

import flint
import mpmath as mp
import sympy as sp
from sympy.codegen import cfunctions

from problems.problem import NoReference, Number
from symbolic import FoxH

Route = Callable[..., Number]


@dataclass(frozen=True)
class Definition:
    roles: str
    """A letter an argument: x of any size, y of a moderate one, p a parameter, n a whole number, w within ±1."""
    symbolic: Callable[..., sp.Expr]
    numeric: Route


def _in_arb(function: Callable[..., flint.acb]) -> Route:
    def route(*arguments: Number) -> Number:
        with flint.ctx.workprec(mp.mp.prec):
            value = flint.acb(function(*map(flint.acb, arguments)))
        if not value.is_finite() or value.rel_accuracy_bits() < 60:
            raise NoReference("Arb has no sharp value")
        return mp.mpc(*(mp.mpf(tuple(map(int, part.mid().man_exp()))) for part in (value.real, value.imag)))

    return route


def _exact_only(*arguments: Number) -> Number:
    raise NoReference("SymPy has no exact value")


def _erfcinv(y: Number) -> Number:
    if not 0 <= y <= 2:
        raise ValueError
    if not 0 < y < 0.01:
        return mp.erfinv(1 - y)
    return mp.findroot(lambda x: mp.log(mp.erfc(x) / y), mp.sqrt(-mp.log(y)))


def _erfinv(x: Number) -> Number:
    return mp.erfinv(x) if abs(x) < 0.99 else mp.sign(x) * _erfcinv(1 - abs(x))


def _lower_gamma(a: Number, x: Number) -> Number:
    return x**a * mp.hyp1f1(a, a + 1, -x) / a


def _spherical(cylindrical: Route) -> Route:
    return lambda n, z: mp.sqrt(mp.pi / 2) / mp.sqrt(z) * cylindrical(n + 0.5, z)


def _lerch(z: Number, s: Number, a: Number) -> Number:
    if abs(z) > 0.9 or s < -50:
        return mp.lerchphi(z, s, a)
    return mp.fsum(z**k / (a + k) ** s for k in range(int(abs(a)) + 1500))


def _appell(a: Number, b: Number, c: Number, x: Number, y: Number) -> Number:
    """For b′ = c − b (DLMF 16.16.1). Where c is a pole, only a series that ends before it has a value."""
    if mp.mp.isnpint(c):
        if not (mp.mp.isnpint(a) and a >= c) and not (mp.mp.isnpint(b) and b >= c):
            raise ValueError
        return mp.fsum(
            mp.rf(a, j + k) * mp.rf(b, j) * mp.rf(c - b, k) / mp.rf(c, j + k) * x**j * y**k / mp.fac(j) / mp.fac(k)
            for j in range(1 - int(c))
            for k in range(1 - int(c) - j)
        )
    return (1 - y) ** -a * mp.hyp2f1(a, b, c, (x - y) / (1 - y))


def _marcum(nu: Number, a: Number, b: Number) -> Number:
    """As a Poisson mixture of gamma tails, each of which adds one term to the last."""
    if nu <= 0 or a < 0 or b < 0:
        raise ValueError
    mean, x = a * a / 2, b * b / 2
    weight, total = mp.exp(-mean), mp.mpf(0)
    tail, step = mp.gammainc(nu, x, regularized=True), x**nu * mp.exp(-x) / mp.gamma(nu + 1)
    if (count := int(mean + a * b + 20 * a + 100)) > 20_000:
        raise NoReference("the series is too long")
    for k in range(1, count):
        total += weight * tail
        weight, tail, step = weight * mean / k, tail + step, step * x / (nu + k)
    return total


def _harmonic(n: Number, order: Number) -> Number:
    return mp.harmonic(n) if order == 1 else mp.zeta(order) - mp.zeta(order, n + 1)


def _spherical_harmonic(n: flint.acb, m: flint.acb, theta: flint.acb, phi: flint.acb) -> flint.acb:
    """Beyond 0 ≤ θ ≤ π SymPy's `evalf` takes |sin θ| where Arb takes sin θ."""
    degree, order = (int(each.real.unique_fmpz()) for each in (n, m))
    return flint.acb.spherical_y(degree, order, theta, phi) * (-1 if order % 2 and theta.real.sin() < 0 else 1)


def _gegenbauer(n: Number, a: Number, x: Number) -> Number:
    """By its recurrence, as mpmath's own is 0 where a is a negative whole number."""
    before, value = mp.mpf(0), mp.mpf(n >= 0)
    for k in range(int(n)):
        before, value = value, (2 * (k + a) * x * value - (k + 2 * a - 1) * before) / (k + 1)
    return value


def _jacobi(n: Number, a: Number, b: Number, x: Number) -> Number:
    """By the sum of DLMF 18.5.8, which holds for all parameters."""
    if n < 0:
        raise ValueError
    terms = (
        mp.binomial(n + a, k) * mp.binomial(n + b, n - k) * (x - 1) ** (n - k) * (x + 1) ** k for k in mp.arange(n + 1)
    )
    return mp.fsum(terms) / 2**n


def _fibonacci(x: Number) -> Number:
    return (mp.phi**x - mp.cospi(x) * mp.phi**-x) / mp.sqrt(5)


_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh erf erfc erfi "
    "fresnels fresnelc li loggamma digamma airyai airybi gamma factorial floor sign arg"
)
_ROUTES: dict[str, tuple[str, Route]] = {
    **{name: ("x", getattr(mp, name)) for name in _SAME_NAME.split()},
    **{name: ("x", getattr(mp, name.lower())) for name in ("Ei", "Si", "Ci", "Shi", "Chi", "LambertW")},
    **{name: ("px", getattr(mp, name)) for name in ("besselj", "bessely", "besseli", "besselk", "expint")},
    **{name: ("py", getattr(mp, name)) for name in ("hankel1", "hankel2", "legendre", "hermite")},
    "ceiling": ("x", mp.ceil),
    "atan2": ("xx", mp.atan2),
    "acot": ("x", _in_arb(lambda x: (1 / x).atan())),
    "asec": ("x", _in_arb(lambda x: (1 / x).acos())),
    "acsc": ("x", _in_arb(lambda x: (1 / x).asin())),
    "acoth": ("x", _in_arb(lambda x: (1 / x).atanh())),
    "asech": ("x", _in_arb(lambda x: (1 / x).acosh())),
    "acsch": ("x", _in_arb(lambda x: (1 / x).asinh())),
    "erfinv": ("w", _erfinv),
    "erfcinv": ("w", _erfcinv),
    "Li": ("x", lambda x: mp.li(x, offset=True)),
    "factorial2": ("n", _exact_only),
    "subfactorial": ("n", _exact_only),
    "primepi": ("y", _exact_only),
    "binomial": ("xy", mp.binomial),
    "RisingFactorial": ("xy", mp.rf),
    "FallingFactorial": ("xy", mp.ff),
    "beta": ("xx", mp.beta),
    "lowergamma": ("px", _lower_gamma),
    "uppergamma": ("px", mp.gammainc),
    "polygamma": ("ny", lambda n, x: mp.psi(n, x) if n >= 0 else _exact_only()),
    "trigamma": ("y", lambda x: mp.psi(1, x)),
    "harmonic": ("x", mp.harmonic),
    "catalan": ("y", _in_arb(lambda n: 4**n * (n + 0.5).gamma() * (n + 2).rgamma() / flint.arb.pi().sqrt())),
    "fibonacci": ("y", _fibonacci),
    "bernoulli": ("nx", _in_arb(lambda n, x: x.bernoulli_poly(int(n.real.unique_fmpz())) if n.real >= 0 else n / 0)),
    "euler": ("nx", _exact_only),
    "bell": ("n", _exact_only),
    "zeta": ("y", mp.zeta),
    "dirichlet_eta": ("p", mp.altzeta),
    "riemann_xi": ("p", _in_arb(lambda s: s * (s - 1) * flint.arb.pi() ** (-s / 2) * (s / 2).gamma() * s.zeta() / 2)),
    "stieltjes": ("n", _in_arb(lambda n: flint.acb.stieltjes(n.real.unique_fmpz()) if n.real >= 0 else n / 0)),
    "polylog": ("nx", mp.polylog),
    "lerchphi": ("wpp", _lerch),
    "jn": ("nx", _spherical(mp.besselj)),
    "yn": ("nx", _spherical(mp.bessely)),
    "hn1": ("ny", _spherical(mp.hankel1)),
    "hn2": ("ny", _spherical(mp.hankel2)),
    "airyaiprime": ("x", lambda x: mp.airyai(x, 1)),
    "airybiprime": ("x", lambda x: mp.airybi(x, 1)),
    "elliptic_k": ("x", mp.ellipk),
    "elliptic_e": ("x", mp.ellipe),
    "elliptic_f": ("yy", mp.ellipf),
    "elliptic_pi": ("wy", _in_arb(flint.acb.elliptic_pi)),
    "chebyshevt": ("py", mp.chebyt),
    "chebyshevu": ("py", mp.chebyu),
    "laguerre": ("py", lambda n, x: mp.hyp1f1(-n, 1, x)),
    "assoc_laguerre": ("npy", mp.laguerre),
    "gegenbauer": ("npy", _gegenbauer),
    "jacobi": ("nppy", _jacobi),
    "hermite_prob": ("nx", _exact_only),
    "assoc_legendre": ("nnw", lambda n, m, x: mp.legenp(n, m, x, type=2)),
    "Ynm": ("nnyy", _in_arb(_spherical_harmonic)),
}
DEFINITIONS = {
    **{
        name: Definition(roles, getattr(sp, name, None) or getattr(sp.functions, name), route)
        for name, (roles, route) in _ROUTES.items()
    },
    "expm1": Definition("x", cfunctions.expm1, mp.expm1),
    "log1p": Definition("x", cfunctions.log1p, mp.log1p),
    "LambertW, lower branch": Definition("x", lambda x: sp.LambertW(x, -1), lambda x: mp.lambertw(x, -1)),
    "zeta, Hurwitz's": Definition("pp", sp.zeta, mp.zeta),
    "harmonic, of any order": Definition("np", sp.harmonic, _harmonic),
    "elliptic_e, incomplete": Definition("yy", sp.elliptic_e, mp.ellipe),
    "betainc": Definition("ppw", lambda a, b, x: sp.betainc(a, b, 0, x), lambda a, b, x: mp.betainc(a, b, 0, x)),
    "betainc_regularized": Definition(
        "ppw",
        lambda a, b, x: sp.betainc_regularized(a, b, x, 1),
        lambda a, b, x: mp.betainc(b, a, 0, 1 - x, regularized=True),
    ),
    "hyper, 0F1": Definition("px", lambda b, z: sp.hyper([], [b], z), mp.hyp0f1),
    "hyper, 1F1": Definition("ppx", lambda a, b, z: sp.hyper([a], [b], z), mp.hyp1f1),
    "hyper, 2F1": Definition("pppy", lambda a, b, c, z: sp.hyper([a, b], [c], z), mp.hyp2f1),
    "hyper, 1F2": Definition("pppy", lambda a, b, c, z: sp.hyper([a], [b, c], z), mp.hyp1f2),
    "meijerg, of Bessel's K": Definition(
        "py",
        lambda b, z: sp.meijerg([[], []], [[b, 0], []], z),
        _in_arb(lambda b, z: 2 * z ** (b / 2) * (2 * z.sqrt()).bessel_k(b)),
    ),
    "meijerg, of the upper gamma function": Definition(
        "py", lambda a, z: sp.meijerg([[], [1]], [[a, 0], []], z), _in_arb(lambda a, z: z.gamma_upper(a))
    ),
    "foxh, of the exponential": Definition(
        "py", lambda b, z: FoxH([], [], [(b, 1)], [], z), _in_arb(lambda b, z: z**b * (-z).exp())
    ),
    "appellf1": Definition("pppww", lambda a, b, c, x, y: sp.appellf1(a, b, c - b, c, x, y), _appell),
    "marcum_q": Definition("ppp", sp.marcumq, _marcum),
    "marcum_p": Definition("ppp", lambda *each: 1 - sp.marcumq(*each), lambda *each: 1 - _marcum(*each)),
}
