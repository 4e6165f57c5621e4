"""Arithmetic on doubles that neither overflows nor underflows, with a running bound on the relative error.

NumPy's warnings must be off around all of it. nan is a failure; zeros and infinities are exact.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from numeric.expressions.arithmetic.ball import LN2

U = 2.0**-53
_LARGEST_WHOLE = 2.0**52
_SMALL_ERROR = 1e-3


class Scaled(NamedTuple):
    """mantissa·2^shift, within `error` times that. Each field is a scalar or a flat array."""

    mantissa: Any
    error: Any = 0.0
    shift: Any = None
    whole: bool = False
    """Whether these are exact whole numbers, which stay exact under sums and products."""


def plain(x: Scaled) -> Any:
    """As doubles, which may overflow or underflow."""
    return x.mantissa if x.shift is None else _times_power_of_two(x.mantissa, x.shift)


def sizes(x: Scaled) -> Any:
    logs = np.log(np.abs(x.mantissa))
    return logs if x.shift is None else logs + x.shift * LN2


def normalised(x: Scaled) -> Scaled:
    _, exponent = np.frexp(np.abs(x.mantissa))
    shift = exponent + (0.0 if x.shift is None else x.shift)
    return Scaled(_times_power_of_two(x.mantissa, -exponent), x.error, shift)


def chosen(keep: Any, first: Scaled, second: Scaled) -> Scaled:
    shifts = [0.0 if each.shift is None else each.shift for each in (first, second)]
    return Scaled(
        np.where(keep, first.mantissa, second.mantissa),
        np.where(keep, first.error, second.error),
        None if first.shift is None and second.shift is None else np.where(keep, *shifts),
        first.whole and second.whole,
    )


def with_slack(mantissa: Any, slack: Any, shift: Any = None) -> Scaled:
    """From an absolute error, in the units of the mantissa."""
    error = slack / np.abs(mantissa)
    if largest(error) < 2.0**40:
        return Scaled(mantissa, error, shift)
    # What cancelled to nothing keeps its error on a stand-in, as 0 would be exact.
    lost = error >= 2.0**40
    mantissa = np.where(lost, slack * 2.0**-40, mantissa)
    error = np.where(lost, 2.0**40 + 2, np.where(slack == 0, 0.0, error))
    return Scaled(np.where(np.isfinite(slack), mantissa, np.nan), error, shift)


def from_log(log_size: Any, slack: Any, phase: Any = 1.0) -> Scaled:
    """phase·exp(log_size ± slack). Where the slack is large, only the upper limit is kept."""
    finite = np.isfinite(log_size)
    slack = np.where(finite, slack + 4 * U * (1 + np.abs(log_size)), 0.0)
    wide = slack > 1
    bits = np.where(wide, log_size + slack, log_size) / LN2
    shift = np.where(finite, np.floor(bits), 0.0)
    return Scaled(phase * np.exp2(bits - shift), np.where(wide, 2.0, np.expm1(slack)), shift)


def largest(values: Any) -> float:
    """nan if any is."""
    return np.maximum.reduce(values, axis=None, initial=0.0) if isinstance(values, np.ndarray) else values


def is_array(values: Any) -> bool:
    return type(values) is np.ndarray and values.ndim > 0


def is_complex(values: Any) -> bool:
    return values.dtype.kind == "c" if type(values) is np.ndarray else isinstance(values, complex)


def add(terms: Sequence[Scaled]) -> Scaled:
    if all(term.shift is None for term in terms):
        try:
            with np.errstate(over="raise", under="raise"):
                return _added([term.mantissa for term in terms], terms, None)
        except FloatingPointError:
            pass
    terms = [normalised(term) for term in terms]
    exponents = [np.where(term.mantissa == 0, -1e308, term.shift) for term in terms]
    top = reduce(np.maximum, exponents)
    aligned = [
        term.mantissa * np.exp2(np.maximum(each - top, -900)) for term, each in zip(terms, exponents, strict=True)
    ]
    return _added(aligned, terms, np.where(top == -1e308, 0.0, top))


def _added(mantissas: list[Any], terms: Sequence[Scaled], shift: Any) -> Scaled:
    total = reduce(np.add, mantissas)
    if all(term.whole for term in terms) and sum(largest(np.abs(each)) for each in mantissas) < _LARGEST_WHOLE:
        return Scaled(total, whole=True)
    rounding = U * (len(terms) - 1)
    if all(not is_array(term.error) and term.error < 64 * U for term in terms) and _all_positive(mantissas):
        # Nothing cancels, so one bound serves the whole array.
        return Scaled(total, max(term.error for term in terms) + rounding, shift)
    slacks = (np.abs(each) * (term.error + rounding) for each, term in zip(mantissas, terms, strict=True))
    slack = reduce(np.add, slacks)
    if not largest(slack) < math.inf:
        sure = reduce(np.logical_and, (np.isfinite(term.mantissa) | (term.error < 1) for term in terms))
        slack = np.where(np.isinf(total) & sure, 0.0, slack)
    return with_slack(total, slack, shift)


def _all_positive(mantissas: list[Any]) -> bool:
    return all(not is_complex(each) and (each.min(initial=1.0) if is_array(each) else each) > 0 for each in mantissas)


def multiply(a: Scaled, b: Scaled) -> Scaled:
    try:
        with np.errstate(over="raise", under="raise"):
            product = np.multiply(a.mantissa, b.mantissa)
    except FloatingPointError:
        a, b = normalised(a), normalised(b)
        product = a.mantissa * b.mantissa
    if a.whole and b.whole and largest(np.abs(product)) < _LARGEST_WHOLE:
        return Scaled(product, whole=True)
    if is_array(b.error):
        a, b = b, a
    error = a.error * (1 + b.error) + (b.error + (3 * U if product.dtype.kind == "c" else U))
    return Scaled(product, error, b.shift if a.shift is None else a.shift if b.shift is None else a.shift + b.shift)


def power(base: Scaled, exponent: Scaled) -> Scaled:
    p, complex_base = plain(exponent), is_complex(base.mantissa)
    if is_complex(p) or (complex_base and not exponent.whole):
        return exp(multiply(exponent, log(base)))
    if base.shift is None:
        try:
            with np.errstate(over="raise", under="raise"):
                value = base.mantissa**p if is_array(p) else _raised(base.mantissa, float(p))
        except FloatingPointError:
            pass
        else:
            if base.whole and exponent.whole and np.all(p >= 0) and largest(np.abs(value)) < _LARGEST_WHOLE:
                return Scaled(value, whole=True)
            spread = base.error + 3 * U if complex_base else base.error
            if largest(exponent.error):
                spread = spread + np.abs(np.log(np.where(base.mantissa == 0, 1, base.mantissa))) * exponent.error
            error = spread * (np.abs(p) * 1.01) + 3 * U
            if max(largest(error), largest(base.error), largest(exponent.error)) < _SMALL_ERROR:
                return Scaled(value, error)
    return _power_by_logs(base, exponent)


def _raised(values: Any, p: float) -> Any:
    """NumPy has shortcuts for a square, a root and a reciprocal only."""
    return values * values * values if p == 3 else 1 / values**-p if p in (-2, -0.5) else values**p


def _power_by_logs(base: Scaled, exponent: Scaled) -> Scaled:
    p, size, wide = plain(exponent), sizes(base), base.error >= 1
    direction = np.where(base.mantissa == 0, 1, np.sign(base.mantissa))
    if not is_complex(direction):
        direction = np.where(wide | (direction > 0), 1, -1 if exponent.whole else np.nan)
    reach = np.where(wide, 0.0, -np.log1p(-base.error)) + 3 * U
    slack = np.abs(p) * (reach * (1 + exponent.error) + np.abs(size) * (exponent.error + 2 * U))
    logs = np.where((p == 0) & ~np.isnan(size), 0.0, p * np.where(wide, size + np.log1p(base.error), size))
    # A base that may be 0 gives an upper limit, and only for a positive exponent.
    unknown = (wide & ((p < 0) | (exponent.error >= 1))) | (np.isinf(size) & (exponent.error >= 1))
    unknown |= np.isinf(logs) & np.isfinite(size) & ~(np.isinf(exponent.mantissa) & (np.abs(size) > 2 * reach))
    slack = np.where(p == 0, 0.0, np.where(wide, slack + 1.5, slack))
    return from_log(np.where(unknown, np.nan, logs), slack, direction**p)


def exp(x: Scaled) -> Scaled:
    argument = plain(x)
    slack = np.abs(argument) * x.error
    if largest(slack) < _SMALL_ERROR:
        try:
            with np.errstate(over="raise", under="raise"):
                return Scaled(np.exp(argument), slack * 1.01 + 4 * U)
        except FloatingPointError:
            pass
    beyond = (np.abs(argument.real) > 1e290) & np.isfinite(x.mantissa)
    vanishes = (argument.real < 0) & (x.error < 0.5)
    real = np.where(beyond, np.where(vanishes, -1e289, np.nan), argument.real)
    real = np.where(np.isinf(real) & ~np.less(x.error, 1), np.nan, real)
    phase = np.exp(1j * np.where(beyond, 0, argument.imag)) if is_complex(argument) else 1.0
    return from_log(real, np.where(beyond, 0.0, slack), phase)


def log(x: Scaled) -> Scaled:
    value = np.log(x.mantissa)
    slack = np.abs(value) * (2 * U) + (x.error * 1.01 if largest(x.error) < _SMALL_ERROR else -np.log1p(-x.error))
    if x.shift is not None:
        value, slack = value + x.shift * LN2, slack + 3 * U * np.abs(x.shift)
    if is_complex(value):
        near_cut = (x.mantissa.real < 0) & (np.abs(x.mantissa.imag) <= 2 * x.error * np.abs(x.mantissa))
        slack = np.where(near_cut, np.nan, slack + 2 * U)
    if not largest(slack) < math.inf:
        slack = np.where(np.isinf(value) & (x.error < 1), 0.0, slack)
    return with_slack(value, slack)


def part(op: str, x: Scaled) -> Scaled:
    """The absolute value, the conjugate, or the real or imaginary part."""
    if not is_complex(x.mantissa):
        value = np.abs(x.mantissa) if op == "abs" else x.mantissa * 0.0 if op == "im" else x.mantissa
        return x._replace(mantissa=value)
    if op in ("re", "im"):
        return with_slack(x.mantissa.real if op == "re" else x.mantissa.imag, np.abs(x.mantissa) * x.error, x.shift)
    return Scaled(np.abs(x.mantissa) if op == "abs" else np.conj(x.mantissa), x.error + 2 * U, x.shift)


def widened(x: Scaled, log_slack: Any) -> Scaled:
    nothing = np.equal(log_slack, -math.inf)
    if nothing.all():
        return x
    # A number that is all error: a tiny mantissa with a huge relative error.
    blur = from_log(np.where(log_slack < math.inf, log_slack, np.nan) - 60 * LN2, 0.0)
    result = add([x, blur._replace(error=(1 + blur.error) * 2.0**60)])
    return chosen(nothing, x, unshifted(result))


def unshifted(x: Scaled) -> Scaled:
    """Without the shift where none is needed, as that is faster."""
    if x.shift is None or largest(np.abs(x.shift)) > 600:
        return x
    x = normalised(x)
    return Scaled(plain(x), x.error) if largest(np.abs(x.shift)) <= 900 else x


def _times_power_of_two(values: Any, exponent: Any) -> Any:
    exponent = np.minimum(np.maximum(exponent, -5000), 5000).astype(np.int32)
    if not is_complex(values):
        return np.ldexp(values, exponent)
    result = np.array(np.ldexp(values.real, exponent), dtype=complex)
    result.imag = np.ldexp(values.imag, exponent)
    return result[()]
