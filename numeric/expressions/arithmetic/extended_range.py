"""Extended-range floats: doubles with a separate exponent, so that they neither overflow nor underflow.

Each operation updates a bound on the relative error (running error analysis). A nan is a failure, and zeros and
infinities are exact. The caller must turn NumPy's floating-point warnings off.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from numeric.arrays import Array, Mask, Reals
from numeric.expressions.arithmetic.ball_arithmetic import LN2

U = 2.0**-53
"""The unit roundoff of doubles."""
_LARGEST_WHOLE = 2.0**52
_SMALL_ERROR = 1e-3


class ExtendedFloat(NamedTuple):
    """The number mantissa·2^shift, with a relative error of at most `error`.

    Each field is a scalar or a flat array. A shift of None means 0, and is faster.
    """

    mantissa: Any
    error: Any = 0.0
    shift: Any = None
    whole: bool = False
    """Whether these are exact whole numbers, which stay exact under sums and products."""


def plain(x: ExtendedFloat) -> Any:
    """Return the values as ordinary doubles, which may overflow or underflow."""
    return x.mantissa if x.shift is None else _times_power_of_two(x.mantissa, x.shift)


def log_abs(x: ExtendedFloat) -> Any:
    """Return the natural logarithm of the magnitude."""
    logs = np.log(np.abs(x.mantissa))
    return logs if x.shift is None else logs + x.shift * LN2


def normalised(x: ExtendedFloat) -> ExtendedFloat:
    """Return the same numbers with mantissas from ½ to 1 in magnitude."""
    _, exponent = np.frexp(np.abs(x.mantissa))
    shift = exponent + (0.0 if x.shift is None else x.shift)
    return ExtendedFloat(_times_power_of_two(x.mantissa, -exponent), x.error, shift)


def chosen(keep: Mask, first: ExtendedFloat, second: ExtendedFloat) -> ExtendedFloat:
    """Return `first` where `keep` is true, and `second` elsewhere."""
    shifts = [0.0 if each.shift is None else each.shift for each in (first, second)]
    return ExtendedFloat(
        np.where(keep, first.mantissa, second.mantissa),
        np.where(keep, first.error, second.error),
        None if first.shift is None and second.shift is None else np.where(keep, *shifts),
        first.whole and second.whole,
    )


def with_abs_error(mantissa: Array, abs_error: Reals, shift: Reals | None = None) -> ExtendedFloat:
    """Return a number from its mantissa and a bound on the absolute error of that mantissa."""
    error = abs_error / np.abs(mantissa)
    if largest(error) < 2.0**40:
        return ExtendedFloat(mantissa, error, shift)
    # A result that cancelled completely gets a tiny mantissa to carry its error, because 0 would count as exact.
    lost = error >= 2.0**40
    mantissa = np.where(lost, abs_error * 2.0**-40, mantissa)
    error = np.where(lost, 2.0**40 + 2, np.where(abs_error == 0, 0.0, error))
    return ExtendedFloat(np.where(np.isfinite(abs_error), mantissa, np.nan), error, shift)


def from_log(log_abs: Reals, abs_error: Reals, phase: complex | Array = 1.0) -> ExtendedFloat:
    """Return phase·exp(log_abs ± abs_error). Where that error is large, only an upper bound is kept."""
    finite = np.isfinite(log_abs)
    abs_error = np.where(finite, abs_error + 4 * U * (1 + np.abs(log_abs)), 0.0)
    wide = abs_error > 1
    bits = np.where(wide, log_abs + abs_error, log_abs) / LN2
    shift = np.where(finite, np.floor(bits), 0.0)
    return ExtendedFloat(phase * np.exp2(bits - shift), np.where(wide, 2.0, np.expm1(abs_error)), shift)


def largest(values: Reals) -> float:
    """Return the maximum of non-negative values, or nan if any is nan."""
    return np.maximum.reduce(values, axis=None, initial=0.0) if isinstance(values, np.ndarray) else values


def is_array(values: object) -> bool:
    """Return whether the value is an array with at least one dimension."""
    return type(values) is np.ndarray and values.ndim > 0


def is_complex(values: object) -> bool:
    """Return whether the value has a complex type."""
    return values.dtype.kind == "c" if type(values) is np.ndarray else isinstance(values, complex)


def add(terms: Sequence[ExtendedFloat]) -> ExtendedFloat:
    """Return the sum. Its relative error grows where the terms cancel."""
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


def _added(mantissas: list[Any], terms: Sequence[ExtendedFloat], shift: Reals | None) -> ExtendedFloat:
    total = reduce(np.add, mantissas)
    if all(term.whole for term in terms) and sum(largest(np.abs(each)) for each in mantissas) < _LARGEST_WHOLE:
        return ExtendedFloat(total, whole=True)
    rounding = U * (len(terms) - 1)
    if all(not is_array(term.error) and term.error < 64 * U for term in terms) and _all_positive(mantissas):
        # Nothing cancels, so one bound serves the whole array.
        return ExtendedFloat(total, max(term.error for term in terms) + rounding, shift)
    abs_errors = (np.abs(each) * (term.error + rounding) for each, term in zip(mantissas, terms, strict=True))
    abs_error = reduce(np.add, abs_errors)
    if not largest(abs_error) < math.inf:
        sure = reduce(np.logical_and, (np.isfinite(term.mantissa) | (term.error < 1) for term in terms))
        abs_error = np.where(np.isinf(total) & sure, 0.0, abs_error)
    return with_abs_error(total, abs_error, shift)


def _all_positive(mantissas: list[Any]) -> bool:
    return all(not is_complex(each) and (each.min(initial=1.0) if is_array(each) else each) > 0 for each in mantissas)


def multiply(a: ExtendedFloat, b: ExtendedFloat) -> ExtendedFloat:
    """Return the product."""
    try:
        with np.errstate(over="raise", under="raise"):
            product = np.multiply(a.mantissa, b.mantissa)
    except FloatingPointError:
        a, b = normalised(a), normalised(b)
        product = a.mantissa * b.mantissa
    if a.whole and b.whole and largest(np.abs(product)) < _LARGEST_WHOLE:
        return ExtendedFloat(product, whole=True)
    if is_array(b.error):
        a, b = b, a
    error = a.error * (1 + b.error) + (b.error + (3 * U if product.dtype.kind == "c" else U))
    shift = b.shift if a.shift is None else a.shift if b.shift is None else a.shift + b.shift
    return ExtendedFloat(product, error, shift)


def power(base: ExtendedFloat, exponent: ExtendedFloat) -> ExtendedFloat:
    """Return the power. A real negative base needs a whole exponent, or else the result is nan."""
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
                return ExtendedFloat(value, whole=True)
            spread = base.error + 3 * U if complex_base else base.error
            if largest(exponent.error):
                spread = spread + np.abs(np.log(np.where(base.mantissa == 0, 1, base.mantissa))) * exponent.error
            error = spread * (np.abs(p) * 1.01) + 3 * U
            if max(largest(error), largest(base.error), largest(exponent.error)) < _SMALL_ERROR:
                return ExtendedFloat(value, error)
    return _power_by_logs(base, exponent)


def _raised(values: Array, p: float) -> Any:
    """NumPy has shortcuts for a square, a root and a reciprocal only."""
    return values * values * values if p == 3 else 1 / values**-p if p in (-2, -0.5) else values**p


def _power_by_logs(base: ExtendedFloat, exponent: ExtendedFloat) -> ExtendedFloat:
    p, size, wide = plain(exponent), log_abs(base), base.error >= 1
    direction = np.where(base.mantissa == 0, 1, np.sign(base.mantissa))
    if not is_complex(direction):
        direction = np.where(wide | (direction > 0), 1, -1 if exponent.whole else np.nan)
    reach = np.where(wide, 0.0, -np.log1p(-base.error)) + 3 * U
    abs_error = np.abs(p) * (reach * (1 + exponent.error) + np.abs(size) * (exponent.error + 2 * U))
    logs = np.where((p == 0) & ~np.isnan(size), 0.0, p * np.where(wide, size + np.log1p(base.error), size))
    # A base that may be 0 gives an upper limit, and only for a positive exponent.
    unknown = (wide & ((p < 0) | (exponent.error >= 1))) | (np.isinf(size) & (exponent.error >= 1))
    unknown |= np.isinf(logs) & np.isfinite(size) & ~(np.isinf(exponent.mantissa) & (np.abs(size) > 2 * reach))
    abs_error = np.where(p == 0, 0.0, np.where(wide, abs_error + 1.5, abs_error))
    return from_log(np.where(unknown, np.nan, logs), abs_error, direction**p)


def exp(x: ExtendedFloat) -> ExtendedFloat:
    """Return the exponential."""
    argument = plain(x)
    abs_error = np.abs(argument) * x.error
    if largest(abs_error) < _SMALL_ERROR:
        try:
            with np.errstate(over="raise", under="raise"):
                return ExtendedFloat(np.exp(argument), abs_error * 1.01 + 4 * U)
        except FloatingPointError:
            pass
    beyond = (np.abs(argument.real) > 1e290) & np.isfinite(x.mantissa)
    vanishes = (argument.real < 0) & (x.error < 0.5)
    real = np.where(beyond, np.where(vanishes, -1e289, np.nan), argument.real)
    real = np.where(np.isinf(real) & ~np.less(x.error, 1), np.nan, real)
    phase = np.exp(1j * np.where(beyond, 0, argument.imag)) if is_complex(argument) else 1.0
    return from_log(real, np.where(beyond, 0.0, abs_error), phase)


def log(x: ExtendedFloat) -> ExtendedFloat:
    """Return the natural logarithm. It is nan where the error could carry the argument across the branch cut."""
    value = np.log(x.mantissa)
    abs_error = np.abs(value) * (2 * U) + (x.error * 1.01 if largest(x.error) < _SMALL_ERROR else -np.log1p(-x.error))
    if x.shift is not None:
        value, abs_error = value + x.shift * LN2, abs_error + 3 * U * np.abs(x.shift)
    if is_complex(value):
        near_cut = (x.mantissa.real < 0) & (np.abs(x.mantissa.imag) <= 2 * x.error * np.abs(x.mantissa))
        abs_error = np.where(near_cut, np.nan, abs_error + 2 * U)
    if not largest(abs_error) < math.inf:
        abs_error = np.where(np.isinf(value) & (x.error < 1), 0.0, abs_error)
    return with_abs_error(value, abs_error)


def part(op: str, x: ExtendedFloat) -> ExtendedFloat:
    """Return the absolute value, the conjugate, or the real or imaginary part, as `op` says."""
    if not is_complex(x.mantissa):
        value = np.abs(x.mantissa) if op == "abs" else x.mantissa * 0.0 if op == "im" else x.mantissa
        return x._replace(mantissa=value)
    if op in ("re", "im"):
        return with_abs_error(x.mantissa.real if op == "re" else x.mantissa.imag, np.abs(x.mantissa) * x.error, x.shift)
    return ExtendedFloat(np.abs(x.mantissa) if op == "abs" else np.conj(x.mantissa), x.error + 2 * U, x.shift)


def widened(x: ExtendedFloat, log_error: Reals) -> ExtendedFloat:
    """Return the same numbers with exp(`log_error`) added to their absolute errors."""
    nothing = np.equal(log_error, -math.inf)
    if nothing.all():
        return x
    # A number that is all error: a tiny mantissa with a huge relative error.
    error_term = from_log(np.where(log_error < math.inf, log_error, np.nan) - 60 * LN2, 0.0)
    result = add([x, error_term._replace(error=(1 + error_term.error) * 2.0**60)])
    return chosen(nothing, x, unshifted(result))


def unshifted(x: ExtendedFloat) -> ExtendedFloat:
    """Fold the shift into the mantissa if all values fit in doubles, which makes later operations faster."""
    if x.shift is None or largest(np.abs(x.shift)) > 600:
        return x
    x = normalised(x)
    return ExtendedFloat(plain(x), x.error) if largest(np.abs(x.shift)) <= 900 else x


def _times_power_of_two(values: Array, exponent: Reals) -> Any:
    exponent = np.minimum(np.maximum(exponent, -5000), 5000).astype(np.int32)
    if not is_complex(values):
        return np.ldexp(values, exponent)
    result = np.array(np.ldexp(values.real, exponent), dtype=complex)
    result.imag = np.ldexp(values.imag, exponent)
    return result[()]
