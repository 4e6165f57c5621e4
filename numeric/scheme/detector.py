"""The attack detector that the paper's Remark 2 suggests: an alarm when Bob's gain is too low for ζ.

For any assumed w the real part of ĝᵉ falls as Re t rises, so a threshold on one is a threshold on the other.
"""

from typing import Any

from numpy.typing import ArrayLike

from numeric.containers import like_a_ufunc
from numeric.ranges import Range, checked
from numeric.scheme.formulas import Values
from numeric.scheme.quantities import evaluate
from numeric.scheme.system import System
from numeric.statistics.quantiles import normal_quantile

FALSE_ALARM = Range("false-alarm rate", 1e-30, 0.999999)


def alarm_threshold(false_alarm: ArrayLike) -> Any:
    """Return the number of standard deviations at which the detector has this false-alarm rate."""
    return normal_quantile(checked("false_alarm", false_alarm, FALSE_ALARM), upper=True)[()]


def alarm(block: Values, false_alarm: float) -> Any:
    """Return whether the detector raises an alarm in each block."""
    return block["t"].real < block.given(threshold=alarm_threshold(false_alarm))["alarm_level"]


def detection_probability(false_alarm: ArrayLike, system: System | None = None, **values: ArrayLike) -> Any:
    """Return the probability that Bob detects the attack, at a given false-alarm rate.

    Bob raises an alarm when his gain is too low for the pilot strength that Alice announces. This function is that
    detector's receiver operating characteristic, in the paper's Gaussian model.

    Parameters
    ----------
    false_alarm : array_like
        The probability of an alarm when there is no attack.
    system : System, optional
        The parameters of the cell. The default is the paper's set-up.
    **values : array_like
        Parameters of `System`, by name, which replace those of `system`. Arrays broadcast as in `evaluate`.

    Returns
    -------
    float or ndarray
        The probability of an alarm at the attack strength ``w2_db``.

    Examples
    --------
    >>> from numeric import detection_probability
    >>> detection_probability(0.01, w2_db=[-float("inf"), -20, -6]).round(3)
    array([0.01 , 0.102, 1.   ])
    """

    def on_plain_arrays(plain: dict[str, Any]) -> Any:
        return evaluate("detection", system, threshold=alarm_threshold(plain.pop("false_alarm")), **plain)

    return like_a_ufunc(on_plain_arrays, {"false_alarm": false_alarm, **values})
