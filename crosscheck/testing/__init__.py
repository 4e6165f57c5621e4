"""Assertions for a test suite of formulas."""

from crosscheck.testing.baselines import assert_baseline
from crosscheck.testing.claims import assert_confirmed

__all__ = ["assert_baseline", "assert_confirmed"]
