"""Masks and labels, kept as a NumPy ufunc keeps them. No library is imported that the caller has not loaded."""

import sys
from collections.abc import Callable, Collection, Mapping
from functools import partial, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.arrays import Array
from numeric.errors import BadInput
from numeric.ranges import common_shape

Function = Callable[[dict[str, Any]], Any]


def like_a_ufunc(function: Function, values: Mapping[str, Any], whole: Collection[str] = ()) -> Any:
    """Apply a function of plain arrays to masked or labelled ones, and keep their masks and labels.

    `function` must broadcast, and never sees a missing entry. The values named in `whole` are passed on unchanged.
    """
    fixed = {name: values[name] for name in values if name in whole}
    arrays = {name: values[name] for name in values if name not in whole}

    def bound(plain: dict[str, Any]) -> Any:
        return function(fixed | plain)

    in_xarray = _of_types(arrays, "xarray", "DataArray", "Dataset", "Variable")
    in_pandas = _of_types(arrays, "pandas", "Series", "DataFrame", "Index")
    if in_xarray and in_pandas:
        raise BadInput(
            f"{in_xarray[0]} is from xarray and {in_pandas[0]} from pandas, so their labels cannot be paired"
        )
    if in_xarray:
        return _in_xarray(bound, arrays, in_xarray)
    if in_pandas:
        return _in_pandas(bound, arrays, in_pandas)
    return _masked(bound, arrays) if _of_types(arrays, "numpy.ma", "MaskedArray") else bound(arrays)


def refuse_labels(values: Mapping[str, Any]) -> None:
    """Raise `BadInput` if a value has labels, which a result with further axes could not keep."""
    labelled = _of_types(values, "xarray", "DataArray", "Dataset", "Variable")
    for name in labelled + _of_types(values, "pandas", "Series", "DataFrame", "Index"):
        raise BadInput(f"a matrix at each point cannot keep the labels of {name}; give it as a NumPy array")


def _of_types(values: Mapping[str, Any], library: str, *names: str) -> list[str]:
    if (module := sys.modules.get(library)) is None:
        return []
    types = tuple(getattr(module, name) for name in names if hasattr(module, name))
    return [name for name, value in values.items() if isinstance(value, types)]


def _masked(function: Function, values: dict[str, Any]) -> Any:
    shape = common_shape(values, most=np.inf)
    mask = reduce(np.logical_or, map(np.ma.getmask, values.values()), np.zeros(shape, bool))
    if not shape and mask:
        return np.ma.masked
    plain = {name: value.data if np.ma.isMaskedArray(value) else value for name, value in values.items()}
    if not mask.any():
        return np.ma.masked_array(function(plain), mask) if shape else function(plain)
    kept = {name: np.broadcast_to(value, shape)[~mask] if np.ndim(value) else value for name, value in plain.items()}
    found = np.asarray(np.nan if mask.all() else function(kept))
    result = np.full(shape, np.nan, np.result_type(found, float))
    result[~mask] = found
    return np.ma.masked_array(result, mask)


def _with_gaps(function: Function, values: dict[str, Any]) -> Any:
    """In labelled data a missing entry is nan."""
    return np.ma.filled(np.ma.asarray(_masked(function, values)), np.nan)


def _in_xarray(function: Function, values: dict[str, Any], labelled: list[str]) -> Any:
    xarray = sys.modules["xarray"]

    def on_arrays(*arrays: ArrayLike) -> Any:
        plain = dict(zip(values, arrays, strict=True))
        return _with_gaps(function, plain | {name: _masking_gaps(np.asarray(plain[name])) for name in labelled})

    join = xarray.get_options()["arithmetic_join"]
    return xarray.apply_ufunc(on_arrays, *values.values(), join=join, dask="allowed", keep_attrs=False)


def _in_pandas(function: Function, values: dict[str, Any], labelled: list[str]) -> Any:
    pandas = sys.modules["pandas"]
    tables = {name: values[name] for name in labelled if not isinstance(values[name], pandas.Index)}
    if len({table.ndim for table in tables.values()}) > 1:
        raise BadInput("a Series and a DataFrame could be paired along either axis; make both the same kind")
    model = values[labelled[0]]
    if tables:
        model = reduce(lambda first, second: first.align(second)[0], tables.values())
        axes = dict(zip(("index", "columns"), model.axes, strict=False))
        tables = {name: table.reindex(**axes) for name, table in tables.items()}
    plain = values | {name: _from_pandas(tables.get(name, values[name])) for name in labelled}
    if (shape := common_shape(plain, most=np.inf)) != model.shape:
        raise BadInput(f"the arrays broadcast to {shape}, but the labels of {labelled[0]} are for {model.shape}")
    result = _with_gaps(function, plain)
    if model.ndim == 2:
        return pandas.DataFrame(result, **axes)
    names = {values[name].name for name in labelled}
    labelled_as = partial(pandas.Series, index=model.index) if tables else pandas.Index
    return labelled_as(result, name=names.pop() if len(names) == 1 else None)


def _from_pandas(table: Any) -> Any:
    array = table.to_numpy()
    if array.dtype != object:
        return _masking_gaps(array)
    gaps = np.asarray(table.isna())
    filler = array[~gaps][0] if not gaps.all() else 0.0
    return np.ma.masked_array(np.array(np.where(gaps, filler, array).tolist()), gaps)


def _masking_gaps(array: Array) -> Any:
    return np.ma.masked_array(array, array != array)
