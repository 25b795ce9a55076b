"""From a run to its components."""

from dataclasses import replace
from typing import Literal

import numpy as np

from engine.arrays import Floats, Mask
from engine.progress import Progress, no_progress
from engine.runs.deconvolution.apex import by_apex
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.fitting import LocalFit
from engine.runs.deconvolution.ion_peaks import find_ion_peaks
from engine.runs.deconvolution.leaks import return_leak
from engine.runs.deconvolution.merging import absorb, is_part_of
from engine.runs.deconvolution.noise_and_width import (
    NoiseAndWidth,
    measure_noise_and_width,
    peak_width,
)
from engine.runs.deconvolution.profiles import Profile, find_profiles
from engine.runs.deconvolution.saturation import restore_saturated
from engine.runs.deconvolution.skew import remove_skew, skew_of
from engine.runs.deconvolution.splitting import split_off
from engine.runs.run import Run
from engine.spectrum import Spectrum

Extraction = Literal["deconvolution", "apex"]

_Step = Literal["refine", "split", "merge", "settle"]
_STEPS: tuple[_Step, ...] = ("refine", "merge", "split", "refine", "merge", "settle")
_ION_STRENGTH = 4
_COMPONENT_STRENGTH = 10
_LEAST_EVIDENCE = 25
_FEWEST_IONS = 3
_SCANS_A_PEAK = 12
"""More than twice as many add nothing but time, so they are averaged down to about this many."""


def find_components(
    run: Run,
    extraction: Extraction = "deconvolution",
    sensitivity: float = 1,
    progress: Progress = no_progress,
) -> list[Component]:
    """In order of time. At twice the sensitivity, peaks of half the signal to noise are found."""
    run.require_full_scans()
    if extraction == "apex":
        return by_apex(run, measure_noise_and_width(run), sensitivity)
    table = run.intensity.copy()
    saturated = restore_saturated(table)
    saturated_times, ceiling = run.times[saturated], float(run.intensity.max())
    run = _averaged(replace(run, intensity=table))
    profiles = resolved_profiles(run, sensitivity, progress)
    return [_component(run, each, saturated_times, ceiling) for each in profiles]


def resolved_profiles(run: Run, sensitivity: float, progress: Progress) -> list[Profile]:
    """It removes the skew from the run's own table."""
    table, typical = run.intensity, measure_noise_and_width(run)
    least = max(2.5, _ION_STRENGTH / sensitivity**0.5)
    progress(0.1)
    if skew := skew_of(find_ion_peaks(table, typical, 4 * _ION_STRENGTH), run.mz):
        remove_skew(table, run.mz, skew)
    progress(0.2)
    peaks = find_ion_peaks(table, typical, least)
    profiles = find_profiles(table, peaks, typical, _COMPONENT_STRENGTH / sensitivity)
    for turn, step in enumerate(_STEPS):
        progress(0.4 + 0.6 * turn / len(_STEPS))
        if step == "merge":
            profiles = _merged(run, profiles)
        else:
            profiles = _fitted(run, profiles, typical, _LEAST_EVIDENCE / sensitivity, step)
    neighbours = _Neighbours(profiles)
    for at, profile in enumerate(profiles):
        for neighbour in neighbours.of(at, *profile.window(0.3, len(table))):
            return_leak(profile, neighbour, run.mz)
    return profiles


def _averaged(run: Run) -> Run:
    together = min(int(peak_width(run) // _SCANS_A_PEAK), len(run.times) // 20)
    if together < 2:
        return run
    scans = len(run.times) // together * together
    return replace(
        run,
        times=run.times[:scans].reshape(-1, together).mean(axis=1),
        intensity=run.intensity[:scans].reshape(-1, together, len(run.mz)).mean(axis=1),
    )


class _Neighbours:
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


def _fitted(
    run: Run, profiles: list[Profile], typical: NoiseAndWidth, least: float, step: _Step
) -> list[Profile]:
    """Weakest first, so that a needless profile has gone before it can rob a real one."""
    table, neighbours, new = run.intensity, _Neighbours(profiles), []
    for at in np.argsort([each.strength / each.width for each in profiles]).tolist():
        profile = profiles[at]
        fit = LocalFit(table, profile, neighbours.of(at, *profile.window(2, len(table))), typical)
        fit.settle()
        if profile.evidence < least or np.count_nonzero(profile.heights) < _FEWEST_IONS:
            neighbours.there[at] = False
        elif step == "split" and (second := split_off(fit, run.mz, typical)):
            new.append(second)
        elif step != "settle":
            fit.refine()
    return sorted(neighbours.left() + new, key=lambda each: each.apex)


def _merged(run: Run, profiles: list[Profile]) -> list[Profile]:
    table, neighbours = run.intensity, _Neighbours(profiles)
    sizes = {each: each.heights.sum() * each.shape.sum() for each in profiles}
    for at in np.argsort([-each for each in sizes.values()]).tolist():
        part = profiles[at]
        larger = (
            each
            for each in neighbours.of(at, *part.window(1.5, len(table)))
            if sizes[each] > sizes[part]
        )
        for whole in sorted(larger, key=lambda each: abs(each.apex - part.apex)):
            if is_part_of(part, whole, table, run.mz):
                absorb(whole, part)
                neighbours.there[at] = False
                its = profiles.index(whole)
                neighbours.starts[its], neighbours.ends[its] = whole.start, whole.end
                break
    return neighbours.left()


def _component(run: Run, profile: Profile, saturated_times: Floats, ceiling: float) -> Component:
    present = profile.heights > 0
    start, end = max(0, profile.start - 1), min(len(run.times), profile.end + 1)
    times = run.times[start:end]
    minutes = float(np.interp(profile.apex, np.arange(start, end), times))
    width = profile.width * run.scan_minutes
    is_cut = (
        profile.heights.max() > ceiling / 2 and (np.abs(saturated_times - minutes) <= width).any()
    )
    return Component(
        minutes,
        float(times[0]),
        float(times[-1]),
        float(profile.heights.sum() * np.trapezoid(profile.over(start, end), 60 * times)),
        Spectrum(run.mz[present], profile.heights[present].astype(float)),
        width,
        profile.strength,
        is_saturated=bool(is_cut),
    )
