"""A value named NAME_db stands for the power ratio NAME, in decibels."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np


def is_in_db(name: str) -> bool:
    """Return whether the name is that of a value in decibels."""
    return name.lower().endswith("_db")


def with_linear(values: Mapping[str, Any], wanted: Collection[str]) -> dict[str, Any]:
    """Add NAME for each NAME_db, where that is wanted and missing."""
    names = [name for name in values if is_in_db(name) and name[:-3] in wanted and name[:-3] not in values]
    with np.errstate(over="ignore"):
        linear = {
            name[:-3]: 10 ** (np.asarray(values[name]) / 10) for name in names if not isinstance(values[name], str)
        }
    return {**values, **{name: value if value.ndim else float(value) for name, value in linear.items()}}
