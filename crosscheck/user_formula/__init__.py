"""Checking a formula that a user typed."""
