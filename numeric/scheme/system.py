"""The parameter set."""

import math
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from numeric.errors import BadInput, excerpt, unknown_name
from numeric.ranges import checked_number
from numeric.scheme.parameters import (
    CHOICES,
    LINK_SETTINGS,
    MEANINGS,
    RANGES,
    check_link,
    check_pilot_length,
    checked_parameter,
    link_changes,
)
from symbolic.scheme.symbols import PARAMETERS


@dataclass(frozen=True, kw_only=True)
class System:
    """One cell under attack. The defaults are the paper's set-up; docs/parameters.md explains each field.

    >>> System(K=10).c
    1000.0
    >>> System(K=2.5)
    Traceback (most recent call last):
    numeric.errors.BadInput: K must be a whole number, not 2.5
    """

    M: int = 500
    K: int = 100
    N_d: int = 1000
    N_u: int = 100
    p_u_db: float = 10.0
    p_d_db: float = 20.0
    beta: float = 1.0
    w2_db: float = -6.0
    delta: float = 0.1
    epsilon: float = 1e-3
    precoder: str = "mf"
    alphabet: str = "bpsk"
    N_p: int = 0
    reciprocity: float = 1.0
    eve_correlation: float = 0.0
    reuse_db: float = -math.inf
    noise_share: float = 0.0
    N_e: int = 1

    def __post_init__(self) -> None:
        for name, allowed in RANGES.items():
            value = getattr(self, name)
            value = checked_parameter(name, value) if isinstance(value, str) else value
            object.__setattr__(self, name, checked_number(name, value, allowed))
        for name in CHOICES:
            if checked_parameter(name, value := getattr(self, name)).ndim:
                raise BadInput(f"{name} must be a single name here, not {excerpt(value)}")
            object.__setattr__(self, name, str(value))
        check_pilot_length(self.N_u, self.K)
        check_link(vars(self))

    @property
    def p_u(self) -> float:
        return float(10 ** (self.p_u_db / 10))

    @property
    def p_d(self) -> float:
        return float(10 ** (self.p_d_db / 10))

    @property
    def w(self) -> float:
        return float(10 ** (self.w2_db / 20))

    @property
    def v(self) -> float:
        return float(10 ** (self.reuse_db / 20))

    @property
    def c(self) -> float:
        """The energy of a user's pilot at one antenna, over the noise."""
        return self.p_u * self.beta * self.N_u

    @property
    def data_symbols(self) -> int:
        return self.N_d - self.N_p

    def _repr_latex_(self) -> str:
        changed = differences(self)
        symbols = (symbol for symbol in PARAMETERS if symbol.name in changed or symbol.name not in LINK_SETTINGS)
        shown = [f"{sp.latex(symbol)} = {getattr(self, symbol.name):.10g}" for symbol in symbols]
        shown += [rf"\text{{{changed[name]}}}" for name in CHOICES if name in changed]
        return "$" + r",\quad ".join(shown).replace("inf", r"\infty") + "$"


def system_with(system: System | None, changes: dict[str, Any]) -> System:
    """`system`, or the paper's, with some parameters changed."""
    if not isinstance(system, System | None):
        raise BadInput(f"expected a numeric.System, not {excerpt(system)}; give parameters by name")
    for name in changes.keys() - MEANINGS.keys():
        raise unknown_name("parameter", name, MEANINGS)
    return replace(system, **changes) if system else System(**changes)


def papers_link(system: System, work: str) -> System:
    """The same, or a refusal if `work` would have to ignore one of its settings."""
    if changed := link_changes(vars(system)):
        raise BadInput(
            f"{work} is for the paper's own link, so it cannot honour {changed[0]}; `eval` and `simulate` take that"
        )
    return system


def differences(system: System) -> dict[str, Any]:
    """The parameters that are not the paper's. Stored keys use these, so that a new parameter changes none."""
    return {name: value for name, value in vars(system).items() if value != getattr(System, name)}
