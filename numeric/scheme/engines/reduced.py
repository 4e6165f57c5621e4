"""The distribution of the antenna engine at a cost that does not grow with M, by the cheapest exact method."""

from numeric.errors import BadInput
from numeric.scheme.engines import matched, span, zero_forcing
from numeric.scheme.engines.trials import Detail, Engine
from numeric.scheme.link import ALPHABETS
from numeric.scheme.system import System

_SHORT_CUTS = {"mf": matched.ENGINE, "zf": zero_forcing.ENGINE}
_MOST_WORK = 200_000_000


def engine_for(system: System, detail: Detail) -> Engine:
    """Return the cheapest engine that is exact for this system and this level of detail."""
    needs_signals = not ALPHABETS[system.alphabet].constant_power or (system.precoder == "mf" and system.noise_share)
    if detail == "secrecy" or (detail == "statistic" and needs_signals):
        return span.ENGINE
    return _SHORT_CUTS.get(system.precoder, span.ENGINE)


def check_size(system: System, detail: Detail) -> None:
    """Raise `BadInput` if one batch would not fit in memory."""
    engine = engine_for(system, detail)
    if engine.work(system, detail) * engine.batch(system, detail) > _MOST_WORK:
        raise BadInput(
            "with these settings one trial of the reduced engine would not fit in memory, as it grows with "
            "(K + N_e)² and may with K·N_d; make those smaller"
        )


ENGINE = Engine(
    lambda system, rng, size, detail: engine_for(system, detail).draw(system, rng, size, detail),
    lambda system, detail: engine_for(system, detail).batch(system, detail),
    lambda system, detail: engine_for(system, detail).work(system, detail),
)
