"""What a gain tells an eavesdropper who treats interference as Gaussian noise."""

from typing import Any

import numpy as np

from numeric.arrays import Reals
from numeric.scheme import calibration
from numeric.scheme.formulas import Values
from numeric.scheme.formulas.information import information

SECURITY_MODEL = (
    "Keys and key rates hold against a single-antenna eavesdropper who treats the other users' signals as "
    "Gaussian noise of their mean power. One who uses the BPSK alphabet learns more, and without noise learns "
    "everything. This is a research simulation: do not protect real data with its keys."
)
"""What the keys of the paper's rule and of the calibrated rule are secure against, in words."""
PROVEN_MODEL = (
    "Each key is within epsilon of a uniform one that Eve knows nothing of, whatever her receiver and her attack "
    "strength, if she has at most N_e antennas and sends no other user's pilot, the channels are independent Rayleigh "
    "with known path gains, and the public channel is authenticated. "
    "This is a research simulation: do not protect real data with its keys."
)


def papers_limits(block: Values) -> tuple[Any, Any]:
    """What the paper's rule takes for |gᵉ| and for Eve's interference. Where ŵ is infinite, the former is 0."""
    estimate = block["attack_estimate"]
    return block["margin_limit"], block.given(w=np.where(np.isfinite(estimate), estimate, 0))["interference_eve"]


def calibrated_limits(block: Values) -> tuple[Any, Any]:
    """The same for the calibrated rule."""
    return calibration.limit(block), calibrated_interference(block)


def calibrated_interference(block: Values) -> Any:
    """The least that is plausible: a stronger attack never adds to her interference."""
    return block.given(w=calibration.strongest_attack(block))["interference_eve"]


LIMITS = {"paper": papers_limits, "calibrated": calibrated_limits}


def eve_information(gain: Reals, interference: Reals, alphabet: str) -> Any:
    """Bits a symbol. With one user Eve may hear no interference, and then she learns every bit."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return information(np.where(interference > 0, np.abs(gain) ** 2 / interference, np.inf), alphabet)[()]
