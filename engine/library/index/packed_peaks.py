"""The peaks of many spectra end to end, so that a rule is applied to all of them at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.arrays import Floats, Ints, Mask, places_in
from engine.spectrum import FULL_SCALE, Spectrum, round_half_up, unit_mass

MZ_SPAN = 1 << 14
"""More than any m/z, for packing one with another number."""


@dataclass(frozen=True)
class PackedPeaks:
    size: int
    """How many spectra."""
    owner: Ints
    mz: Ints
    intensity: Ints

    def take(self, which: Ints | Mask) -> PackedPeaks:
        return PackedPeaks(self.size, self.owner[which], self.mz[which], self.intensity[which])

    def greatest(self, values: Ints, among: Mask | bool = True) -> Ints:
        """For each spectrum; 0 where it has none."""
        greatest = np.zeros(self.size, np.int64)
        np.maximum.at(greatest, self.owner, values * among)
        return greatest

    def strongest(self, among: Mask | bool = True) -> Ints:
        """For each spectrum its m/z, or 0. Ties go to the higher m/z."""
        return self.greatest(self.intensity * MZ_SPAN + self.mz, among) % MZ_SPAN

    def falling(self, values: Ints, groups: Ints | None = None) -> Ints:
        """The order by spectrum, or by group, and then by falling value and falling m/z."""
        first = self.owner if groups is None else groups
        return np.argsort((first << 32) - values * MZ_SPAN - self.mz)

    def intensity_at(self, mz: Ints) -> Ints:
        """For each spectrum, at its own m/z. The peaks must be by spectrum and rising m/z."""
        places = np.append(self.owner * MZ_SPAN + self.mz, -1)
        wanted = np.arange(self.size) * MZ_SPAN + np.maximum(mz, 0)
        at = places[:-1].searchsorted(wanted)
        found: Ints = np.append(self.intensity, 0)[at] * (places[at] == wanted)
        return found

    def first(self, count: int) -> PackedPeaks:
        return self.take(places_in(self.owner) < count)

    def padded(self, values: Ints, width: int) -> Ints:
        """A row for each spectrum, which has no more peaks than that, filled up with 0."""
        rows = np.zeros((self.size, width), np.int64)
        rows[self.owner, places_in(self.owner)] = values
        return rows

    def split(self, records: np.ndarray) -> list[bytes]:
        """The bytes of an array that has a row for each peak, spectrum by spectrum."""
        data, width = records.tobytes(), records.itemsize * records[:1].size
        ends = (self.owner.searchsorted(np.arange(self.size + 1)) * width).tolist()
        return [data[start:end] for start, end in pairwise(ends)]


def at_unit_mass(spectra: Sequence[Spectrum]) -> tuple[PackedPeaks, Floats]:
    """As `Spectrum.unit`: by rising m/z, rounded; and the intensities before rounding."""
    counts = np.array([len(each) for each in spectra])
    owner, starts = np.arange(len(spectra)).repeat(counts), counts.cumsum() - counts
    given = np.concatenate([each.intensity for each in spectra])
    masses = unit_mass(np.concatenate([each.mz for each in spectra]))
    places, bin_of = np.unique(owner * MZ_SPAN + masses, return_inverse=True)
    sums = np.bincount(bin_of, given / np.maximum.reduceat(given, starts)[owner])
    (owner, mz), sums = np.divmod(places[sums > 0], MZ_SPAN), sums[sums > 0]
    tallest = np.maximum.reduceat(sums, owner.searchsorted(np.arange(len(spectra))))
    exact = sums * FULL_SCALE / tallest[owner]
    return PackedPeaks(len(spectra), owner, mz, round_half_up(exact)), exact
