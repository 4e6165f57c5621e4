"""A table from a MATLAB file: its variables, the fields of its structs, and the columns of its matrices."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck.readers.tables.columns import Request, choose_columns
from crosscheck.readers.tables.leftovers import leftovers_in, refuse_leftovers
from crosscheck.readers.tables.table import MOST_ROWS, Table
from numeric.arrays import Array
from numeric.errors import BadInput

Variable = tuple[str, tuple[int, ...], Callable[[], Any]]
"""A name, a shape, and what loads it."""

_NUMERIC = ("double", "single", "logical", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)))
_WIDEST_MATRIX = 30
_AS_VECTORS = "Tables, cells and objects cannot be read: save plain vectors, or use writetable"


def read_mat(path: Path, is_hdf5: bool, request: Request) -> Table:
    with _blaming_the_file(), (_hdf5_variables if is_hdf5 else _classic_variables)(path) as (variables, has_others):
        variables += [each for variable in variables for each in _columns_of(*variable)]
        sizes = {name: math.prod(shape) for name, shape, _ in variables}
        leftovers = leftovers_in(sizes, request)
        variables = [each for each in variables if each[0] not in leftovers]
        try:
            chosen = choose_columns([name for name, _, _ in variables], request)
        except BadInput as error:
            raise BadInput(f"{error}. {_AS_VECTORS}" if has_others else str(error)) from None
        arrays = {name: _loaded(*variables[index]) for name, index in chosen.items()}
    headers = {name: variables[index][0] for name, index in chosen.items()}
    shape = max((array.shape for array in arrays.values()), key=math.prod, default=())
    columns = {name: _spread(headers[name], array, shape) for name, array in arrays.items()}
    scalars = tuple(name for name, array in arrays.items() if array.shape != shape and not array.ndim)
    table = Table(columns, headers, np.arange(1, math.prod(shape) + 1), scalars)
    refuse_leftovers(table, sizes, request)
    return table


@contextmanager
def _blaming_the_file() -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except Exception as error:  # the readers' errors have no common base
        raise BadInput(f"the MATLAB file is cut off or damaged ({error})") from None


@contextmanager
def _classic_variables(path: Path) -> Iterator[tuple[list[Variable], bool]]:
    from scipy.io import loadmat, whosmat

    def load(name: str) -> Any:
        return loadmat(path, appendmat=False, variable_names=[name])[name]

    variables: list[Variable] = []
    try:
        listed = whosmat(path, appendmat=False)
    except TypeError:
        # It cannot list a file that holds an object.
        listed = [
            (name, each.shape, _class_of(each))
            for name, each in loadmat(path, appendmat=False).items()
            if name[0] != "_"
        ]
    for name, shape, kind in listed:
        if kind == "struct":
            variables += _fields(name, load(name))
        elif kind in _NUMERIC:
            variables.append((name, shape, partial(load, name)))
    yield variables, any(kind not in (*_NUMERIC, "struct", "char") for _, _, kind in listed)


def _class_of(value: object) -> str:
    if type(value) is not np.ndarray:
        return "object"
    return "struct" if value.dtype.names else "double" if value.dtype.kind in "biufc" else "cell"


def _fields(name: str, struct: Array) -> Iterator[Variable]:
    """In an array of structs, a field that holds one number each is a column."""
    for field in struct.dtype.names or ():
        entries = list(struct[field].flat)
        kinds = set(map(_class_of, entries))
        if kinds == {"struct"} and len(entries) == 1:
            yield from _fields(f"{name}.{field}", entries[0])
        elif kinds == {"double"} and (len(entries) == 1 or all(entry.size == 1 for entry in entries)):
            value = entries[0] if len(entries) == 1 else np.array(entries).reshape(struct.shape)
            yield f"{name}.{field}", value.shape, partial(np.asarray, value)


@contextmanager
def _hdf5_variables(path: Path) -> Iterator[tuple[list[Variable], bool]]:
    try:
        import h5py
    except ImportError:
        raise BadInput(
            "a MATLAB 7.3 file needs h5py: install this package's `matlab` extra, or save with save(FILE, '-v7')"
        ) from None
    variables: list[Variable] = []
    others = []

    def visit(name: str, item: Any) -> None:
        if not isinstance(item, h5py.Dataset) or name.startswith("#"):
            return
        kind = item.attrs.get("MATLAB_class", b"")
        if (kind.decode() if isinstance(kind, bytes) else kind) in _NUMERIC and "MATLAB_empty" not in item.attrs:
            # MATLAB stores an array by columns.
            variables.append((name.replace("/", "."), item.shape[::-1], lambda: item[()].T))
        else:
            others.append(name)

    with h5py.File(path, "r") as file:
        file.visititems(visit)
        yield variables, bool(others)


def _columns_of(name: str, shape: tuple[int, ...], load: Callable[[], Any]) -> list[Variable]:
    def column(index: int) -> Any:
        return load()[:, index]

    width = shape[1] if len(shape) == 2 and 1 < shape[1] <= _WIDEST_MATRIX else 0
    return [(f"{name}:{index + 1}", shape[:1], partial(column, index)) for index in range(width)]


def _loaded(name: str, shape: tuple[int, ...], load: Callable[[], Any]) -> Any:
    if not 0 < math.prod(shape) <= MOST_ROWS:
        raise BadInput(f"{name} has {math.prod(shape):,} entries; it takes from 1 to {MOST_ROWS:,}")
    if (array := np.squeeze(load())).dtype.kind not in "biuf":
        raise BadInput(f"{name} must hold real numbers")
    # A single-precision number stands for its shortest decimal.
    return (array.astype(str) if array.dtype == np.float32 else array).astype(float)


def _spread(name: str, array: Array, shape: tuple[int, ...]) -> Array:
    """A vector beside a matrix runs along the one axis of its length. Entries are numbered as MATLAB numbers them."""
    if array.ndim and array.shape != shape:
        axes = [axis for axis, length in enumerate(shape) if (length,) == array.shape]
        if len(axes) != 1:
            sizes = ["×".join(map(str, each)) for each in (array.shape, shape)]
            cause = "could run along either side of" if axes else "does not fit"
            raise BadInput(
                f"{name}, of size {sizes[0]}, {cause} the others' {sizes[1]}; save all at one size, as from ndgrid"
            )
        array = array.reshape([-1 if axis in axes else 1 for axis in range(len(shape))])
    return np.broadcast_to(array, shape).ravel(order="F")
