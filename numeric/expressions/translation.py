"""Translation of a SymPy expression into a tree of nodes. No code is generated, and SymPy does no arithmetic."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache

import sympy as sp
from sympy.codegen import cfunctions
from sympy.integrals.risch import NonElementaryIntegral
from sympy.matrices.expressions.matexpr import MatrixElement

from numeric.errors import BadInput, excerpt
from numeric.expressions import algebra, tree
from numeric.expressions.arithmetic.mpmath_functions import CONSTANTS, SPECIAL
from numeric.expressions.grouped import GROUPED
from numeric.expressions.matrices.shapes import is_matrix_valued
from numeric.expressions.matrices.translation import matrix_node, scalar_node
from numeric.expressions.rewrites import stable_log, stable_sum
from numeric.expressions.tree import Binding, Node, call, number
from symbolic.marcum import MarcumQ

Definitions = Callable[[sp.Symbol], sp.Expr | None]
"""What a symbol stands for, or None for one that takes a value."""

_BINDERS = {sp.Sum: "sum", sp.Product: "product", sp.Integral: "integral", NonElementaryIntegral: "integral"}
_CONSTANTS = {type(getattr(sp.S, name)): name for name in CONSTANTS}
_OPS: dict[type, str] = {
    **{
        getattr(sp.functions, name, None) or getattr(sp, name, None) or getattr(cfunctions, name): name
        for name in SPECIAL.keys() - {"marcum_q", "marcum_p", *(op for op, _ in GROUPED.values())}
    },
    **{kind: kind.__name__.lower() for kind in (sp.Add, sp.Abs, sp.conjugate, sp.re, sp.im, sp.exp, sp.log)},
    **{sp.Mul: "multiply", sp.Pow: "power", sp.And: "all", sp.Not: "not", sp.Max: "max", sp.Min: "min"},
    **dict.fromkeys((MarcumQ, sp.marcumq), "marcum_q"),
    **dict.fromkeys((sp.Lt, sp.Le, sp.Eq, sp.Ne, sp.Ge, sp.Gt), "compare"),
}
"""The operations by exact type, because a subclass or another class of the same name may mean anything."""
# A sum of so few terms is faster term by term.
_WRITTEN_OUT = 8
# Which signs of the left side less the right make a relation true.
_RELATIONS = {"<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1), ">=": (0, 1), ">": (1,)}


@dataclass(frozen=True)
class Program:
    """A translated expression: its tree, and the variable that stands for each symbol."""

    root: Node
    inputs: dict[str, Node]
    tables: set[str]
    """The names of vectors and matrices, which are indexed and do not broadcast."""
    symbols: set[sp.MatrixSymbol]
    """The declarations of the matrices among those."""
    is_matrix: bool
    """Whether the value is a matrix. A 1×1 matrix counts as a scalar."""


def translate(expression: sp.Basic, definitions: Definitions, rewritten: bool = True) -> Program:
    """Return an expression's tree. Unless `rewritten`, sums and logarithms stay as written, even if they cancel."""
    translator = _Translator(definitions, rewritten)
    try:
        is_matrix = is_matrix_valued(expression)
        root = matrix_node(translator, expression) if is_matrix else translator.node(expression)
        return Program(root, translator.inputs, translator.tables, translator.symbols, is_matrix)
    except RecursionError:
        raise BadInput("cannot evaluate an expression that is nested so deeply") from None


@dataclass(frozen=True)
class _Translator:
    definitions: Definitions
    rewritten: bool
    bound: Mapping[sp.Basic, Node] = field(default_factory=dict)
    inputs: dict[str, Node] = field(default_factory=dict)
    tables: set[str] = field(default_factory=set)
    symbols: set[sp.MatrixSymbol] = field(default_factory=set)
    scanned: set[Node] = field(default_factory=set)
    done: dict[sp.Basic, Node] = field(default_factory=dict)
    matrices: dict[object, Node] = field(default_factory=dict)

    def node(self, expression: sp.Basic) -> Node:
        """Return the node for an expression. Equal subexpressions share one node, so each is evaluated once."""
        if expression not in self.done:
            self.done[expression] = self.bound.get(expression) or self._build(expression)
        return self.done[expression]

    def binding(self, bound: Mapping[sp.Basic, Node]) -> "_Translator":
        """Return a translator in which some symbols stand for nodes."""
        # A matrix that does not depend on them is the same inside, and is worth evaluating only once.
        shared = {key: node for key, node in self.matrices.items() if not self._may_depend(key, bound)}
        return replace(self, bound={**self.bound, **bound}, done={}, matrices=shared)

    def _may_depend(self, key: object, bound: Mapping[sp.Basic, Node]) -> bool:
        if not isinstance(key, sp.Basic):
            return False
        return key.has(*bound) or any(self.definitions(each) is not None for each in key.atoms(sp.Symbol))

    def declare(self, symbol: sp.MatrixSymbol) -> None:
        """Note that the expression needs this array."""
        self.tables.add(symbol.name)
        self.symbols.add(symbol)

    def _build(self, expression: sp.Basic) -> Node:
        if isinstance(expression, sp.Symbol):
            return self._symbol(expression)
        if isinstance(expression, sp.Number):
            return _number(expression)
        if isinstance(expression, sp.logic.boolalg.BooleanAtom):
            return number(int(bool(expression)))
        is_given_entry = type(expression) is MatrixElement and type(expression.parent) is sp.MatrixSymbol
        if is_given_entry or isinstance(expression, sp.Indexed):
            return self._entry(expression)
        if (of_matrix := scalar_node(self, expression)) is not None:
            return of_matrix
        if type(expression) in _BINDERS:
            return self._binder(expression)
        if type(expression) is sp.Derivative:
            return self._derivative(expression)
        if type(expression) is sp.Subs:
            if any(each.is_Matrix for each in expression.variables):
                raise BadInput("cannot evaluate a Subs of a matrix; replace it with `subs` first")
            places = map(self.node, expression.point)
            return self.binding(dict(zip(expression.variables, places, strict=True))).node(expression.expr)
        if type(expression) is sp.Piecewise:
            return call("piecewise", *(self.node(part) for pair in expression.args for part in pair))
        if (equal := algebra.simpler_form(expression)) is not None:
            return self.node(equal)
        if type(expression) in GROUPED:
            return self._grouped(expression)
        return self._operation(expression)

    def _operation(self, expression: sp.Basic) -> Node:
        if hasattr(expression, "_imp_"):
            return Node("given", tuple(map(self.node, expression.args)), expression._imp_)
        if type(expression) in _CONSTANTS:
            return Node("constant", data=_CONSTANTS[type(expression)])
        if (op := _OPS.get(type(expression))) is None:
            raise _unknown(expression)
        if op == "multiply" and (ratio := self._ratio_of_logarithms(list(expression.args))):
            return ratio
        arguments = [self.node(argument) for argument in expression.args]
        if op == "compare":
            return Node(op, tuple(arguments), _RELATIONS[expression.rel_op])
        if op == "log" and len(arguments) == 2:
            return self._log_to_base(*arguments)
        if op in ("add", "log") and self.rewritten:
            return stable_sum(arguments) if op == "add" else stable_log(*arguments)
        if op == "not":
            return tree.subtract(number(1), *arguments)
        if op in ("max", "min"):
            return _extreme(arguments, _RELATIONS[">=" if op == "max" else "<="])
        return call(op, *arguments)

    def _ratio_of_logarithms(self, factors: list[sp.Expr]) -> Node | None:
        """SymPy writes log2(M) as log(M)/log(2), whose floor no precision would settle at M = 8."""

        def is_log(factor: sp.Expr) -> bool:
            return type(factor) is sp.log and len(factor.args) == 1 and not factor.has(sp.exp_polar, sp.polar_lift)

        top = next(filter(is_log, factors), None)
        bottom = next((each for each in factors if each.is_Pow and each.exp == -1 and is_log(each.base)), None)
        if top is None or bottom is None:
            return None
        factors.remove(top)
        factors.remove(bottom)
        ratio = self._log_to_base(self.node(top.args[0]), self.node(bottom.base.args[0]))
        return tree.multiply(*map(self.node, factors), ratio)

    def _log_to_base(self, argument: Node, base: Node) -> Node:
        logs = (stable_log(each) if self.rewritten else call("log", each) for each in (argument, base))
        return Node("log_to_base", (tree.divide(*logs), argument, base))

    def _symbol(self, symbol: sp.Symbol) -> Node:
        if (meaning := self.definitions(symbol)) is not None:
            return self.node(meaning)
        return self.inputs.setdefault(symbol.name, tree.variable(symbol.name))

    def _entry(self, entry: sp.Expr) -> Node:
        base, *indices = entry.args
        if isinstance(base, sp.MatrixSymbol):
            self.declare(base)
        elif not isinstance(base, sp.IndexedBase):
            raise _unknown(base)
        self.tables.add(base.name)
        return Node("entry", tuple(map(self.node, indices)), base.name)

    def _grouped(self, function: sp.Expr) -> Node:
        op, groups_of = GROUPED[type(function)]
        groups = groups_of(function)
        arguments = [*(parameter for group in groups for parameter in group), function.argument]
        return Node(op, tuple(map(self.node, arguments)), tuple(map(len, groups)))

    def _binder(self, expression: sp.Expr) -> Node:
        op = _BINDERS[type(expression)]
        *inner, outer = expression.limits
        if len(outer) != 3:
            raise BadInput(f"cannot evaluate {excerpt(expression)}: {outer[0]} needs a lower and an upper limit")
        symbol, lower, upper = outer
        body = expression.func(expression.function, *inner) if inner else expression.function
        if op == "integral" and any(symbol in pulse.free_symbols for pulse in body.atoms(sp.DiracDelta)):
            raise BadInput("cannot evaluate an integral over a DiracDelta; work that one out with `doit` first")
        is_short = self.rewritten and lower.is_Integer and upper.is_Integer and lower <= upper < lower + _WRITTEN_OUT
        if op != "integral" and is_short and not body.has(sp.Sum, sp.Product, sp.Integral, sp.Derivative):
            terms = [self.binding({symbol: number(index)}).node(body) for index in range(lower, upper + 1)]
            return tree.add(*terms) if op == "sum" else tree.multiply(*terms)
        variable = tree.variable(str(symbol))
        if op == "integral" or sp.oo in (-lower, upper):
            self.scanned.add(variable)
        inside = self.binding({symbol: variable})
        nonoscillatory_part = cache(lambda: inside.node(algebra.nonoscillatory_part(body, symbol)))
        return Node(op, (inside.node(body), self.node(lower), self.node(upper)), Binding(variable, nonoscillatory_part))

    def _derivative(self, expression: sp.Derivative) -> Node:
        *inner, (symbol, order) = expression.variable_count
        if not isinstance(symbol, sp.Symbol):
            raise BadInput(f"cannot evaluate a derivative by {excerpt(symbol)}, which is no plain symbol")
        body = sp.Derivative(expression.expr, *inner) if inner else expression.expr
        variable = tree.variable(symbol.name)
        inside = self.binding({symbol: variable})
        # Algebra cannot see through a symbol that stands for a formula.
        transparent = all(each == symbol or self.definitions(each) is None for each in body.atoms(sp.Symbol))

        @cache
        def derivative(count: int) -> Node | None:
            found = algebra.derivative(body, symbol, count) if transparent else None
            try:
                return None if found is None else inside.node(found)
            except BadInput:
                return None

        arguments = (inside.node(body), self.node(symbol), self.node(order))
        return Node("derivative", arguments, Binding(variable, derivative=derivative))


def _number(value: sp.Number) -> Node:
    if value is sp.nan:
        return Node("undefined")
    if value.is_infinite:
        return number(math.inf if value is sp.oo else -math.inf)
    exact = algebra.as_typed(value)
    return number(Fraction(int(exact.p), int(exact.q)))


def _extreme(arguments: list[Node], wins: tuple[int, ...]) -> Node:
    best, *rest = arguments
    for other in rest:
        best = call("piecewise", best, Node("compare", (best, other), wins), other, number(1))
    return best


def _unknown(expression: sp.Basic) -> BadInput:
    return BadInput(f"cannot evaluate {excerpt(expression)}: {type(expression).__name__} is not supported")
