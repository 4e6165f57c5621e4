"""A place in a list of tokens. The modules that read one construct each call back into the grammar through it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace

import sympy as sp

from crosscheck.readers.formulas.guard import built
from crosscheck.readers.formulas.latex.context import Context
from crosscheck.readers.formulas.latex.tokens import (
    CLOSING,
    GROUP,
    Gap,
    Refusal,
    Token,
    Tokens,
    flattened,
    texts,
    ungrouped,
)
from numeric.errors import BadInput

_BRACKETS = ("(", "[", r"\{")


@dataclass(frozen=True)
class Scripts:
    lower: Tokens = ()
    upper: Tokens = ()
    primes: int = 0


@dataclass(frozen=True)
class Bracket:
    opening: Token
    inside: Tokens
    following: str
    """The text of the token after it."""


class Cursor(ABC):
    def __init__(self, tokens: Tokens, context: Context, end: Token) -> None:
        self.pending = [Token("", tokens[-1].offset if tokens else end.offset), *reversed(tokens)]
        self.context = context
        self.open_integrals = 0
        """Those that still lack their differential."""
        self.differentials: list[tuple[sp.Symbol, sp.Expr]] = []
        """Those that stood in a numerator, each as its variable and the power of it."""

    @abstractmethod
    def sum(self) -> sp.Expr: ...

    @abstractmethod
    def factors(self) -> list[sp.Expr]:
        """Those of the rest of a term."""

    @abstractmethod
    def factor(self) -> sp.Expr: ...

    @abstractmethod
    def starts_a_factor(self) -> bool: ...

    @property
    def ahead(self) -> Token:
        return self.pending[-1]

    def peek(self, distance: int) -> Token:
        return self.pending[max(0, len(self.pending) - 1 - distance)]

    def next(self) -> Token:
        return self.pending.pop() if self.ahead.text else self.ahead

    def takes(self, *wanted: str) -> str:
        return self.next().text if self.ahead.text in wanted else ""

    def missing(self, wanted: str) -> Refusal:
        found = f"before '{'{' if self.ahead.text == GROUP else self.ahead.text}'" if self.ahead.text else "at the end"
        return Refusal(f"{wanted} is missing {found}", self.ahead.offset)

    def over(self, tokens: Tokens) -> "Cursor":
        return type(self)(ungrouped(tokens), self.context, self.ahead)

    def read(self, tokens: Tokens) -> sp.Expr:
        """The value of all these tokens."""
        inner = self.over(tokens)
        value = inner.sum()
        if inner.ahead.text:
            raise Refusal(f"'{inner.ahead.text}' cannot stand here", inner.ahead.offset)
        return value

    def scalar(self, tokens: Tokens) -> sp.Expr:
        if (value := self.read(tokens)).is_Matrix:
            raise Refusal("a number is needed here, and not a vector or a matrix", tokens[0].offset)
        return value

    def limit(self, tokens: Tokens) -> sp.Expr:
        """A scalar that may be infinite."""
        if (signs := texts(ungrouped(tokens))) in ([r"\infty"], ["+", r"\infty"], ["-", r"\infty"]):
            return -sp.oo if signs[0] == "-" else sp.oo
        return self.scalar(tokens)

    def argument(self, caller: Token) -> Tokens:
        """One token, or what a pair of braces holds."""
        if self.ahead.text in ("", "^", "_"):
            raise Refusal(f"'{caller.text}' lacks an argument", caller.offset)
        return ungrouped([self.next()])

    def scripts(self) -> Scripts:
        found: dict[str, Tokens] = {}
        primes = 0
        while self.ahead.text in ("_", "^", "'") and not self.at_hypergeometric():
            if (mark := self.next()).text == "'":
                primes += 1
                continue
            if mark.text in found:
                raise Refusal(f"a second '{mark.text}' needs braces", mark.offset)
            is_digit, script = self.ahead.is_digit, self.argument(mark)
            if is_digit and self.ahead.is_digit and not self.ahead.gap and not script[0].gap:
                raise Refusal(f"'{mark.text}' takes only one digit; put the number in braces", mark.offset)
            while mark.text == "^" and script and script[0].text == "'":
                primes, script = primes + 1, script[1:]
            if script:
                found[mark.text] = script
        return Scripts(found.get("_", ()), found.get("^", ()), primes)

    def at_hypergeometric(self) -> bool:
        """Whether _pF_q and a bracket come next. That first subscript then belongs to nothing before it."""
        if self.ahead.text != "_" or not self.peek(1).is_digit:
            return False
        marks = texts(flattened([self.peek(step) for step in range(2, 6)]))
        return marks[:2] == ["F", "_"] and any(mark in _BRACKETS for mark in marks[3:4])

    def open_group(self) -> None:
        """Drop the braces of the group ahead."""
        group = self.next()
        self.pending += reversed(group.children)
        if group.children:
            self.pending[-1] = replace(self.ahead, gap=max(group.gap, Gap.BLANK))

    def bracket_ahead(self) -> Bracket | None:
        """A round, square or curly one. Braces that hold only it and its power are dropped, and so are empty ones."""
        while self.ahead.text == GROUP and not self.ahead.children and self.peek(1).text not in ("_", "^"):
            self.next()
        if self.ahead.text == GROUP:
            inside = self.ahead.children
            is_bracket = inside and inside[0].text in _BRACKETS and closing_index(inside) == len(inside) - 1
            if not is_bracket and not self.at_a_braced_power():
                return None
            self.open_group()
        if self.ahead.text not in _BRACKETS:
            return None
        tokens = self.pending[::-1]
        end = closing_index(tokens)
        return Bracket(self.ahead, ungrouped(tokens[1:end]), tokens[end + 1].text)

    def at_a_braced_power(self) -> bool:
        """Whether {(x)^2} comes next. Its braces do not print, and equation editors put them after any function."""
        inside = self.ahead.children if self.ahead.text == GROUP and self.peek(1).text not in ("^", "_") else ()
        return (
            len(inside) > 3 and inside[0].text in _BRACKETS and texts(inside[closing_index(inside) + 1 : -1]) == ["^"]
        )

    def bracket(self) -> Tokens:
        """Take the bracket ahead, and return what it holds."""
        tokens = self.pending[::-1]
        end = closing_index(tokens)
        del self.pending[-end - 1 :]
        return ungrouped(tokens[1:end])


def closing_index(tokens: Tokens) -> int:
    """Of the bracket that the first token opens."""
    depth = 0
    for index, token in enumerate(tokens):
        if not (depth := depth + token.nesting):
            if token.text != CLOSING[tokens[0].text]:
                raise Refusal(f"'{token.text}' closes a '{tokens[0].text}'", token.offset)
            return index
    raise Refusal(f"'{tokens[0].text}' is never closed", tokens[0].offset)


def is_bracketed(tokens: Tokens) -> bool:
    """Whether one round bracket holds them all."""
    return texts(tokens[:1]) == ["("] and closing_index(tokens) == len(tokens) - 1


def applied(token: Token, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    """A function of scalars, guarded against absurd numbers."""
    if any(each.is_Matrix for each in arguments):
        raise Refusal("a number is needed here, and not a vector or a matrix", token.offset)
    try:
        return built(function, *arguments)
    except BadInput as error:
        raise Refusal(str(error), token.offset) from None
