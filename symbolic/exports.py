"""Public names that load on first use, so that a program pays only for those that it needs."""

import ast
import time
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

LOADED_AT = time.time()
"""Every package imports this module first, so none of the toolkit's code was read before."""


def lazy_exports(
    package: str, submodules: Iterable[str] = ()
) -> tuple[list[str], Callable[[str], Any], Callable[[], list[str]]]:
    """Return `__all__`, `__getattr__` and `__dir__` for a package.

    The public names are those that its `__init__.py` imports under `if TYPE_CHECKING`, so they are listed only there.
    """
    source = ast.parse(Path(str(import_module(package).__file__)).read_bytes())
    imports = [line for block in source.body if isinstance(block, ast.If) for line in block.body]
    homes = {
        alias.name: str(line.module) for line in imports if isinstance(line, ast.ImportFrom) for alias in line.names
    }

    def load(name: str) -> Any:
        if name not in homes and name not in submodules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        value = getattr(import_module(homes[name]), name) if name in homes else import_module(f"{package}.{name}")
        setattr(import_module(package), name, value)
        return value

    return sorted(homes), load, lambda: [*homes, *submodules]
