"""A sampler as a function of standard normal variables.

Each trial is a row z of such variables. Its margin is its value less the threshold, and the failure region is where the
margin is negative. For a mean, the same function gives the trial's samples in place of a margin.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from numeric.arrays import Floats, Indices, Mask
from numeric.errors import BadInput
from numeric.rare.coordinates import Coordinates, coordinate_systems
from numeric.rare.generator import DrawKind, Shape, SteeredGenerator, Unsteerable

Sampler = Callable[[np.random.Generator, int], Floats]
_Draw = tuple[Shape, DrawKind]
_Calls = list[tuple[int, DrawKind]]
"""For each call of the generator, how many of a trial's variables it takes, and their kind."""
_Layout = Callable[[Floats], Iterator[tuple[Floats, DrawKind]]]
"""Cuts the rows of standard normal variables into the arrays that the sampler will ask for, in order."""

MOST_DIMENSIONS = 2000
# Primes, so that an axis of trials is not mistaken for another.
_SIZES = (61, 67)
_NORMALS_A_CALL, _FEWEST_RETRIED = 250_000, 8
NOT_ROWWISE = (
    "a trial's value depends on more than its own draws from `rng`, "
    "such as on another generator or on a mean over the trials"
)
_FIXED_SHAPES = (
    "each trial must make the same number of draws, with `size` as one axis; "
    "for a random number of them, draw the most that could be needed and mask the rest"
)


@dataclass(frozen=True)
class Particles:
    """Trials, each as a row of standard normal variables with its margin."""

    z: Floats
    margins: Floats

    def __len__(self) -> int:
        return len(self.z)

    def __getitem__(self, chosen: Indices | Mask) -> "Particles":
        return Particles(self.z[chosen], self.margins[chosen])

    def below(self, level: float) -> "Particles":
        return self[self.margins < level]

    def resampled(self, size: int, rng: np.random.Generator) -> "Particles":
        return self[rng.integers(len(self), size=size)]

    def moved_to(self, proposed: "Particles", level: float) -> "Particles":
        """Accept each proposed particle that is below the level."""
        moves = proposed.margins < level
        return Particles(np.where(moves[:, None], proposed.z, self.z), np.where(moves, proposed.margins, self.margins))


def joined(groups: Sequence[Particles]) -> Particles:
    return Particles(np.concatenate([each.z for each in groups]), np.concatenate([each.margins for each in groups]))


@dataclass(frozen=True)
class Failures:
    """Particles in a failure region, with a rough estimate of that region's probability."""

    probability: float
    particles: Particles


@dataclass
class MarginFunction:
    _run: Callable[[Floats], Floats]
    kinds: list[DrawKind]
    """The kind of draw that each variable is turned into."""
    trials: int = 0
    """The number of trials that have been run."""
    undefined: int = 0
    """The number of trials that gave nan."""
    shape: Shape = ()
    """The shape of one trial's value."""
    batch: float = math.inf
    """The most trials in one call of the sampler."""
    calls: list[int] = field(default_factory=list)
    """How many variables of a trial each call of the generator takes."""

    @property
    def dimensions(self) -> int:
        return len(self.kinds)

    @cached_property
    def systems(self) -> list[Coordinates]:
        return coordinate_systems(np.array([kind.normal for kind in self.kinds]))

    def at(self, z: Floats) -> Particles:
        return Particles(z, self(z))

    def sample(self, size: int, rng: np.random.Generator) -> Particles:
        return self.at(rng.standard_normal((size, self.dimensions)))

    def collect_below(
        self, level: float, draw: Callable[[], Floats], enough: int, batches: float
    ) -> tuple[Particles, float]:
        """Draw batches until enough trials are below the level. Return those, and their share of all trials."""
        before, found = self.trials, [self.at(draw()).below(level)]
        while len(found) < batches and sum(map(len, found)) < enough:
            found.append(self.at(draw()).below(level))
        return joined(found), sum(map(len, found)) / (self.trials - before)

    def restricted(self, free: Indices, held: Floats) -> "MarginFunction":
        """Return the margin as a function of the free variables, with the others as they are in the row `held`."""

        def run(part: Floats) -> Floats:
            whole = np.tile(held, (len(part), 1))
            whole[:, free] = part
            return self(whole)

        return MarginFunction(run, [self.kinds[coordinate] for coordinate in free])

    def __call__(self, z: Floats) -> Floats:
        self.trials += len(z)
        parts = np.array_split(z, max(1, z.size // _NORMALS_A_CALL, math.ceil(len(z) / self.batch)))
        with np.errstate(all="ignore"):
            margins = np.concatenate(
                [np.zeros((0, *self.shape)), *(self._guarded(each) for each in parts if len(each))]
            )
        self.undefined += int(np.isnan(margins).sum())
        return margins

    def _guarded(self, z: Floats) -> Floats:
        """Far out, a matrix may be singular to the last digit. Then only the trials near it are lost, as nan."""
        try:
            return self._run(z)
        except BadInput:
            raise
        except (ArithmeticError, ValueError):
            if len(z) <= _FEWEST_RETRIED:
                return np.full((len(z), *self.shape), np.nan)
        return np.concatenate([self._guarded(half) for half in np.array_split(z, 2)])


def _run_steered(sampler: Sampler, layout: _Layout, z: Floats) -> Floats:
    # Samplers that squeeze their arrays, or invert a stack of matrices, may treat a single trial differently.
    padded = z if len(z) > 1 else np.repeat(z, 2, axis=0)
    pending = layout(padded)

    def normals(shape: Shape, kind: DrawKind) -> Floats:
        block, expected = next(pending, (z, None))
        if (block.shape, expected) != (shape, kind):
            raise Unsteerable(_FIXED_SHAPES)
        return block

    return sampler(SteeredGenerator(normals), len(padded))[: len(z)]


def margin_function_of(
    sampler: Sampler, rng: np.random.Generator, batch: float = math.inf, shape: Shape = (), width: float = 1
) -> MarginFunction:
    """Record which draws the sampler makes, and make sure that each trial then depends on its own row alone.

    That is tested with variables up to `width` times as wide as the true ones, where a rare event's value varies too.
    """
    few, more = (_draws(sampler, size, rng) for size in _SIZES)
    if not sum(math.prod(each) for each, _ in few):
        raise Unsteerable("it draws nothing from `rng`")
    layouts = [_in_a_loop(few, more)] if len(few) != len(more) else [_at_once(few, more, order) for order in "CF"]
    for layout, calls in layouts:
        kinds = [kind for count, kind in calls for _ in range(count)]
        if len(kinds) > MOST_DIMENSIONS:
            raise Unsteerable(f"a trial makes {len(kinds):,} draws, and the limit is {MOST_DIMENSIONS:,}")
        run, counts = partial(_run_steered, sampler, layout), [count for count, _ in calls if count]
        margin = MarginFunction(run, kinds, shape=shape, batch=batch, calls=counts)
        with suppress(Unsteerable):
            if _is_rowwise(margin, width, rng):
                return margin
    raise Unsteerable(NOT_ROWWISE)


def _draws(sampler: Sampler, size: int, rng: np.random.Generator) -> list[_Draw]:
    seen: list[_Draw] = []

    def normals(shape: Shape, kind: DrawKind) -> Floats:
        seen.append((shape, kind))
        return rng.standard_normal(shape)

    with np.errstate(all="ignore"):
        sampler(SteeredGenerator(normals), size)
    return seen


def _at_once(few: list[_Draw], more: list[_Draw], order: str) -> tuple[_Layout, _Calls]:
    """Each draw serves all trials. An axis of k·size holds each trial's k together ("C") or apart ("F")."""
    slots, end = [], 0
    for (shape, kind), (other, _) in zip(few, more, strict=True):
        axes = [axis for axis, pair in enumerate(zip(shape, other, strict=False)) if pair[0] != pair[1]]
        if len(axes) != 1 or len(shape) != len(other) or shape[axes[0]] * _SIZES[1] != other[axes[0]] * _SIZES[0]:
            raise Unsteerable(_FIXED_SHAPES)
        axis = axes[0]
        a_trial = (shape[axis] // _SIZES[0], *shape[:axis], *shape[axis + 1 :])
        slots.append((slice(end, end := end + math.prod(a_trial)), axis, a_trial, kind))

    def layout(z: Floats) -> Iterator[tuple[Floats, DrawKind]]:
        for columns, axis, a_trial, kind in slots:
            block = z[:, columns].reshape(len(z), *a_trial)
            block = block if order == "C" else block.swapaxes(0, 1)
            yield np.ascontiguousarray(np.moveaxis(block.reshape(len(z) * a_trial[0], *a_trial[1:]), 0, axis)), kind

    return layout, [(math.prod(a_trial), kind) for _, _, a_trial, kind in slots]


def _in_a_loop(few: list[_Draw], more: list[_Draw]) -> tuple[_Layout, _Calls]:
    """Lay out the draws of a sampler that makes one trial after another, each with the same draws."""
    a_trial = few[: len(few) // _SIZES[0]]
    if [few, more] != [a_trial * size for size in _SIZES]:
        raise Unsteerable(_FIXED_SHAPES)

    def layout(z: Floats) -> Iterator[tuple[Floats, DrawKind]]:
        flat, end = z.reshape(-1), 0
        for shape, kind in a_trial * len(z):
            start, end = end, end + math.prod(shape)
            yield flat[start:end].reshape(shape), kind

    return layout, [(math.prod(shape), kind) for shape, kind in a_trial]


def _is_rowwise(margin: MarginFunction, width: float, rng: np.random.Generator) -> bool:
    z = rng.standard_normal((3 * _SIZES[0], margin.dimensions)) * np.geomspace(1, width, 3 * _SIZES[0])[:, None]
    chosen = rng.permutation(len(z))[: _SIZES[1]]
    whole, part = margin(z)[chosen], margin(z[chosen])
    # Matrix products round differently in batches of another size.
    return bool(np.isclose(whole, part, rtol=1e-4, atol=0, equal_nan=width > 1).mean() > 0.95)
