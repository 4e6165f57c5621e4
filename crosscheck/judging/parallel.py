"""Several of a user's claims, point by point on any workers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from crosscheck.claims import Claim, Evidence, Result, as_stored
from crosscheck.judging.judge import evidence_at, refined, result_of
from numeric.errors import BadInput
from numeric.running import Runner

Source = Claim | Callable[[], Claim]
"""A claim, or what a worker calls to get one that does not pickle."""


def judge_many(sources: Sequence[Source], seed: int, runner: Runner, others_in_run: int = 0) -> list[Result]:
    """The results, in order. `others_in_run` counts further claims that share the run's false-alarm probability."""
    count, sizes = len(sources) + others_in_run, [len(_claim(source).points) for source in sources]
    jobs = [(source, index, seed, count) for source, size in zip(sources, sizes, strict=True) for index in range(size)]

    def finished(function: Callable[..., Any], jobs: list[Any], before: int) -> list[Any]:
        outcomes = []
        with closing(runner.map(function, jobs)) as running:
            for outcome in running:
                outcomes.append(outcome)
                runner.progress((before + len(outcomes)) / (sum(sizes) + len(sources)))
        return outcomes

    evidence = iter(finished(_point, jobs, 0))
    ends = [(source, list(islice(evidence, size)), seed, count) for source, size in zip(sources, sizes, strict=True)]
    return finished(_result, ends, len(jobs))


def _point(source: Source, index: int, seed: int, count: int) -> Evidence:
    with _blaming(claim := _claim(source)):
        return evidence_at(claim, claim.points[index], seed, count)


def _result(source: Source, evidence: list[Evidence], seed: int, count: int) -> Result:
    with _blaming(claim := _claim(source)):
        if [point.parameters for point in evidence] != list(map(as_stored, claim.points)):
            raise BadInput(f"claim '{claim.id}' has other points on each worker; seed whatever makes them")
        return result_of(claim, refined(claim, evidence, seed, count), seed)


def _claim(source: Source) -> Claim:
    return source if isinstance(source, Claim) else source()


@contextmanager
def _blaming(claim: Claim) -> Iterator[None]:
    try:
        yield
    except BadInput:
        raise
    except Exception as error:
        raise BadInput(f"claim '{claim.id}' raised {type(error).__name__}: {error}") from error
