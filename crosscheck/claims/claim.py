"""A statement that simulation can test."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Number
from typing import Any

import sympy as sp

from crosscheck.claims.evidence import CONFIRMED, VERDICTS
from crosscheck.claims.kinds import KINDS
from crosscheck.claims.points import Point, checked_point
from numeric.errors import BadInput, excerpt, unknown_name
from numeric.expressions.matrices.shapes import is_matrix_valued
from numeric.ranges import Range, checked_number

ORIGINS = PRINTED, OUR_OWN = ("printed", "ours")


@dataclass(frozen=True)
class Claim:
    """A formula together with a Monte Carlo simulation of the quantity that it is said to describe.

    Parameters
    ----------
    id : str
        A name of letters, digits, ``-``, ``_`` and ``.``.
    expression : sympy.Expr or callable
        The formula. Its symbols take their values from each point, by name. A Python function of a point's entries
        also serves, but its arithmetic is taken on trust. The formula of an equality may be a vector or a matrix.
    sampler : callable
        ``sampler(rng, size, **point)`` returns `size` independent samples whose mean the formula describes. They
        are numbers, or booleans for the probability of an event. It may also return a pair of arrays for a ratio
        of means, or a `Below`, `Conditional`, `Means`, `Exact`, `Recorded` or `Counted`. For a formula that is a
        vector or a matrix, the samples have the shape ``(size, m)`` or ``(size, m, n)``.
    points : sequence of dict
        The parameter values to try: numbers, vectors, matrices or text. An entry ``snr_db`` also gives the linear
        ``snr`` to a formula or a sampler that asks for it.
    kind : str, default "equality"
        Or "upper-bound", "lower-bound", "distribution", "rises", "falls", "asymptote" or "approximation". An
        approximation says that formula ÷ truth is within the tolerance of 1 at every point.
    along : str, optional
        The parameter on the plot's horizontal axis. A trend or an asymptote follows it, and for a distribution it
        is the variable of the distribution function.
    tolerance : float, default 0.02
        The relative error that must be ruled out before the claim is confirmed. Where the formula is 0, it is
        relative to the samples' standard deviation. For a vector or a matrix, it is relative to the largest entry.
    max_trials : int, default 20_000_000
        The most trials at each point. The second search for a rare event may take as many again.
    rarest : float, default 1e-4
        Sampling goes on until an outcome of this probability would have been drawn, unless `max_trials` ends it.
    expected : str, default "confirmed"
        The verdict that a report expects. It has no influence on the verdict.
    derivation : sympy.Expr, optional
        A second expression, which algebra must show to be identical to the first.
    statement : str, optional
        The claim in words, for the report.
    quantity : str, optional
        The label of the plot's vertical axis.
    place : str, optional
        Where the claim is printed, such as an equation's number.
    remark : str, optional
        A comment that the report shows if the verdict is the expected one.
    shared : str, optional
        Code or assumptions that the sampler and the formula both use, and which the check therefore does not test.
    topic : str, default "Your claims"
        The heading under which the report lists the claim.
    also_show : sequence of sympy.Expr, optional
        Further expressions for the report to typeset.
    origin : str, default "printed"
        "printed" if the claim's source asserts it, or "ours" for a question of one's own, which a report does not
        count for or against that source.

    Examples
    --------
    >>> import sympy as sp
    >>> from crosscheck import Claim, check
    >>> n = sp.Symbol("n")
    >>> claim = Claim("gamma-mean", n, lambda rng, size, n: rng.gamma(n, size=size), [{"n": 1}, {"n": 5}])
    >>> check(claim).verdict
    'confirmed'
    """

    id: str
    expression: sp.Expr | Callable[..., Any]
    sampler: Callable[..., Any]
    points: Sequence[Point]
    _: KW_ONLY
    kind: str = "equality"
    along: str | None = None
    tolerance: float = 0.02
    max_trials: int = 20_000_000
    rarest: float = 1e-4
    expected: str = CONFIRMED
    derivation: sp.Expr | None = None
    statement: str = ""
    quantity: str = ""
    place: str = ""
    remark: str = ""
    shared: str = ""
    topic: str = "Your claims"
    also_show: Sequence[sp.Expr] = ()
    origin: str = PRINTED

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not re.fullmatch(r"[\w.-]{1,100}", self.id):
            raise BadInput(f"a claim's id has letters, digits, '-', '_' and '.', unlike {excerpt(self.id)}")
        try:
            for name, value in _checked_fields(self).items():
                object.__setattr__(self, name, value)
        except BadInput as error:
            raise BadInput(f"claim '{self.id}': {error}") from None


def _checked_fields(claim: Claim) -> dict[str, Any]:
    if not isinstance(claim.kind, str) or claim.kind not in KINDS:
        raise unknown_name("kind", claim.kind, KINDS)
    if claim.expected not in VERDICTS:
        raise unknown_name("verdict", claim.expected, VERDICTS)
    if claim.origin not in ORIGINS:
        raise unknown_name("origin", str(claim.origin), ORIGINS)
    is_function = not isinstance(claim.expression, sp.Expr | sp.MatrixBase | Number)
    if is_function and not callable(claim.expression):
        raise BadInput(f"the expression must be a SymPy expression or a function, not {excerpt(claim.expression)}")
    if is_function and claim.derivation is not None:
        raise BadInput("algebra cannot compare a derivation with a Python function; write the formula in SymPy")
    if claim.derivation is not None and is_matrix_valued(sp.sympify(claim.expression, strict=True)):
        raise BadInput("algebra cannot compare a derivation with a formula that is a matrix")
    if not callable(claim.sampler):
        raise BadInput("the sampler must be a function of (rng, size, **point)")
    if not isinstance(claim.points, Iterable) or isinstance(claim.points, str | bytes | Mapping):
        raise BadInput(f"points must be a list of dictionaries, such as [{{'n': 2}}]; found {excerpt(claim.points)}")
    points = tuple(map(checked_point, claim.points))
    if not points:
        raise BadInput("it needs at least one point to try")
    KINDS[claim.kind].validate(points, claim.along)
    return {
        "expression": claim.expression if is_function else sp.sympify(claim.expression, strict=True),
        "points": points,
        "tolerance": checked_number("tolerance", claim.tolerance, Range("", 1e-15, 0.5)),
        "max_trials": checked_number("max_trials", claim.max_trials, Range("", 100, 1e12, whole=True)),
        "rarest": checked_number("rarest", claim.rarest, Range("", 1e-11, 1)),
    }
