"""The part of a grid that is not empty, which is about a third of it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats, Ints
from engine.library.index.packed_peaks import MZ_SPAN
from engine.search.best.grid import Grid


@dataclass(frozen=True, slots=True)
class Cells:
    """A *pair* is an unknown with one reference. It has a cell for each m/z that either has.

    The pairs lie end to end in flat arrays, so one NumPy call works on all of them.
    """

    unknown: Floats
    reference: Floats
    mz: Floats
    serial: Ints
    """The m/z, plus a step for each pair that is greater than any m/z. So it always rises."""
    place: Ints
    """In the grid's flattened references."""
    column: Ints
    """In the grid's flattened m/z."""
    starts: Ints
    counts: Ints

    @staticmethod
    def of(grid: Grid) -> Cells:
        unknowns, each, width = grid.references.shape
        is_held = (grid.references > 0) | (grid.unknown > 0)
        # A scan range may leave a pair without a peak, and `reduceat` needs a cell for each.
        is_held[..., :1] |= ~is_held.any(axis=-1, keepdims=True)
        place = np.flatnonzero(is_held)
        pairs = np.arange(unknowns * each)
        starts = place.searchsorted(pairs * width)
        counts = np.diff(starts, append=len(place))
        column = place - ((pairs - pairs // each) * width).repeat(counts)
        mz = grid.mz.astype(np.int32).take(column)
        return Cells(
            grid.unknown.take(column),
            grid.references.take(place),
            mz.astype(np.float32),
            mz + (pairs * MZ_SPAN).astype(np.int32).repeat(counts),
            place,
            column,
            starts,
            counts,
        )

    def sum(self, values: Floats) -> Floats:
        """For each pair, along the last axis."""
        return np.add.reduceat(values, self.starts, axis=-1)

    def greatest(self, values: Floats) -> Floats:
        """For each pair. No value may be negative."""
        # Such floats are in the same order as their bits, and integers are compared sooner.
        return np.maximum.reduceat(values.view(np.int32), self.starts).view(np.float32)

    def least(self, values: Floats) -> Floats:
        """For each pair. No value may be negative."""
        return np.minimum.reduceat(values.view(np.int32), self.starts).view(np.float32)

    def spread(self, by_pair: NDArray[Any]) -> Floats:
        """Each pair's value, in all of its cells."""
        return by_pair.astype(np.float32, copy=False).repeat(self.counts)

    def at(self, mz: Ints) -> tuple[Floats, Floats]:
        """The unknown and the reference at one m/z for each pair."""
        wanted = np.arange(len(mz)) * MZ_SPAN + np.minimum(mz, MZ_SPAN - 1)
        cell = self.serial[:-1].searchsorted(wanted.astype(np.int32))
        is_there = self.serial[cell] == wanted
        return self.unknown[cell] * is_there, self.reference[cell] * is_there

    def on_grid(self, values: Floats, grid: Grid) -> Floats:
        """Laid out as the grid's references are."""
        laid = np.zeros(grid.references.shape, np.float32)
        laid.reshape(-1)[self.place] = values
        return laid
