"""Joining the parts into which noise or overloading breaks one compound's peak.

Overloading changes a spectrum by how much of the compound there is, and so alike on both flanks.
Another compound would come earlier or later.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.measuring import Measured, Measuring
from engine.runs.deconvolution.merging import has_valley
from engine.runs.integration import likeness
from engine.spectrum import Spectrum


class _Limits(NamedTuple):
    shift: float
    """In peak widths."""
    one_sided: float
    """The share of the part that the other flank does not have."""
    level: float
    """How high on the peak the part must stand. A steep flank cannot vouch for its foot."""


_USUAL, _BROKEN = _Limits(0.05, 0.3, 0.25), _Limits(0.15, 0.85, 0)
"""The second are for a peak that has already been in three parts."""
_SURE_SHIFT = 8
"""In standard errors."""
_TOP = 0.7
"""A peak that is lower than this within its own limits lies among larger ones."""
_INSIDE = 0.8
_SCRAP, _LEAST_OWN = 0.15, 0.12
_NEW, _NEW_IF_TALL, _TALL = 0.55, 0.8, 0.2
"""How much of a part may be in foreign ions; more in a peak of that share of the run's tallest."""
_FOREIGN_FROM = 3
"""An ion is foreign to a compound if the part has this many times as much of it, in proportion."""
_FLANK = (0.01, 0.1)
"""Of the peak's height."""
_CLEAR_FLANKS = 200
"""In signal to noise. The flanks of a weaker peak differ by their noise."""
_UNCHANGED = 0.97


def joined(measuring: Measuring, peaks: Sequence[Measured], table: Floats) -> list[Component]:
    """In order of time. The `table` is free of skew."""
    peaks = sorted(peaks, key=lambda each: -each.component.area)
    minutes = np.array([each.component.minutes for each in peaks])
    tallest = float(measuring.run.tic.max())
    free, wholes = np.ones(len(peaks), bool), list[Component]()
    for at, whole in enumerate(peaks):
        if not free[at]:
            continue
        free[at], taken = False, [whole]
        while _is_tallest(whole, wholes) and (
            parts := [
                it
                for it in np.flatnonzero(
                    free & (minutes > whole.component.start) & (minutes < whole.component.end)
                ).tolist()
                if _is_part(peaks[it], whole, table, tallest)
            ]
        ):
            free[parts] = False
            taken += [peaks[it] for it in parts]
            places = [*whole.profiles, *(place for it in parts for place in peaks[it].profiles)]
            whole = measuring.one(places) or whole
        component = whole.component
        if len(taken) > 1:
            component = replace(component, parts=tuple(each.component for each in taken))
        if (len(whole.profiles) > 1 or component.is_saturated) and (flanks := _flanks(whole)):
            component = replace(component, spectrum=flanks, overloaded=component.spectrum)
        wholes.append(component)
    return sorted(wholes, key=lambda each: each.minutes)


def _is_tallest(peak: Measured, larger: Sequence[Component]) -> bool:
    """Under a taller one, a peak's ions are too uncertain to judge others by."""
    minutes, top = peak.component.minutes, peak.elution.share.max()
    over = (each.elution for each in larger if each.start < minutes < each.end)
    return not any(each and each.at(np.array(minutes)) > top for each in over)


def _is_part(part: Measured, whole: Measured, table: Floats, tallest: float) -> bool:
    ours, theirs = part.elution, whole.elution
    inside = ours.share @ (theirs.at(ours.times) > 0.1 * ours.share)
    if inside < _INSIDE * ours.share.sum() or len(theirs.times) < 8:
        return False
    signal = table[whole.scans].astype(float)
    level = signal @ (whole.areas + part.areas > 0)
    here, there = (int(np.abs(theirs.times - e.component.minutes).argmin()) for e in (part, whole))
    between = level[min(here, there) : max(here, there) + 1]
    if level[there] < _TOP * level.max() or has_valley(between):
        return False
    if _is_a_scrap(part, whole):
        return True
    # Only overloading makes new ions, and it makes them beside those that are there.
    beside = np.max([np.roll(whole.areas, by) for by in (-1, 0, 1)], axis=0)
    most = _NEW_IF_TALL if level.max() > _TALL * tallest else _NEW
    is_new = _foreign(part, beside / whole.component.area).sum() > most
    return not (is_new and len(whole.profiles) < 3) and _follows(part, whole, signal, level)


def _foreign(part: Measured, fractions: Floats) -> Floats:
    return np.maximum(part.areas / part.component.area - _FOREIGN_FROM * fractions, 0)


def _is_a_scrap(part: Measured, whole: Measured) -> bool:
    """Small, and with hardly an ion of its own."""
    own = _foreign(part, whole.areas / whole.component.area) @ part.purity
    return bool(part.component.area < _SCRAP * whole.component.area and own < _LEAST_OWN)


def _follows(part: Measured, whole: Measured, signal: Floats, level: Floats) -> bool:
    """Whether the part's own ions follow the peak's height, and have no time of their own."""
    ours, theirs = part.elution, whole.elution
    limits = _BROKEN if len(whole.profiles) > 2 else _USUAL
    if theirs.at(np.array(part.component.minutes)) < limits.level * theirs.share.max():
        return False
    weights = part.areas * part.purity**2
    own = signal @ weights
    claimed = ours.at(theirs.times) * (part.areas @ weights / part.component.area)
    if (own - _on_the_other_flank(own, level)) @ claimed > limits.one_sided * (claimed @ claimed):
        return False
    own, level = ((each - each.min()) / (np.ptp(each) + 1e-9) for each in (own, level))
    slope = np.gradient(level) * (level > 0.5).sum()
    terms = np.column_stack([slope, np.ones(len(level)), level**0.5, level, level**2])
    solver = np.linalg.pinv(terms)
    misfit = np.linalg.norm(own - terms @ (solver @ own))
    shift, error = abs(solver[0] @ own), misfit * np.linalg.norm(solver[0]) / (len(own) - 5) ** 0.5
    return bool(shift < min(limits.shift, _SURE_SHIFT * error))


def _on_the_other_flank(values: Floats, level: Floats) -> Floats:
    """For each scan, the value where the peak is as high on the other side of its top."""
    top = int(level.argmax())

    def from_flank(flank: slice, wanted: Floats) -> Floats:
        order = np.argsort(level[flank])
        return np.interp(wanted, level[flank][order], values[flank][order])

    front, back = from_flank(slice(top, None), level[:top]), from_flank(slice(top + 1), level[top:])
    return np.concatenate([front, back])


def _flanks(peak: Measured) -> Spectrum | None:
    """The spectrum low on the flanks, if it is another than that of the whole peak."""
    if peak.component.signal_to_noise < _CLEAR_FLANKS:
        return None
    share, whole = peak.elution.share / peak.elution.share.max(), peak.component.spectrum
    heights = np.maximum(peak.shares[(share > _FLANK[0]) & (share < _FLANK[1])].sum(axis=0), 0)
    if not heights.any() or likeness(heights, whole.intensity) >= _UNCHANGED:
        return None
    heights *= whole.intensity.sum() / heights.sum()
    return Spectrum(whole.mz[heights > 0], heights[heights > 0])
