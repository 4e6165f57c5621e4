"""Recovering the margin of a boolean sampler, which `Below` would have been given, from its last comparison.

The generator's arrays are of a subclass that NumPy hands on to every result, and that sees each comparison. The margin
only guides a search, and its sign is checked against the sampler's own booleans before it is used.
"""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np

from numeric.arrays import Floats
from numeric.rare.generator import DRAWS, SteeredGenerator, Unsteerable

_SIDES = {np.less: 1, np.less_equal: 1, np.greater: -1, np.greater_equal: -1}
_JOINS = {np.logical_or: np.minimum, np.bitwise_or: np.minimum, np.logical_and: np.maximum, np.bitwise_and: np.maximum}
_SEEN: ContextVar[list[Floats]] = ContextVar("margins")


class _Traced(np.ndarray):
    margins: Floats | None = None
    """For booleans that come from comparisons: negative where they are true."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        margins = _margins(ufunc, method, inputs, options)
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        result = _traced(getattr(ufunc, method)(*map(_plain, inputs), **options))
        if margins is not None and isinstance(result, _Traced):
            result.margins = margins
            _SEEN.get([]).append(margins)
        return result

    def __array_function__(self, *call: Any) -> Any:
        return _traced(super().__array_function__(*call))


class _TracingGenerator(SteeredGenerator):
    def __getattribute__(self, name: str) -> Any:
        found = super().__getattribute__(name)
        return (lambda *arguments, **options: _traced(found(*arguments, **options))) if name in DRAWS else found


def last_margins(sampler: Callable[[np.random.Generator, int], object], rng: Any, size: int) -> Floats:
    """Run the sampler on a steered generator, and return the margins of its last comparison of all trials."""
    token = _SEEN.set(seen := list[Floats]())
    try:
        sampler(_TracingGenerator(rng._normals), size)
    finally:
        _SEEN.reset(token)
    if not (fitting := [each for each in seen if each.shape == (size,)]):
        raise Unsteerable("it ends in no comparison")
    return fitting[-1]


def _margins(ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Floats | None:
    if ufunc in _SIDES and method == "__call__":
        low, high = (np.asarray(each, dtype=float) for each in inputs[:: _SIDES[ufunc]])
        # In units of the threshold, so that two comparisons can be joined.
        scale = np.abs(low) if not low.ndim else np.abs(high) if not high.ndim else high
        return np.asarray((low - high) / np.where((scale > 0) & (scale < np.inf), scale, 1))
    if all(getattr(each, "margins", None) is None for each in inputs):
        return None
    if ufunc in (np.logical_not, np.invert):
        return -_margins_of(*inputs)
    if ufunc in _JOINS and method in ("__call__", "reduce"):
        settings = {name: options[name] for name in ("axis", "keepdims") if name in options}
        return np.asarray(getattr(_JOINS[ufunc], method)(*map(_margins_of, inputs), **settings))
    return None


def _margins_of(booleans: Any) -> Floats:
    known = getattr(booleans, "margins", None)
    return np.where(np.asarray(booleans), -np.inf, np.inf) if known is None else known


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, _Traced) else value


def _traced(value: Any) -> Any:
    if type(value) is np.ndarray and value.ndim:
        return value.view(_Traced)
    return tuple(map(_traced, value)) if type(value) is tuple else value
