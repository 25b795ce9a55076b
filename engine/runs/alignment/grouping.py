"""The peaks of many runs, gathered by compound."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.runs.alignment.drift import Drift, drift_of, moved
from engine.runs.alignment.hidden import with_hidden_peaks
from engine.runs.alignment.likeness import width_of
from engine.runs.alignment.pairing import paired
from engine.runs.deconvolution.component import Component
from engine.spectrum import Spectrum

Group = dict[int, Component]
"""One compound's peak in each run that has it, by the run's number, on the common scale of time."""

_POOLED = 9


def grouped(runs: Sequence[Sequence[Component]]) -> tuple[list[Group], list[Drift]]:
    """With each run's drift from the common scale, which is that of the median run."""
    groups: list[Group] = []
    typical: list[Component] = []
    drifts = [Drift()] * len(runs)
    for number in sorted(range(len(runs)), key=lambda at: -len(runs[at])):
        drifts[number] = drift_of(runs[number], typical)
        peaks = [drifts[number].removed(each) for each in runs[number]]
        pairs = paired(peaks, typical)
        for at, peak in enumerate(peaks):
            if at in pairs:
                groups[pairs[at]][number] = peak
                typical[pairs[at]] = consensus(groups[pairs[at]])
            else:
                groups.append({number: peak})
                typical.append(peak)
    return _centred(with_hidden_peaks(groups), drifts)


def consensus(group: Group) -> Component:
    """The median time and shape, and a spectrum in which a stray ion of one run is outvoted."""
    ranked = sorted(
        group.values(), key=lambda each: (each.is_cut_off, each.is_saturated, -each.area)
    )
    best = ranked[0]
    if len(ranked) == 1:
        return best
    pooled = [each for each in ranked[:_POOLED] if each.area >= best.area / 4]
    units = [each.spectrum.unit for each in pooled]
    mz = np.unique(np.concatenate([each.mz for each in units]))
    shares = np.zeros((len(units), len(mz)))
    for row, unit in zip(shares, units, strict=True):
        row[mz.searchsorted(unit.mz)] = unit.intensity / unit.intensity.sum()
    middle = np.median(shares, axis=0)
    middle = middle if middle.any() else shares[0]
    whole = [each for each in ranked if each.is_cut_off == best.is_cut_off]
    shape = sorted(whole, key=width_of)[(len(whole) - 1) // 2]
    heights = middle / middle.sum() * shape.spectrum.intensity.sum() * best.area / shape.area
    minutes = float(np.median([each.minutes for each in whole]))
    return replace(
        moved(shape, minutes - shape.minutes),
        area=best.area,
        spectrum=Spectrum(mz[heights > 0], heights[heights > 0]),
        signal_to_noise=best.signal_to_noise,
        is_saturated=any(each.is_saturated for each in ranked),
    )


def _centred(groups: list[Group], drifts: list[Drift]) -> tuple[list[Group], list[Drift]]:
    knots = np.unique([minutes for each in drifts for minutes in each.minutes])
    knots = knots[:: 1 + len(knots) // 500]
    later = np.array([np.interp(knots, each.minutes, each.later) for each in drifts])
    middle = np.median(later, axis=0)
    centre = Drift(tuple(knots.tolist()), tuple(middle.tolist()))
    times = tuple(np.maximum.accumulate(knots + middle).tolist())
    return (
        [{number: centre.applied(peak) for number, peak in each.items()} for each in groups],
        [Drift(times, tuple((each - middle).tolist())) for each in later],
    )
