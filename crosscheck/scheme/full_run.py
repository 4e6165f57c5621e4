"""The work behind `crosscheck run`, in parts that can run anywhere and be saved one by one."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from itertools import chain
from typing import Any

from crosscheck.claims import KINDS, Claim, Result
from crosscheck.judging.judge import judge
from crosscheck.judging.parallel import judge_many
from crosscheck.report.contents import Report, Subject
from crosscheck.report.files import refuse_repeats
from crosscheck.scheme.claims.registry import paper_claims
from crosscheck.scheme.claims.trends import filled_roughly
from crosscheck.scheme.figures.captions import without_shared
from crosscheck.scheme.figures.panels import BESIDE, panel_named
from crosscheck.scheme.figures.points import Computed, computed
from crosscheck.scheme.figures.wider import PROVEN_LINK
from crosscheck.scheme.report.notation import NOTATION
from crosscheck.scheme.report.subject import subject_of
from numeric.errors import BadInput, unknown_name
from numeric.running import Runner
from numeric.scheme.engines import ENGINES
from numeric.scheme.protocol.agreement import run_session, session_with
from numeric.scheme.protocol.settings import RULES
from numeric.scheme.system import System, differences

Part = tuple[str, str]
"""A kind ("figure", "protocol" or "claim") and a name."""

_MOST_BLOCKS, _FEWEST_BLOCKS = 100, 3
# A block under the proven rule costs about this many of the others.
_PROVEN_COST = 10
# In random numbers, for each rule; decoding costs about this many for each symbol.
_PROTOCOL_WORK, _DECODING_WORK = 400_000_000, 2000


@dataclass(frozen=True)
class Plan:
    system: System
    seed: int
    parts: list[Part]
    own_claims: Sequence[Claim]

    def identity(self) -> dict[str, Any]:
        return {"system": differences(self.system), "seed": self.seed}


def plan_run(system: System, seed: int, only: Sequence[str], own_claims: Sequence[Claim]) -> Plan:
    """With `only`, just those claims: no figures and no protocol."""
    built_in = paper_claims(system)
    known = [*built_in, *(claim.id for claim in own_claims)]
    refuse_repeats(known)
    for claim_id in only:
        if claim_id not in known:
            raise unknown_name("claim", claim_id, known)
    parts = [("claim", claim_id) for claim_id in built_in if claim_id in only or not only]
    if not only:
        parts = [*(("figure", name) for name in BESIDE), *(("protocol", rule) for rule in RULES), *parts]
    return Plan(system, seed, parts, [claim for claim in own_claims if claim.id in only or not only])


def carry_out(plan: Plan, runner: Runner, command: str) -> Report:
    claim_count = sum(kind == "claim" for kind, _ in plan.parts) + len(plan.own_claims)
    # A user's sampler may not pickle and may have been edited, so it runs here, first, and is never saved.
    own = judge_many(plan.own_claims, plan.seed, Runner(), claim_count - len(plan.own_claims))
    done = {part: runner.checkpoint.get(part) for part in plan.parts if runner.checkpoint.is_current(part)}
    jobs = _jobs([part for part in plan.parts if part not in done], plan.system)
    with closing(runner.map(run_parts, [(job, plan.system, plan.seed, claim_count) for job in jobs])) as outcomes:
        for part, outcome in zip(chain(*jobs), chain.from_iterable(outcomes), strict=True):
            done[part] = _figure(part[1], outcome) if part[0] == "figure" else outcome
            runner.checkpoint.put(part, done[part])
            runner.progress(len(done) / len(plan.parts))

    def of_kind(wanted: str) -> list[Any]:
        return [done[kind, name] for kind, name in plan.parts if kind == wanted]

    results = [replace(Result.restored(stored), notation=NOTATION) for stored in of_kind("claim")]
    subject = subject_of(plan.system, results, own, of_kind("figure"), of_kind("protocol")) if plan.parts else Subject()
    return Report([*own, *results], command, subject)


def _jobs(parts: list[Part], system: System) -> list[list[Part]]:
    """Claims that have their points, or one dear point, in common go to one worker, which draws those trials once."""
    draws = {part: _draws_of(paper_claims(system)[part[1]]) if part[0] == "claim" else set() for part in parts}
    jobs: list[list[Part]] = []
    for part in parts:
        kin = [job for job in jobs if any(draws[part] & draws[other] for other in job)]
        jobs = [*(job for job in jobs if job not in kin), [*chain(*kin), part]]
    return sorted(jobs, key=lambda job: parts.index(job[0]))


def _draws_of(claim: Claim) -> set[str]:
    dear = (point for point in claim.points if point.get("engine") in ("antenna", "reduced"))
    return {repr(claim.points), *map(repr, dear)}


def run_parts(parts: list[Part], system: System, seed: int, claim_count: int) -> list[Any]:
    return [run_part(kind, name, system, seed, claim_count) for kind, name in parts]


def run_part(kind: str, name: str, system: System, seed: int, claim_count: int) -> dict[str, Any] | Computed:
    if kind == "claim":
        return _judged(paper_claims(system)[name], seed, claim_count).stored()
    if kind == "protocol":
        return _protocol(name, system, seed)
    # Without a table beside it, a figure's integrals need no more digits than the eye sees.
    return computed(name, system, seed, rough=True)


def _figure(name: str, numbers: Computed) -> dict[str, Any]:
    """Drawn here and not by the workers, so that matplotlib and its fonts are loaded once."""
    from crosscheck.scheme.figures.export import sketch

    panel, (claim_id, number) = panel_named(name), BESIDE[name]
    figure = {"name": name, "title": panel.title, "caption": without_shared(panel.caption), "claim": claim_id}
    return figure | {"number": number, "svg": sketch(name, numbers)}


def _judged(claim: Claim, seed: int, claim_count: int) -> Result:
    """With a curve if it is a trend. A key rate is dear to integrate, so its curve is a rough one."""
    if not KINDS[claim.kind].has_series:
        return judge(claim, seed, claim_count, places=0)
    if not (name := str(claim.expression)).startswith("key_rate"):
        return judge(claim, seed, claim_count, places=17)
    result = judge(claim, seed, claim_count, places=2)
    return replace(result, curves=[filled_roughly(name, curve) for curve in result.curves])


def _protocol(rule: str, system: System, seed: int) -> dict[str, Any]:
    blocks = min(
        _MOST_BLOCKS, _PROTOCOL_WORK // (ENGINES["antenna"].work(system, "statistic") + _DECODING_WORK * system.N_d)
    )
    blocks //= _PROVEN_COST if rule == "proven" else 1
    try:
        session = session_with(system, {"rule": rule} | (PROVEN_LINK if rule == "proven" else {}), seed)
    except BadInput as error:
        return {"rule": rule, "skipped": str(error)}
    if blocks < _FEWEST_BLOCKS:
        return {"rule": rule, "skipped": "blocks of this size take too long for a report; use `crosscheck agree`"}
    return vars(session.settings) | asdict(run_session(session, blocks, Runner()))
