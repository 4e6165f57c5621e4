"""Which formulas hold on which link. A setting is either taken into account or refused, and never ignored."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from numeric.arrays import Reals
from numeric.errors import BadInput
from numeric.scheme.formulas.values import variant_of
from numeric.scheme.parameters import CHANNEL_SETTINGS, check_antennas, link_changes
from numeric.scheme.proven.conditions import check_channels
from symbolic.scheme.catalogue import CATALOGUE, link, proven
from symbolic.scheme.mean import Mean
from symbolic.scheme.variants import FOLLOWING, PAPERS, Variant, names_below

LARGE_SYSTEM = 16
"""The fewest antennas at which the SINRs take the large-system form for mmse."""
_WIDE = {formula.name for formula in (*link.SECTION.formulas, *proven.SECTION.formulas)} - {"mse_pilots", *FOLLOWING}
_FOR_THE_PAPERS_LINK = ("printed_", "share_", "asymptotic_", "_passive", "_large_array", "sinr_ratio_", "gain_limit")
_LINEAR_IN_THE_BLOCK = (
    *("statistic_variance", "gain_estimate_variance", "eve_estimate_variance", "mse"),
    *("estimate_transform", "outage_bound"),
)


def check_covered(name: str, settings: Mapping[str, Any]) -> None:
    """Raise `BadInput` if the formula does not hold under the settings.

    The settings have one precoder and one alphabet, and may have arrays of the other parameters.
    """
    changed, variant = link_changes(settings), variant_of(settings)
    if name.endswith("_zf"):
        check_antennas(settings["M"], settings["K"], "zf")
    if name == "outage_proven":
        check_channels(settings)
    own = name.rpartition("_")[2]
    if own in ("mf", "zf", "mmse") and variant.precoder not in ("mf", own):
        raise BadInput(f"{name} is for the precoder {own}, not {variant.precoder}")
    if not changed or name in _WIDE:
        return
    if "N_e" in changed:
        check_one_antenna(name)
    if name in FOLLOWING:
        if variant.precoder == "mmse":
            _check_large_system(name, settings["M"])
        return
    for setting in changed:
        if _bears_on(setting, name) and (way_out := _way_out(name, setting, variant)):
            shown = f"{setting} = {settings[setting]}" if setting in ("precoder", "alphabet") else f"this {setting}"
            raise BadInput(f"{name} has no formula for {shown}; {way_out}")


def check_one_antenna(name: str) -> None:
    """Raise `BadInput` if the quantity assumes an Eve with one antenna. It is called when N_e is above 1."""
    if name.startswith(("outage", "conditional_outage", "key_rate", "eve_information")) and name != "outage_proven":
        raise BadInput(
            f"{name} is about an Eve with one antenna; with N_e above 1 see snr_eve_informed, outage_proven and "
            "`agree --rule proven`"
        )


def is_averaged(name: str, variant: Variant) -> bool:
    """Whether the quantity is the mean over qᴴq of its formula, which holds given that."""
    return variant.random_energy and (name in _LINEAR_IN_THE_BLOCK or isinstance(CATALOGUE[name].expression, Mean))


@cache
def _bears_on(setting: str, name: str) -> bool:
    below = names_below(name, PAPERS)
    if CATALOGUE[name].basic or setting == "N_e":
        return False
    if _has_mean(name):
        return True
    if setting in CHANNEL_SETTINGS:
        return bool(below & {"M", "K", "c", "w"})
    if setting in ("alphabet", "N_p"):
        return "N_d" in below
    # Any beam sees the same law of the gains given ζ. Means over ζ depend on the precoder.
    return "K" in below or "eve_power" in below or name == "gain_limit" or name == "sinr_ratio_limit"


def _way_out(name: str, setting: str, variant: Variant) -> str:
    """Return an empty string if the formula follows the setting, and otherwise what to use instead."""
    if setting in CHANNEL_SETTINGS:
        wider = f"{name}_wide holds for any link" if f"{name}_wide" in CATALOGUE else "`simulate` takes any channels"
        return f"{wider}, and so do the SINRs, powers and interference"
    if name == "mse_pilots":
        return "" if setting == "N_p" or (setting == "alphabet" and not variant.random_energy) else "mse follows it"
    if any(mark in name for mark in _FOR_THE_PAPERS_LINK):
        return "it describes the paper's own link, while the SINRs, errors, outages and key rates follow the setting"
    if setting == "precoder" and variant.precoder == "mmse":
        return "`simulate` takes it, and the SINRs have a large-system form"
    averaged = is_averaged(name, variant) or name.startswith(("key_", "nmse"))
    if setting == "alphabet" and variant.random_energy and not averaged:
        return "it depends on qᴴq, which QAM makes random; the errors, outages and key rates are averaged over that"
    return ""


def _has_mean(name: str) -> bool:
    return any(CATALOGUE[each].expression.has(Mean) for each in names_below(name, PAPERS) & CATALOGUE.keys())


def _check_large_system(name: str, antennas: Reals) -> None:
    if f"{name}_mmse" not in CATALOGUE:
        raise BadInput(f"{name} has no formula for precoder = mmse; `simulate` takes it")
    if np.min(antennas) < LARGE_SYSTEM:
        raise BadInput(
            f"{name} has no formula for precoder = mmse below {LARGE_SYSTEM} antennas; `simulate` takes any, and "
            f"{name}_mmse is the large-system form"
        )
