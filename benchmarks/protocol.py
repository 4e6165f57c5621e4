"""The protocol's keys beside the analytic length, over 2,000 blocks a case."""

import time

from numeric import agree, agree_once

BLOCKS = 2000

if __name__ == "__main__":
    for point in ({}, {"M": 100, "K": 50, "w2_db": -12}):
        for rule in ("paper", "calibrated"):
            started = time.process_time()
            result = agree(BLOCKS, rule=rule, seed=0, **point)
            print(point, rule, f"{(time.process_time() - started) / BLOCKS:.3f} s a block", result, sep="\n  ")
    lengths = [agree_once(N_d=5000, seed=seed).key_bits for seed in range(200)]
    print(f"N_d = 5,000, calibrated, 200 blocks: mean {sum(lengths) / 200:.0f} bits, shortest {min(lengths)}")
