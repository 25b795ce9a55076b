"""Elution profiles: the shapes that ions which rise and fall together have in common."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Mask
from engine.runs.deconvolution.ion_peaks import IonPeaks, groups_of, smoothed
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth, weighted_quantile

_TOGETHER = 0.1
"""Apexes closer than this share of the peak's width are taken for one."""
_TOGETHER_SCANS = 0.5
_LONGEST_TAIL = 12


@dataclass(eq=False)
class Profile:
    """A component in the making. Places and widths are in scans."""

    apex: float
    width: float
    strength: float
    start: int
    shape: Floats
    """From `start` on, with its top at 1."""
    heights: Floats
    """Of each m/z at the top."""
    evidence: float = 0
    """How much worse the run is explained without it, in units of the noise's variance."""
    is_flood: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.shape)

    def over(self, start: int, end: int) -> Floats:
        values: Floats = shapes_over([self], start, end)[0]
        return values

    def window(self, widths: float, scans: int) -> tuple[int, int]:
        reach = max(4, widths * self.width)
        return max(0, round(self.apex - reach)), min(scans, round(self.apex + reach) + 1)

    def reshape(self, start: int, shape: Floats) -> None:
        first, last = (shape > 0).nonzero()[0][[0, -1]].tolist()
        self.start, self.shape = start + first, shape[first : last + 1] / shape.max()
        padded = [0.0, *self.shape.tolist(), 0.0]
        rises, falls = _crossings(padded, 0.5)
        self.width = max(1.0, falls - rises)
        self.apex = self.start - 1 + sum(_crossings(padded, 0.8)) / 2


class Neighbours:
    """Those profiles that are still there, by the scans that they reach into."""

    def __init__(self, profiles: list[Profile]) -> None:
        self.profiles = profiles
        self.starts = np.array([each.start for each in profiles])
        self.ends = np.array([each.end for each in profiles])
        self.there: Mask = np.ones(len(profiles), bool)

    def of(self, at: int, start: int, end: int) -> list[Profile]:
        near = np.flatnonzero(self.there & (self.starts < end) & (self.ends > start))
        return [self.profiles[each] for each in near.tolist() if each != at]

    def left(self) -> list[Profile]:
        return sorted(
            (self.profiles[at] for at in np.flatnonzero(self.there)), key=lambda each: each.apex
        )


def shapes_over(profiles: Sequence[Profile], start: int, end: int) -> Floats:
    """A row for each, over those scans."""
    rows = np.zeros((len(profiles), end - start))
    for at, profile in enumerate(profiles):
        late = profile.start - start
        part = profile.shape[-late:] if late < 0 else profile.shape
        place = late if late > 0 else 0
        if place < end - start:
            rows[at, place : place + len(part)] = part[: end - start - place]
    return rows


def _crossings(shape: list[float], level: float) -> tuple[float, float]:
    above = [at for at, height in enumerate(shape) if height >= level]
    first, last = above[0], above[-1]
    return (
        first - (shape[first] - level) / (shape[first] - shape[first - 1]),
        last + (shape[last] - level) / (shape[last] - shape[last + 1]),
    )


def find_profiles(
    table: Floats, peaks: IonPeaks, typical: NoiseAndWidth, least: float
) -> list[Profile]:
    """In order of time. Each needs ions whose strengths together reach `least`."""
    profiles = []
    # Sharp peaks lead, because an ion that two compounds share is broader than either's own.
    order = np.argsort(-peaks.strength / np.maximum(peaks.width, typical.width) ** 2)
    for ions in groups_of(peaks, order, np.maximum(_TOGETHER * peaks.width, _TOGETHER_SCANS)):
        if len(ions.apex) > 1 and np.linalg.norm(ions.strength) >= least:
            profiles.append(_profile(table, ions, typical))
    return sorted(filter(None, profiles), key=lambda each: each.apex)


def _profile(table: Floats, ions: IonPeaks, typical: NoiseAndWidth) -> Profile | None:
    strength = float(np.linalg.norm(ions.strength))
    # The sharper ions, but only as many strong ones bear them out: noise is sharp too.
    sharp = weighted_quantile(ions.width, ions.strength**1.5, 0.3)
    ions = ions.take(
        (np.abs(ions.width / sharp - 0.96) <= 0.12)
        & (ions.strength >= 0.1 * ions.strength[ions.width == sharp][0])
    )
    apex, width = (
        float(each @ ions.strength**2 / (ions.strength @ ions.strength))
        for each in (ions.apex, ions.width)
    )
    reach = int(_LONGEST_TAIL * width) + 2
    low, high = max(0, round(apex) - reach), min(len(table), round(apex) + reach + 1)
    measured = table[low:high, ions.column].sum(axis=1, dtype=float)
    guide = smoothed(measured, typical)
    top = min(round(apex) - low, len(guide) - 1)
    floor = max(guide[: top + 1].min(), guide[top:].min())
    if guide[top] <= floor:
        return None
    sides = []
    for outward in (slice(top, None, -1), slice(top, None)):
        last = foot(guide[outward] - floor, width)
        side: Floats = measured[outward]
        above: Floats = side[: last + 1] - floor
        sides.append(_continued(above.clip(0), len(side), width))
    shape = np.concatenate([sides[0][:0:-1], sides[1]])
    if shape.max() <= 0:
        return None
    start = low + top + 1 - len(sides[0])
    return Profile(
        apex,
        width,
        strength,
        start,
        shape / shape.max(),
        np.zeros(table.shape[1], np.float32),
    )


def _continued(side: Floats, room: int, width: float) -> Floats:
    """A side that ends in a valley has half of the valley, and dies away beyond it."""
    if len(side) < 2 or side[-1] < 0.02 * side[0]:
        return side
    more = min(room - len(side), int(1.5 * width) + 1)
    beyond = np.arange(1 - len(side), more + 1)
    share = 1 / (1 + np.exp(np.minimum(beyond * 5.5 / width, 30)))
    continued: Floats = np.concatenate([side, np.full(more, side[-1])]) * share / share[0]
    return continued


def foot(outward: Floats, width: float) -> int:
    """Scans from the apex to where the trace has died away, or to the next valley."""
    lowest = np.minimum.accumulate(outward)
    over = (outward - lowest > 0.03 * outward[0] + 0.1 * lowest) | (outward <= 0.002 * outward[0])
    over[: int(width / 3) + 1] = False
    last = int(over.argmax()) if over.any() else len(outward) - 1
    return int(outward[: last + 1].argmin())
