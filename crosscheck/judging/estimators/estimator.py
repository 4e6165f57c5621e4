"""What the sampling loop asks of an estimator."""

from dataclasses import is_dataclass
from typing import ClassVar, Generic, TypeVar

import numpy as np

from crosscheck.claims import Evidence
from crosscheck.judging.experiment import Experiment
from numeric.arrays import Array
from numeric.errors import BadInput, excerpt

Form = TypeVar("Form")


class Estimator(Generic[Form]):
    """Compares the formula with samples of one form. It either has a `direct_evidence`, or takes batch after batch."""

    form: ClassVar[type] = object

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
