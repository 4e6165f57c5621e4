"""Numbers for the scheme: evaluators, simulation, design and the protocol. These names are the public ones."""

from numeric.calibration import calibrated_limit
from numeric.detector import detection_probability
from numeric.errors import BadInput
from numeric.evaluation import evaluate
from numeric.marcum import log_marcum_p, log_marcum_q, marcum_p, marcum_q, marcum_q_inverse
from numeric.protocol.agreement import Agreement, agree, agree_once
from numeric.protocol.block import Block
from numeric.simulation.estimate import Estimate
from numeric.simulation.run import simulate
from numeric.sizing import Design, design
from numeric.system import System

__all__ = [
    "Agreement",
    "BadInput",
    "Block",
    "Design",
    "Estimate",
    "System",
    "agree",
    "agree_once",
    "calibrated_limit",
    "design",
    "detection_probability",
    "evaluate",
    "log_marcum_p",
    "log_marcum_q",
    "marcum_p",
    "marcum_q",
    "marcum_q_inverse",
    "simulate",
]
