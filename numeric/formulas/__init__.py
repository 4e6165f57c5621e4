"""From SymPy expressions to numbers."""

from numeric.formulas.values import Values

__all__ = ["Values"]
