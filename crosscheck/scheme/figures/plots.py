"""One function a panel. Each draws on `ax`, in its style, or on a new pyplot figure one column wide."""

from matplotlib.axes import Axes

from crosscheck.report.plots.journal import shown
from crosscheck.scheme.figures.drawing import draw
from crosscheck.scheme.figures.points import computed
from numeric.scheme.system import System, system_with


def nmse_vs_antennas(system: System | None = None, ax: Axes | None = None) -> Axes:
    """NMSE of the estimate of Eve's gain against M, with w known and estimated."""
    return _plot("nmse_vs_antennas", system, ax)


def nmse_vs_symbols(system: System | None = None, ax: Axes | None = None) -> Axes:
    """NMSE of the estimate of Eve's gain against N_d, with w known and estimated."""
    return _plot("nmse_vs_symbols", system, ax)


def outage_vs_antennas(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Secrecy outage against M, with w known and estimated, and both bounds."""
    return _plot("outage_vs_antennas", system, ax)


def outage_vs_symbols(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Secrecy outage against N_d, with w known and estimated, and both bounds."""
    return _plot("outage_vs_symbols", system, ax)


def outage_contour_users(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Contours of the secrecy outage over M and K."""
    return _plot("outage_contour_users", system, ax)


def outage_contour_symbols(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Contours of the secrecy outage over M and N_d."""
    return _plot("outage_contour_symbols", system, ax)


def outage_contour_margin(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Contours of the secrecy outage over M and δ."""
    return _plot("outage_contour_margin", system, ax)


def key_rate_vs_antennas(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key rate against M, for an eavesdropper who treats interference as Gaussian noise."""
    return _plot("key_rate_vs_antennas", system, ax)


def outage_vs_antennas_by_margin(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Secrecy outage against M at several margins δ, with w known and estimated."""
    return _plot("outage_vs_antennas_by_margin", system, ax)


def sinr_vs_attack(system: System | None = None, ax: Axes | None = None) -> Axes:
    """The SINR of Bob and of Eve against w²."""
    return _plot("sinr_vs_attack", system, ax)


def rule_outage_vs_attack(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Secrecy outage of the paper's rule and the calibrated rule against w², with the target ε."""
    return _plot("rule_outage_vs_attack", system, ax)


def rule_key_rate_vs_attack(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key rate of both rules against w², for an eavesdropper who treats interference as Gaussian noise."""
    return _plot("rule_key_rate_vs_attack", system, ax)


def physical_tail(system: System | None = None, ax: Axes | None = None) -> Axes:
    """The physical system's secrecy outage against M, beside the Gaussian formula."""
    return _plot("physical_tail", system, ax)


def key_rate_by_alphabet(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key rate with Eve's gain known against w², for each precoder and alphabet."""
    return _plot("key_rate_by_alphabet", system, ax)


def key_rate_with_pilots(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key rate of the calibrated rule against N_d, with and without downlink pilots."""
    return _plot("key_rate_with_pilots", system, ax)


def unkind_channels(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key rate and outage of the calibrated rule under imperfect reciprocity, a correlated Eve and pilot reuse."""
    return _plot("unkind_channels", system, ax)


def key_bits_vs_attack(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key bits of the three rules against w²."""
    return _plot("key_bits_vs_attack", system, ax)


def key_bits_vs_symbols(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key bits of the three rules against N_d."""
    return _plot("key_bits_vs_symbols", system, ax)


def key_bits_vs_eve_antennas(system: System | None = None, ax: Axes | None = None) -> Axes:
    """Key bits of the three rules against N_e."""
    return _plot("key_bits_vs_eve_antennas", system, ax)


def _plot(name: str, system: System | None, ax: Axes | None) -> Axes:
    checked = system_with(system, {})
    return shown(lambda axes: draw(computed(name, checked, 0), axes), ax)
