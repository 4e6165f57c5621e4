"""Ufunc behaviour for kernels that take flat arrays of doubles."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.arrays import Floats, Mask
from numeric.containers import like_a_ufunc

# Small enough that a kernel's temporaries stay in cache, large enough to hide NumPy's cost per call.
_BLOCK_SIZE = 16_000


def map_blocks(kernel: Callable[..., Floats], **arguments: ArrayLike) -> Floats:
    """Broadcast the arguments and apply `kernel` a block at a time; scalars give a NumPy scalar."""
    if all(type(argument) in (np.ndarray, np.float64, float, int) for argument in arguments.values()):
        return _in_blocks(kernel, *arguments.values())
    return like_a_ufunc(lambda plain: _in_blocks(kernel, *plain.values()), arguments)


def _in_blocks(kernel: Callable[..., Floats], *arguments: ArrayLike) -> Floats:
    op_flags: list[Any] = [["readonly"]] * len(arguments) + [["writeonly", "allocate"]]
    blocks = np.nditer(
        [*map(_unboxed, arguments), None],
        flags=["buffered", "external_loop", "zerosize_ok"],
        op_flags=op_flags,
        op_dtypes=[np.float64] * (len(arguments) + 1),
        casting="same_kind",
        buffersize=_BLOCK_SIZE,
    )
    # Kernels overflow to infinity and underflow to zero on purpose.
    with blocks, np.errstate(all="ignore"):
        for *inputs, output in blocks:
            output[...] = kernel(*inputs)
        return blocks.operands[-1][()]


def _unboxed(argument: ArrayLike) -> NDArray[Any]:
    """NumPy keeps SymPy's numbers, fractions and very long integers as objects."""
    array = np.asarray(argument)
    return np.vectorize(_as_float, otypes=[float])(array) if array.dtype == object else array


def _as_float(number: object) -> float:
    if not hasattr(number, "__float__"):
        raise TypeError(f"expected a real number, not {number!r}")
    return float(number)


def fill_where(result: Floats, where: Mask, kernel: Callable[..., Floats], *arguments: Floats) -> None:
    """Set the chosen elements of `result`, running `kernel` on those alone."""
    if where.all():
        result[...] = kernel(*arguments)
    elif where.any():
        chosen = np.flatnonzero(where)
        result[chosen] = kernel(*(argument[chosen] for argument in arguments))
