"""A fault in the proven rule's code must refute one of the report's claims on it."""

from dataclasses import replace

import pytest

from crosscheck import check
from numeric.scheme.protocol import rules
from numeric.scheme.proven import budget, eve_snr


def verdicts(*claim_ids):
    return {check(claim_id).verdict for claim_id in claim_ids}


def test_a_halved_limit_is_refuted_by_the_theorem_and_by_counting(monkeypatch):
    limit_from = eve_snr.limit_from
    monkeypatch.setattr(eve_snr, "limit_from", lambda *arguments: limit_from(*arguments) / 2)
    assert verdicts("proven-limit", "proven-length", "outage-proven") == {"refuted"}


def test_a_limit_that_only_the_protocol_lowers_by_a_tenth_is_refuted(monkeypatch):
    monkeypatch.setattr(rules, "snr_limit", lambda *arguments: 0.9 * eve_snr.snr_limit(*arguments))
    assert verdicts("proven-limit") == {"refuted"}


@pytest.mark.parametrize("cost", ["leaked", "feedback", "margin"])
def test_a_key_length_that_ignores_a_cost_is_refuted(cost, monkeypatch):
    costs = rules.costs
    monkeypatch.setattr(rules, "costs", lambda *arguments: replace(costs(*arguments), **{cost: 0}))
    assert verdicts("proven-length") == {"refuted"}


@pytest.mark.parametrize(
    ("name", "bits", "claim_id"),
    [("hashing_bits", 0, "proven-length"), ("feedback_bits", 0, "proven-length"), ("tag_bits", 32, "proven-tag")],
)
def test_too_few_bits_in_the_budget_are_refuted(name, bits, claim_id, monkeypatch):
    monkeypatch.setattr(budget, name, lambda *arguments: bits)
    assert verdicts(claim_id) == {"refuted"}
