"""How alike peaks are, in spectrum and in time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.limits import MAX_MZ
from engine.runs.deconvolution.component import Component
from engine.spectrum import Spectrum

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_POWER = 0.65
"""Nearer to 1 than a library search has it, since a weak peak lacks its small ions."""
_WIDTHS_APART = 1.2
_WIDTHS_A_DECADE = 0.8
"""A peak moves as it grows: by this many widths more, for each tenfold of area up to two."""
_RIVAL_SHARE = 0.25
"""A neighbour with less than this share of a peak's area cannot change that area much."""


def width_of(peak: Component) -> float:
    return peak.width or (peak.end - peak.start) / 3 or 0.01


def in_rows(spectra: Sequence[Spectrum]) -> Floats:
    """A row for each, which has at each m/z that ion's share of the spectrum."""
    units = [each.unit for each in spectra]
    size = 1 + max(int(each.mz.max()) for each in units)
    return np.array([np.bincount(mz, heights / heights.sum(), size) for mz, heights in units])


def overlapped(peaks: Sequence[Component]) -> list[bool]:
    """Whether each was parted from another by the library, or has a rival within a peak width."""
    minutes, areas = np.array([it.minutes for it in peaks]), np.array([it.area for it in peaks])
    widths = np.array([width_of(each) for each in peaks])

    def rivals(peak: Component) -> int:
        near = np.abs(minutes - peak.minutes) < (widths + width_of(peak)) / 2
        return int((near & (areas >= _RIVAL_SHARE * peak.area)).sum()) - 1  # not itself

    return [each.by_library or each.is_covered or rivals(each) > 0 for each in peaks]


@dataclass(frozen=True)
class Peaks:
    minutes: Floats
    width: Floats
    area: Floats
    spectra: csr_array

    @classmethod
    def of(cls, peaks: Sequence[Component]) -> Peaks:
        from scipy.sparse import csr_array

        units = [each.spectrum.unit for each in peaks]
        weights = [each.intensity**_POWER for each in units]
        values = np.concatenate([[], *(each / np.linalg.norm(each) for each in weights)])
        mz = np.concatenate([[], *(each.mz for each in units)]).astype(int)
        starts = np.cumsum([0, *map(len, weights)])
        return cls(
            np.array([each.minutes for each in peaks]),
            np.array([width_of(each) for each in peaks]),
            np.array([max(each.area, 1e-9) for each in peaks]),
            csr_array((values, mz, starts), shape=(len(peaks), int(MAX_MZ) + 2)),
        )

    def cosines(self, others: Peaks) -> Floats:
        cosines: Floats = (self.spectra @ others.spectra.T).toarray()
        return cosines

    def leeway(self, others: Peaks) -> Floats:
        """How far apart in minutes each pair may be, once drift is allowed for, and yet be one."""
        ratios = self.area[:, None] / others.area
        decades = abs(np.log10(ratios)).clip(max=2)
        width = np.sqrt(self.width[:, None] * others.width)
        leeway: Floats = width * (_WIDTHS_APART + _WIDTHS_A_DECADE * decades)
        return leeway
