"""Rewrites that avoid cancellation, such as 1 − exp(x) → −expm1(x), 1 − Q → P and log(1 + x) → log1p(x).

For the evaluator they only save time, because without them it would raise its precision. The catalogue's formulas in
plain doubles use the same rules, and depend on them for their accuracy.
"""

from fractions import Fraction

from numeric.expressions.tree import Node, add, call, multiply, negative, number

_COMPLEMENTS = {"erf": "erfc", "erfc": "erf", "marcum_q": "marcum_p"}


def stable_sum(terms: list[Node]) -> Node:
    """Return the sum, with c − c·X rewritten as c·(1 − X) if 1 − X has a form that does not cancel."""
    constant = next((term for term in terms if term.op == "number"), None)
    for term in terms if constant else ():
        factor, rest = _split(term)
        if constant and rest and factor == -constant.data and (complement := _complement(rest)):
            others = [other for other in terms if other is not term and other is not constant]
            rewritten = add(*others, complement if constant.data == 1 else multiply(constant, complement))
            # The logarithm of a power fails for a negative base, so both forms are kept.
            return call("better", add(*terms), rewritten) if any(part.op == "power" for part in rest) else rewritten
    return add(*terms)


def stable_log(argument: Node) -> Node:
    """Return the logarithm, as log1p(x) if the argument is 1 + x."""
    if argument.op == "add" and (one := next((term for term in argument.args if term.is_number(1)), None)):
        return call("log1p", add(*(term for term in argument.args if term is not one)))
    return call("log", argument)


def _split(term: Node) -> tuple[Fraction, list[Node]]:
    """Return a term's rational coefficient and its other factors."""
    factors = list(term.args) if term.op == "multiply" else [term]
    return (factors[0].data, factors[1:]) if factors[0].op == "number" else (Fraction(1), factors)


def _complement(factors: list[Node]) -> Node | None:
    """Return 1 minus the product of the factors in a form that does not cancel, or None if there is none."""
    if len(factors) == 1 and factors[0].op in _COMPLEMENTS:
        return call(_COMPLEMENTS[factors[0].op], *factors[0].args)
    if len(factors) == 1 and factors[0].op == "cos":
        half_angle = multiply(number(Fraction(1, 2)), *factors[0].args)
        return multiply(number(2), call("power", call("sin", half_angle), number(2)))
    logs = [logarithm for factor in factors if (logarithm := _logarithm(factor))]
    return negative(call("expm1", add(*logs))) if len(logs) == len(factors) else None


def _logarithm(factor: Node) -> Node | None:
    if factor.op == "exp":
        return factor.args[0]
    if factor.op != "power":
        return None
    base, exponent = factor.args
    # (1 − e^x)^n, whose base is already rewritten.
    if base.op == "multiply" and base.args[0].is_number(-1) and [part.op for part in base.args[1:]] == ["expm1"]:
        base = add(number(1), negative(call("exp", *base.args[1].args)))
    return multiply(exponent, stable_log(base)) if base.op in ("add", "number") else None
