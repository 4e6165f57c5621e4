"""The result of a simulation, and whether to trust it."""

import math
from dataclasses import dataclass

from numeric.statistics.moments import Moments

# With fewer samples carrying the variance, the standard error is itself too rough to rely on.
TRUSTED_EFFECTIVE_SIZE = 30


@dataclass(frozen=True)
class Estimate:
    """The Monte Carlo estimate of a quantity, with its precision.

    Attributes
    ----------
    estimate : float
        The estimated value.
    stderr : float
        Its standard error, or nan if the samples give none.
    trials : int
        The number of trials.
    low, high : float
        A 95% confidence interval.
    rel_error : float
        The standard error divided by the size of the estimate.
    log10_estimate : float
        The estimate's logarithm, which holds even where the estimate is below the range of a double.
    method : str
        "plain" for plain Monte Carlo, or "importance" for importance sampling.
    stopped : str
        Why the simulation ended, such as "precision reached" or "trials done".
    trusted : bool
        Whether the standard error can be relied on. That takes an effective sample size of at least 30.
    warning : str or None
        What to bear in mind, such as why the estimate is not trusted.

    Examples
    --------
    >>> from numeric import simulate
    >>> result = simulate("sinr_bob", K=10, trials=10_000)
    >>> result.trials, result.method, result.stopped
    (10000, 'plain', 'trials done')
    >>> result.low < result.estimate < result.high
    True
    """

    estimate: float
    stderr: float
    trials: int
    low: float
    high: float
    rel_error: float
    log10_estimate: float
    method: str
    stopped: str
    trusted: bool
    warning: str | None


def estimate_from(moments: Moments, log_scale: float | None, stopped: str) -> Estimate:
    """`log_scale` is that of the importance weights, or None for plain sampling."""
    value, stderr = moments.estimate, moments.stderr if moments.effective_size else math.nan
    low, high = moments.interval(0.05)
    scale = math.exp(log_scale or 0)
    log10 = math.log10(value) + (log_scale or 0) / math.log(10) if value > 0 else math.nan
    doubt = _doubt(moments, weighted=log_scale is not None)
    underflow = "the estimate is below the range of a double: read log10_estimate and rel_error"
    return Estimate(
        estimate=value * scale,
        stderr=stderr * scale,
        trials=moments.count,
        low=low * scale if math.isfinite(low) else low,
        high=high * scale if math.isfinite(high) else high,
        rel_error=stderr / abs(value) if value else math.nan,
        log10_estimate=log10,
        method="plain" if log_scale is None else "importance",
        stopped=stopped,
        trusted=doubt is None,
        warning=doubt or (underflow if log10 < -307 else None),
    )


def _doubt(moments: Moments, weighted: bool) -> str | None:
    if moments.effective_size >= TRUSTED_EFFECTIVE_SIZE:
        return None
    if not math.isfinite(moments.estimate):
        return "the ratio has no finite value: its denominator is 0 in every trial"
    carrying = max(1, round(moments.effective_size))
    if weighted and moments.events == 0:
        return "importance sampling never reached the event, so only the upper limit holds"
    if weighted and moments.events is None:
        return f"the weights cannot be trusted: the largest {carrying} carry the variance"
    if moments.events is not None:
        return f"{moments.events:,} events in {moments.count:,} trials: trust the interval, not the standard error"
    if moments.stderr == 0:
        return "every trial gave the same value, so there is no standard error"
    return f"too few trials to trust the standard error: about {carrying} carry the variance"
