"""Elution profiles: the shapes that ions which rise and fall together have in common."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from engine.arrays import Floats
from engine.runs.ion_peaks import IonPeaks
from engine.runs.traits import Traits

_TOGETHER = 0.1
"""Apexes closer than this share of the peak's width are taken for one."""
_TOGETHER_SCANS = 0.35
_EXPLAINED = 0.13
"""A profile that its neighbours make up to within this share is no component of its own."""
_LONGEST_TAIL = 12


@dataclass(frozen=True, eq=False)
class Profile:
    apex: float
    width: float
    strength: float
    start: int
    shape: Floats
    """From `start` on, with its top at 1."""

    @property
    def end(self) -> int:
        return self.start + len(self.shape)

    def over(self, start: int, end: int) -> Floats:
        values = np.zeros(end - start)
        low, high = max(start, self.start), min(end, self.end)
        if low < high:
            values[low - start : high - start] = self.shape[low - self.start : high - self.start]
        return values

    def window(self, widths: float, scans: int) -> tuple[int, int]:
        reach = max(4, widths * self.width)
        return max(0, round(self.apex - reach)), min(scans, round(self.apex + reach) + 1)


def find_profiles(table: Floats, smooth: Floats, peaks: IonPeaks, traits: Traits, least: float) -> list[Profile]:
    """In order of time. Each needs ions whose strengths together reach `least`."""
    profiles = []
    free = np.ones(len(peaks.apex), bool)
    # Sharp peaks lead, because an ion that two compounds share is broader than either's own.
    for seed in np.argsort(-peaks.strength / np.maximum(peaks.width, traits.width) ** 2):
        if free[seed]:
            reach = max(_TOGETHER * peaks.width[seed], _TOGETHER_SCANS)
            near = np.flatnonzero(free & (np.abs(peaks.apex - peaks.apex[seed]) <= reach + peaks.doubt))
            free[near] = False
            if len(near) > 1 and np.linalg.norm(peaks.strength[near]) >= least:
                profiles.append(_profile(table, smooth, peaks.take(near)))
    return sorted(filter(None, profiles), key=lambda each: each.apex)


def _profile(table: Floats, smooth: Floats, ions: IonPeaks) -> Profile | None:
    strength = float(np.linalg.norm(ions.strength))
    ions = ions.take(ions.strength >= min(0.25 * ions.strength.max(), 25))
    ions = ions.take(ions.width - 2 * ions.doubt <= 1.08 * (ions.width + ions.doubt).min())
    apex, width = (float(np.average(each, weights=ions.strength**2)) for each in (ions.apex, ions.width))
    reach = int(_LONGEST_TAIL * width) + 2
    low, high = max(0, round(apex) - reach), min(len(table), round(apex) + reach + 1)
    guide = smooth[low:high, ions.column].sum(axis=1, dtype=float)
    top = min(round(apex) - low, len(guide) - 1)
    floor = max(guide[: top + 1].min(), guide[top:].min())
    start, end = top - _foot(guide[top::-1] - floor, width), top + _foot(guide[top:] - floor, width) + 1
    shape = np.maximum(table[low + start : low + end, ions.column].sum(axis=1, dtype=float) - floor, 0)
    return Profile(apex, width, strength, low + start, shape / shape.max()) if shape.max() > 0 else None


def _foot(outward: Floats, width: float) -> int:
    """Scans from the apex to where the trace has died away, or to the valley before it rises again."""
    lowest = np.minimum.accumulate(outward)
    over = (outward - lowest > 0.03 * outward[0] + 0.1 * lowest) | (outward <= 0.002 * outward[0])
    over[: int(width / 3) + 1] = False
    last = int(over.argmax()) if over.any() else len(outward) - 1
    return int(outward[: last + 1].argmin())


def neighbours_of(profile: Profile, profiles: list[Profile], start: int, end: int) -> list[Profile]:
    return [each for each in profiles if each is not profile and each.start < end and each.end > start]


def independent(profiles: list[Profile], scans: int) -> list[Profile]:
    """Without those that are sums of their neighbours, as the shared ions of a pair give."""
    kept = list(profiles)
    for profile in sorted(profiles, key=lambda each: each.strength):
        start, end = profile.window(1.5, scans)
        if others := neighbours_of(profile, kept, start, end):
            own = profile.over(start, end)
            left = nnls(np.array([each.over(start, end) for each in others]).T, own, maxiter=1000)[1]
            if left < np.hypot(_EXPLAINED, 2.5 / profile.strength) * np.linalg.norm(own):
                kept.remove(profile)
    return kept
