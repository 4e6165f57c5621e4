"""Mathematics in SymPy. These names are the public ones."""

from typing import TYPE_CHECKING

from symbolic.exports import lazy_exports

if TYPE_CHECKING:
    from symbolic.fox_h import FoxH as FoxH
    from symbolic.marcum import MarcumQ as MarcumQ
    from symbolic.scheme.catalogue import CATALOGUE as CATALOGUE
    from symbolic.scheme.catalogue import expand as expand

__all__, __getattr__, __dir__ = lazy_exports(__name__)
