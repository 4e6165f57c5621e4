"""Jointly Gaussian variables with symbolic moments, and conditioning on them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import sympy as sp


@dataclass(frozen=True)
class JointGaussian:
    """Circular complex Gaussians whose covariances are real. A moment is worked out when it is asked for, by name."""

    mean: Callable[[str], sp.Expr]
    covariance: Callable[[str, str], sp.Expr]

    def variance(self, name: str) -> sp.Expr:
        """Return the variance of one variable."""
        return self.covariance(name, name)

    def given(self, seen: str, value: sp.Expr) -> "JointGaussian":
        """The law once the variable `seen` is known to equal `value`."""

        def weight(name: str) -> sp.Expr:
            return self.covariance(name, seen) / self.variance(seen)

        return JointGaussian(
            cache(lambda name: self.mean(name) + weight(name) * (value - self.mean(seen))),
            cache(lambda name, other: self.covariance(name, other) - weight(name) * self.covariance(seen, other)),
        )


def linear_model(variables: dict[str, sp.Expr], sources: dict[sp.Symbol, sp.Expr]) -> JointGaussian:
    """The law of linear combinations of independent zero-mean sources, given with their variances."""
    mixing = {name: [sp.expand_mul(each).coeff(source) for source in sources] for name, each in variables.items()}

    def covariance(name: str, other: str) -> sp.Expr:
        return sp.Add(*map(sp.Mul, mixing[name], mixing[other], sources.values()))

    return JointGaussian(lambda name: sp.S.Zero, cache(covariance))
