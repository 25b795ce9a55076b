"""A target's peaks in a run: their similarity, QT ratio and area, and which ions go with them."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Floats
from engine.library.index.derived_items import WEAKEST_PEAK
from engine.runs.coverage import unbroken_stretches
from engine.runs.deconvolution.ion_peaks import IonPeaks, find_ion_peaks, smoothed
from engine.runs.deconvolution.noise_and_width import measure_noise_and_width
from engine.runs.deconvolution.saturation import with_tops_restored
from engine.runs.integration import Elution
from engine.runs.manual.marks import Marks
from engine.runs.manual.ruler import require_area, ruled, with_limits
from engine.runs.run import Run, Span
from engine.screening.measuring import CLEAR_OF_NOISE, Measure, Stretch
from engine.screening.targets import Target
from engine.spectrum import FULL_SCALE

_LEAST_STRENGTH = 3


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
    elution: Elution | None = field(default=None, compare=False, repr=False)
    """Of the quantifier. An analysis that was saved by version 0.2 has none."""
    start: float = 0
    end: float = 0
    """The limits of integration, in minutes."""
    is_saturated: bool = False
    cut_at: float | None = None
    """The time at which the quantifier's recording starts or stops, if that is within the peak."""

    @property
    def is_clear(self) -> bool:
        return self.height >= CLEAR_OF_NOISE * self.noise


class IonChromatograms:
    """A run, ready for asking about single ions."""

    def __init__(self, run: Run, aligned_seconds: float) -> None:
        self.aligned_seconds = aligned_seconds
        self.run, self.typical = run, measure_noise_and_width(run)
        self._table = run.bridged()
        # Areas are of what was recorded, but a saturated peak is recognised by its true spectrum.
        restored, self._saturated = with_tops_restored(self._table)
        self._smooth = smoothed(restored, self.typical)
        self._peaks = find_ion_peaks(restored, self.typical, _LEAST_STRENGTH)
        self._stretches: dict[int, list[tuple[slice, Stretch]]] = {}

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

    def in_window(self, target: Target, middle: float, reach: float) -> list[Peak]:
        """The quantifier's peaks so many minutes either way; the one most like the target first."""
        low, high = middle - reach, middle + reach
        measured = (
            self._measured(target, scans, stretch, at)
            for scans, stretch in self._stretches_of(target.quantifier)
            for at, minutes in enumerate(stretch.minutes.tolist())
            if low <= minutes <= high and not stretch.is_part_of_another(at)
        )
        peaks = [each for each in measured if each.area > 0]
        if not target.qualifier:  # with no spectrum, only its size tells a peak from noise
            return sorted((each for each in peaks if each.is_clear), key=lambda each: -each.area)
        return sorted(peaks, key=lambda each: -each.similarity)

    def _stretches_of(self, mz: int) -> list[tuple[slice, Stretch]]:
        def one(scans: slice) -> tuple[slice, Stretch]:
            its = peaks.take((peaks.apex >= scans.start) & (peaks.apex <= scans.stop - 1))
            its = replace(its, apex=its.apex - scans.start)
            return scans, Stretch(self.run.times[scans], self._signal(mz, scans), its, self.typical)

        if mz not in self._stretches:
            peaks = self.peaks_of(mz)
            peaks = peaks.take(peaks.apex.argsort())
            self._stretches[mz] = [one(each) for each in unbroken_stretches(self.run, mz)]
        return self._stretches[mz]

    def _signal(self, mz: int, scans: slice) -> Floats:
        signal: Floats = self._table[scans, self.run.mz == mz].sum(axis=1, dtype=float)
        return signal

    def between(self, target: Target, marks: Marks, old: Peak | None) -> Peak:
        """Within the operator's limits, which may be those of `old`, moved."""
        run, whole = self.run, slice(None)
        signal, other = (self._signal(mz, whole) for mz in (target.quantifier, target.ions[-1]))
        outer, by_ruler = marks, ruled(run, marks, signal)
        if old and old.elution:
            left = signal - old.elution.at(run.times)
            elution = require_area(with_limits(run, marks, old.elution, signal, left))
            span = Span(min(old.start, marks.peak.first), max(old.end, marks.peak.last))
            outer = marks._replace(peak=span)
        else:
            elution = require_area(by_ruler)
        # Both ions under one kind of baseline, or their ratio would tell of the baselines.
        q, t = (float(ruled(run, outer, each).at(elution.times).sum()) for each in (signal, other))
        start, end = marks.scans(run)
        top = start + int(elution.share.argmax())
        is_same = old and start <= old.apex <= end
        cut_at = old.cut_at if old and old.cut_at and marks.peak.covers(old.cut_at) else None
        found = Measure(
            outer.scans(run), elution, elution.area * max(t, 0) / q if q > 0 else 0, cut_at
        )
        peak = self._peak(target, found, old.apex if old and is_same else top)
        return replace(peak, start=float(run.times[start]), end=float(run.times[end]))

    def _measured(self, target: Target, scans: slice, stretch: Stretch, at: int) -> Peak:
        found = stretch.measured(at, self._signal(target.ions[-1], scans))
        start, end = (scans.start + each for each in found.limits)
        apex = scans.start + float(stretch.apexes[at])
        return self._peak(target, found._replace(limits=(start, end)), apex)

    def _peak(self, target: Target, found: Measure, apex: float) -> Peak:
        """Its spectrum is that of its top, above the lower of its two limits."""
        run, (start, end) = self.run, found.limits
        column = int(run.mz.searchsorted(target.quantifier))
        background = np.minimum(self._smooth[start], self._smooth[end])
        heights = np.maximum(self._smooth[round(apex)] - background, 0).astype(float)

        reference = np.array([target.peaks.get(mz, 0) for mz in run.mz.tolist()], float)
        reference *= (reference >= WEAKEST_PEAK) | (run.mz == target.quantifier)
        expected = target.peaks[target.ions[-1]] / target.peaks[target.quantifier]
        scaled = FULL_SCALE * heights / float(heights[reference > 0].max(initial=1e-9))
        return Peak(
            apex=apex,
            minutes=float(np.interp(apex, np.arange(len(run.times)), run.times)),
            height=float(heights[column]),
            noise=float(self.typical.noise(float(background[column]))),
            area=found.elution.area,
            similarity=self._reverse_match(target, heights, reference),
            qt_ratio=found.other_area / max(found.elution.area, 1e-9) / expected,
            ions=dict(zip(run.mz[heights > 0].tolist(), scaled[heights > 0].tolist(), strict=True)),
            elution=found.elution,
            start=float(run.times[start]),
            end=float(run.times[end]),
            is_saturated=bool(self._saturated[start : end + 1, column].any()),
            cut_at=found.cut_at,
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
