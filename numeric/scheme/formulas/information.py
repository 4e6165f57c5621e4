"""The mutual information of each alphabet, from tables that are integrated once."""

import math
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from symbolic.information import EQUIVOCATION_DENSITY, noise, qam_equivocation_density
from symbolic.information import snr as snr_symbol
from symbolic.scheme.variants import BITS

# Once half the distance between two points is this, the equivocation is below 1e-21, which a double loses.
_TOP_AMPLITUDE = 7.0
_CELLS = 700


def information(snr: ArrayLike, alphabet: str) -> Any:
    """Bits a symbol at the linear SNR |g|²/σ², with σ² the variance of circular noise.

    >>> [round(float(information(1.0, alphabet)), 4) for alphabet in ("bpsk", "qpsk", "16qam")]
    [0.7215, 0.9719, 0.9897]
    """
    if alphabet == "qpsk":
        return 2 * tabled_information(np.divide(snr, 2), 2)
    return tabled_information(snr, 2 ** BITS[alphabet])


def tabled_information(snr: ArrayLike, points: int) -> Any:
    """Return the mutual information in bits of BPSK, to within 1e-9, or of square QAM, to within 1e-8."""
    snr = np.asarray(snr, dtype=float)
    top, table = _decay_table(points)
    amplitude = np.fmin(np.sqrt(snr), top)
    position = np.sqrt(amplitude / top) * _CELLS if points > 2 else amplitude * (_CELLS / top)
    cell = position.astype(np.intp)
    offset = position - cell
    cubic, square, linear, constant = (row[cell] for row in table)
    return -math.log2(points) * np.expm1(-snr * (((cubic * offset + square) * offset + linear) * offset + constant))


@cache
def _decay_table(points: int) -> tuple[float, Any]:
    """A spline of −ln(share of the bits lost)/SNR against amplitude. QAM's bends early, so its cells crowd there."""
    from scipy.interpolate import CubicSpline  # slow to import, and most runs do without it

    cells, bits = np.arange(_CELLS + 2), math.log2(points)
    if points == 2:
        top, density, reach = _TOP_AMPLITUDE, EQUIVOCATION_DENSITY, (-20, 10, 601)
        snr = (cells[1:] * (top / _CELLS)) ** 2
    else:
        top, density = _TOP_AMPLITUDE * math.sqrt((points - 1) / 1.5), qam_equivocation_density(points)
        snr, reach = (top * (cells[1:] / _CELLS) ** 2) ** 2, (-16, 16, 641)
    nodes, step = np.linspace(*reach, retstep=True)
    lost = sp.lambdify((snr_symbol, noise), density.replace(sp.log, _log1p), "numpy", cse=points > 2)
    decay = -np.log(lost(snr[:, None], nodes).sum(axis=1) * step / bits) / snr
    # At a very low SNR the sum has lost its digits, and any circular alphabet carries ln(1 + SNR).
    faint = (snr < 1e-3) & (points > 2)
    decay[faint] = -np.log1p(-np.log1p(snr[faint]) / math.log(points)) / snr[faint]
    return top, CubicSpline(cells, np.r_[1 / np.log(points), decay], bc_type=("clamped", "not-a-knot")).c


def _log1p(argument: sp.Expr) -> sp.Expr:
    return sp.Function("log1p")(argument - 1)
