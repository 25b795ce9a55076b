"""What NIES and PBM share: each reference's leading peaks, set against the unknown."""

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.library.peak_weights import worth
from engine.library.snapshot import PeakLists
from engine.search.classic.unknown import Unknown
from engine.search.settings import Thresholds

_BAND = np.searchsorted([100, 200, 300, 400, 500, 700], np.arange(1001), side="right")
BAD_MARKS = np.array([1, 2, 3, 5, 7, 9, 11])[_BAND]
ALPHA = np.array([4, 3.5, 3.5, 3, 3, 2.5, 2])[_BAND]
"""Both are indexed by the reference's intensity."""


class Matching:
    """Arrays with a row for each reference and a column for each KSORT, padded with m/z 0."""

    def __init__(self, unknown: Unknown, stored: PeakLists, limits: Thresholds) -> None:
        ksort = np.arange(limits.peaks)
        self.present: Mask = ksort < stored.counts[:, None]
        places = np.where(self.present, stored.starts[:, None] + ksort, -1)
        self.mz: Ints = np.append(stored.mz, 0)[places]
        self.reference: Ints = np.append(stored.intensity, 0)[places]
        self.unknown: Ints = unknown.at[self.mz]
        self.worth: Ints = worth(self.mz, self.reference) * self.present
        """U + A of the reference."""

        self.rho: Floats = self.unknown / np.maximum(self.reference, 1)
        self.matched: Mask = self.rho >= limits.rho
        least = np.where(self.matched, self.rho, np.inf).min(axis=1, keepdims=True)
        self.rho_min: Floats = np.where(np.isfinite(least), least, 0)
        self.bad_marks: Ints = BAD_MARKS[self.reference] * (self.present & ~self.matched)
        self.matched_in_ten: Mask = self.matched & unknown.in_ten[self.mz]

    def foreign_sum(self, over_ten: float, per_peak: Ints) -> Floats:
        """A sum over FOREIGN: the sum over TEN, less what the matched peaks among them give."""
        total: Floats = over_ten - (per_peak * self.matched_in_ten).sum(axis=1)
        return total
