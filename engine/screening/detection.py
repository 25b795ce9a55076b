"""A target's peaks in a run: their similarity, QT ratio and area, and which ions go with them."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.library.index.derived_items import WEAKEST_PEAK
from engine.runs.deconvolution.ion_peaks import IonPeaks, find_ion_peaks, smoothed
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from engine.runs.deconvolution.profiles import foot
from engine.runs.run import Run
from engine.screening.targets import Target
from engine.spectrum import FULL_SCALE

_LEAST_STRENGTH = 3
_CLEAR_OF_NOISE = 10


@dataclass(frozen=True)
class Peak:
    """One peak of the quantifier."""

    apex: float
    """As a scan number, which may lie between two scans."""
    minutes: float
    height: float
    noise: float
    area: float
    similarity: float
    qt_ratio: float
    ions: dict[int, float]
    """The spectrum above the background, with the tallest of the reference's ions at 1000."""


class IonChromatograms:
    """A run, ready for asking about single ions."""

    def __init__(self, run: Run, aligned_seconds: float) -> None:
        self.aligned_seconds = aligned_seconds
        self.run, self.typical = run, measure_noise_and_width(run)
        table = run.bridged()
        self._smooth = smoothed(table, self.typical)
        self._peaks = find_ion_peaks(table, self.typical, _LEAST_STRENGTH)

    def peaks_of(self, mz: int) -> IonPeaks:
        return self._peaks.take(self.run.mz[self._peaks.column] == mz)

    def apex_near(self, mz: int, scan: float) -> float:
        """The apex of this ion that is nearest to the scan; infinity if the ion has no peak."""
        apexes = self.peaks_of(mz).apex
        return float(apexes[np.abs(apexes - scan).argmin()]) if len(apexes) else np.inf

    def aligned(self, peak: Peak, *ions: int) -> bool:
        """Whether these ions and the peak all have their apexes close enough in time."""
        apexes = [peak.apex, *(self.apex_near(mz, peak.apex) for mz in ions)]
        if np.inf in apexes:
            return False
        minutes = np.interp(apexes, np.arange(len(self.run.times)), self.run.times)
        return bool(60 * np.ptp(minutes) <= self.aligned_seconds)

    def in_window(self, target: Target, low: float, high: float) -> list[Peak]:
        """The quantifier's peaks between those minutes; the one most like the target first."""
        found = self.peaks_of(target.quantifier)
        minutes = np.interp(found.apex, np.arange(len(self.run.times)), self.run.times)
        peaks = [
            self._measured(target, found, at, float(minutes[at]))
            for at in np.flatnonzero((minutes >= low) & (minutes <= high)).tolist()
        ]
        if not target.qualifier:  # with no spectrum, only its size tells a peak from noise
            clear = (each for each in peaks if each.height >= _CLEAR_OF_NOISE * each.noise)
            return sorted(clear, key=lambda each: -each.area)
        return sorted(peaks, key=lambda each: -each.similarity)

    def _measured(self, target: Target, found: IonPeaks, at: int, minutes: float) -> Peak:
        """Every ion is integrated between the feet of Q's peak, above the lower of those two."""
        run, column = self.run, found.column[at]
        top = min(round(found.apex[at]), len(run.times) - 1)
        reach, guide = int(8 * found.width[at]) + 2, self._smooth[:, column].astype(float)
        guide = guide - guide[max(0, top - reach) : top + reach].min()
        start = top - foot(guide[top::-1][:reach], found.width[at])
        end = top + foot(guide[top:][:reach], found.width[at])
        background = np.minimum(self._smooth[start], self._smooth[end])
        above = np.maximum(self._smooth[start : end + 1] - background, 0).astype(float)
        areas = np.trapezoid(above, 60 * run.times[start : end + 1], axis=0)
        heights = above[top - start]

        reference = np.array([target.peaks.get(mz, 0) for mz in run.mz.tolist()], float)
        reference *= (reference >= WEAKEST_PEAK) | (run.mz == target.quantifier)
        expected = target.peaks[target.ions[-1]] / target.peaks[target.quantifier]
        qt_ratio = areas[run.mz == target.ions[-1]].sum() / max(areas[column], 1e-9) / expected
        scaled = FULL_SCALE * heights / float(heights[reference > 0].max(initial=1e-9))
        return Peak(
            apex=float(found.apex[at]),
            minutes=minutes,
            height=float(heights[column]),
            noise=float(self.typical.noise(float(background[column]))),
            area=float(areas[column]),
            similarity=self._reverse_match(target, heights, reference),
            qt_ratio=float(qt_ratio),
            ions=dict(zip(run.mz[heights > 0].tolist(), scaled[heights > 0].tolist(), strict=True)),
        )

    def _reverse_match(self, target: Target, heights: Floats, reference: Floats) -> float:
        """The squared cosine of √(intensity × m/z), over the reference's ions, from 0 to 100."""
        mz = self.run.mz
        scanned = sum(
            each * height
            for each, height in target.peaks.items()
            if each >= mz[0] and height >= WEAKEST_PEAK
        )
        overlap = np.sqrt(heights * reference) @ mz
        return float(100 * overlap**2 / (scanned * (heights * (reference > 0) @ mz) + 1e-9))
