"""The sizes of a formula's matrices. A paper does not print them, but sums and products show which are equal."""

import sympy as sp

from crosscheck.readers.formulas.latex.tokens import Refusal, Token


class Sizes:
    def __init__(self) -> None:
        self._open: list[sp.Symbol] = []
        self._equal: dict[sp.Basic, sp.Expr] = {}

    def new(self, name: str | None = None) -> sp.Symbol:
        """A size that an array will show, or without a name one that must follow from the others."""
        size = sp.Symbol(name, integer=True) if name else sp.Dummy(integer=True)
        self._open.append(size)
        return size

    def of(self, size: sp.Expr) -> sp.Expr:
        while size in self._equal:
            size = self._equal[size]
        return size

    def equate(self, first: sp.Expr, second: sp.Expr, token: Token) -> None:
        first, second = sorted((self.of(first), self.of(second)), key=self._rank)
        if first == second:
            return
        if 1 in (first, second) or (first.is_Integer and second.is_Integer):
            raise Refusal("the sizes of the matrices do not fit; a bold small letter is a column", token.offset)
        if first in self._open:
            self._equal[first] = second

    def settled(self) -> dict[sp.Basic, sp.Expr]:
        return {size: self.of(size) for size in self._open}

    def _rank(self, size: sp.Expr) -> int:
        """The size that says less gives way."""
        return 0 if isinstance(size, sp.Dummy) else 1 if size in self._open else 2
