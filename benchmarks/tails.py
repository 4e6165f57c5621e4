"""Importance sampling: its cost beside plain sampling, and how often its 95% intervals cover the truth."""

import time
from typing import Any

from numeric import evaluate, simulate

SEEDS = 200


def costs() -> None:
    print("outage, K = 10   model      simulated             seconds   trials that plain sampling needs, over ours")
    for engine, M, rel_error in (("gaussian", 3000, 0.02), ("reduced", 200, 0.01), ("reduced", 2000, 0.1)):
        started = time.perf_counter()
        result = simulate("outage", engine=engine, rel_error=rel_error, M=M, K=10)
        seconds = time.perf_counter() - started
        gain = 1 / (result.estimate * result.rel_error**2 * result.trials)
        print(
            f"{engine:<8} M = {M:<4} {evaluate('outage', M=M, K=10):<10.3g} "
            f"{result.estimate:<10.3g} ± {result.rel_error:<8.1%} {seconds:<9.2f} {gain:.1g}"
        )


def coverage(name: str, engine: str, **point: Any) -> None:
    """The truth is the quadrature for the Gaussian model, and a far longer run for the physical system."""
    if engine == "gaussian":
        truth = evaluate(name, **point)
    else:
        truth = simulate(name, engine=engine, rel_error=0.002, seed=SEEDS, **point).estimate
    results = [simulate(name, engine=engine, rel_error=0.05, seed=seed, **point) for seed in range(SEEDS)]
    covered = sum(result.low <= truth <= result.high for result in results)
    print(f"{name:<14} {engine:<9} {point!s:<24} {truth:<10.3g} covered in {covered} of {SEEDS}")


if __name__ == "__main__":
    costs()
    for engine, point in (("gaussian", {"M": 3000, "K": 10}), ("reduced", {"M": 2000, "K": 10})):
        for name in ("outage", "outage_plugin"):
            coverage(name, engine, **point)
