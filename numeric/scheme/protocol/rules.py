"""From Bob's signal and the reconciled symbols to the length of the key, under each rule."""

import math
from dataclasses import dataclass, replace

from numeric.arrays import Array
from numeric.scheme.detector import alarm
from numeric.scheme.formulas import Values
from numeric.scheme.leakage import LIMITS, eve_information
from numeric.scheme.link import Reception, fit_of_data, statistic
from numeric.scheme.parameters import CHANNEL_SETTINGS
from numeric.scheme.protocol.account import costs, shared_bits
from numeric.scheme.protocol.messages import Abort
from numeric.scheme.protocol.settings import ProtocolSettings
from numeric.scheme.proven.eve_snr import snr_limit
from numeric.scheme.system import System


@dataclass
class Notes:
    """What Bob works out along the way, kept for the account even if the block aborts."""

    blind_gain: complex = 0j
    rounds: int = 0
    parity_bits: int = 0
    reconciled: bool = False
    eve_limit: float = math.nan
    eve_snr_limit: float = math.nan
    leaked_bits: int = 0
    alarm: bool = False


def public_part(system: System) -> System:
    """All that Bob is told. The attack and the channels are replaced, so nothing that he does can depend on them."""
    return replace(system, w2_db=-math.inf, **CHANNEL_SETTINGS)


def key_length(
    public: System, settings: ProtocolSettings, zeta: float, received: Reception, symbols: Array, notes: Notes
) -> int:
    """Return the length of the key under the chosen rule, or abort if no key is left."""
    block = Values.of(public).given(zeta=zeta, t=statistic(public, received, symbols))
    notes.alarm = bool(alarm(block, settings.false_alarm))
    disclosed = notes.parity_bits + settings.tag_bits
    if settings.rule == "proven":
        notes.eve_snr_limit = float(snr_limit(public, zeta, *fit_of_data(received.data, symbols)))
        spent = costs(public, notes.eve_snr_limit)
        notes.leaked_bits = spent.leaked
        length = shared_bits(public) - disclosed - spent.leaked - spent.feedback - spent.margin
    else:
        length = _asymptotic_length(public, settings, block.given(disclosed=disclosed), notes)
    if length < 1:
        raise Abort("no key is left")
    return length


def _asymptotic_length(public: System, settings: ProtocolSettings, block: Values, notes: Notes) -> int:
    if block["t"].real <= 0:
        raise Abort("the gain is not positive, so the attack strength has no finite estimate")
    gain, interference = LIMITS[settings.rule](block)
    notes.eve_limit = float(gain)
    if math.isinf(notes.eve_limit):
        raise Abort("no attack strength up to w = 1 explains the gain")
    leak = eve_information(gain, interference, public.alphabet)
    notes.leaked_bits = math.ceil(public.data_symbols * leak)
    account = block.given(information_eve=leak, security_a=settings.security_a, security_b=settings.security_b)
    return math.floor(account["key_length_disclosed"])
