"""Special functions of extended-range floats: from NumPy or SciPy where accurate, or else in ball arithmetic."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import acb, arb, fmpq

from numeric.arrays import Array, Mask
from numeric.expressions.arithmetic import ball_arithmetic, ball_functions
from numeric.expressions.arithmetic import extended_range as extended
from numeric.expressions.arithmetic.ball_arithmetic import LN2, Unknown, Value
from numeric.expressions.arithmetic.bounded_array import GroupSizes
from numeric.expressions.arithmetic.context import precision
from numeric.expressions.arithmetic.extended_range import ExtendedFloat, U, chosen, is_array, is_complex, largest, plain
from numeric.expressions.arithmetic.kernels import ARITY, KERNELS, Kernel
from numeric.expressions.arithmetic.mellin_barnes import in_doubles
from numeric.expressions.arithmetic.mellin_barnes.integrand import MELLIN_BARNES, log_gamma
from numeric.expressions.arithmetic.mpmath_functions import SPECIAL
from numeric.expressions.work import charge

_BITS = 64
_TINY, _VAST = 1e-280, 1e280
_KERNEL_STEPS = 20
_LARGEST_PARAMETER = 1000
_STEP_FUNCTIONS = {"floor": np.floor, "ceiling": np.ceil, "sign": np.sign}


def apply(op: str, arguments: Sequence[ExtendedFloat], data: GroupSizes, coarse: bool) -> ExtendedFloat:
    """Return the function `op` of the arguments. Elements that no kernel covers are computed one by one as balls."""
    if op in _BASIC_FUNCTIONS:
        return _BASIC_FUNCTIONS[op](*arguments)
    if op in ball_functions.PARTS:
        return extended.part(op, *arguments)
    if op in _STEP_FUNCTIONS and not is_complex(arguments[0].mantissa):
        return _step_function(op, *arguments)
    kernel = KERNELS.get((op, data)) if ARITY.get(op, len(arguments)) == len(arguments) else None
    if op in MELLIN_BARNES and data:
        return _mellin_barnes(op, arguments, data, coarse)
    if op == "gamma" and is_complex(arguments[0].mantissa):
        result = _complex_gamma(*arguments)
    elif kernel and (kernel.takes_complex or not any(is_complex(each.mantissa) for each in arguments)):
        result = _from_kernel(op, kernel, arguments)
    else:
        result = ExtendedFloat(np.full(np.broadcast_shapes(*(np.shape(each.mantissa) for each in arguments)), np.nan))
    missing = np.isnan(result.mantissa)
    if not missing.any():
        return result
    for each in arguments:
        missing = missing & ~np.isnan(each.mantissa)
    return chosen(missing, _one_by_one(op, arguments, data, coarse, missing), result) if missing.any() else result


def from_balls(values: Sequence[Value], shape: tuple[int, ...]) -> ExtendedFloat:
    """Round balls to extended-range floats, in an array of this shape."""
    mantissa, error, shift = (np.reshape(column, shape) for column in zip(*map(_from_ball, values), strict=True))
    whole = all(type(each) is fmpq and each.q == 1 and abs(each) < 2**52 for each in values)
    result = extended.unshifted(ExtendedFloat(mantissa if mantissa.imag.any() else mantissa.real, error, shift))
    return ExtendedFloat(plain(result), whole=True) if whole else result


def _mellin_barnes(op: str, arguments: Sequence[ExtendedFloat], sizes: tuple[int, ...], coarse: bool) -> ExtendedFloat:
    result, is_poor = in_doubles.values(op, sizes, arguments)
    if coarse:
        # The scan of a series tries vast parameters, at which no other method would succeed either.
        is_poor = np.isnan(result.mantissa)
        for each in arguments[:-1]:
            is_poor = is_poor & (np.abs(plain(each)) < _LARGEST_PARAMETER)
    for each in arguments:
        is_poor = is_poor & ~np.isnan(each.mantissa)
    if not is_poor.any():
        return result
    other = _one_by_one(op, arguments, sizes, coarse, is_poor)
    return chosen(is_poor & (np.isnan(result.mantissa) | (other.error < result.error)), other, result)


def _complex_gamma(x: ExtendedFloat) -> ExtendedFloat:
    """Return Γ from its logarithm, with nan close to a pole."""
    place = plain(x)
    charge(4 * np.size(place))
    error = np.abs(place) * x.error
    logs, abs_error = log_gamma(place, error)
    is_clear = np.abs(place - np.minimum(np.rint(place.real), 0)) > 1000 * error + _TINY
    size = np.where(is_clear & np.isfinite(logs), logs.real, np.nan)
    return extended.unshifted(extended.from_log(size, abs_error, np.exp(1j * logs.imag)))


def _from_kernel(op: str, kernel: Kernel, arguments: Sequence[ExtendedFloat]) -> ExtendedFloat:
    """Return a kernel's values, with nan outside its domain.

    The error bound is the kernel's own, plus the change in the value when each argument is perturbed by its error.
    """
    places = [plain(each) for each in arguments]
    errors = [each.error for each in arguments]
    errors[-1] = errors[-1] + 4 * U
    charge(_KERNEL_STEPS * max(map(np.size, places)))
    narrow = max(map(largest, errors)) < 1e-6
    sides = (1,) if narrow and not SPECIAL[op].jumps and not is_complex(places[0]) else (1, -1)

    def movement(function: Callable[..., Any], value: Array) -> Any:
        if kernel.directions and sides == (1,):
            steps = zip(places, errors, kernel.directions, strict=True)
            moved = (place * (1 + sign * (error + U)) if largest(error) != 0 else place for place, error, sign in steps)
            return np.abs(function(*moved) - value)
        total = 0.0
        for index, (place, error) in enumerate(zip(places, errors, strict=True)):
            if largest(error) != 0:
                step = (error + U) * (1 + 1j if is_complex(place) else 1)
                others = (function(*places[:index], place * (1 + side * step), *places[index + 1 :]) for side in sides)
                total = total + sum(np.abs(each - value) for each in others)
        return total

    usable = _usable(kernel, arguments, places, narrow)
    if kernel.domain and not np.all(usable):
        # Outside its domain SciPy may take as many steps as an argument is large.
        places = [np.where(usable, place, np.nan) for place in places]
    value = kernel.function(*places)
    size = np.abs(value)
    accuracy = kernel.accuracy(np.log(size), *places) if callable(kernel.accuracy) else kernel.accuracy
    error = movement(kernel.function, value) / size + accuracy
    good = usable & (size > _TINY) & (size < _VAST) & (error < 1e-3)
    if good.all():
        return ExtendedFloat(value, error)
    result = ExtendedFloat(np.where(good, value, np.nan), error)
    if op in ("sin", "cos") and not is_complex(value):
        abs_error = np.minimum(2, np.abs(places[0]) * errors[0]) + size * 1e-15
        bounded = extended.with_abs_error(np.where(np.isfinite(places[0]), value, 0.0), abs_error)
        result = chosen(good | ~np.isfinite(arguments[0].mantissa), result, bounded)
    if kernel.log and (usable & ~good).any():
        logs = kernel.log(*places)
        accuracy = kernel.accuracy(logs, *places) if callable(kernel.accuracy) else kernel.accuracy
        abs_error = movement(kernel.log, logs) + accuracy
        beyond = extended.from_log(np.where(usable & np.isfinite(logs + abs_error), logs, np.nan), abs_error)
        result = chosen(good, result, beyond)
    if kernel.slope:
        near_zero = np.abs(places[0]) * (1 + errors[0]) < 1e-9
        result = chosen(near_zero, extended.multiply(arguments[0], ExtendedFloat(kernel.slope, 2 * U)), result)
    return result


def _usable(kernel: Kernel, arguments: Sequence[ExtendedFloat], places: list[Any], narrow: bool) -> Any:
    usable = kernel.domain(*places) if kernel.domain else np.True_
    for each, place in zip(arguments, places, strict=True):
        if each.shift is not None:
            usable = usable & ((each.mantissa == 0) | ((np.abs(place) > 1e-300) & np.isfinite(place)))
        if not narrow:
            usable = usable & ((each.error < 1e-3) | (np.abs(place) * each.error < 1e-6))
    return usable


def _step_function(op: str, x: ExtendedFloat) -> ExtendedFloat:
    if x.whole:
        return x._replace(mantissa=_STEP_FUNCTIONS[op](x.mantissa))
    place = x.mantissa if op == "sign" else plain(x)
    if op != "sign" and x.shift is not None:
        place = np.where(place == 0, np.sign(x.mantissa) * 1e-300, place)
    reach = np.abs(place) * np.where(x.error, x.error + 2 * U, 0.0)
    function = _STEP_FUNCTIONS[op]
    value, abs_error = function(place), function(place + reach) - function(place - reach)
    return ExtendedFloat(value, whole=True) if largest(abs_error) == 0 else extended.with_abs_error(value, abs_error)


def _expm1(x: ExtendedFloat) -> ExtendedFloat:
    place = plain(x)
    if x.shift is None and not is_complex(place) and largest(place) < 600:
        # The condition number is at most 1 + max(0, x).
        error = x.error * (1.01 + np.maximum(place, 0) * 1.01) + 4 * U
        if largest(error) < 1e-3:
            return ExtendedFloat(np.expm1(place), error)
    series = np.where(np.abs(place) < 1e-9, 1 + place / 2, np.expm1(place) / place)
    near = extended.multiply(x, ExtendedFloat(series, 3 * np.abs(place) * x.error + 8 * U))
    return chosen(np.abs(place) * (1 + x.error) < 0.5, near, extended.add([extended.exp(x), ExtendedFloat(-1.0)]))


def _log1p(x: ExtendedFloat) -> ExtendedFloat:
    place = plain(x)
    if is_complex(place):
        small, series = 1e-4, 1 - place * (1 / 2 - place * (1 / 3 - place / 4))
    elif x.shift is None and largest(-place) <= 0 and largest(x.error) < 1e-3:
        return ExtendedFloat(np.log1p(place), x.error * 1.01 + 4 * U)
    else:
        small, series = 0.5, np.where(np.abs(place) < 1e-9, 1 - place / 2, np.log1p(place) / place)
    near = extended.multiply(x, ExtendedFloat(series, 3 * np.abs(place) * x.error + 8 * U))
    return chosen(np.abs(place) * (1 + x.error) < small, near, extended.log(extended.add([x, ExtendedFloat(1.0)])))


def _one_by_one(
    op: str, arguments: Sequence[ExtendedFloat], data: GroupSizes, coarse: bool, wanted: Mask
) -> ExtendedFloat:
    columns = [
        [np.broadcast_to(0.0 if field is None else field, wanted.shape)[wanted].tolist() for field in each[:3]]
        for each in arguments
    ]
    rows = list(zip(*(zip(*fields, strict=True) for fields in columns), strict=True))
    with precision(_BITS):
        found = {row: ball_functions.apply(op, [to_ball(*each) for each in row], data, coarse) for row in set(rows)}
        values = from_balls([found[row] for row in rows], (len(rows),))
    spread = np.maximum(np.cumsum(wanted) - 1, 0).reshape(wanted.shape)
    return ExtendedFloat(*(field[spread] if is_array(field) else field for field in values[:3]))


def to_ball(mantissa: complex, error: float, shift: float) -> Value:
    """Return one extended-range float as a ball."""
    if not error < math.inf:
        return Unknown("")
    if not math.isfinite(abs(mantissa)):
        return mantissa if type(mantissa) is float and error < 1 else Unknown("")
    if not mantissa or (not error and not shift and isinstance(mantissa, float)):
        return ball_arithmetic.rational(mantissa.real)
    value = ball_arithmetic.checked(acb(mantissa) * arb((1, int(shift))))
    return ball_arithmetic.widened(value, abs(value) * error)


def _from_ball(value: Value) -> tuple[complex, float, float]:
    if type(value) is Unknown:
        return math.nan, math.nan, 0.0
    if type(value) is float or ball_arithmetic.is_zero(value):
        return float(value), 0.0, 0.0
    value = ball_arithmetic.as_ball(value)
    size, error = (ball_arithmetic.log_abs(each) / LN2 for each in (value, value.rad()))
    # Beyond 2^50 the shift is rounded, so only an upper limit is left.
    if abs(most := max(size, error)) > 2**50:
        return 1.0, 2.0, float(math.ceil(most + abs(most) / 2**40))
    if error > size + 30:
        return 2.0**-30, 2.0**31, float(math.ceil(error))
    scaled_down = value * arb((1, -math.ceil(size)))
    mantissa = complex(scaled_down)
    return mantissa, float(scaled_down.rad()) / abs(mantissa) + U, float(math.ceil(size))


_BASIC_FUNCTIONS: dict[str, Callable[..., ExtendedFloat]] = {
    "power": extended.power,
    "exp": extended.exp,
    "log": extended.log,
    "log_to_base": lambda ratio, argument, base: ratio,
    "expm1": _expm1,
    "log1p": _log1p,
}
