"""Running a task until it has enough trials, or is precise enough."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

from numeric.errors import BadInput, unknown_name
from numeric.ranges import Range, checked_number
from numeric.running import Checkpoint, Runner, checked_seed
from numeric.running.lineage import ALPHA, Interval, Lineage, are_apart
from numeric.scheme.simulation.importance import fit_proposal
from numeric.scheme.simulation.task import Task, can_tilt, run_chunk
from numeric.scheme.system import System, system_with
from numeric.statistics.estimate import TRUSTED_EFFECTIVE_SIZE, Estimate, estimate_from
from numeric.statistics.moments import Moments

METHODS = ("auto", "plain", "importance")
_TRIALS = Range("trials", 1, 1e15, whole=True)
# A few minutes of one core: a precision that is out of reach must not mean a run without end.
_DEFAULT_CHUNKS = 2000


@dataclass(frozen=True)
class Goal:
    """So many `trials`, or a relative standard error; given both, whichever comes first."""

    trials: int | None = None
    rel_error: float | None = None

    def __post_init__(self) -> None:
        if self.trials is None and self.rel_error is None:
            raise BadInput("say how long to simulate: give trials or a relative error")
        for name, allowed in (("trials", _TRIALS), ("rel_error", Range("relative error", 1e-7, 1))):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, checked_number(name, getattr(self, name), allowed))

    def wants_importance(self, method: str, name: str, engine: str, system: System) -> bool:
        if method not in METHODS:
            raise unknown_name("method", method, METHODS)
        pays = self.rel_error is not None and can_tilt(name, engine, system)
        return method == "importance" or (method == "auto" and pays)


def simulate(
    name: str,
    system: System | None = None,
    *,
    engine: str = "reduced",
    trials: int | None = None,
    rel_error: float | None = None,
    method: str = "auto",
    seed: int = 0,
    executor: Executor | None = None,
    checkpoint: str | PathLike[str] | None = None,
    **changes: Any,
) -> Estimate:
    """Estimate a quantity of the scheme by Monte Carlo simulation.

    Parameters
    ----------
    name : str
        The quantity, such as "sinr_bob" or "outage".
    system : System, optional
        The system's parameters. By default they are those of ``System()``.
    engine : str, default "reduced"
        "antenna" draws every antenna's signal, "reduced" draws the same physical system from fewer variables, and
        "gaussian" draws the paper's Gaussian model.
    trials : int, optional
        The number of trials.
    rel_error : float, optional
        The relative standard error at which to stop. Give this, `trials` or both. The first to be met ends the run.
    method : str, default "auto"
        "plain" or "importance". With "auto", the two outages use importance sampling if `rel_error` is given and the
        engine and the system allow it.
    seed : int, default 0
        A seed gives the same result on any executor, or on none.
    executor : concurrent.futures.Executor, optional
        Runs the trials in parallel.
    checkpoint : str or path, optional
        A file in which progress is saved, and from which an interrupted run resumes.
    **changes
        Fields of `system` to change, such as ``K=10``.

    Returns
    -------
    Estimate
        The estimate, with its standard error and a 95% confidence interval.

    Examples
    --------
    >>> from numeric import simulate
    >>> result = simulate("sinr_bob", K=10, rel_error=0.01)
    >>> round(result.estimate), result.trusted
    (44, True)
    """
    goal, system = Goal(trials, rel_error), system_with(system, changes)
    task = Task(name, engine, system, checked_seed(seed), goal.wants_importance(method, name, engine, system))
    with Checkpoint(checkpoint, {"simulate": [task.identity()]}) as store:
        return run_task(task, goal, Runner(executor, store))


def run_task(task: Task, goal: Goal, runner: Runner) -> Estimate:
    """Chunks are merged in order, so neither the workers nor an interruption can change a bit."""
    proposal = fit_proposal(task.system, task.engine, task.name, task.seed) if task.importance else None
    saved = runner.checkpoint.get(task.identity())
    moments, chunks = (Moments.restored(saved["tally"]), saved["chunks"]) if saved else (None, 0)
    parts = [Moments.restored(part) for part in (saved or {}).get("parts", [])]
    lineage = Lineage.resumed(moments, parts, runner.checkpoint.is_current(task.identity()))
    if saved and proposal:
        proposal = replace(proposal, log_scale=saved["log_scale"])
    log_scale = proposal.log_scale if proposal else None
    limit = goal.trials or _DEFAULT_CHUNKS * task.chunk

    def jobs(first: int, done: int) -> Iterator[tuple[Any, ...]]:
        for index, start in enumerate(range(done, limit, task.chunk), first):
            yield task, proposal, index, min(task.chunk, limit - start)

    if moments is None or not _reason_to_stop(moments, goal, limit):
        with closing(runner.map(run_chunk, jobs(chunks, moments.count if moments else 0))) as results:
            for result in results:
                moments, chunks = moments + result if moments else result, chunks + 1
                lineage.add(result)
                # A short last chunk is left out, so that a longer run can draw it in full.
                if result.count == task.chunk:
                    state = {"tally": moments.stored(), "chunks": chunks, "log_scale": log_scale}
                    runner.checkpoint.put(task.identity(), state | {"parts": [part.stored() for part in lineage.parts]})
                runner.progress(_fraction_done(moments, goal, limit))
                if _reason_to_stop(moments, goal, limit):
                    break
    assert moments is not None
    estimate = estimate_from(moments, log_scale, _reason_to_stop(moments, goal, limit))
    if lineage.earlier and (lineage.recent is None or lineage.recent.count < task.chunk):
        # Too few new trials would show no difference, so a chunk is drawn for the comparison alone.
        lineage.add(run_chunk(task, proposal, -1, task.chunk))
    trusted, doubt = lineage.doubt("trials", sum(part.count for part in lineage.earlier), _disagree)
    warning = "; ".join(filter(None, [doubt, estimate.warning])) or None
    return replace(estimate, trusted=estimate.trusted and trusted, warning=warning)


def _disagree(first: Moments, second: Moments) -> bool:
    def interval(moments: Moments) -> Interval:
        if moments.events is None and moments.stderr == 0:
            return moments.estimate * (1 - 1e-9), moments.estimate, moments.estimate * (1 + 1e-9)
        low, high = moments.interval(ALPHA)
        return low, moments.estimate, high

    return are_apart(interval(first), interval(second))


def _reason_to_stop(moments: Moments, goal: Goal, limit: int) -> str:
    if goal.rel_error is not None:
        if moments.effective_size >= TRUSTED_EFFECTIVE_SIZE and moments.stderr <= goal.rel_error * abs(
            moments.estimate
        ):
            return "precision reached"
        if math.isinf(moments.estimate):
            return "no finite value"
        # All but certain events, and constants, never get a standard error to trust.
        if moments.events is not None and moments.effective_size < TRUSTED_EFFECTIVE_SIZE:
            low, high = moments.interval(0.05)
            if high - low <= goal.rel_error * low:
                return "precision reached"
        elif moments.estimate and moments.stderr <= 1e-15 * abs(moments.estimate):
            return "samples do not vary"
    if moments.count > limit:
        return "checkpoint holds more trials"
    if moments.count == limit:
        return "trial limit reached before the precision" if goal.rel_error else "trials done"
    return ""


def _fraction_done(moments: Moments, goal: Goal, limit: int) -> float:
    by_precision = (
        (goal.rel_error * moments.estimate / moments.stderr) ** 2 if goal.rel_error and moments.effective_size else 0
    )
    return min(1.0, max(moments.count / limit, by_precision))
