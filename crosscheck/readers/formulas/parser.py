"""Text to a SymPy expression, by recursive descent over a fixed vocabulary. No text is ever executed."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice

import sympy as sp

from crosscheck.readers.formulas.ambiguity import refuse_ambiguous
from crosscheck.readers.formulas.constants import in_decimals, written_out
from crosscheck.readers.formulas.guard import bound, built, constant
from crosscheck.readers.formulas.matlab import BINDERS, FOX_H, MATLAB_FUNCTIONS, MATLAB_NAMES, OF_VECTORS, TAILS, fox_h
from crosscheck.readers.formulas.tokens import Tokens
from crosscheck.readers.formulas.vocabulary import CONSTANTS, FUNCTIONS
from numeric.errors import BadInput, unknown_name

MAX_DEPTH = 24
SIGNATURES = FUNCTIONS | MATLAB_FUNCTIONS
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_CALLS = [*SIGNATURES, *OF_VECTORS, FOX_H, *BINDERS]
_ALSO_SYMBOLS = ("beta", "gamma", "Gamma", "psi")


def parse_formula(text: str, symbols: Mapping[str, sp.Expr], others: bool = False) -> sp.Expr:
    """With `others`, any further name is a real symbol too.

    >>> parse_formula("M c × (1 − w²)", {name: sp.Symbol(name) for name in "Mcw"})
    M*c*(1 - w**2)
    >>> parse_formula("symsum(x.^k ./ factorial(k), k, 0, Inf)", {}, others=True)
    Sum(x**k/factorial(k), (k, 0, oo))
    """
    parser = _Parser(text, CONSTANTS | dict(symbols), others)
    expression = parser.sum()
    parser.expect("", "an operator")
    return in_decimals(written_out(expression))


class _Parser(Tokens):
    def __init__(self, text: str, names: Mapping[str, sp.Expr], others: bool) -> None:
        super().__init__(text)
        self._names, self._others = dict(names), others
        self._depth, self._in_vector = 0, False
        only_matlabs = MATLAB_NAMES.difference(names, _ALSO_SYMBOLS)
        self._is_matlab = any(token.kind == "elementwise" or token.text in only_matlabs for token in self.pending)

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while not self._starts_an_entry() and (sign := self.takes("+", "-")):
            terms.append(self.product() * (1 if sign == "+" else -1))
        return built(sp.Add, *terms)

    def product(self) -> sp.Expr:
        """Two factors side by side multiply, but not after a division: a/b c could mean either of two things."""
        factors, operator = [self.signed(self.power)], "*"
        while True:
            beside = (self.ahead.kind == "name" or self.ahead.text in _CLOSING) and not self._starts_an_entry()
            if beside and operator == "/":
                raise BadInput(f"a/b c is ambiguous, at column {self.ahead.column}: write a/(b*c) or a/b*c")
            if not (operator := "*" if beside else self.takes("*", "/")):
                return built(sp.Mul, *factors)
            factor = self.signed(self.power)
            factors.append(factor if operator == "*" else built(sp.Pow, factor, sp.S.NegativeOne))

    def signed(self, operand: Callable[[], sp.Expr]) -> sp.Expr:
        """Every level of nesting passes through here."""
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise BadInput(f"the formula is nested more than {MAX_DEPTH} deep, at column {self.ahead.column}")
        value = self.signed(operand) * (1 if sign == "+" else -1) if (sign := self.takes("+", "-")) else operand()
        self._depth -= 1
        return value

    def power(self) -> sp.Expr:
        """a^b^c is a^(b^c), but a.^b.^c is MATLAB's (a.^b).^c. Where the two spellings meet, it takes brackets."""
        value = self.atom()
        if not self._is_matlab:
            return built(sp.Pow, value, self.signed(self.power)) if self.takes("^") else value
        are_plain = []
        while self.ahead.text == "^":
            operator = self.next()
            are_plain.append((operator.kind == "elementwise" or operator.before == ".") and self.ahead.text not in "+-")
            if len(are_plain) > 1 and not all(are_plain):
                raise BadInput(f"a^b^c is ambiguous, at column {operator.column}: write (a^b)^c or a^(b^c)")
            value = built(sp.Pow, value, self.signed(self.atom))
        return value

    def atom(self) -> sp.Expr:
        token = self.ahead
        if bracket := self.takes(*_CLOSING):
            with self._inside():
                inside = self.sum()
            self.expect(_CLOSING[bracket], f"'{_CLOSING[bracket]}' to close column {token.column}")
            return inside
        if token.kind not in ("number", "name"):
            raise self.missing("a number, a name or a bracket")
        name = self.next().text
        if token.kind == "number":
            return constant(name)
        is_free = self._others and (name not in _CALLS or name in _ALSO_SYMBOLS)
        if name not in self._names and not is_free:
            if name not in _CALLS:
                raise unknown_name("symbol", name, [*self._names, *FUNCTIONS], _CALLS)
            return self.call(name)
        # A symbol before a bracket is a factor, unless the bracket holds a function's arguments.
        count = 1 + len(self.later_arguments()) if self.ahead.text == "(" else 0
        is_call = name in SIGNATURES and count >= SIGNATURES[name][0]
        if count == 1 and (self._others or is_call):
            refuse_ambiguous(token, self.bracket(), is_call, name in self._names)
        if is_call:
            return self.call(name)
        if count > 1:
            raise unknown_name("function", name, FUNCTIONS, _CALLS)
        return self._names.get(name, sp.Symbol(name, real=True))

    def call(self, name: str) -> sp.Expr:
        starts = self.later_arguments()
        self.expect("(", f"'(' after {name}")
        with self._inside():
            if name in BINDERS:
                value = self._binder(name, starts[0].text if starts and starts[0].kind == "name" else "")
            elif name == FOX_H:
                value = self._fox_h(len(starts))
            else:
                value = self._of_vectors(name) if name in OF_VECTORS else self._of_numbers(name)
        self.expect(")", f"')' to close {name}")
        return value

    def _of_numbers(self, name: str) -> sp.Expr:
        least, most, build = SIGNATURES[name]
        arguments = [self.sum()]
        while self.takes(","):
            if name in TAILS and self.ahead.kind == "option":
                if (tail := self.next().text[1:-1].lower()) not in TAILS[name]:
                    raise unknown_name(f"tail of {name}", tail, TAILS[name])
                build = TAILS[name][tail]
                break
            arguments.append(self.sum())
        if self.ahead.text != ")":
            raise self.missing(f"')' to close {name}")
        if not least <= len(arguments) <= most:
            counts = " or ".join(map(str, sorted({least, most})))
            raise BadInput(f"{name} takes {counts} argument{'s' * (most > 1)}, not {len(arguments)}")
        return built(build, *arguments)

    def _of_vectors(self, name: str) -> sp.Expr:
        count, function = OF_VECTORS[name]
        vectors = []
        for _ in range(count):
            vectors.append(self._vector(self.sum) if self.takes("[") else [self.sum()])
            self.expect(",", f"a comma, as {name} takes {count} vectors and then a number,")

        def build(*flat: sp.Expr) -> sp.Expr:
            entries = iter(flat)
            return function(*[list(islice(entries, len(vector))) for vector in vectors], next(entries))

        return built(build, *(entry for vector in vectors for entry in vector), self.sum())

    def _fox_h(self, count: int) -> sp.Expr:
        matrices = []
        for _ in range(count):
            matrices.append(self._rows(self.sum) if self.takes("[") else [[self.sum()]])
            self.expect(",", "a comma")

        def build(*flat: sp.Expr) -> sp.Expr:
            entries = iter(flat)
            return fox_h([[list(islice(entries, len(row))) for row in rows] for rows in matrices], next(entries))

        return built(build, *(entry for rows in matrices for row in rows for entry in row), self.sum())

    def _binder(self, name: str, variable: str) -> sp.Expr:
        form = "integral(@(x) f, a, b)" if name == "integral" else f"{name}(f, x, a, b)"
        if name == "integral":
            for text in "@(":
                self.expect(text, f"'{text}', as in {form},")
            variable = self.next().text if self.ahead.kind == "name" else ""
            self.expect(")", f"one variable, as in {form},")
        if not variable:
            raise BadInput(f"{name} needs its variable and both limits, as in {form}")
        outer, symbol = self._names, sp.Symbol(variable, real=True)
        self._names = outer | {variable: symbol}
        body, self._names = self.sum(), outer
        for text in (",",) if name == "integral" else (",", variable, ","):
            self.expect(text, f"its variable and both limits, as in {form},")
        if self.ahead.text == "[" and name != "integral":
            self.next()
            limits = self._vector(self._limit)
        else:
            limits = [self._limit(), *([self._limit()] if self.takes(",") else [])]
        if len(limits) != 2:
            raise BadInput(f"{name} needs its variable and both limits, as in {form}")
        return bound(BINDERS[name], body, symbol, *limits)

    def _limit(self) -> sp.Expr:
        signs = self.ahead.text in ("+", "-")
        if self.ahead.text and self.pending[-1 - signs].text in ("inf", "Inf"):
            sign = self.takes("+", "-")
            self.next()
            return -sp.oo if sign == "-" else sp.oo
        return self.sum()

    def _vector(self, entry: Callable[[], sp.Expr]) -> list[sp.Expr]:
        return [each for row in self._rows(entry) for each in row]

    def _rows(self, entry: Callable[[], sp.Expr]) -> list[list[sp.Expr]]:
        rows: list[list[sp.Expr]] = []
        with self._inside(vector=True):
            while not self.takes("]"):
                if not rows or self.takes(";"):
                    rows.append([])
                elif not self.takes(",") and not self.ahead.before.isspace():
                    raise self.missing("a comma or ']'")
                rows[-1].append(entry())
        return rows

    def _starts_an_entry(self) -> bool:
        """In a vector, [a b] and [a -b] have two entries, and [a - b] has one."""
        if not self._in_vector or not self.ahead.before.isspace():
            return False
        return self.ahead.text not in ("+", "-") or not self.pending[-2].before.isspace()

    @contextmanager
    def _inside(self, vector: bool = False) -> Iterator[None]:
        outer, self._in_vector = self._in_vector, vector
        yield
        self._in_vector = outer
