"""`evaluate`: any SymPy expression, or a quantity by name. Only the catalogue's names and symbols load the scheme."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from numbers import Complex
from typing import TYPE_CHECKING, Any

import sympy as sp

from numeric.containers import like_a_ufunc
from numeric.errors import BadInput, excerpt, unknown_name
from numeric.expressions.evaluator import Evaluated, in_doubles, in_mpmath
from numeric.expressions.inputs import Inputs, inputs_for
from numeric.expressions.translation import Program, translate
from numeric.ranges import Range, checked_number
from symbolic.formula import formula_named
from symbolic.printing import CatalogueSymbol

if TYPE_CHECKING:
    from numeric.scheme.system import System
    from symbolic.scheme.variants import Variant

_DIGITS = Range("significant digits", 1, 10_000, whole=True)


def evaluate(
    expression: Any = None,
    /,
    system: "System | None" = None,
    *,
    digits: int | None = None,
    name: str | None = None,
    **values: Any,
) -> Any:
    """A SymPy expression to ten digits, or the paper's quantity of that name. Arrays broadcast as in a ufunc.

    Symbols take their values by name. A parameter of the catalogue that is not given comes from `system`, or is
    the paper's. With `digits`, the result is in mpmath's numbers. Where there is no value that can be made sure
    of, `BadInput` says why. docs/evaluation.md has the limits.

    >>> snr, L = sp.symbols("snr L")
    >>> evaluate(sp.lowergamma(L, 1 / snr) / sp.gamma(L), snr=[1, 10], L=4)
    array([1.89881569e-02, 3.84683393e-06])
    >>> evaluate("sinr_bob", M=[100, 500], K=10).round(2)
    array([ 8.89, 44.34])
    >>> import mpmath
    >>> mpmath.nstr(evaluate("sinr_eve_passive", K=4, digits=30), 30)
    '0.333333333333333333333333333333'
    """
    if expression is None or isinstance(expression, str):
        return like_a_ufunc(partial(_named, expression, name, system, digits), values)
    expression = _checked_expression(expression)
    # A symbol may have the name of one of this function's own arguments.
    options: dict[str, Any] = {"system": system, "digits": digits, "name": name}
    for taken in options.keys() & own_names(expression):
        if (value := options.pop(taken)) is not None:
            values[taken] = value
    if options.get("name") is not None:
        raise BadInput("give an expression or a name, not both")
    underflows = []

    def on_plain_arrays(plain: dict[str, Any]) -> Any:
        problem = prepared(expression, plain, options.get("system"), strict=True)
        if options.get("digits") is not None:
            return problem.in_mpmath(checked_number("digits", digits, _DIGITS))
        result = problem.in_doubles()
        underflows.append(result.underflow)
        return result.values

    found = like_a_ufunc(on_plain_arrays, values, whole=_table_names(expression))
    for underflow in filter(None, underflows):
        warnings.warn(f"{underflow}; ask for its logarithm, or for `digits`", stacklevel=2)
    return found


@dataclass(frozen=True)
class Problem:
    """An expression with a value for each of its symbols."""

    program: Program
    inputs: Inputs

    def in_doubles(self, slack: float = 0.0) -> Evaluated:
        return in_doubles(self.program, self.inputs, slack)

    def in_mpmath(self, digits: int) -> Any:
        return in_mpmath(self.program, self.inputs, digits)


def prepared(
    expression: sp.Basic,
    values: Mapping[str, Any],
    system: "System | None" = None,
    strict: bool = False,
    rewritten: bool = True,
) -> Problem:
    """If `strict`, a value that nothing uses is refused, and so is a parameter outside its range."""
    own = own_names(expression)
    variant = None
    if _uses_catalogue(expression):
        from numeric.scheme.meanings import variant_for

        variant = variant_for(expression, system, values, own)
    # A value may take the place of a formula of the catalogue, unless it is meant for the user's own symbol.
    program = _program(expression, frozenset(filter(formula_named, values.keys() - own)), variant, rewritten)
    known = [*program.inputs, *program.tables]
    if _uses_catalogue(expression):
        from numeric.scheme.meanings import parameter_values

        parameters = parameter_values(system, values if strict else {}, own)
        values, known = {**parameters, **values}, [*known, *parameters]
    elif system is not None:
        raise BadInput(f"{excerpt(system)} is given as the system, but the expression has no symbol of the catalogue")
    for name in values if strict else ():
        if name.partition("[")[0] not in known and name not in known:
            raise unknown_name("symbol", name, known) if known else BadInput(f"the expression has no symbol '{name}'")
    return Problem(program, inputs_for(program, values))


def _named(first: str | None, name: str | None, system: "System | None", digits: Any, values: dict[str, Any]) -> Any:
    if (first is None) == (name is None):
        raise BadInput("evaluate takes one SymPy expression, or the name of one quantity")
    from numeric.scheme import quantities

    name = str(name if first is None else first)
    if digits is None:
        return quantities.evaluate(name, system, **values)
    expression, inputs, shape = quantities.closed_form(name, system, values)
    problem = prepared(expression, inputs)
    return in_mpmath(problem.program, problem.inputs.spread_to(shape), checked_number("digits", digits, _DIGITS))


def _checked_expression(expression: Any) -> sp.Basic:
    if isinstance(expression, Complex):
        return sp.sympify(expression, strict=True)
    if getattr(expression, "is_Matrix", False):
        raise BadInput("cannot evaluate a whole matrix; ask for an entry, its Trace or its Determinant")
    if not isinstance(expression, sp.Basic):
        raise BadInput(f"evaluate takes a SymPy expression or the name of a quantity, not {excerpt(expression)}")
    return expression


@lru_cache(maxsize=512)
def own_names(expression: sp.Basic) -> frozenset[str]:
    return frozenset(
        str(getattr(each, "name", "")) for each in expression.free_symbols if not isinstance(each, CatalogueSymbol)
    )


@lru_cache(maxsize=512)
def _table_names(expression: sp.Basic) -> frozenset[str]:
    return frozenset(str(each.name) for each in expression.atoms(sp.IndexedBase, sp.MatrixSymbol))


@lru_cache(maxsize=512)
def _uses_catalogue(expression: sp.Basic) -> bool:
    return bool(expression.has(CatalogueSymbol))


@lru_cache(maxsize=512)
def _program(expression: sp.Basic, replaced: frozenset[str], variant: "Variant | None", rewritten: bool) -> Program:
    if variant is None:
        return translate(expression, lambda symbol: None, rewritten)
    from numeric.scheme.meanings import meaning_of

    return translate(expression, lambda symbol: meaning_of(symbol, replaced, variant), rewritten)
