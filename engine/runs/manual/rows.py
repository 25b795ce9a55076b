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
from engine.runs.deconvolution.measuring import COVERED
from engine.runs.deconvolution.saturation import with_tops_restored
from engine.runs.integration import Elution
from engine.runs.manual.marks import Marks, background_of, difference
from engine.runs.manual.ruler import parted, require_area, ruled, with_limits
from engine.runs.manual.steps import Manual, Step
from engine.runs.review.decision import Correction
from engine.runs.review.placing import NO_SUCH_PEAK, closest
from engine.runs.run import Run, Span
from engine.spectrum import Spectrum

_PURITY_POWER = 4
"""An ion that neighbours have half of then counts for a sixteenth."""
_AREA = attrgetter("area")


class CorrectedPeaks(NamedTuple):
    peaks: list[Component]
    """In order of time. Those that the operator has touched have their `manual`."""
    refusals: dict[str, str]
    """By when each was made, why a correction could not be applied."""


class _Uncut(NamedTuple):
    """What a row's limits are cut from, so that the same limits always give the same area."""

    peaks: tuple[Component, ...]
    backgrounds: tuple[Span, ...] = ()
    """As they were last marked."""


class _Row(NamedTuple):
    peak: Component
    history: Manual
    uncut: _Uncut


def corrected_peaks(
    run: Run, automatic: Sequence[Component], corrections: Sequence[Correction]
) -> CorrectedPeaks:
    """Each correction is measured anew, on what those before it have made."""
    rows = [
        _Row(e, Manual((), (at,), at, None, None), _Uncut((e,))) for at, e in enumerate(automatic)
    ]
    refusals = {}
    for correction in corrections:
        try:
            places = _rows_meant(correction, [each.peak for each in rows])
            old = [rows[at] for at in places]
            others = [each for at, each in enumerate(rows) if at not in places]
            new, uncut = _measured(run, correction, old, others)
        except InputError as error:
            refusals[correction.made] = error.cause
            continue
        largest, *rest = sorted(new, key=_AREA, reverse=True)
        history = _history(correction, old, automatic, largest.area)
        apart = replace(history, follows=None)
        rows = [*others, *(_Row(replace(each, manual=apart), apart, uncut) for each in rest)]
        rows.append(_Row(replace(largest, manual=history), history, uncut))
    return CorrectedPeaks(sorted((e.peak for e in rows), key=attrgetter("minutes")), refusals)


def _history(
    correction: Correction, old: Sequence[_Row], automatic: Sequence[Component], area: float
) -> Manual:
    """An added row takes over a name only from a row that was most of it."""
    steps = {Step(correction.made, correction.kind), *(e for it in old for e in it.history.steps)}
    replaces = tuple(sorted({at for each in old for at in each.history.replaces}))
    heirs = (each for each in old if correction.kind != "added" or each.peak.area > area / 2)
    before = max(heirs, key=lambda each: each.peak.area, default=None)
    were = [automatic[at] for at in replaces]
    return Manual(
        tuple(sorted(steps)),
        replaces,
        before.history.follows if before else None,
        sum(map(_AREA, were)) if were else None,
        Span(min(each.start for each in were), max(each.end for each in were)) if were else None,
    )


def _rows_meant(correction: Correction, peaks: Sequence[Component]) -> list[int]:
    if correction.kind == "added" and correction.marks:
        return [at for at, e in enumerate(peaks) if correction.marks.peak.covers(e.minutes)]
    found = closest(correction.rows, dict(enumerate(peaks)))
    if not found or len(found) < len(correction.rows):
        raise InputError(NO_SUCH_PEAK)
    return list(found)


def _measured(
    run: Run, correction: Correction, old: list[_Row], others: list[_Row]
) -> tuple[list[Component], _Uncut]:
    beside = [each.peak for each in others]
    match correction.kind, correction.marks, old:
        case "joined", _, [_, _, *_]:
            wholes = {id(whole): whole for each in old for whole in each.uncut.peaks}
            return [_joined([each.peak for each in old])], _Uncut(tuple(wholes.values()))
        case "limits moved", Marks() as marks, [row]:
            marks = marks._replace(backgrounds=marks.backgrounds or row.uncut.backgrounds)
            uncut = row.uncut._replace(backgrounds=marks.backgrounds)
            return [_with_limits(run, marks, row, others)], uncut
        case "split", Marks() as marks, [row]:
            return _split(run, marks.peak.first, row.peak, beside), row.uncut
        case "added", Marks() as marks, _:
            peak = _added(run, marks, beside)
            return [peak], _Uncut((peak,))
    raise InputError("it lacks its rows or its times")


def _elution_of(peak: Component) -> Elution:
    assert peak.elution  # only the sketch in a decision lacks one
    return peak.elution


def _with_elution(peak: Component, elution: Elution, top: float) -> Component:
    """`top` is its time, if that is within the new limits."""
    start, end = require_area(elution).times[[0, -1]].tolist()
    minutes = top if start < top < end else _top_of(elution)
    return replace(peak, minutes=minutes, start=start, end=end, area=elution.area, elution=elution)


def _top_of(elution: Elution) -> float:
    """Never at a limit, or the two parts of a split would have one time."""
    inside = slice(1, -1) if len(elution.times) > 2 else slice(None)
    return float(elution.times[inside][elution.share[inside].argmax()])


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
        _with_elution(ranked[0], reduce(add, map(in_the_whole, ranked)), ranked[0].minutes),
        area=sum(map(_AREA, parts)),
        by_library=sum(each.by_library for each in parts) == 1,
        is_saturated=any(each.is_saturated for each in parts),
        is_cut_off=any(each.is_cut_off for each in parts),
    )


def _with_limits(run: Run, marks: Marks, row: _Row, others: list[_Row]) -> Component:
    start, end = (float(run.times[scan]) for scan in marks.scans(run))
    if not (start < row.peak.end and end > row.peak.start) and start < end:
        raise InputError("those limits lie beside the row's peak; to measure there, add a row")
    wholes, beside = row.uncut.peaks, []
    for other in others:
        if not any(each is whole for each in other.uncut.peaks for whole in wholes):
            beside.append(other.peak)
        elif min(end, other.peak.end) - max(start, other.peak.start) > run.scan_minutes / 2:
            raise InputError(
                f"the part that was split off, at {other.peak.minutes:.3f} min, has some of that "
                "time; move its limit first"
            )
    whole = _joined(wholes)
    return _with_elution(row.peak, _cut_from(run, marks, whole, beside), whole.minutes)


def _cut_from(run: Run, marks: Marks, peak: Component, others: list[Component]) -> Elution:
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
    return with_limits(run, marks, _elution_of(peak), signal, left)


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
        doubts = ("is_covered", "by_library", "is_saturated", "shaping")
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
    is_covered = taken[top] > COVERED * (taken[top] + elution.share.max())
    start, end = marks.scans(run)
    is_saturated = with_tops_restored(run.intensity).cut[start : end + 1].any()
    peak = _new_peak(run, elution, spectrum)
    return replace(peak, is_covered=bool(is_covered), is_saturated=bool(is_saturated))


def _new_peak(run: Run, elution: Elution, spectrum: Spectrum) -> Component:
    start, end = elution.times[[0, -1]].tolist()
    height = elution.share.max()
    half = elution.times[elution.share >= height / 2]
    return Component(
        _top_of(elution),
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
