"""Finding each decision's peak again, by time and spectrum."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

import numpy as np

from engine.problems import Kind, Problem
from engine.runs.deconvolution.component import Component
from engine.runs.review.decision import Decision, Fingerprint, sketch

NO_SUCH_PEAK = "no peak found now has its time, spectrum and size"
RUN_HAS_CHANGED = "the run's data have changed since it was made"
_WIDTHS_APART = 0.5
_LEAST_COSINE = 0.8
_MOST_AREA_RATIO = 3
"""Else the rejection of a scrap would pass to the large peak that has taken it in."""
_MOST_IF_NAMED = 15
"""A name that was given to one part of an overloaded peak holds for the whole."""


def placed(
    decisions: Sequence[Decision], run: Fingerprint, peaks: Mapping[int, Component]
) -> dict[int, Decision]:
    """One to one, the closest pairs first. Of two that are as close, the later decision wins."""
    own = [each for each in reversed(decisions) if each.run.agrees_with(run)]
    ratios = [_MOST_IF_NAMED if each.identity else _MOST_AREA_RATIO for each in own]
    found = closest([each.peak for each in own], peaks, ratios)
    return {row: own[at] for row, at in found.items()}


def closest(
    sketches: Sequence[Component], peaks: Mapping[int, Component], ratios: Sequence[float] = ()
) -> dict[int, int]:
    """For each peak that one of the sketches is of, that sketch's place.

    `ratios` say how far each one's area may be off.
    """
    if not (sketches and peaks):
        return {}
    from engine.runs.alignment.likeness import Peaks, width_of

    ours = Peaks.of(sketches)
    near = {
        row: each
        for row, each in peaks.items()
        if (np.abs(ours.minutes - each.minutes) <= ours.width + width_of(each)).any()
    }
    if not near:
        return {}
    theirs, at_the_top = (
        Peaks.of([sketch(e.minutes, width_of(e), e.area, spectrum(e)) for e in near.values()])
        for spectrum in (attrgetter("spectrum"), attrgetter("recorded"))
    )
    leeway = _WIDTHS_APART * np.maximum(ours.width[:, None], theirs.width)
    apart = np.abs(ours.minutes[:, None] - theirs.minutes) / leeway
    unlike = (1 - np.maximum(ours.cosines(theirs), ours.cosines(at_the_top))) / (1 - _LEAST_COSINE)
    most = np.log(ratios or [_MOST_AREA_RATIO])[:, None]
    unequal = np.abs(np.log(ours.area[:, None] / theirs.area)) / most
    pairs = np.argwhere((apart <= 1) & (unlike <= 1) & (unequal <= 1)).tolist()
    distance = apart + unlike + unequal / 2
    rows, found = list(near), dict[int, int]()
    for at, peak in sorted(pairs, key=lambda pair: distance[pair[0], pair[1]]):
        if at not in found.values() and rows[peak] not in found:
            found[rows[peak]] = at
    return found


def unplaced(file: str, decisions: Sequence[Decision], run: Fingerprint) -> Iterator[Problem]:
    """What to say of decisions that have no row."""
    for each in decisions:
        why = NO_SUCH_PEAK if each.run.agrees_with(run) else RUN_HAS_CHANGED
        cause = f"the operator's decision ({each}) is kept but not applied: {why}"
        yield Problem(file, cause, Kind.REMARK)
