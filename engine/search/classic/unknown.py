"""The unknown, as the 1986 search sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Ints, Mask
from engine.library.index.derived_items import MOST_PEAKS, STRONG_PEAK, WEAKEST_PEAK
from engine.library.index.peak_weights import abundance, worth
from engine.limits import MAX_MZ
from engine.spectrum import Spectrum, round_half_up


class Unknown:
    """Its 100 peaks of highest U + A, best first."""

    def __init__(self, spectrum: Spectrum) -> None:
        mz, intensity = spectrum.unit.mz, round_half_up(spectrum.unit.intensity)
        mz, intensity = mz[intensity >= WEAKEST_PEAK], intensity[intensity >= WEAKEST_PEAK]
        kept = np.lexsort((-mz, -worth(mz, intensity)))[:MOST_PEAKS]
        self.mz: Ints = mz[kept]
        self.intensity: Ints = intensity[kept]

        self.at: Ints = np.zeros(MAX_MZ + 1, np.int16)
        """Its intensity at every m/z. There is none at 0, with which references are padded."""
        self.at[self.mz] = self.intensity
        self.ten: Ints = self.mz[:10]

        self.top = int(self.mz.max())
        self.strong_top = int(self.mz[self.intensity >= STRONG_PEAK].max(initial=0))
        self.base = int(self.mz[self.intensity == self.intensity.max()].max())

    @property
    def peaks(self) -> dict[int, int]:
        """By falling m/z."""
        return dict(sorted(zip(self.mz.tolist(), self.intensity.tolist(), strict=True))[::-1])


@dataclass(frozen=True)
class Facing:
    """For each of some references, the unknown that it is set against.

    The references of many unknowns are scored together, which spreads NumPy's cost for each call.
    """

    unknowns: Sequence[Unknown]
    whose: Ints
    _heights: Ints
    """A row for each unknown. The last column stands for all m/z above the highest peak."""
    _in_ten: Mask
    _sums: Ints

    @staticmethod
    def of(unknowns: Sequence[Unknown], counts: Sequence[int]) -> Facing:
        """The references come unknown by unknown, so many for each."""
        owner = np.arange(len(unknowns)).repeat([len(each.mz) for each in unknowns])
        mz = np.concatenate([each.mz for each in unknowns])
        intensity = np.concatenate([each.intensity for each in unknowns])
        in_ten = np.arange(len(mz)) - owner.searchsorted(owner) < 10
        heights = np.zeros((len(unknowns), mz.max() + 2), np.intp)
        ten = np.zeros(heights.shape, bool)
        heights[owner, mz], ten[owner, mz] = intensity, in_ten
        summed = (intensity, intensity * in_ten, (1 << abundance(mz, intensity)) * in_ten)
        sums = np.array([np.bincount(owner, each) for each in summed], int)
        return Facing(unknowns, np.arange(len(unknowns)).repeat(counts), heights, ten, sums)

    def only(self, kept: Mask | Ints) -> Facing:
        return replace(self, whose=self.whose[kept])

    def heights(self, mz: Ints) -> Ints:
        """`mz` has an item or a row for each reference."""
        return self._heights.take(self._places(mz))

    def in_ten(self, mz: Ints) -> Mask:
        return self._in_ten.take(self._places(mz))

    @property
    def total(self) -> Ints:
        return self._sum(0)

    @property
    def ten_total(self) -> Ints:
        return self._sum(1)

    @property
    def ten_abundance(self) -> Ints:
        """The sum of 2 to the power A."""
        return self._sum(2)

    def _sum(self, which: int) -> Ints:
        sums: Ints = np.take(self._sums[which], self.whose)
        return sums

    def _places(self, mz: Ints) -> Ints:
        width = self._heights.shape[1]
        starts = (self.whose * width).reshape(-1, *[1] * (mz.ndim - 1))
        places: Ints = starts + np.minimum(mz, width - 1)
        return places
