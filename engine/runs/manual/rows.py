"""A run's peaks as the operator has corrected them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add, attrgetter
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.errors import InputError
from engine.runs.coverage import seen_spans
from engine.runs.deconvolution.component import Component
from engine.runs.deconvolution.saturation import with_tops_restored
from engine.runs.integration import Elution
from engine.runs.manual.marks import Marks, background_of, difference
from engine.runs.manual.ruler import parted, require_area, ruled, with_limits
from engine.runs.manual.steps import Manual, Step
from engine.runs.review.decision import Correction
from engine.runs.review.placing import closest
from engine.runs.run import Run, Span
from engine.spectrum import Spectrum

_PURITY_POWER = 4
"""An ion that neighbours have half of then counts for a sixteenth."""
_COVERED = 0.4
_AREA = attrgetter("area")


class CorrectedPeaks(NamedTuple):
    peaks: list[Component]
    """In order of time. Those that the operator has touched have their `manual`."""
    refusals: dict[str, str]
    """By when each was made, why a correction could not be applied."""


def corrected_peaks(
    run: Run, automatic: Sequence[Component], corrections: Sequence[Correction]
) -> CorrectedPeaks:
    """Each correction is measured anew, on what those before it have made."""
    places = {id(each): at for at, each in enumerate(automatic)}
    peaks, refusals = list(automatic), {}

    def history(peak: Component) -> Manual:
        at = places.get(id(peak), 0)
        return peak.manual or Manual((), (at,), at, None, None)

    for correction in corrections:
        try:
            old = _rows_meant(correction, peaks)
            others = [each for each in peaks if not any(each is it for it in old)]
            new = _measured(run, correction, old, others)
        except InputError as error:
            refusals[correction.made] = error.cause
            continue
        steps = {step for each in old for step in history(each).steps}
        steps.add(Step(correction.made, correction.kind))
        replaces = tuple(sorted({at for each in old for at in history(each).replaces}))
        were = [automatic[at] for at in replaces]
        manual = Manual(
            tuple(sorted(steps)),
            replaces,
            None if correction.kind == "added" else history(max(old, key=_AREA)).follows,
            sum(map(_AREA, were)) if were else None,
            Span(min(e.start for e in were), max(e.end for e in were)) if were else None,
        )
        largest, *rest = sorted(new, key=_AREA, reverse=True)
        others += [replace(each, manual=replace(manual, follows=None)) for each in rest]
        peaks = [*others, replace(largest, manual=manual)]
    return CorrectedPeaks(sorted(peaks, key=attrgetter("minutes")), refusals)


def _rows_meant(correction: Correction, peaks: Sequence[Component]) -> list[Component]:
    if correction.kind == "added" and correction.marks:
        return [each for each in peaks if correction.marks.peak.covers(each.minutes)]
    found = closest(correction.rows, dict(enumerate(peaks)))
    if not found or len(found) < len(correction.rows):
        raise InputError("no peak found now has its time, spectrum and size")
    return [peaks[at] for at in found]


def _measured(
    run: Run, correction: Correction, old: list[Component], others: list[Component]
) -> list[Component]:
    match correction.kind, correction.marks, old:
        case "joined", _, [_, _, *_]:
            return [_joined(old)]
        case "limits moved", Marks() as marks, [peak]:
            return [_with_limits(run, marks, peak, others)]
        case "split", Marks() as marks, [peak]:
            return _split(run, marks.peak.first, peak, others)
        case "added", Marks() as marks, _:
            return [_added(run, marks, others)]
    raise InputError("it lacks its rows or its times")


def _elution_of(peak: Component) -> Elution:
    assert peak.elution  # only the sketch in a decision lacks one
    return peak.elution


def _with_elution(peak: Component, elution: Elution) -> Component:
    start, end = require_area(elution).times[[0, -1]].tolist()
    top = peak.minutes if start <= peak.minutes <= end else elution.times[elution.share.argmax()]
    return replace(
        peak, minutes=float(top), start=start, end=end, area=elution.area, elution=elution
    )


def _joined(parts: Sequence[Component]) -> Component:
    """It keeps the spectrum of its largest part, and so the name."""
    ranked = sorted(parts, key=_AREA, reverse=True)
    first, last = min(each.start for each in parts), max(each.end for each in parts)

    def in_the_whole(part: Component) -> Elution:
        """A limit's scan counts half, and must still do so when it is a limit no more."""
        elution = _elution_of(part)
        share = elution.share.copy()
        share[[0, -1]] *= [1 if part.start == first else 0.5, 1 if part.end == last else 0.5]
        return replace(elution, share=share)

    return replace(
        _with_elution(ranked[0], reduce(add, map(in_the_whole, ranked))),
        area=sum(map(_AREA, parts)),
        by_library=sum(each.by_library for each in parts) == 1,
        is_saturated=any(each.is_saturated for each in parts),
        is_cut_off=any(each.is_cut_off for each in parts),
    )


def _with_limits(run: Run, marks: Marks, peak: Component, others: list[Component]) -> Component:
    """What the peak gains is judged by those of its ions that its neighbours lack."""
    first, last = _reach(marks)
    scans = slice(run.scan_at(min(first, peak.start)), run.scan_at(max(last, peak.end)) + 1)
    mz = peak.recorded.unit.mz
    recorded = _ions(run, scans, mz)
    own, theirs = (_claimed(run.times[scans], mz, some) for some in ([peak], others))
    weights = (own.sum(axis=0) / np.abs(own + theirs).sum(axis=0)) ** _PURITY_POWER
    signal, left = np.zeros((2, len(run.times)))
    signal[scans] = recorded.sum(axis=1)
    left[scans] = (recorded - own - theirs) @ weights / (_fractions(peak.recorded, mz) @ weights)
    left[scans] = np.minimum(left[scans], (recorded - own - theirs).sum(axis=1).clip(0))
    return _with_elution(peak, with_limits(run, marks, _elution_of(peak), signal, left))


def _split(run: Run, minutes: float, peak: Component, others: list[Component]) -> list[Component]:
    """Each part gets the spectrum of its own scans."""
    scans, mz = slice(run.scan_at(peak.start), run.scan_at(peak.end) + 1), peak.recorded.unit.mz
    times = run.times[scans]
    left = _ions(run, scans, mz) - _claimed(times, mz, others)
    above = left - background_of(times[[0, -1]], left[[0, -1]], times)

    def part(elution: Elution) -> Component:
        heights = require_area(elution).at(times).clip(0) @ above
        spectrum = Spectrum(mz[heights > 0], heights[heights > 0]) if heights.max() > 0 else None
        new = _new_peak(run, elution, spectrum or peak.recorded)
        doubts = ("is_covered", "by_library", "is_saturated")
        return replace(new, **{name: getattr(peak, name) for name in doubts})

    return [part(each) for each in parted(_elution_of(peak), minutes)]


def _added(run: Run, marks: Marks, others: list[Component]) -> Component:
    """All the ion current above the baseline, less what the rows beside it have there."""
    first, last = _reach(marks)
    near = (each for each in others if each.start <= last and each.end >= first)
    taken = sum((_elution_of(each).at(run.times) for each in near), np.zeros(len(run.times)))
    elution = require_area(ruled(run, marks, run.tic, taken))
    behind = marks.backgrounds or tuple(Span(each, each) for each in marks.peak)
    if not (spectrum := difference(run, marks._replace(backgrounds=behind))):
        raise InputError("the background leaves nothing of these scans")
    top = run.scan_at(elution.times[elution.share.argmax()])
    is_covered = taken[top] > _COVERED * (taken[top] + elution.share.max())
    start, end = marks.scans(run)
    is_saturated = with_tops_restored(run.intensity).cut[start : end + 1].any()
    peak = _new_peak(run, elution, spectrum)
    return replace(peak, is_covered=bool(is_covered), is_saturated=bool(is_saturated))


def _new_peak(run: Run, elution: Elution, spectrum: Spectrum) -> Component:
    start, end = elution.times[[0, -1]].tolist()
    height = elution.share.max()
    half = elution.times[elution.share >= height / 2]
    return Component(
        float(elution.times[elution.share.argmax()]),
        start,
        end,
        elution.area,
        Spectrum(spectrum.mz, spectrum.intensity * (height / spectrum.intensity.sum())),
        float(np.ptp(half)) + run.scan_minutes,
        elution=elution,
        is_cut_off=not any(e.first < start and end < e.last for e in seen_spans(run)),
    )


def _reach(marks: Marks) -> Span:
    spans = (marks.peak, *marks.backgrounds)
    return Span(min(each.first for each in spans), max(each.last for each in spans))


def _ions(run: Run, scans: slice, mz: Ints) -> Floats:
    return run.intensity[scans][:, run.mz.searchsorted(mz)].astype(float)


def _fractions(spectrum: Spectrum, mz: Ints) -> Floats:
    own, heights = spectrum.unit
    fractions: Floats = np.bincount(own, heights / heights.sum(), int(mz.max()) + 1)[mz]
    return fractions


def _claimed(times: Floats, mz: Ints, peaks: Sequence[Component]) -> Floats:
    """Of each of these ions at each of these times."""
    claimed = np.zeros((len(times), len(mz)))
    for each in peaks:
        if each.start < times[-1] and each.end > times[0]:
            claimed += np.outer(_elution_of(each).at(times), _fractions(each.recorded, mz))
    return claimed
