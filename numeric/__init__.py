"""Numbers: evaluators, simulation, design and the protocol. These names are the public ones."""

from typing import TYPE_CHECKING

from symbolic.exports import lazy_exports

if TYPE_CHECKING:
    from numeric.errors import BadInput as BadInput
    from numeric.evaluation import evaluate as evaluate
    from numeric.marcum import log_marcum_p as log_marcum_p
    from numeric.marcum import log_marcum_q as log_marcum_q
    from numeric.marcum import marcum_p as marcum_p
    from numeric.marcum import marcum_p_inverse as marcum_p_inverse
    from numeric.marcum import marcum_q as marcum_q
    from numeric.marcum import marcum_q_inverse as marcum_q_inverse
    from numeric.scheme.calibration import calibrated_limit as calibrated_limit
    from numeric.scheme.detector import detection_probability as detection_probability
    from numeric.scheme.protocol.agreement import Agreement as Agreement
    from numeric.scheme.protocol.agreement import agree as agree
    from numeric.scheme.protocol.agreement import agree_once as agree_once
    from numeric.scheme.protocol.attack import Attack as Attack
    from numeric.scheme.protocol.attack import attack as attack
    from numeric.scheme.protocol.block import Block as Block
    from numeric.scheme.simulation.run import simulate as simulate
    from numeric.scheme.sizing import Design as Design
    from numeric.scheme.sizing import design as design
    from numeric.scheme.system import System as System
    from numeric.statistics.estimate import Estimate as Estimate

__all__, __getattr__, __dir__ = lazy_exports(__name__, submodules=["leakage"])
