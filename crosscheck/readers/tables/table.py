"""Columns of numbers, as a data file gave them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_ROWS = 5_000_000


@dataclass(frozen=True)
class Table:
    columns: dict[str, NDArray[np.float64]]
    """By the name that each serves as. All have the same length."""
    headers: dict[str, str]
    rows: NDArray[Any]
    """The number by which the user finds each row."""
    scalars: tuple[str, ...] = ()
    """The names for which a MATLAB file has a single number beside its vectors."""
