"""Claims on the large-system forms for MMSE precoding: they are the limit that they claim to be, and it comes soon."""

from functools import partial
from typing import Any

import numpy as np

from crosscheck.claims import Claim, Exact
from crosscheck.scheme.claims.builder import about
from crosscheck.scheme.claims.points import SMALL, UNKIND, on
from crosscheck.scheme.claims.samplers import simulated
from numeric.scheme.engines.regression import regression
from numeric.scheme.link import jamming_power, noise_variance
from numeric.scheme.system import System

_FORMS = ("nulling_mmse", "interference_bob_mmse", "interference_eve_mmse", "sinr_bob_mmse", "sinr_eve_mmse")
_NODES = 400


def claims() -> list[Claim]:
    points = on("Marchenko–Pastur law", {"precoder": "mmse"}, SMALL | UNKIND | {"precoder": "mmse", "noise_share": 0.3})
    growing = [{"precoder": "mmse", "M": M, "K": 4, "N_u": 4, "p_u_db": 0.0, "p_d_db": -5.0} for M in (4, 8, 16, 32)]
    return [
        *(about(name, points, partial(_from_spectrum, name), tolerance=1e-9) for name in _FORMS),
        about(
            "sinr_bob_mmse",
            on("reduced", *growing),
            simulated("sinr_bob"),
            id="sinr-mmse-is-approached",
            kind="asymptote",
            along="M",
            tolerance=0.03,
            rarest=1e-3,
            statement="The physical SINR with mmse approaches the large-system form as the array grows.",
        ),
    ]


def _from_spectrum(name: str, rng: np.random.Generator, size: int, engine: str, **parameters: Any) -> Exact:
    """The beam is R·y with R the resolvent of the other pilots, so only the traces of R and R² matter."""
    system = System(**parameters)
    left, M, others = regression(system), system.M, system.K - 1
    estimate_power = system.c * left.pilot_variance / (1 + system.c) ** 2
    loading = (system.K / (1 + system.c) + 1 / (system.p_d * system.beta)) / estimate_power
    angles = np.pi * (np.arange(_NODES) + 0.5) / _NODES
    eigenvalues = M + others + 2 * np.sqrt(M * others) * np.cos(angles)
    counts = 2 * M * others * np.sin(angles) ** 2 / (eigenvalues * _NODES)
    trace, square = (np.sum(counts / (eigenvalues + loading) ** n) + (M - others) / loading**n for n in (1, 2))
    if name == "nulling_mmse":
        return Exact(trace / (1 + trace))
    at_bob = "bob" in name
    explained = system.c * (left.bob_weight if at_bob else left.eve_weight) ** 2 / left.pilot_variance
    unwanted = (others * explained / (1 + trace) ** 2 + (others + jamming_power(system)) * (1 - explained)) / M
    unwanted += noise_variance(system) * at_bob
    wanted = (explained * trace**2 / square + 1 - explained) / M
    return Exact(wanted / unwanted if name.startswith("sinr") else unwanted)
