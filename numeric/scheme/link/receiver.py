"""What Bob receives, and the statistics that he takes from it once he knows his symbols."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.arrays import Array, Reals
from numeric.scheme.link.alphabets import ALPHABETS
from numeric.scheme.link.downlink import Downlink, add_noise, send_pilots
from numeric.scheme.link.draws import power
from numeric.scheme.link.levels import Levels, assumed_at_bob
from numeric.scheme.link.paths import BOB
from numeric.scheme.system import System


@dataclass(frozen=True)
class Reception:
    """What Bob receives in each trial."""

    data: Any
    """(symbols, trials)."""
    pilot_gain: Any
    """The correlation with his pilot, or None if there is none."""


def receive(system: System, rng: np.random.Generator, sent: Downlink) -> Reception:
    """Return Bob's noisy data symbols, and the gain that his downlink pilots show."""
    data = add_noise(system, rng, sent.heard_by(BOB))
    if not system.N_p:
        return Reception(data, None)
    return Reception(data, add_noise(system, rng, send_pilots(system, rng, sent.paths).heard_by(BOB)).mean(axis=0))


def energy_of(system: System, symbols: Array) -> Any:
    """qᴴq, over the data."""
    return len(symbols) if ALPHABETS[system.alphabet].constant_power else power(symbols).sum(axis=0)


def statistic(system: System, received: Reception, symbols: Array) -> Any:
    """t: qᴴr/qᴴq, or with pilots the weighted mean of that and their correlation."""
    energy = energy_of(system, symbols)
    from_data = (symbols.conj() * received.data).sum(axis=0) / energy
    if received.pilot_gain is None:
        return from_data
    return received.pilot_gain + data_weight(system, energy) * (from_data - received.pilot_gain)


def data_weight(system: System, energy: Reals) -> Any:
    """The best weight at w = 1. It must not depend on the true w, and with mf it is the best at any."""
    if not system.N_p:
        return 1.0
    levels = assumed_at_bob(system, 1.0)
    return energy / (energy + system.N_p * levels.on_data / levels.on_pilots)


def noise_in_statistic(system: System, levels: Levels, energy: Reals) -> Any:
    """The variance of t − g."""
    if not system.N_p:
        return levels.on_data / energy
    weight = data_weight(system, energy)
    return weight**2 * levels.on_data / energy + (1 - weight) ** 2 * levels.on_pilots / system.N_p


def fit_of_data(data: Array, symbols: Array) -> tuple[Any, Any]:
    """Re t from the data alone, and the energy that t leaves unexplained. With real symbols only real parts count."""
    kept = data if np.iscomplexobj(symbols) else data.real
    gain = (symbols.conj() * kept).mean(axis=0)
    return gain.real, power(kept - gain * symbols).sum(axis=0)
