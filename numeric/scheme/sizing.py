"""System design: the cheapest parameter value that meets an outage target, and the best share of artificial noise."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from numeric.errors import BadInput, excerpt
from numeric.ranges import Range, checked_number
from numeric.scheme.integer_search import first_at_most, ternary_search
from numeric.scheme.parameters import RANGES
from numeric.scheme.protocol.coding import MAX_ATTEMPTS
from numeric.scheme.protocol.settings import ProtocolSettings
from numeric.scheme.protocol.typical import typical_balance
from numeric.scheme.proven.budget import tag_bits
from numeric.scheme.proven.conditions import OPEN_BEAM, check_provable
from numeric.scheme.quantities import evaluate
from numeric.scheme.system import System, papers_link, system_with

SOLVABLE = ("M", "N_d", "delta", "K", "noise_share")
DELTA_STEPS = 10_000
"""δ is solved in steps of one over this."""


@dataclass(frozen=True)
class Design:
    """The result of `design`.

    Attributes
    ----------
    value : float or None
        The value that was found for the parameter, or None if no value meets the target.
    system : System
        The system with that value. If no value meets the target, it is the system that comes closest.
    outage_plugin : float
        The secrecy outage probability of `system`, when Bob estimates the attack strength. It is nan if
        ``noise_share`` was solved for.
    key_rate : float
        The key rate of `system`, in bits per downlink symbol.
    note : str or None
        Why the target cannot be met, or a caveat about the solution.
    key_bits : float or None
        The length of the proven key of a typical block, if ``noise_share`` was solved for.

    Examples
    --------
    >>> from numeric import design
    >>> result = design("M", 1e-3)
    >>> result.system.M, result.outage_plugin <= 1e-3
    (866, True)
    """

    value: float | None
    system: System
    outage_plugin: float
    key_rate: float
    note: str | None
    key_bits: float | None = None


def design(solve: str, outage: float | None = None, system: System | None = None, **changes: Any) -> Design:
    """Find the value of one parameter that meets a target for the secrecy outage probability.

    The outage is ``outage_plugin``, for which Bob estimates the attack strength as a real receiver must.

    Parameters
    ----------
    solve : {"M", "N_d", "delta", "K", "noise_share"}
        The parameter to find: the smallest M, N_d or δ, or the largest K, that meets the target. ``noise_share`` is
        chosen instead to give the longest proven key.
    outage : float, optional
        The largest acceptable outage probability. It is required, except for ``noise_share``, which takes none.
    system : System, optional
        The parameters of the cell. The default is the paper's set-up.
    **changes
        Parameters of `System`, by name, which replace those of `system`.

    Returns
    -------
    Design
        The value, the system that has it, and that system's outage and key rate.

    Examples
    --------
    >>> from numeric import design
    >>> design("M", 1e-3).value
    866
    """
    if solve not in SOLVABLE:
        raise BadInput(f"design cannot solve for {excerpt(solve)}; choose from {', '.join(SOLVABLE)}")
    if (solve == "noise_share") != (outage is None):
        raise BadInput(
            f"design needs an outage target to solve for {solve}"
            if outage is None
            else "noise_share is chosen for the longest proven key, whose target is epsilon; give no outage"
        )
    if solve == "noise_share":
        return _best_noise_share(system_with(system, changes | {"noise_share": 0.5}))
    target = checked_number("outage", outage, Range("outage target", 1e-300, 0.999))
    # The K that was given is no constraint when K is the unknown.
    base = system_with(system, changes | {"K": 1} if solve == "K" else changes)
    last, value_at = _candidates(solve, papers_link(base, f"`design --solve {solve}`"))

    @cache
    def log_outage(index: int) -> float:
        return float(evaluate("log10_outage_plugin", replace(base, **{solve: value_at(index)})))

    met, index = first_at_most(log_outage, math.log10(target), last)
    found = replace(base, **{solve: value_at(index)})
    reached, key_rate = 10 ** log_outage(index), float(evaluate("key_rate", found))
    if not met:
        return Design(None, found, reached, key_rate, _why_not(solve, target, found, reached))
    notes = []
    if solve == "K" and index == 0:
        notes.append(f"K is limited by the pilot length N_u = {base.N_u}, not by the outage")
    if key_rate * found.N_d < 1:
        notes.append("the target is met, but less than one key bit a block is left")
    return Design(value_at(index), found, reached, key_rate, "; ".join(notes) or None)


def _candidates(solve: str, system: System) -> tuple[int, Callable[[int], Any]]:
    """Return the last index, and the value at each. Index 0 costs least, and later ones should lower the outage."""
    if solve == "K":
        most = min(system.N_u, int(RANGES["K"].high))
        return most - 1, lambda index: most - index
    if solve == "delta":
        return int(RANGES["delta"].high) * DELTA_STEPS, lambda index: index / DELTA_STEPS
    return int(RANGES[solve].high) - 1, lambda index: index + 1


def _best_noise_share(system: System) -> Design:
    """A scan in steps of a thousandth, coarse at first."""
    settings = ProtocolSettings(rule="proven", tag_bits=tag_bits(system.epsilon, MAX_ATTEMPTS))
    check_provable(system)
    if system.precoder == "mmse" or system.v:
        raise BadInput(
            "the key's length has a formula only for mf and zf, without reused pilots; "
            "sweep noise_share in `agree --rule proven`"
        )

    @cache
    def lost_bits(thousandths: int) -> float:
        return -typical_balance(replace(system, noise_share=thousandths / 1000), settings)

    coarse = [1, *range(25, 950, 25), *range(950, 1000, 7)]
    place = coarse.index(min(coarse, key=lost_bits))
    best = ternary_search(lost_bits, coarse[max(0, place - 1)], coarse[min(place + 1, len(coarse) - 1)])
    found, bits = replace(system, noise_share=best / 1000), -lost_bits(best)
    if bits < 1:
        note = "no noise_share leaves a proven key; precoder=zf, alphabet=qpsk, more antennas or more symbols help"
        return Design(None, found, math.nan, 0.0, note, 0.0)
    warning = OPEN_BEAM if found.precoder == "mf" and found.K > 1 else None
    return Design(found.noise_share, found, math.nan, bits / found.N_d, warning, bits)


def _why_not(solve: str, target: float, best: System, reached: float) -> str:
    # With an unbounded margin only the blocks whose estimate is 0 still fail.
    floor = float(evaluate("outage_plugin", best, delta=RANGES["delta"].high))
    if floor > target:
        cause = (
            f"in {floor:.2g} of blocks the attack goes unseen and the estimate of Eve's gain is 0, which no "
            "margin mends; the calibrated rule covers weak attacks"
        )
    else:
        cause = "the error of the estimate has a part that this parameter does not touch; raise M or delta"
    return (
        f"no {solve} meets an outage of {target:g}: the least is {reached:.3g}, "
        f"at {solve} = {getattr(best, solve):,}, because {cause}"
    )
