"""What NIES and PBM share: each reference's leading peaks, set against the unknown."""

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.index.peak_weights import worth
from engine.library.index.snapshot import PeakLists
from engine.search.classic.unknown import Facing
from engine.search.settings import Thresholds

_BAND = np.searchsorted([100, 200, 300, 400, 500, 700], np.arange(1001), side="right")
BAD_MARKS = np.array([1, 2, 3, 5, 7, 9, 11])[_BAND]
ALPHA = np.array([4, 3.5, 3.5, 3, 3, 2.5, 2])[_BAND]
"""Both are indexed by the reference's intensity."""
_K15_FROM = 15
_FAIR_PEAK = 20


def _to_k15(mz: Ints, intensity: Ints, held: Mask) -> Mask:
    """The first 15 peaks, and those whose K equals the 15th's."""
    # At most 14 peaks earn C = 100, so from the 15th on K follows from the peak alone.
    k = worth(mz, intensity) + 30 * (intensity >= _FAIR_PEAK)
    tied: Mask = k == k[:, _K15_FROM - 1, None]
    tied[:, :_K15_FROM] = True
    return held & tied


class Matching:
    """Arrays with a row for each reference and a column for each KSORT, padded with m/z 0."""

    def __init__(self, facing: Facing, stored: PeakLists, limits: Thresholds) -> None:
        fixed = limits.choice in (1, 3)
        ksort = np.arange(limits.peaks if fixed else stored.counts.max(initial=_K15_FROM))
        self.present: Mask = ksort < stored.counts[:, None]
        """Whether the peak is compared."""
        places = np.where(self.present, stored.starts[:, None] + ksort, -1)
        self.mz: Ints = np.append(stored.mz, 0)[places]
        self.reference: Ints = np.append(stored.intensity, 0)[places]
        if limits.choice in (2, 4):
            self.present = _to_k15(self.mz, self.reference, self.present)
        if limits.choice >= 3:
            self.present &= self.reference >= _FAIR_PEAK
        if limits.choice > 1:
            self.mz, self.reference = self.mz * self.present, self.reference * self.present
        self.unknown: Ints = facing.heights(self.mz)
        self.worth: Ints = worth(self.mz, self.reference) * self.present
        """U + A of the reference."""

        self.rho: Floats = self.unknown / np.maximum(self.reference, 1)
        self.matched: Mask = self.rho >= limits.rho
        least = np.where(self.matched, self.rho, np.inf).min(axis=1, keepdims=True)
        self.rho_min: Floats = np.where(np.isfinite(least), least, 0)
        self.bad_marks: Ints = BAD_MARKS[self.reference] * (self.present & ~self.matched)
        self.matched_in_ten: Mask = self.matched & facing.in_ten(self.mz)

    def foreign_sum(self, over_ten: Ints, per_peak: Ints) -> Ints:
        """A sum over FOREIGN: the sum over TEN, less what the matched peaks among them give."""
        total: Ints = over_ten - (per_peak * self.matched_in_ten).sum(axis=1)
        return total
