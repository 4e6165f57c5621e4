import math
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from numeric import BadInput, System, agree, agree_once, evaluate
from numeric.scheme.protocol import block as block_module
from numeric.scheme.protocol.block import run_block
from numeric.scheme.protocol.demodulation import blind_estimate
from numeric.scheme.protocol.messages import COUNT, Message
from numeric.scheme.protocol.settings import ProtocolSettings

QUICK = System(M=64, K=20, N_u=20, N_d=500, w2_db=-15)


@pytest.mark.parametrize("rule", ["paper", "calibrated"])
def test_the_key_is_what_the_account_leaves(rule):
    block = agree_once(rule=rule, seed=0)
    assert block.status == "agreed"
    assert np.array_equal(block.alice_key, block.bob_key)
    spent = block.parity_bits + block.tag_bits + block.leaked_bits + block.margin_bits
    assert len(block.alice_key) == block.key_bits == block.shared_bits - spent
    assert (block.tag_bits, block.margin_bits) == (32, 62)
    assert block.leaked_bits == math.ceil(1000 * evaluate("bpsk_information", snr=block.eve_limit**2 * 500 / 99))


def test_the_account_counts_the_parity_that_the_transcript_shows():
    block = agree_once(QUICK, seed=1)
    requests = [message.number("request", COUNT) for message in block.transcript if message.kind == "request"]
    sizes = [len(message.payload) for message in block.transcript if message.kind == "parity"]
    assert requests[-1] == block.parity_bits
    assert sizes == [-(-step // 8) for step in np.diff([0, *requests])]


def test_many_blocks_agree_and_keys_are_as_long_as_the_formulas_allow():
    result = agree(60, rule="paper", seed=0)
    assert (result.agreed, result.mismatched, result.unreconciled, result.alarms) == (60, 0, 0, 60)
    assert 60 <= result.mean_key_bits < result.analytic_key_bits
    assert abs(result.mean_key_bits - (result.analytic_key_bits - 32 - 62)) < 5 * result.key_bits_stderr + 5


def test_the_papers_rule_leaks_to_a_passive_eavesdropper_and_the_calibrated_one_does_not():
    outages = {rule: agree(40, QUICK, w2_db=-math.inf, rule=rule, seed=0).outages for rule in ("paper", "calibrated")}
    assert outages["paper"] > 10
    assert outages["calibrated"] <= 1


def test_key_bits_are_balanced():
    bits = np.concatenate([agree_once(QUICK, seed=seed).alice_key for seed in range(10)])
    assert abs(bits.mean() - 0.5) < 2.5 / math.sqrt(len(bits))


@pytest.fixture(scope="module")
def clean():
    return run_block(QUICK, ProtocolSettings(), 0)


@given(data=st.data())
@pytest.mark.slow
def test_any_corrupted_message_ends_in_an_abort(clean, data):
    assert clean.status == "agreed"
    target = data.draw(st.integers(0, len(clean.transcript) - 1))
    original = clean.transcript[target]
    payload = bytearray(original.payload)
    if payload and data.draw(st.booleans()):
        payload[data.draw(st.integers(0, len(payload) - 1))] ^= 1 << data.draw(st.integers(0, 7))
        corrupted = replace(original, payload=bytes(payload))
    else:
        other = Message(original.sender, "reconciled" if payload else "request", b"" if payload else bytes(4))
        corrupted = data.draw(st.sampled_from([replace(original, payload=original.payload + b"x"), other]))
    turns = iter(range(10**6))
    block = run_block(
        QUICK, ProtocolSettings(), 0, channel=lambda message: corrupted if next(turns) == target else message
    )
    assert (block.status, block.alice_key, block.bob_key, block.key_bits) == ("aborted", None, None, 0)


@pytest.mark.parametrize(
    ("point", "reason"),
    [({"K": 1}, "no key is left"), ({"N_d": 40}, "no key is left"), ({"w2_db": 8}, "no attack strength up to w = 1")],
)
def test_a_block_without_a_key_says_why(point, reason):
    assert reason in agree_once(QUICK, seed=0, **point).reason


@pytest.mark.parametrize("point", [{"M": 1, "K": 2}, {"N_d": 1}, {"p_d_db": -60}, {"K": 1, "p_d_db": 100}])
def test_hopeless_systems_abort_cleanly(point):
    assert agree(4, QUICK, seed=0, rule="paper", **{"N_d": 60} | point).aborted == 4


def test_bob_is_not_told_the_attack_strength(monkeypatch):
    told, bob = [], block_module.bob
    monkeypatch.setattr(
        block_module, "bob", lambda received, public, *rest: told.append(public) or bob(received, public, *rest)
    )
    assert agree_once(QUICK, seed=0).status == "agreed"
    agree_once(QUICK, seed=0, w2_db=-3, eve_correlation=0.2, reciprocity=0.9, reuse_db=-10)
    assert told[0] == told[1]


def test_without_a_seed_the_bits_come_from_the_operating_system(monkeypatch):
    asked, urandom = [], os.urandom
    monkeypatch.setattr(os, "urandom", lambda size: asked.append(size) or urandom(size))
    first, calls = agree_once(QUICK), len(asked)
    assert first.transcript[0] != agree_once(QUICK).transcript[0]
    # The bits are drawn first. A hash's seed, whose length varies, can take as many bytes by chance.
    assert asked[0] == asked[calls] == math.ceil(QUICK.N_d / 8)


def test_the_blind_estimate_finds_gain_and_noise():
    rng = np.random.default_rng(0)
    noise = rng.standard_normal((50_000, 2)).view(complex)[:, 0] * math.sqrt(0.2)
    assert_allclose(blind_estimate((0.7 - 0.3j) * rng.choice([-1, 1], 50_000) + noise), (0.7 - 0.3j, 0.4), rtol=0.03)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rule": "papr"}, "did you mean 'paper'"),
        ({"tag_bits": 2}, "at least 16"),
        ({"N_d": 2e6}, "N_d up to"),
        ({"tagbits": 2}, "tag_bits"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises(BadInput, match=cause):
        agree(1, **options)
