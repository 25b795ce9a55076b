"""The peaks of every ion chromatogram."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.runs.deconvolution.curves import (
    Peaks,
    crossings,
    gaussian_smoothed,
    peaks_of,
    prominences,
    tops_of,
)
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.run import Run

_REACH = 12
"""How many peak widths either way a peak must stand out over. Anything broader is background."""
_LEAST_DIP = 0.05
_CELLS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class IonPeaks:
    """One item for each peak. Places and widths are in scans."""

    column: Ints
    apex: Floats
    width: Floats
    prominence: Floats
    strength: Floats
    """Signal to noise."""

    def take(self, at: Ints | Mask) -> IonPeaks:
        return IonPeaks(*(getattr(self, each.name)[at] for each in fields(self)))

    @property
    def doubt(self) -> Floats:
        """How far noise may have moved the apex."""
        return self.width / self.strength


def smoothed(table: Floats, typical: NoiseAndWidth) -> Floats:
    return gaussian_smoothed(table, max(0.4, typical.width / 7))


def total_current_peaks(run: Run, typical: NoiseAndWidth) -> tuple[Floats, Peaks]:
    """The smoothed total ion current, and every peak of it."""
    total = smoothed(run.tic, typical)
    return total, peaks_of(total, int(_REACH * typical.width))


def find_ion_peaks(table: Floats, typical: NoiseAndWidth, least_strength: float) -> IonPeaks:
    step = max(1, _CELLS_AT_ONCE // len(table))
    parts = [
        _peaks_among(table[:, first : first + step], first, typical, least_strength)
        for first in range(0, table.shape[1], step)
    ]
    return IonPeaks(
        *(np.concatenate([getattr(p, each.name) for p in parts]) for each in fields(IonPeaks))
    )


def _peaks_among(table: Floats, first: int, typical: NoiseAndWidth, least: float) -> IonPeaks:
    scans = len(table)
    # All chromatograms end to end, with a wall between them that no peak can look over.
    lines = np.full((table.shape[1], scans + 1), 2 * float(table.max()) + 1)
    lines[:, :-1] = smoothed(table, typical).T
    line = lines.ravel()
    tops = tops_of(line, least * float(typical.noise(0)) / 2)
    tops = tops[tops % (scans + 1) != scans]
    gain = max(1, typical.width / 4) ** 0.25  # part of what smoothing gains, as noise is not white

    def strength_of(tops: Ints, prominence: Floats) -> Floats:
        column, scan = np.divmod(tops, scans + 1)
        noise = typical.noise_at(line[tops] - prominence / 2, scan, first + column)
        strength: Floats = gain * prominence / noise
        return strength

    # Most tops are noise, and would be too weak even if they rose from the lowest point near them.
    reach = int(_REACH * typical.width)
    starts = np.arange(0, len(line), reach)
    lowest = np.pad(np.minimum.reduceat(line, starts), 1, "edge")
    lowest = np.minimum.reduce([lowest[:-2], lowest[1:-1], lowest[2:]])
    tops = tops[strength_of(tops, line[tops] - lowest[tops // reach]) >= least]
    prominence = prominences(line, tops, reach)
    strength = strength_of(tops, prominence)
    kept = (strength >= least) & (prominence >= _LEAST_DIP * line[tops])
    tops, prominence = tops[kept], prominence[kept]
    left, right = crossings(line, tops, 0.5 * prominence)
    width = right - left
    left, right = crossings(line, tops, 0.3 * prominence)
    apex = (left + right) / 2 % (scans + 1)  # steadier than the highest scan
    return IonPeaks(first + tops // (scans + 1), apex, width, prominence, strength[kept])


def groups_of(peaks: IonPeaks, order: Ints, reach: Floats) -> Iterator[IonPeaks]:
    """Each peak in turn that is still free gathers the free ones within its reach."""
    free, apex, doubt = np.ones(len(order), bool), peaks.apex, peaks.doubt
    by_time = np.argsort(apex)
    times, most_doubt = apex[by_time], doubt.max(initial=0)
    for seed in order.tolist():
        if free[seed]:
            widest = reach[seed] + most_doubt
            near = by_time[slice(*times.searchsorted([apex[seed] - widest, apex[seed] + widest]))]
            near = near[free[near] & (np.abs(apex[near] - apex[seed]) <= reach[seed] + doubt[near])]
            free[near] = False
            yield peaks.take(near)
