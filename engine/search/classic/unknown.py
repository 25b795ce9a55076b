"""The unknown, as the 1986 search sees it."""

import numpy as np

from engine.arrays import Ints, Mask
from engine.library.derived_items import MOST_PEAKS, STRONG_PEAK, WEAKEST_PEAK
from engine.library.peak_weights import worth
from engine.limits import MAX_MZ
from engine.spectrum import Spectrum


class Unknown:
    """Its 100 peaks of highest U + A, best first."""

    def __init__(self, spectrum: Spectrum) -> None:
        peaks = spectrum.rounded(at_least=WEAKEST_PEAK)
        mz, intensity = np.array(list(peaks)), np.array(list(peaks.values()))
        kept = np.lexsort((-mz, -worth(mz, intensity)))[:MOST_PEAKS]
        self.mz: Ints = mz[kept]
        self.intensity: Ints = intensity[kept]

        self.at: Ints = np.zeros(MAX_MZ + 1, np.int32)
        """Its intensity at every m/z. There is none at 0, with which references are padded."""
        self.at[self.mz] = self.intensity
        self.ten: Ints = self.mz[:10]
        self.in_ten: Mask = np.zeros(MAX_MZ + 1, bool)
        self.in_ten[self.ten] = True

        self.top = int(self.mz.max())
        self.strong_top = int(self.mz[self.intensity >= STRONG_PEAK].max(initial=0))
        self.base = int(self.mz[self.intensity == self.intensity.max()].max())

    @property
    def peaks(self) -> dict[int, int]:
        """By falling m/z."""
        return dict(sorted(zip(self.mz.tolist(), self.intensity.tolist(), strict=True))[::-1])
