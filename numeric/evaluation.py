"""`evaluate`: any SymPy expression, or a quantity by name. Only the catalogue's names and symbols load the scheme."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from numbers import Complex
from typing import TYPE_CHECKING, Any

import sympy as sp

from numeric.containers import like_a_ufunc, refuse_labels
from numeric.decibels import is_in_db, with_linear
from numeric.errors import BadInput, excerpt, unknown_name
from numeric.expressions.evaluator import Evaluated, in_doubles, in_mpmath
from numeric.expressions.inputs import Inputs, as_numbers, inputs_for, size_names
from numeric.expressions.matrices.shapes import is_matrix_valued
from numeric.expressions.matrix_evaluator import matrices_in_doubles, matrices_in_mpmath
from numeric.expressions.translation import Program, translate
from numeric.ranges import Range, checked_number
from symbolic.expansion import definitions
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
    """Evaluate a SymPy expression to ten digits, or one of the paper's quantities by its name.

    Parameters
    ----------
    expression : sympy.Expr or str
        The expression, or a name that ``crosscheck list`` shows.
    system : System, optional
        The values of the paper's parameters that `values` does not give. The default is the paper's set-up.
    digits : int, optional
        The number of significant digits, if the result is wanted as mpmath numbers.
    name : str, optional
        Another way to give the name of a quantity.
    **values : array_like
        A value for each symbol, by name. Arrays broadcast as in a NumPy ufunc. ``x_db`` gives your own
        symbol ``x`` the value ``10**(x_db/10)``. A `sympy.MatrixSymbol` takes one array, which also gives its sizes.

    Returns
    -------
    float, complex or ndarray
        The value at each point. Masked arrays keep their masks, and pandas and xarray objects their labels.
        A matrix has its rows and columns as the last two axes, and ten digits relative to its largest entry.

    Raises
    ------
    BadInput
        If the expression has no value, or none that can be made sure of. The message gives the cause.

    Examples
    --------
    >>> import sympy as sp
    >>> from numeric import evaluate
    >>> snr, L = sp.symbols("snr L")
    >>> evaluate(sp.lowergamma(L, 1 / snr) / sp.gamma(L), snr_db=[0, 10], L=4)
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

    tables = [name for name in values if {name, name[:-3] if is_in_db(name) else name} & _table_names(expression)]
    if is_matrix_valued(expression):
        refuse_labels({name: value for name, value in values.items() if name not in tables})
        tables = list(values)
    found = like_a_ufunc(on_plain_arrays, values, whole=tables)
    for underflow in filter(None, underflows):
        warnings.warn(f"{underflow}; ask for its logarithm, or for `digits`", stacklevel=2)
    return found


@dataclass(frozen=True)
class Problem:
    """An expression with a value for each of its symbols."""

    program: Program
    inputs: Inputs

    def in_doubles(self, atol: float = 0.0) -> Evaluated:
        """Return the values to ten digits, or to within the absolute tolerance `atol`."""
        if self.program.is_matrix:
            return matrices_in_doubles(self.program, self.inputs, atol)
        return in_doubles(self.program, self.inputs, atol)

    def in_mpmath(self, digits: int) -> Any:
        """Return the values as mpmath numbers with so many digits."""
        return (matrices_in_mpmath if self.program.is_matrix else in_mpmath)(self.program, self.inputs, digits)


def prepared(
    expression: sp.Basic,
    values: Mapping[str, Any],
    system: "System | None" = None,
    strict: bool = False,
    rewritten: bool = True,
) -> Problem:
    """Translate an expression and pair it with its values.

    If `strict`, a value that nothing uses is refused, and so is a parameter outside its range.
    """
    own = own_names(expression)
    variant = None
    if _uses_catalogue(expression):
        from numeric.scheme.meanings import variant_for

        variant = variant_for(expression, system, values, own)
    values, in_db = _with_decibels(expression, values) if strict else (values, ())
    # A value may take the place of a formula of the catalogue, unless it is meant for the user's own symbol.
    program = _program(expression, frozenset(filter(formula_named, values.keys() - own)), variant, rewritten, in_db)
    known, shadowed = [*program.inputs, *program.tables, *size_names(program)], set(filter(formula_named, own))
    if _uses_catalogue(expression):
        from numeric.scheme.meanings import parameter_values

        for name in sorted(shadowed & {each.name for each in definitions(expression)}) if shadowed else ():
            warnings.warn(f"your {name} is not the paper's; for that, use CATALOGUE['{name}'].symbol", stacklevel=2)
        parameters = parameter_values(system, values if strict else {}, own)
        values, known = {**parameters, **values}, [*known, *parameters]
    elif system is not None:
        raise BadInput(f"{excerpt(system)} is given as the system, but the expression has no symbol of the catalogue")
    for name in values if strict else ():
        if name.partition("[")[0] not in known and name not in known:
            raise unknown_name("symbol", name, known) if known else BadInput(f"the expression has no symbol '{name}'")
    return Problem(program, inputs_for(program, values))


def _with_decibels(expression: sp.Basic, values: Mapping[str, Any]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The values with any vector in decibels made linear; and the names of the others that are in decibels."""
    own = own_names(expression)
    in_db = [name for name in values if is_in_db(name) and name[:-3] in own and name not in own]
    for name in in_db:
        if name[:-3] in values:
            raise BadInput(f"give {name[:-3]} or {name}, not both")
    vectors = {name: as_numbers(name, values[name]) for name in in_db if name[:-3] in _table_names(expression)}
    linear = with_linear({**values, **vectors}, _table_names(expression))
    return {name: linear[name] for name in linear if name not in vectors}, tuple(sorted(set(in_db) - vectors.keys()))


def _named(
    first: str | None, name: str | None, system: "System | None", digits: int | None, values: dict[str, Any]
) -> Any:
    if (first is None) == (name is None):
        raise BadInput("evaluate takes one SymPy expression, or the name of one quantity")
    from numeric.scheme import quantities

    name = str(name if first is None else first)
    if digits is None:
        return quantities.evaluate(name, system, **values)
    expression, inputs, shape = quantities.closed_form(name, system, values)
    problem = prepared(expression, inputs)
    return in_mpmath(problem.program, problem.inputs.spread_to(shape), checked_number("digits", digits, _DIGITS))


def _checked_expression(expression: object) -> sp.Basic:
    if isinstance(expression, Complex):
        return sp.sympify(expression, strict=True)
    if isinstance(expression, sp.MatrixBase):
        return sp.ImmutableMatrix(expression)
    if not isinstance(expression, sp.Basic):
        raise BadInput(f"evaluate takes a SymPy expression or the name of a quantity, not {excerpt(expression)}")
    return expression


@lru_cache(maxsize=512)
def own_names(expression: sp.Basic) -> frozenset[str]:
    """Return the names of the user's own symbols, as opposed to the catalogue's."""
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
def _program(
    expression: sp.Basic, replaced: frozenset[str], variant: "Variant | None", rewritten: bool, in_db: tuple[str, ...]
) -> Program:
    # Decibels are converted within the expression, so that no digit is lost.
    linear = {name[:-3]: 10 ** (sp.Symbol(name) / 10) for name in in_db}

    def meaning(symbol: sp.Symbol) -> sp.Expr | None:
        if variant is None or not isinstance(symbol, CatalogueSymbol):
            return linear.get(symbol.name)
        from numeric.scheme.meanings import meaning_of

        return meaning_of(symbol, replaced, variant)

    return translate(expression, meaning, rewritten)
