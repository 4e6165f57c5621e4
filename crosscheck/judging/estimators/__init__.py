"""The estimators, one for each form in which a sampler may return its samples."""

from typing import Any

from crosscheck.claims import Kind
from crosscheck.judging.estimators.complex_mean import ComplexMeanEstimator
from crosscheck.judging.estimators.conditional import ConditionalMeanEstimator
from crosscheck.judging.estimators.counted import CountEstimator
from crosscheck.judging.estimators.distribution import ConditionalDistributionEstimator, DistributionEstimator
from crosscheck.judging.estimators.estimator import Estimator
from crosscheck.judging.estimators.exact import ExactEstimator
from crosscheck.judging.estimators.function_of_means import FunctionOfMeansEstimator
from crosscheck.judging.estimators.matrix_mean import MatrixMeanEstimator
from crosscheck.judging.estimators.mean import MeanEstimator, RatioEstimator
from crosscheck.judging.estimators.rare_event import RareEventEstimator
from numeric.errors import BadInput

# The first that accepts the samples serves. Arrays come last, as anything else is taken for one.
ESTIMATORS: tuple[type[Estimator[Any]], ...] = (
    ExactEstimator,
    CountEstimator,
    RareEventEstimator,
    ConditionalMeanEstimator,
    FunctionOfMeansEstimator,
    RatioEstimator,
    MatrixMeanEstimator,
    ComplexMeanEstimator,
    MeanEstimator,
)
_FOR_A_DISTRIBUTION: dict[type[Estimator[Any]], type[Estimator[Any]]] = {
    ConditionalMeanEstimator: ConditionalDistributionEstimator,
    MatrixMeanEstimator: DistributionEstimator,
    ComplexMeanEstimator: DistributionEstimator,
    MeanEstimator: DistributionEstimator,
}


def estimator_for(samples: object, kind: Kind) -> type[Estimator[Any]]:
    estimator = next(each for each in ESTIMATORS if each.accepts(samples))
    if kind.is_distribution and estimator not in _FOR_A_DISTRIBUTION:
        raise BadInput(f"a distribution needs independent real samples, not `{type(samples).__name__}`")
    return _FOR_A_DISTRIBUTION[estimator] if kind.is_distribution else estimator
