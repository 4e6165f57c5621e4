"""Samplers on the engines, in the form that a `Claim` takes. A point's `engine` entry picks the engine."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp

from crosscheck.claims import Conditional, Point
from crosscheck.scheme.claims.shared_draws import faster, trials_for, weights_from
from numeric.scheme.engines import ENGINES
from numeric.scheme.engines.trials import Detail, Trials, batch_sizes
from numeric.scheme.formulas import Values
from numeric.scheme.link import Uplink, train
from numeric.scheme.parameters import MEANINGS
from numeric.scheme.simulation.importance import fit_proposal
from numeric.scheme.simulation.observables import OBSERVABLES, Measure
from numeric.scheme.simulation.observer import Observer
from numeric.scheme.simulation.task import Task, can_tilt
from numeric.scheme.system import System
from symbolic.scheme.catalogue import CATALOGUE
from symbolic.scheme.mean import Mean

Sampler = Callable[..., Any]
INTEGRAND = "typeset integrand"
"""In the place of an engine: the mean's own integrand, averaged over the gaussian engine's trials."""
_system = lru_cache(maxsize=256)(System)


def simulated(name: str) -> Sampler:
    """The samples behind `numeric.simulate(name)`, by importance sampling where there is any."""

    def sampler(rng: np.random.Generator, size: int, engine: str, **parameters: Any) -> Any:
        task = Task(name, engine, _system(**parameters))
        if can_tilt(name, engine, task.system):
            return weights_from(fit_proposal(task.system, engine, name).broadened(), rng, size)
        if name not in OBSERVABLES:
            return _joined([task.sample(rng, count) for count in batch_sizes(size, task.batch)])
        return OBSERVABLES[name].measure(Observer(task.system, trials_for(engine, task.system, rng, size, task.detail)))

    return sampler


def measured(measure: Callable[..., Any], detail: Detail = "statistic") -> Sampler:
    """Any function of Bob in a batch of trials, and of a point's entries that are no parameters."""

    def sampler(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Any:
        system, further = split(point)
        return measure(Observer(system, trials_for(engine, system, rng, size, detail)), **further)

    return sampler


def from_uplink(measure: Callable[[System, Uplink], Any]) -> Sampler:
    """Any function of the channels, pilots and beams, which only the antenna engine has."""

    def sampler(rng: np.random.Generator, size: int, engine: str, **parameters: Any) -> Any:
        system, rng = _system(**parameters), faster(rng)
        uplinks = (train(system, rng, count) for count in batch_sizes(size, ENGINES[engine].batch(system, "gains")))
        return _joined([measure(system, uplink) for uplink in uplinks])

    return sampler


def given(samples: Callable[[Observer], Any], *conditions: str) -> Sampler:
    return measured(lambda bob: Conditional(samples(bob), {name: getattr(bob.trials, name) for name in conditions}))


def with_integrand(name: str, from_signals: Sampler, limit: Measure) -> Sampler:
    """A mean's quadrature goes by its name. So that the typeset form is judged too, some points average that.

    `limit` gives the calibrated limit, where the integrand has it.
    """

    def integrand(bob: Observer, **further: Any) -> Any:
        expression = CATALOGUE[name].expression.replace(Mean, lambda inside: inside)
        observed = {field: getattr(bob.trials, field) for field in ("zeta", "t", "g", "g_eve")}
        if "calibrated_limit" in map(str, expression.free_symbols):
            observed["calibrated_limit"] = limit(bob)
        block = Values.of(bob.system).given(**observed, **further)
        inner = {part: sp.Symbol(f"part_{index}") for index, part in enumerate(expression.atoms(sp.Subs))}
        block = block.given(**{symbol.name: block.evaluate(part) for part, symbol in inner.items()})
        return np.broadcast_to(block.evaluate(expression.xreplace(inner)), len(bob.trials.t))

    def sampler(rng: np.random.Generator, size: int, engine: str, **point: Any) -> Any:
        if engine == INTEGRAND:
            return measured(integrand)(rng, size, "gaussian", **point)
        return from_signals(rng, size, engine, **point)

    return sampler


def split(point: Point) -> tuple[System, dict[str, Any]]:
    """The system of a point, and its other entries."""
    further = {name: value for name, value in point.items() if name not in MEANINGS}
    return _system(**{name: point[name] for name in point if name in MEANINGS}), further


def observer_at(point: Point) -> Observer:
    """Bob in the one block whose ζ and t the point gives."""
    system, seen = split(point)
    return Observer(system, Trials(seen["zeta"], seen["t"], None, None))


def _joined(batches: list[Any]) -> Any:
    if isinstance(batches[0], Conditional):
        conditions = {name: _joined([batch.given[name] for batch in batches]) for name in batches[0].given}
        return Conditional(_joined([batch.samples for batch in batches]), conditions)
    if isinstance(batches[0], tuple):
        return tuple(map(np.concatenate, zip(*batches, strict=True)))
    return np.concatenate(batches)
