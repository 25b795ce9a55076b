"""Where a peak of one ion starts and ends, and what the integrator finds between those limits.

Peaks that run into each other are parted at their valley, over one baseline. A small peak on the
flank of a large one is skimmed off it.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.curves import tops_of
from engine.runs.deconvolution.ion_peaks import IonPeaks, smoothed
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth
from engine.runs.deconvolution.profiles import foot
from engine.runs.integration import Elution, Window, integrated

CLEAR_OF_NOISE = 10
_LONGEST_TAIL = 8
"""In widths at half height."""
_RIDER = 0.1
"""A peak under this share of its neighbour's height stands on that one's flank."""
_MOST_NEIGHBOURS = 2
"""On either side. A longer baseline would pass under the humps of the background."""
_CUT = 0.05
"""A peak is cut off if it has this share of its height where the recording stops."""


class Limits(NamedTuple):
    """Scans of a stretch."""

    start: int
    top: int
    end: int


class Measure(NamedTuple):
    limits: tuple[int, int]
    elution: Elution
    other_area: float
    """Of a second ion, between the same limits."""
    cut_at: float | None
    """The time at which the recording starts or stops within the peak."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """One ion's signal, over scans that were recorded without a break."""

    times: Floats
    signal: Floats
    peaks: IonPeaks
    """In order of time, with their apexes counted from the first of these scans."""
    typical: NoiseAndWidth

    @cached_property
    def apexes(self) -> Floats:
        """The taller of two fused peaks was given the middle of both, and gets its own top."""
        apart: Floats = self._tops - self.peaks.apex[:, None]
        reach: Floats = self.peaks.width[:, None] / 2
        near = np.abs(apart) < reach
        np.fill_diagonal(near, False)
        is_fused = near[:, self.peaks.strength >= CLEAR_OF_NOISE].any(axis=1)
        return np.where(is_fused, self._tops, self.peaks.apex)

    @cached_property
    def minutes(self) -> Floats:
        """Of the peaks' apexes."""
        return np.interp(self.apexes, np.arange(len(self.times)), self.times)

    def is_part_of_another(self, at: int) -> bool:
        """As a wobble on a tail is."""
        top, prominence = self._limits[at].top, self.peaks.prominence
        return any(
            each.start < top < each.end and its > prominence[at]
            for each, its in zip(self._limits, prominence, strict=True)
        )

    def measured(self, at: int, other_ion: Floats) -> Measure:
        start, top, end = self._limits[at]
        margin = int(self.peaks.width[at]) + 2  # in which to see the background
        low = max(0, self._group_ends(at, -1).start - margin)
        around = slice(low, min(len(self.times), self._group_ends(at, 1).end + margin + 1))
        cut = self._cut_ends(at)

        def under(smooth: Floats) -> tuple[Floats, int, int]:
            part = smooth[around].copy()
            part[cut] = part.min()  # a flank that is cut off says nothing of the background
            return _tangent(part, top - low)

        def elution_of(signal: Floats, smooth: Floats) -> Elution:
            first, last = max(low, start - margin), min(around.stop, end + 1 + margin)
            floor = under(smooth)[0][first - low : last - low]
            inside = slice(start - first, end + 1 - first)
            return self._integrated(slice(first, last), inside, signal, smooth, floor)

        _, first, last = under(self._smooth)
        start = 0 if 0 in cut else max(start, low + first)
        end = len(self.times) - 1 if -1 in cut else min(end, low + last)
        return Measure(
            (start, end),
            elution_of(self.signal, self._smooth),
            elution_of(other_ion, smoothed(other_ion, self.typical)).area,
            float(self.times[cut[0]]) if cut else None,
        )

    @cached_property
    def _smooth(self) -> Floats:
        return smoothed(self.signal, self.typical)

    @cached_property
    def _tops(self) -> Ints:
        """Each peak's highest scan."""
        tops, found = tops_of(self._smooth), []
        for apex, width in zip(self.peaks.apex.tolist(), self.peaks.width.tolist(), strict=True):
            near = tops[np.abs(tops - apex) <= width / 2]
            found.append(near[self._smooth[near].argmax()] if len(near) else round(apex))
        inside: Ints = np.clip(np.array(found, int), 1, len(self.times) - 2)
        return inside

    @cached_property
    def _limits(self) -> list[Limits]:
        """Each peak's feet, or its valleys with the clear peaks beside it."""
        smooth, tops, found = self._smooth, self._tops, []
        clear = tops[self.peaks.strength >= CLEAR_OF_NOISE]
        for top, width in zip(tops.tolist(), self.peaks.width.tolist(), strict=True):
            # A peak that is cut off seems narrower than it is.
            reach = int(_LONGEST_TAIL * max(width, self.typical.width)) + 2
            floor = smooth[max(0, top - reach) : top + reach].min()
            feet = []
            for step in (-1, 1):
                outward, ahead = smooth[top::step][:reach] - floor, step * (clear - top)
                outward = outward[: ahead[ahead > 0].min(initial=reach) + 1]
                feet.append(top + step * max(1, foot(outward, width)))
            found.append(Limits(feet[0], top, feet[1]))
        return found

    def _group_ends(self, at: int, step: int) -> Limits:
        """The limits of the last peak on that side which shares this one's baseline."""
        limits, smooth = self._limits[at], self._smooth
        beyond = range(at + step, len(self._limits) if step > 0 else -1, step)
        neighbours = (self._limits[each] for each in beyond if not self.is_part_of_another(each))
        for its in islice(neighbours, _MOST_NEIGHBOURS):
            before, after = sorted((limits, its))
            floor = smooth[before.start : after.end + 1].min()
            is_rider = smooth[self._limits[at].top] - floor < _RIDER * (smooth[its.top] - floor)
            if before.end < after.start or is_rider:
                break
            limits = its
        return limits

    def _cut_ends(self, at: int) -> list[int]:
        """Which of the first scan and the last, 0 and -1, lie well up on the peak."""
        (start, top, end), smooth = self._limits[at], self._smooth
        slack = max(1, self.peaks.width[at] / 3)  # noise may put a foot just short of the end
        reached = [side for side, gap in ((0, start), (-1, len(smooth) - 1 - end)) if gap <= slack]
        floor = 0 if len(reached) == 2 else min(smooth[start], smooth[end])
        least = max(_CUT * (smooth[top] - floor), 3 * float(self.typical.noise(floor)))
        return [side for side in reached if self.signal[side] - floor > least]

    def _integrated(
        self, around: slice, inside: slice, signal: Floats, smooth: Floats, floor: Floats
    ) -> Elution:
        """The smoothed signal is the model: the peak's inside its limits, and others' outside."""
        above: Floats = np.maximum(smooth[around] - floor, 0)
        noise = self.typical.noise(float(floor.mean()))
        own, others = np.zeros_like(above), above * (above > 3 * noise)
        own[inside], others[inside] = above[inside], 0
        window = Window(self.times[around], signal[around, None], np.atleast_1d(noise), inside)
        return integrated(window, own[:, None], others[:, None]).elution


def _tangent(curve: Floats, top: int) -> tuple[Floats, int, int]:
    """A ruler laid under the curve, and where it touches on either side of the top."""
    places, slope, touching = np.arange(len(curve)), 0.0, (top, top)
    for _ in places:
        level = curve - slope * places
        first, last = (
            top - 1 - int(level[:top][::-1].argmin()),
            top + 1 + int(level[top + 1 :].argmin()),
        )
        if (first, last) == touching:
            break
        slope, touching = (curve[last] - curve[first]) / (last - first), (first, last)
    return curve[first] + slope * (places - first), first, last
