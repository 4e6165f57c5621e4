"""Several of a user's claims, point by point on any workers."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager

from crosscheck.claims import REFUTED, Claim, Evidence, Result, as_stored
from crosscheck.judging.judge import early_refutation, evidence_at, refined, result_of, unfinished_result
from crosscheck.judging.schedule import cheapest_first
from numeric.errors import BadInput
from numeric.running import Runner

Source = Claim | Callable[[], Claim]
"""A claim, or what a worker calls to get one that does not pickle."""


def judge_many(sources: Sequence[Source], seed: int, runner: Runner, others_in_run: int = 0) -> list[Result]:
    """The results, in order. `others_in_run` counts further claims that share the run's false-alarm probability.

    On Ctrl-C, the exception gets the attribute `results`, with all that was finished.
    """
    claims, count = list(map(_claim, sources)), len(sources) + others_in_run
    places = [(number, index) for number, claim in enumerate(claims) for index in range(len(claim.points))]
    found: list[dict[int, Evidence]] = [{} for _ in claims]
    results: list[Result] = []
    try:
        jobs = [(sources[number], index, seed, count) for number, index in places]
        with closing(cheapest_first(_point, jobs, runner)) as running:
            for done, (job, point) in enumerate(running, 1):
                number, index = places[job]
                news = early_refutation(claims[number], point, found[number].values())
                if news and claims[number].expected != REFUTED and done < len(jobs):
                    runner.announce(news)
                found[number][index] = point
                runner.progress(done / (len(jobs) + len(claims)))
        ends = [
            (source, [each[index] for index in sorted(each)], seed, count)
            for source, each in zip(sources, found, strict=True)
        ]
        with closing(runner.map(_result, ends)) as ending:
            for result in ending:
                results.append(result)
                runner.progress((len(jobs) + len(results)) / (len(jobs) + len(claims)))
    except KeyboardInterrupt as stop:
        # Without curves, a report of them needs no figures and is written at once.
        kept = [unfinished_result(claim, each, seed, places=0) for claim, each in zip(claims, found, strict=True)]
        vars(stop)["results"] = kept if any(found) else []
        raise
    return results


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
