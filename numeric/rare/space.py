"""A sampler as a function on Gaussian space: a row of scores in, the trial's margin out. The event is margin < 0."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from numeric.errors import BadInput
from numeric.rare.generator import Scores, Shape, SteeredGenerator, Unsteerable, Use
from numeric.rare.quantiles import Array

Margins = Callable[[np.random.Generator, int], Array]
_Draw = tuple[Shape, Use]
_Dealer = Callable[[Array], Scores]

MOST_DIMENSIONS = 2000
# Primes, so that an axis of trials is not mistaken for another.
_SIZES = (61, 67)
_SCORES_A_CALL, _FEWEST_RETRIED = 250_000, 8
_FIXED_SHAPES = (
    "each trial must make the same number of draws, with `size` as one axis; "
    "for a random number of them, draw the most that could be needed and mask the rest"
)


@dataclass
class Space:
    _run: Callable[[Array], Array]
    uses: list[Use]
    """How the sampler uses each coordinate."""
    trials: int = 0
    """How many it has run."""
    undefined: int = 0
    """How many of those gave nan."""

    @property
    def dimensions(self) -> int:
        return len(self.uses)

    @property
    def normal(self) -> NDArray[np.bool_]:
        return np.array([use.normal for use in self.uses])

    def restricted(self, free: NDArray[np.intp], held: Array) -> "Space":
        """Return the space of the free coordinates, with the others as they are in the row `held`."""

        def run(part: Array) -> Array:
            whole = np.tile(held, (len(part), 1))
            whole[:, free] = part
            return self(whole)

        return Space(run, [self.uses[coordinate] for coordinate in free])

    def __call__(self, z: Array) -> Array:
        self.trials += len(z)
        parts = np.array_split(z, max(1, z.size // _SCORES_A_CALL))
        with np.errstate(all="ignore"):
            margins = np.concatenate([self._guarded(part) for part in parts if len(part)] or [np.zeros(0)])
        self.undefined += int(np.isnan(margins).sum())
        return margins

    def _guarded(self, z: Array) -> Array:
        """Far out, a matrix may be singular to the last digit. Then only the trials near it are lost, as nan."""
        try:
            return self._run(z)
        except BadInput:
            raise
        except (ArithmeticError, ValueError):
            if len(z) <= _FEWEST_RETRIED:
                return np.full(len(z), np.nan)
        return np.concatenate([self._guarded(half) for half in np.array_split(z, 2)])


def _dealt(margins: Margins, dealer: _Dealer, z: Array) -> Array:
    # Samplers that squeeze their arrays, or invert a stack of matrices, may treat a single trial differently.
    padded = z if len(z) > 1 else np.repeat(z, 2, axis=0)
    return margins(SteeredGenerator(dealer(padded)), len(padded))[: len(z)]


def space_of(margins: Margins, rng: np.random.Generator) -> Space:
    """Watches the sampler draw, and makes sure that each trial then depends on its own row alone."""
    few, more = (_draws(margins, size, rng) for size in _SIZES)
    if not few:
        raise Unsteerable("it draws nothing from `rng`")
    ways = [_in_a_loop(few, more)] if len(few) != len(more) else [_at_once(few, more, order) for order in "CF"]
    for dealer, uses in ways:
        if len(uses) > MOST_DIMENSIONS:
            raise Unsteerable(f"a trial makes {len(uses):,} draws, and the limit is {MOST_DIMENSIONS:,}")
        with suppress(Unsteerable):
            if _is_rowwise(space := Space(partial(_dealt, margins, dealer), uses), rng):
                return space
    raise Unsteerable(
        "a trial's value depends on more than its own draws from `rng`, "
        "such as on another generator or on a mean over the trials"
    )


def _draws(margins: Margins, size: int, rng: np.random.Generator) -> list[_Draw]:
    seen: list[_Draw] = []

    def scores(shape: Shape, use: Use) -> Array:
        seen.append((shape, use))
        return rng.standard_normal(shape)

    with np.errstate(all="ignore"):
        margins(SteeredGenerator(scores), size)
    return seen


def _at_once(few: list[_Draw], more: list[_Draw], order: str) -> tuple[_Dealer, list[Use]]:
    """Each draw serves all trials. An axis of k·size holds each trial's k together ("C") or apart ("F")."""
    slots = []
    uses: list[Use] = []
    for (shape, use), (other, _) in zip(few, more, strict=True):
        axes = [axis for axis, pair in enumerate(zip(shape, other, strict=False)) if pair[0] != pair[1]]
        if len(axes) != 1 or len(shape) != len(other) or shape[axes[0]] * _SIZES[1] != other[axes[0]] * _SIZES[0]:
            raise Unsteerable(_FIXED_SHAPES)
        axis = axes[0]
        a_trial = (shape[axis] // _SIZES[0], *shape[:axis], *shape[axis + 1 :])
        slots.append((slice(len(uses), len(uses) + math.prod(a_trial)), axis, a_trial))
        uses += [use] * math.prod(a_trial)

    def dealer(z: Array) -> Scores:
        pending = iter(slots)

        def scores(shape: Shape, _: Use) -> Array:
            if (slot := next(pending, None)) is None:
                raise Unsteerable(_FIXED_SHAPES)
            columns, axis, a_trial = slot
            block = z[:, columns].reshape(len(z), *a_trial)
            block = block if order == "C" else block.swapaxes(0, 1)
            block = np.moveaxis(block.reshape(len(z) * a_trial[0], *a_trial[1:]), 0, axis)
            if block.shape != shape:
                raise Unsteerable(_FIXED_SHAPES)
            return np.ascontiguousarray(block)

        return scores

    return dealer, uses


def _in_a_loop(few: list[_Draw], more: list[_Draw]) -> tuple[_Dealer, list[Use]]:
    """One trial after another, each with the same draws."""
    a_trial = few[: len(few) // _SIZES[0]]
    if [few, more] != [a_trial * size for size in _SIZES]:
        raise Unsteerable(_FIXED_SHAPES)

    def dealer(z: Array) -> Scores:
        flat, place, count = z.reshape(-1), 0, 0

        def scores(shape: Shape, use: Use) -> Array:
            nonlocal place, count
            if (shape, use) != a_trial[count % len(a_trial)] or place == len(flat):
                raise Unsteerable(_FIXED_SHAPES)
            start, place, count = place, place + math.prod(shape), count + 1
            return flat[start:place].reshape(shape)

        return scores

    return dealer, [use for shape, use in a_trial for _ in range(math.prod(shape))]


def _is_rowwise(space: Space, rng: np.random.Generator) -> bool:
    z = rng.standard_normal((3 * _SIZES[0], space.dimensions))
    chosen = rng.permutation(len(z))[: _SIZES[1]]
    whole, part = space(z)[chosen], space(z[chosen])
    # Matrix products round differently in batches of another size.
    return bool(np.isclose(whole, part, rtol=1e-4, atol=0).mean() > 0.95)
