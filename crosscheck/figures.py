"""The paper's evaluation panels and ours, one function for each. These names are the public ones."""

from typing import Protocol

from matplotlib.axes import Axes

from crosscheck.report.plots.journal import shown
from crosscheck.scheme.figures.drawing import draw
from crosscheck.scheme.figures.points import computed
from numeric.scheme.system import System, system_with

__all__: list[str] = []
_DOCSTRING = """{summary}

Parameters
----------
system : System, optional
    The system about which the panel varies its parameters. The default is the paper's set-up.
ax : matplotlib.axes.Axes, optional
    Where to draw, in your own style. The default is a new pyplot figure, one journal column wide.

Returns
-------
matplotlib.axes.Axes
    The axes that were drawn on.

Examples
--------
>>> from crosscheck import figures
>>> figures.{name}().figure.savefig("{name}.png")
"""


class _PanelFunction(Protocol):
    def __call__(self, system: System | None = None, ax: Axes | None = None) -> Axes: ...


def _panel(name: str, summary: str) -> _PanelFunction:
    def plot(system: System | None = None, ax: Axes | None = None) -> Axes:
        checked = system_with(system, {})
        return shown(lambda axes: draw(computed(name, checked, 0), axes), ax)

    plot.__name__ = plot.__qualname__ = name
    plot.__doc__ = _DOCSTRING.format(name=name, summary=summary)
    __all__.append(name)
    return plot


nmse_vs_antennas = _panel(
    "nmse_vs_antennas", "NMSE of the estimate of Eve's gain against M, with w known and estimated."
)
nmse_vs_symbols = _panel(
    "nmse_vs_symbols", "NMSE of the estimate of Eve's gain against N_d, with w known and estimated."
)
outage_vs_antennas = _panel(
    "outage_vs_antennas", "Secrecy outage against M, with w known and estimated, and both bounds."
)
outage_vs_symbols = _panel(
    "outage_vs_symbols", "Secrecy outage against N_d, with w known and estimated, and both bounds."
)
outage_contour_users = _panel("outage_contour_users", "Contours of the secrecy outage over M and K.")
outage_contour_symbols = _panel("outage_contour_symbols", "Contours of the secrecy outage over M and N_d.")
outage_contour_margin = _panel("outage_contour_margin", "Contours of the secrecy outage over M and δ.")
key_rate_vs_antennas = _panel(
    "key_rate_vs_antennas", "Key rate against M, for an eavesdropper who treats interference as Gaussian noise."
)
outage_vs_antennas_by_margin = _panel(
    "outage_vs_antennas_by_margin", "Secrecy outage against M at several margins δ, with w known and estimated."
)
sinr_vs_attack = _panel("sinr_vs_attack", "The SINR of Bob and of Eve against w².")
rule_outage_vs_attack = _panel(
    "rule_outage_vs_attack", "Secrecy outage of the paper's rule and the calibrated rule against w², with the target ε."
)
rule_key_rate_vs_attack = _panel(
    "rule_key_rate_vs_attack",
    "Key rate of both rules against w², for an eavesdropper who treats interference as Gaussian noise.",
)
physical_tail = _panel("physical_tail", "The physical system's secrecy outage against M, beside the Gaussian formula.")
key_rate_by_alphabet = _panel(
    "key_rate_by_alphabet", "Key rate with Eve's gain known against w², for each precoder and alphabet."
)
key_rate_with_pilots = _panel(
    "key_rate_with_pilots", "Key rate of the calibrated rule against N_d, with and without downlink pilots."
)
unkind_channels = _panel(
    "unkind_channels",
    "Key rate and outage of the calibrated rule under imperfect reciprocity, a correlated Eve and pilot reuse.",
)
key_bits_vs_attack = _panel("key_bits_vs_attack", "Key bits of the three rules against w².")
key_bits_vs_symbols = _panel("key_bits_vs_symbols", "Key bits of the three rules against N_d.")
key_bits_vs_eve_antennas = _panel("key_bits_vs_eve_antennas", "Key bits of the three rules against N_e.")
