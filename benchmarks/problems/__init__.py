"""Problems for the evaluator whose answers are known by another route. Each family is a function of a seed."""

from collections.abc import Callable

from problems import functions, integrals, series, solved
from problems.problem import Problem

FAMILIES: dict[str, Callable[[int], Problem]] = {
    "integrals": integrals.problem,
    "peaks and windows": integrals.hidden_problem,
    "sums": series.sum_problem,
    "products": series.product_problem,
    "solved by SymPy": solved.problem,
    "special functions": functions.problem,
}
