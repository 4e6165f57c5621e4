"""The proven rule beside the paper's on one link, and what happens where its assumptions fail."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

from crosscheck.scheme.figures.wider import PROVEN_LINK
from numeric import System, agree, attack
from numeric.scheme.engines import ENGINES
from numeric.scheme.protocol import block, rules
from numeric.scheme.proven.eve_snr import snr_limit

LINK = System(**PROVEN_LINK)
GAIN_ERRORS_DB = (0.0, 0.4, 0.6, 0.8, 1.0, 1.6)


def key_lengths() -> None:
    for rule, antennas, blocks in (("paper", 1, 200), ("proven", 1, 200), ("proven", 100, 50), ("proven", 200, 20)):
        found = agree(blocks, LINK, rule=rule, N_e=antennas, seed=0)
        mean = f"{found.mean_key_bits:.0f} ± {found.key_bits_stderr:.0f}"
        print(f"{rule}, N_e = {antennas}: {mean} bits in {blocks} blocks; analytic {found.analytic_key_bits:.0f}")


def too_few_antennas_assumed() -> None:
    with patch.object(block, "public_part", lambda system: replace(rules.public_part(system), N_e=1)):
        for antennas in (100, 350):
            found = attack(10, LINK, rule="proven", N_e=antennas, seed=0)
            print(f"Bob assumes 1 antenna, Eve has {antennas}: she recovers {found.recovered} of {found.keys} keys")


def gain_overrated(blocks: int = 400) -> None:
    print(f"Of {blocks} blocks, those in which Eve's SNR exceeds Bob's limit, at errors of {GAIN_ERRORS_DB} dB")
    for w2_db in (-np.inf, -15.0, -13.0, -12.0, -11.0, -10.0, -9.0, -6.0, 0.0):
        system, rng = replace(LINK, w2_db=w2_db), np.random.default_rng(0)
        batches = [ENGINES["reduced"].draw(system, rng, 20, "secrecy") for _ in range(blocks // 20)]
        zeta, level, residual, snr = (
            np.concatenate([getattr(batch, name) for batch in batches])
            for name in ("zeta", "level", "residual", "informed_snr")
        )
        scales = 10 ** (np.array(GAIN_ERRORS_DB) / 20)
        counts = [int(np.sum(snr > snr_limit(system, zeta, scale * level, scale**2 * residual))) for scale in scales]
        print(f"w² = {w2_db} dB: {counts}")


if __name__ == "__main__":
    key_lengths()
    too_few_antennas_assumed()
    gain_overrated()
