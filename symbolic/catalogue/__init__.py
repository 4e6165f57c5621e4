"""Every formula, once, by name."""

from types import MappingProxyType

from symbolic.catalogue import calibration, estimation, keys, outage, signals

SECTIONS = (signals.SECTION, estimation.SECTION, outage.SECTION, keys.SECTION, calibration.SECTION)
CATALOGUE = MappingProxyType({formula.name: formula for section in SECTIONS for formula in section.formulas})
