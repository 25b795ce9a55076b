"""How much later one run is than another, from the peaks that are plainly the same in both."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.runs.alignment.likeness import Peaks
from engine.runs.alignment.pairing import paired
from engine.runs.deconvolution.component import Component
from engine.runs.ladder import Ladder

_LARGEST = 120
_SAME_SPECTRUM = 0.9
_MOST_MINUTES, _MOST_SHARE = 0.5, 0.03
_STRETCHES = (0.015, 0.04, 0.1)
"""By this share of the time between them, two peaks may differ in drift and still agree."""
_BY_CHANCE = 3
"""So many pairs may be gained just by taking isomers for their neighbours."""
_LONE_STRETCH = 0.1


@dataclass(frozen=True)
class Drift:
    minutes: tuple[float, ...] = (0,)
    later: tuple[float, ...] = (0,)

    def at(self, minutes: float) -> float:
        return float(np.interp(minutes, self.minutes, self.later))

    def applied(self, peak: Component) -> Component:
        """From the common scale of time to the run's own."""
        return moved(peak, self.at(peak.minutes))

    def removed(self, peak: Component) -> Component:
        return moved(peak, -self.at(peak.minutes - self.at(peak.minutes)))

    def undone(self, peak: Component) -> Component:
        """As `removed`, but exactly, for a drift under which time never runs backwards."""
        own = np.add(self.minutes, self.later)
        return moved(peak, -float(np.interp(peak.minutes, own, self.later)))


def between_ladders(common: Ladder | None, own: Ladder | None) -> Drift:
    """What takes a time of one ladder to that of the same index in the other."""
    if not (common and own) or common is own:
        return Drift()
    pairs = ((common.time_of(x), own.time_of(x)) for x in sorted({*common.indices, *own.indices}))
    shared = [
        (ours, theirs - ours) for ours, theirs in pairs if ours is not None and theirs is not None
    ]
    return Drift(*map(tuple, zip(*shared, strict=True))) if shared else Drift()


def moved(peak: Component, by: float) -> Component:
    elution = peak.elution and replace(peak.elution, times=peak.elution.times + by)
    minutes, start, end = peak.minutes + by, peak.start + by, peak.end + by
    return replace(peak, minutes=minutes, start=start, end=end, elution=elution)


def drift_of(peaks: Sequence[Component], reference: Sequence[Component]) -> Drift:
    """The steadiest drift, unless a less steady one pairs clearly more of the large peaks."""
    ours, theirs = (sorted(e, key=lambda it: -it.area)[:_LARGEST] for e in (peaks, reference))
    drifts = [_drift(Peaks.of(ours), Peaks.of(theirs), each) for each in _STRETCHES]
    pairs = [len(paired([*map(each.removed, ours)], theirs)) for each in drifts]
    enough = max(pairs) - _BY_CHANCE
    return next(each for each, its in zip(drifts, pairs, strict=True) if its >= enough)


def _drift(ours: Peaks, theirs: Peaks, stretch: float) -> Drift:
    """Isomers and homologues offer false pairs, so a pair counts by how many others agree."""
    cosines, reach = ours.cosines(theirs), np.maximum(_MOST_MINUTES, _MOST_SHARE * theirs.minutes)
    near = np.abs(ours.minutes[:, None] - theirs.minutes) < reach
    a, b = np.nonzero((cosines > _SAME_SPECTRUM) & near)
    minutes, later = theirs.minutes[b], ours.minutes[a] - theirs.minutes[b]
    width = np.minimum(ours.width[a], theirs.width[b])
    weight = cosines[a, b] ** 10 / np.sqrt(np.bincount(a)[a] * np.bincount(b)[b])
    apart = np.abs(minutes[:, None] - minutes)
    slack = np.minimum(width[:, None], width) / 2 + stretch * apart
    agree = (np.abs(later[:, None] - later) < slack) & (a[:, None] != a) & (b[:, None] != b)
    support = (weight + (agree / (1 + apart)) @ weight) * (1 - 0.5 * np.abs(later) / reach[b])
    # A pair that stands alone may as well be two isomers, unless it has hardly moved.
    credible = np.flatnonzero(agree.any(axis=1) | (np.abs(later) < width))
    chosen: list[int] = []
    for pair in credible[np.argsort(-support[credible], kind="stable")].tolist():
        if agree[pair, chosen].sum() >= 0.6 * len(chosen) and not (
            a[pair] in a[chosen] or b[pair] in b[chosen]
        ):
            chosen.append(pair)
    # But with no rival, and no pair near enough to speak against it, it is one compound.
    for pair in np.flatnonzero((np.bincount(a)[a] == 1) & (np.bincount(b)[b] == 1)).tolist():
        if (np.abs(later[chosen] - later[pair]) < _LONE_STRETCH * apart[pair, chosen]).all():
            chosen.append(pair)
    if not chosen:
        return Drift()
    chosen.sort(key=lambda pair: minutes[pair])
    return Drift(tuple(minutes[chosen].tolist()), tuple(later[chosen].tolist()))
