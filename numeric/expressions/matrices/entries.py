"""What the formula for a matrix's entries shows: repeated diagonals, and features that an integral must look for."""

import sympy as sp

# Steering vectors and the exponential model are made of these, and hide no narrow peak.
_GENTLE = (sp.sin, sp.cos, sp.Abs, sp.conjugate, sp.re, sp.im)


def is_toeplitz(entry: sp.Basic, row: sp.Symbol, column: sp.Symbol) -> bool:
    """Return whether the indices occur only through their difference. Then each diagonal is evaluated once."""
    if entry in (row, column):
        return False
    if type(entry) is sp.Add and entry.has(row) and entry.has(column):
        step = sp.Dummy()
        terms = [term for term in entry.args if term.has(row, column)]
        if all(factor.is_Atom for term in terms for factor in sp.Mul.make_args(term)):
            return not sp.expand_mul(sp.Add(*terms).xreplace({row: row + step, column: column + step})).has(step)
    return all(is_toeplitz(argument, row, column) for argument in entry.args)


def may_be_sharp(entry: sp.Basic, own: set[sp.Symbol]) -> bool:
    """Return whether another symbol than the entry's `own` may meet a narrow peak or a jump that moves with those."""

    def is_mixed(part: sp.Basic) -> bool:
        return bool(part.free_symbols & own and part.free_symbols - own)

    def is_gentle(function: sp.Function) -> bool:
        return isinstance(function, _GENTLE) or (type(function) is sp.exp and sp.I in sp.Mul.make_args(function.exp))

    functions = (each for each in entry.atoms(sp.Function, sp.Max, sp.Min) if not is_gentle(each))
    return any(map(is_mixed, [*functions, *(power.exp for power in entry.atoms(sp.Pow))]))
