"""The speed of matrix formulas beside plain NumPy, in CPU time: python benchmarks/matrices.py [antennas]"""

import runpy
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import sympy as sp

from numeric import evaluate

CLASSIC = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "classics" / "correlated_uplink.py"))
M, snr, R = (CLASSIC[name] for name in ("M", "snr", "R"))


def sinr_in_numpy(M, snr_db, tau, R, R_c, R_o):
    """With each product that the traces share worked out once."""
    snr = 10 ** (snr_db / 10)
    filtered = np.linalg.inv(snr * tau * (R + R_c) + np.eye(M)) @ R
    covariance = R @ filtered
    gain = np.trace(covariance).real
    noncoherent = snr * np.trace((R + R_c + R_o) @ covariance).real / gain
    coherent = snr**2 * tau * abs(np.trace(R_c @ filtered)) ** 2 / gain
    return snr**2 * tau * gain / (noncoherent + coherent + 1)


def problems(antennas):
    point, eye = CLASSIC["point"](antennas), np.eye(antennas)
    yield "the uplink SINR", CLASSIC["CLAIMS"][0].expression, point, sinr_in_numpy
    samples = np.random.default_rng(0).standard_normal((antennas, 4 * antennas)).view(complex)
    dense = {"R": samples @ samples.conj().T / (4 * antennas)}
    error = R - R * (R + sp.Identity(M) / 10).inv() * R
    capacity = sp.log(sp.Determinant(sp.Identity(M) + 10 * R))
    yield "log det(I + 10R), R dense", capacity, dense, lambda R: np.linalg.slogdet(eye + 10 * R)[1]
    yield "tr R⁻¹, R dense", sp.Trace(R.inv()), dense, lambda R: np.trace(np.linalg.inv(R))
    yield "the MMSE error covariance, R dense", error, dense, lambda R: R - R @ np.linalg.solve(R + eye / 10, R)
    coherent = {"R": (1 - 1e-9) ** np.abs(np.subtract.outer(range(antennas), range(antennas)))}
    yield "tr R⁻¹, R nearly singular", sp.Trace(R.inv()), coherent, lambda R: np.trace(np.linalg.inv(R))


def timed(function):
    start = time.process_time()
    value = function()
    return time.process_time() - start, value


def main(antennas=200, repeats=7):
    print("| formula | `evaluate` | NumPy | ratio | they differ by |\n|---|---|---|---|---|")
    for name, expression, values, in_numpy in problems(antennas):
        ways = partial(evaluate, expression, **values), partial(in_numpy, **values)
        # In turns, so that both meet the same load on the machine.
        runs = [[timed(way) for way in ways] for _ in range(repeats)]
        ours, theirs = (np.median([run[way][0] for run in runs]) for way in (0, 1))
        (_, found), (_, plain) = runs[0]
        gap = np.abs(found - plain).max() / np.abs(found).max()
        print(f"| {name} | {1e3 * ours:.1f} ms | {1e3 * theirs:.1f} ms | {ours / theirs:.1f} | {gap:.0e} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
