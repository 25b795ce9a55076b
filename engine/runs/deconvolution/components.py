"""From a run to its components."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.progress import Progress, no_progress
from engine.runs.coverage import seen_spans
from engine.runs.deconvolution.apex import by_apex
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.fitting import LocalFit
from engine.runs.deconvolution.floods import with_floods
from engine.runs.deconvolution.ion_peaks import find_ion_peaks
from engine.runs.deconvolution.joining import joined
from engine.runs.deconvolution.leaks import return_leak
from engine.runs.deconvolution.measuring import FEWEST_IONS, Measuring
from engine.runs.deconvolution.merging import absorb, is_part_of
from engine.runs.deconvolution.noise_and_width import (
    NoiseAndWidth,
    measure_noise_and_width,
    peak_width,
)
from engine.runs.deconvolution.profiles import Neighbours, Profile, find_profiles
from engine.runs.deconvolution.saturation import with_tops_restored
from engine.runs.deconvolution.skew import lateness, skew_of, without_skew
from engine.runs.deconvolution.splitting import split_off
from engine.runs.run import Run

Extraction = Literal["deconvolution", "apex"]

_Step = Literal["refine", "split", "merge", "settle"]
_STEPS: tuple[_Step, ...] = ("refine", "merge", "split", "refine", "merge", "settle")
_ION_STRENGTH = 4
_COMPONENT_STRENGTH = 10
_LEAST_EVIDENCE = 25
_AT_AN_EDGE = 0.05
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
        found = by_apex(run, measure_noise_and_width(run), sensitivity)
    else:
        found = _deconvolved(run, sensitivity, progress)
    edges = np.array(seen_spans(run)).ravel()
    return [replace(each, is_cut_off=_is_cut_off(each, run, edges)) for each in found]


def _is_cut_off(peak: Component, run: Run, edges: Floats) -> bool:
    """Whether its ions are still high where the recording starts or stops."""
    margin = peak.width + run.scan_minutes
    if not len(reached := edges[(edges > peak.start - margin) & (edges < peak.end + margin)]):
        return False
    near = (run.times > peak.start - 2 * margin) & (run.times < peak.end + 2 * margin)
    ions, times = peak.recorded, run.times[near]
    signal = run.intensity[near][:, run.mz.searchsorted(ions.mz)] @ ions.intensity
    raised = np.interp(reached, times, signal) - signal.min()
    return bool((raised > _AT_AN_EDGE * ions.intensity @ ions.intensity).any())


def _deconvolved(run: Run, sensitivity: float, progress: Progress) -> list[Component]:
    table, cut = with_tops_restored(run.intensity)
    width = peak_width(replace(run, intensity=table))
    together = max(1, min(int(width // _SCANS_A_PEAK), len(run.times) // 20))
    times, table, cut = (_averaged(each, together) for each in (run.times, table, cut))
    run, cut = replace(run, times=times, intensity=table), cut.astype(bool, copy=False)
    typical = measure_noise_and_width(run)
    progress(0.1)
    skew = skew_of(find_ion_peaks(table, typical, 4 * _ION_STRENGTH), run.mz)
    late = lateness(table, run.mz, skew)
    unskewed = replace(run, intensity=without_skew(table, late) if skew else table)
    profiles = _resolved_profiles(unskewed, typical, sensitivity, progress)
    profiles = with_floods(profiles, table, cut, typical.width)
    measuring = Measuring(run, typical, late, cut, Neighbours(profiles))
    peaks = [peak for at in range(len(profiles)) if (peak := measuring.one([at]))]
    return joined(measuring, peaks, unskewed.intensity)


def _resolved_profiles(
    run: Run, typical: NoiseAndWidth, sensitivity: float, progress: Progress
) -> list[Profile]:
    table, least = run.intensity, max(2.5, _ION_STRENGTH / sensitivity**0.5)
    progress(0.2)
    peaks = find_ion_peaks(table, typical, least)
    profiles = find_profiles(table, peaks, typical, _COMPONENT_STRENGTH / sensitivity)
    for turn, step in enumerate(_STEPS):
        progress(0.4 + 0.6 * turn / len(_STEPS))
        if step == "merge":
            profiles = _merged(run, profiles)
        else:
            profiles = _fitted(run, profiles, typical, _LEAST_EVIDENCE / sensitivity, step)
    neighbours = Neighbours(profiles)
    for at, profile in enumerate(profiles):
        for neighbour in neighbours.of(at, *profile.window(0.3, len(table))):
            return_leak(profile, neighbour, run.mz)
    return profiles


def _averaged(scans: NDArray[Any], together: int) -> NDArray[Any]:
    if together == 1:
        return scans
    whole = scans[: len(scans) // together * together]
    means: NDArray[Any] = whole.reshape(-1, together, *scans.shape[1:]).mean(axis=1)
    return means


def _fitted(
    run: Run, profiles: list[Profile], typical: NoiseAndWidth, least: float, step: _Step
) -> list[Profile]:
    """Weakest first, so that a needless profile has gone before it can rob a real one."""
    table, neighbours, new = run.intensity, Neighbours(profiles), []
    for at in np.argsort([each.strength / each.width for each in profiles]).tolist():
        profile = profiles[at]
        fit = LocalFit(table, profile, neighbours.of(at, *profile.window(2, len(table))), typical)
        fit.settle()
        if profile.evidence < least or np.count_nonzero(profile.heights) < FEWEST_IONS:
            neighbours.there[at] = False
        elif step == "split" and (second := split_off(fit, run.mz, typical)):
            new.append(second)
        elif step != "settle":
            fit.refine()
    return sorted(neighbours.left() + new, key=lambda each: each.apex)


def _merged(run: Run, profiles: list[Profile]) -> list[Profile]:
    table, neighbours = run.intensity, Neighbours(profiles)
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
