"""The mathematics of the scheme: each formula once, in SymPy, with its place in the paper."""

from symbolic.catalogue import CATALOGUE
from symbolic.expansion import expand
from symbolic.marcum import MarcumQ

__all__ = ["CATALOGUE", "MarcumQ", "expand"]
