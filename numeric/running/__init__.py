"""What long runs share: seeds, workers and checkpoints."""

from numeric.running.checkpoint import Checkpoint
from numeric.running.runner import Runner
from numeric.running.seeds import checked_seed, generator

__all__ = ["Checkpoint", "Runner", "checked_seed", "generator"]
