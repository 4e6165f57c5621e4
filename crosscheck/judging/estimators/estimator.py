"""What the sampling loop asks of an estimator."""

from copy import copy
from dataclasses import is_dataclass, replace
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from crosscheck.claims import Evidence
from crosscheck.judging.decision import MIN_EFFECTIVE_SIZE, decide
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array, Floats
from numeric.errors import BadInput, excerpt
from numeric.statistics.accumulator import MeanEstimate
from numeric.statistics.quantiles import critical_value

Form = TypeVar("Form")

RESOLUTION = 1 / 50
"""As a share of the tolerance, the least half-width of an interval from steered draws.

Steering can leave hardly any variance, but its quantiles are interpolated, and a printed constant is rounded.
"""


class Estimator(Generic[Form]):
    """Compares the formula with samples of one form. It either has a `direct_evidence`, or takes batch after batch."""

    form: ClassVar[type] = object
    is_steered, curve_scale = False, 0.0
    least_size: float = MIN_EFFECTIVE_SIZE
    """The effective sample size from which its interval is trusted."""

    def __init__(self, experiment: Experiment, first: Form) -> None:
        self.experiment, self.first = experiment, first

    @classmethod
    def accepts(cls, samples: object) -> bool:
        return isinstance(samples, cls.form)

    @staticmethod
    def validated(samples: Form, size: int) -> Form:
        """A copy in double precision, or `BadInput`."""
        raise NotImplementedError

    @staticmethod
    def columns(samples: Form) -> list[Array]:
        """The real or boolean arrays in which to look for dependence between trials."""
        raise NotImplementedError

    @classmethod
    def direct_evidence(
        cls, experiment: Experiment, first: Form, rng: np.random.Generator, alpha: float, precise: bool
    ) -> Evidence | None:
        """The evidence, if it takes no plain Monte Carlo."""
        return None

    def add(self, samples: Form) -> None:
        raise NotImplementedError

    def evidence(self, alpha: float, inflation: float) -> Evidence:
        """From all samples so far, of which it takes `inflation` to tell what one independent sample would."""
        raise NotImplementedError

    @staticmethod
    def rows(samples: Form) -> Floats | None:
        """A real row for each trial, if only the means of its columns matter. Such samples can be steered.

        They need not be validated, and may hold nan.
        """
        return None

    def for_rows(self) -> "Estimator[Any]":
        """An estimator of the same formula that has no samples yet, and takes steered ones through `add_rows`."""
        raise NotImplementedError

    def add_rows(self, rows: Floats) -> None:
        raise NotImplementedError

    def _emptied(self, **accumulators: object) -> "Estimator[Any]":
        fresh = copy(self)
        vars(fresh).update(accumulators, is_steered=True)
        return fresh

    def _decided(self, formula: float, estimate: MeanEstimate, alpha: float) -> Evidence:
        if self.is_steered:
            least = RESOLUTION * self.experiment.claim.tolerance * abs(estimate.value)
            estimate = replace(estimate, slack=max(estimate.slack, least - critical_value(alpha) * estimate.stderr))
        return decide(self.experiment, formula, estimate, alpha, self.least_size, self.curve_scale)


def rows_in(samples: object) -> int:
    """The number of trials in samples of any form that are not yet validated; 0 if they hold no array."""
    if is_dataclass(samples):
        return max(map(rows_in, vars(samples).values()))
    if isinstance(samples, tuple) and any(map(np.ndim, samples)):
        return max(map(rows_in, samples))
    return len(array) if (array := np.asarray(samples)).ndim else 0


def checked_column(values: object, size: int, real: bool = False, infinite: bool = False, wide: bool = False) -> Array:
    """One sample for each trial; or, if `wide`, an array of them."""
    if np.ma.is_masked(values):
        raise BadInput("the sampler returned masked entries; for the mean of the others, return (x * kept, kept)")
    # A copy, as a sampler may fill the same array again.
    column = np.array(values)
    if column.shape[: 1 if wide else None] != (size,):
        found = f"shape {column.shape}" if column.ndim else excerpt(values)
        raise BadInput(f"the sampler must return one sample a trial, shape ({size},), not {found}")
    if column.dtype.kind not in ("biuf" if real else "biufc"):
        raise BadInput(
            f"the sampler must return numbers (real ones in a pair or in `Below`), not {excerpt(column.dtype.name)}"
        )
    if np.isnan(column).any() if infinite else not np.isfinite(column).all():
        raise BadInput("the sampler returned nan" + " or an infinite value" * (not infinite))
    # Narrow types would overflow, or round, in the sums.
    if column.dtype == bool:
        return column
    return column.astype(complex if column.dtype.kind == "c" else float, copy=False)
