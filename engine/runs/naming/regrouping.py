"""What the library can say about components: that two are one compound, or that one is two."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.arrays import Floats
from engine.library.index.snapshot import Snapshot
from engine.record import Entry
from engine.runs.deconvolution.component import Component
from engine.runs.naming.candidates import Candidates, candidates_of
from engine.search.best.results import BestHit
from engine.search.classes import classify
from engine.spectrum import Spectrum

Searched = tuple[Component, Candidates]

_TOGETHER = 0.35
"""In peak widths."""
_GOOD_MATCH = 800
_GAIN = 30
_FOREIGN_FROM = 8
"""An ion is foreign to a reference if the component has this many times the reference's share."""
_LEAST_SECOND = 0.03
_LEAST_PART = 0.1
_RIVAL = 100
_ALIKE_WITHIN_THE_CLASS = ("alkane", "alkene or cycloalkane", "siloxane")
_INDICES_APART = 120
_LEAST_SIGNAL_TO_NOISE = 30


def regrouped(snapshot: Snapshot, components: Sequence[Component]) -> list[Searched]:
    """In order of time, each with its candidates.

    The library has no say in the operator's own peaks, nor in those of the apex method.
    """
    fixed = [each for each in components if each.manual or each.scans]
    free = [each for each in components if not (each.manual or each.scans)]
    searched = _by_better_spectrum(snapshot, _searched(snapshot, _unjoined(snapshot, free)))
    searched = _divided(snapshot, _joined(snapshot, searched))
    return sorted([*searched, *_searched(snapshot, fixed)], key=lambda each: each[0].minutes)


def _chosen(component: Component) -> Component:
    return replace(component, shaping="chosen")


def _searched(snapshot: Snapshot, components: Sequence[Component]) -> list[Searched]:
    found = candidates_of(snapshot, [Entry(spectrum=each.spectrum) for each in components])
    return list(zip(components, found, strict=True))


def _unjoined(snapshot: Snapshot, components: Sequence[Component]) -> list[Component]:
    """Parts with one top stay apart after all, if two of them are different, known compounds."""
    large = [[it for it in each.parts if it.area >= _LEAST_PART * each.area] for each in components]
    large = [parts if len(parts) > 1 else [] for parts in large]
    found = iter(_searched(snapshot, [it for parts in large for it in parts]))
    kept: list[Component] = []
    for component, parts in zip(components, large, strict=True):
        pairs = combinations([next(found) for _ in parts], 2)
        are_two = any(_are_known_apart(*pair) for pair in pairs)
        kept += map(_chosen, component.parts) if are_two else [replace(component, parts=())]
    return sorted(kept, key=lambda each: each.minutes)


def _by_better_spectrum(snapshot: Snapshot, searched: list[Searched]) -> list[Searched]:
    """Flanks are noisy, so they stand for an overloaded peak only if they match clearly better."""
    wholes = {
        at: replace(each, spectrum=each.overloaded, overloaded=None)
        for at, (each, _) in enumerate(searched)
        if each.overloaded
    }
    found = zip(wholes, _searched(snapshot, list(wholes.values())), strict=True)
    better = {at: whole for at, whole in found if _match(whole) + _GAIN > _match(searched[at])}
    flanks = {at: (_chosen(searched[at][0]), searched[at][1]) for at in wholes}
    return [better.get(at) or flanks.get(at, each) for at, each in enumerate(searched)]


def _match(searched: Searched) -> int:
    return int(searched[1].match[:3].max(initial=0))


def _is_known(searched: Searched) -> bool:
    return _match(searched) >= _GOOD_MATCH and float(searched[1].probability.sum()) >= 0.5


def _have_one_name(a: Searched, b: Searched) -> bool:
    return bool(min(_match(a), _match(b)) >= 600 and a[1].compound[0] == b[1].compound[0])


def _are_known_apart(a: Searched, b: Searched) -> bool:
    return _is_known(a) and _is_known(b) and not _have_one_name(a, b) and not _share_ions(a, b)


def _share_ions(a: Searched, b: Searched) -> bool:
    """As the two ends of one peak do, when a slow scan tilts its spectrum."""
    return a[0].spectrum.base_peak == b[0].spectrum.base_peak


def _joined(snapshot: Snapshot, searched: list[Searched]) -> list[Searched]:
    """Two that elute together are one if their sum is as good a spectrum as either."""
    pairs = [
        (at, searched[at], searched[at + 1])
        for at in range(len(searched) - 1)
        if searched[at + 1][0].minutes - searched[at][0].minutes
        < _TOGETHER * max(searched[at][0].width, searched[at + 1][0].width)
        and not _are_known_apart(searched[at], searched[at + 1])
    ]
    classes = classify([each.spectrum for each, _ in searched], of_one_sample=True)
    kept: dict[int, Searched] = dict(enumerate(searched))
    for (at, a, b), both in zip(
        pairs, _searched(snapshot, [_sum(a[0], b[0]) for _, a, b in pairs]), strict=True
    ):
        # Two unknowns of such a class share most ions, so noise is the likelier cause of parting.
        are_alike = classes[at] == classes[at + 1] and classes[at] in _ALIKE_WITHIN_THE_CLASS
        are_unknown = not (_is_known(a) or _is_known(b))
        is_noise = are_alike and are_unknown
        if kept.get(at) is a and (is_noise or _is_one(a, b, both)):
            kept[at] = both if is_noise else (_chosen(both[0]), both[1])
            del kept[at + 1]
    return list(kept.values())


def _is_one(a: Searched, b: Searched, both: Searched) -> bool:
    if _have_one_name(a, b):
        return True
    if _match(both) < _GOOD_MATCH - 50:
        return False
    if _match(both) >= max(_match(a), _match(b)) + _GAIN:
        return True
    # A part that is no compound by itself, and whose ions the reference of the sum has.
    stray = min(a, b, key=_match)[0].spectrum
    whole = both[0].spectrum.unit
    explained = whole.mz[_first_hit(both, both[0]) >= whole.intensity / 4]
    share = stray.intensity[np.isin(stray.mz, explained)].sum() / stray.intensity.sum()
    return bool(share > 0.9 and _match(both) >= max(_match(a), _match(b)) - _GAIN)


def _sum(a: Component, b: Component) -> Component:
    larger, smaller = sorted((a, b), key=lambda each: -each.area)
    mz = np.concatenate([a.recorded.mz, b.recorded.mz]).astype(int)
    shares = [e.recorded.intensity * e.area / e.recorded.intensity.sum() for e in (a, b)]
    sums = np.bincount(mz, np.concatenate(shares)) * larger.recorded.intensity.sum() / larger.area
    spectrum = Spectrum(sums.nonzero()[0], sums[sums > 0])
    return replace(
        larger,
        start=min(a.start, b.start),
        end=max(a.end, b.end),
        area=a.area + b.area,
        spectrum=larger.spectrum if larger.overloaded else spectrum,
        overloaded=spectrum if larger.overloaded else None,
        is_saturated=a.is_saturated or b.is_saturated,
        elution=larger.elution and smaller.elution and larger.elution + smaller.elution,
    )


def _divided(snapshot: Snapshot, searched: list[Searched]) -> list[Searched]:
    """One is two if the ions that its first hit lacks are a compound's spectrum by themselves."""
    foreign = {at: part for at, each in enumerate(searched) if (part := _foreign_part(each))}
    seconds = zip(foreign, _searched(snapshot, list(foreign.values())), strict=True)
    shared = {
        at: _shared_out(searched[at], second)
        for at, second in seconds
        if _match(second) >= _GOOD_MATCH - 100
    }
    parts = iter(_searched(snapshot, [part for pair in shared.values() for part in pair]))
    divided = {}
    for at in shared:
        first, second = next(parts), next(parts)
        if _are_two(searched[at], first, second):
            divided[at] = [first, second]
    return [part for at, each in enumerate(searched) for part in divided.get(at, [each])]


def _are_two(whole: Searched, first: Searched, second: Searched) -> bool:
    if not (_is_known(first) and _is_known(second)) or _match(first) < _match(whole) + _GAIN:
        return False
    # A large molecule's spectrum can look like those of two small ones, which would not coelute.
    indices = first[1].index[0], second[1].index[0]
    together = abs(indices[0] - indices[1]) <= _INDICES_APART or not all(indices)
    return bool(together and first[1].compound[0] != second[1].compound[0])


def _first_hit(searched: Searched, component: Component) -> Floats:
    return _reference(searched[1].best.hits[0], component)


def _reference(hit: BestHit, component: Component) -> Floats:
    """At each of the component's ions."""
    (mz, heights), wanted = hit.record.spectrum.unit, component.spectrum.mz.astype(int)
    at_each: Floats = np.bincount(mz, heights, wanted.max() + 1)[wanted]
    return at_each


def _foreign_part(searched: Searched) -> Component | None:
    component = searched[0]
    holds_one = any(hit.reverse >= _GOOD_MATCH - 50 for hit in searched[1].best.hits[:1])
    if not holds_one or component.overloaded or component.signal_to_noise < _LEAST_SIGNAL_TO_NOISE:
        return None
    heights, reference = component.spectrum.intensity, _first_hit(searched, component)
    main = reference >= 0.1 * reference.max()
    scale = np.median(heights[main] / np.maximum(reference[main], 1e-9))
    foreign = (heights - scale * reference) * (heights > _FOREIGN_FROM * scale * reference)
    # If its chief ion is in a near rival's reference, it may be one compound of the same family.
    rivals = (hit for hit in searched[1].best.hits[1:12] if hit.match >= _match(searched) - _RIVAL)
    chief = foreign.argmax()
    if any(scale * _reference(hit, component)[chief] > foreign[chief] / 3 for hit in rivals):
        return None
    return _part(component, foreign) if foreign.sum() >= _LEAST_SECOND * heights.sum() else None


def _shared_out(whole: Searched, second: Searched) -> tuple[Component, Component]:
    """Each ion goes to the two in the proportion that their references have it."""
    component = whole[0]
    heights, ours, theirs = (
        component.spectrum.intensity,
        _first_hit(whole, component),
        _first_hit(second, component),
    )
    foreign = np.isin(component.spectrum.mz, second[0].spectrum.mz)
    theirs *= second[0].spectrum.intensity.sum() / (theirs[foreign].sum() + 1e-9)
    ours *= max(heights.sum() - theirs.sum(), 0.05 * heights.sum()) / (ours.sum() + 1e-9)
    share = np.clip(theirs / (ours + theirs + 1e-9), 0, 1) * (foreign | (theirs > 0))
    share[ours.argmax()] = min(share[ours.argmax()], 0.99)
    divided = replace(component, by_library=True, shaping="divided")
    return _part(divided, heights * (1 - share)), _part(divided, heights * share)


def _part(component: Component, heights: Floats) -> Component:
    kept = heights > 1e-3 * heights.max()
    share = float(heights[kept].sum() / component.spectrum.intensity.sum())
    return replace(
        component,
        area=share * component.area,
        spectrum=Spectrum(component.spectrum.mz[kept], heights[kept]),
        signal_to_noise=component.signal_to_noise * share**0.5,
        elution=component.elution and component.elution.scaled(share),
    )
