"""Elution profiles: the shapes that ions which rise and fall together have in common."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.ion_peaks import IonPeaks, groups_of
from engine.runs.deconvolution.noise_and_width import NoiseAndWidth

_TOGETHER = 0.1
"""Apexes closer than this share of the peak's width are taken for one."""
_TOGETHER_SCANS = 0.5
_CAMPS_APART = 0.04
_CAMPS_APART_SCANS = 0.3
_CAMPS_CLEAR = 7
_EXPLAINED = 0.13
"""A profile that its neighbours make up to within this share is no component of its own."""
_LONGEST_TAIL = 12


@dataclass(frozen=True, eq=False)
class Profile:
    apex: float
    width: float
    strength: float
    in_camp: bool
    """Whether it is one of two that the apexes of many ions tell apart."""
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


def find_profiles(
    table: Floats, smooth: Floats, mz: Ints, peaks: IonPeaks, typical: NoiseAndWidth, least: float
) -> list[Profile]:
    """In order of time. Each needs ions whose strengths together reach `least`."""
    profiles = []
    # Sharp peaks lead, because an ion that two compounds share is broader than either's own.
    order = np.argsort(-peaks.strength / np.maximum(peaks.width, typical.width) ** 2)
    for ions in groups_of(peaks, order, np.maximum(_TOGETHER * peaks.width, _TOGETHER_SCANS)):
        if len(ions.apex) > 1 and np.linalg.norm(ions.strength) >= least:
            parts = _two_camps(ions, mz) or [ions]
            profiles += [_profile(table, smooth, part, len(parts) > 1) for part in parts]
    return sorted(filter(None, profiles), key=lambda each: each.apex)


def _two_camps(ions: IonPeaks, mz: Ints) -> list[IonPeaks]:
    """Two compounds very close together, if the strong ions' apexes fall into two tight camps."""
    least_gap = max(_CAMPS_APART * float(np.median(ions.width)), _CAMPS_APART_SCANS)
    ions = ions.take(ions.doubt < least_gap / 2.5)
    ions = ions.take(np.argsort(ions.apex))
    apex, masses = ions.apex, mz[ions.column]
    best, clearest = [], _CAMPS_CLEAR
    for cut in range(3, len(apex) - 2):
        early, late = np.median(apex[:cut]), np.median(apex[cut:])
        away = np.abs(apex - np.where(np.arange(len(apex)) < cut, early, late))
        camps = [
            np.flatnonzero(np.abs(apex - centre) < (late - early) / 4) for centre in (early, late)
        ]
        if late - early < least_gap or min(len(np.unique(masses[camp] // 5)) for camp in camps) < 3:
            continue
        # A scan's skew also spreads apexes, but it parts light ions from heavy ones.
        mingled = min(masses[camp].max() for camp in camps) > max(
            masses[camp].min() for camp in camps
        )
        clearness = (late - early) / (np.quantile(away, 0.7) + 0.01)
        if mingled and clearness > clearest:
            best, clearest = [ions.take(camp) for camp in camps], clearness
    return best


def _profile(table: Floats, smooth: Floats, ions: IonPeaks, in_camp: bool) -> Profile | None:
    strength = float(np.linalg.norm(ions.strength))
    ions = ions.take(ions.strength >= 0.2 * ions.strength.max())
    ions = ions.take(ions.width - 2 * ions.doubt <= 1.08 * (ions.width + ions.doubt).min())
    apex, width = (
        float(np.average(each, weights=ions.strength**2)) for each in (ions.apex, ions.width)
    )
    reach = int(_LONGEST_TAIL * width) + 2
    low, high = max(0, round(apex) - reach), min(len(table), round(apex) + reach + 1)
    guide = smooth[low:high, ions.column].sum(axis=1, dtype=float)
    top = min(round(apex) - low, len(guide) - 1)
    floor = max(guide[: top + 1].min(), guide[top:].min())
    start, end = (
        top - foot(guide[top::-1] - floor, width),
        top + foot(guide[top:] - floor, width) + 1,
    )
    shape = np.maximum(
        table[low + start : low + end, ions.column].sum(axis=1, dtype=float) - floor, 0
    )
    return (
        Profile(apex, width, strength, in_camp, low + start, shape / shape.max())
        if shape.max() > 0
        else None
    )


def foot(outward: Floats, width: float) -> int:
    """Scans from the apex to where the trace has died away, or to the next valley."""
    lowest = np.minimum.accumulate(outward)
    over = (outward - lowest > 0.03 * outward[0] + 0.1 * lowest) | (outward <= 0.002 * outward[0])
    over[: int(width / 3) + 1] = False
    last = int(over.argmax()) if over.any() else len(outward) - 1
    return int(outward[: last + 1].argmin())


def neighbours_of(profile: Profile, profiles: list[Profile], start: int, end: int) -> list[Profile]:
    return [
        each for each in profiles if each is not profile and each.start < end and each.end > start
    ]


def _is_ripple(profile: Profile, on: Profile) -> bool:
    """The faintest ions of a strong peak flicker, which gives weak, narrow peaks on its flanks."""
    on_flank = abs(profile.apex - on.apex) < 1.5 * on.width
    return on_flank and profile.strength < on.strength / 5 and profile.width < 0.65 * on.width


def independent(profiles: list[Profile], scans: int) -> list[Profile]:
    """Without those that are sums of their neighbours, as the shared ions of a pair give."""
    kept = list(profiles)
    for profile in sorted(profiles, key=lambda each: each.strength):
        start, end = profile.window(1.5, scans)
        others = neighbours_of(profile, kept, start, end)
        if any(_is_ripple(profile, on=each) for each in others):
            kept.remove(profile)
        elif others and not profile.in_camp:
            own = profile.over(start, end)
            left = nnls(np.array([each.over(start, end) for each in others]).T, own, maxiter=1000)[
                1
            ]
            if left < np.hypot(_EXPLAINED, 2.5 / profile.strength) * np.linalg.norm(own):
                kept.remove(profile)
    return kept
