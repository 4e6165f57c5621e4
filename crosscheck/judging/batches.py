"""How many trials one call of a sampler may make, so that its arrays fit in memory."""

import copy
import math
import threading
import tracemalloc
from collections.abc import Callable

import numpy as np

from crosscheck.claims import Exact, Recorded
from crosscheck.judging.experiment import Experiment

LARGEST_BATCH = 32768
# No power of two, as arrays often are: a few bytes more or less must not change the batch, and with it the draws.
_BYTES_A_BATCH = 300e6
_TRIED_SIZES = (4, 32, 256, 2048)
_TRACING = threading.RLock()


def is_built_in(sampler: Callable[..., object]) -> bool:
    """The toolkit's own samplers cut their work into batches, and do their own importance sampling."""
    return str(getattr(getattr(sampler, "func", sampler), "__module__", "")).startswith("crosscheck.scheme.")


def largest_batch(experiment: Experiment, rng: np.random.Generator) -> tuple[int, Exact | Recorded | None]:
    """From small calls on a copy of `rng`. An answer that takes no sampling comes too, so that it is computed once."""
    if is_built_in(experiment.claim.sampler):
        return LARGEST_BATCH, None
    fitting, spare = float(LARGEST_BATCH), copy.deepcopy(rng)
    for size in (size for size in _TRIED_SIZES if size <= experiment.claim.max_trials):
        try:
            drawn, peak = _traced(experiment, spare, size)
        except Exception:  # a sampler may need whole blocks of trials, and the first real batch shows any other fault
            continue
        if isinstance(drawn, Exact | Recorded) and spare.bit_generator.state == rng.bit_generator.state:
            return LARGEST_BATCH, drawn
        # What a call needs whatever its size makes this too small, and ever less so at the larger sizes.
        fitting = size * _BYTES_A_BATCH / max(peak, 1)
        if fitting >= LARGEST_BATCH or fitting < 8 * size:
            break
    return 2 ** int(math.log2(min(max(fitting, 2), LARGEST_BATCH))), None


def _traced(experiment: Experiment, rng: np.random.Generator, size: int) -> tuple[object, int]:
    """The samples, and the most bytes that were in use for them."""
    with _TRACING:
        if not (was_tracing := tracemalloc.is_tracing()):
            tracemalloc.start()
        try:
            tracemalloc.reset_peak()
            before, _ = tracemalloc.get_traced_memory()
            return experiment.draw(rng, size), tracemalloc.get_traced_memory()[1] - before
        finally:
            if not was_tracing:
                tracemalloc.stop()
