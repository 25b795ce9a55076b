"""Finding the n-alkanes or the FAMEs of a ladder run, and their carbon numbers."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.hints import Hint
from engine.runs.deconvolution.component import Component
from engine.spectrum import Spectrum

_LEAST_AREA = 0.08
"""Of a typical member's; anything smaller is an impurity."""


def looks_like_alkane(spectrum: Spectrum) -> bool:
    """Nearly all of its current is in CnH2n+1, CnH2n and CnH2n-1, led by the first."""
    mz, intensity = spectrum.unit
    alkyl = intensity[mz % 14 == 1].sum() / intensity.sum()
    series = intensity[np.isin(mz % 14, (13, 0, 1, 2))].sum() / intensity.sum()
    return bool(mz[intensity.argmax()] in (43, 57, 71, 85) and alkyl > 0.45 and series > 0.85)


def carbons_by_molecular_ion(spectrum: Spectrum) -> int | None:
    """CnH2n+2 stands clear of the ion below it, as a fragment's carbon-13 peak cannot."""
    peaks = spectrum.unit.by_mz()
    clear = [
        mz for mz in peaks if mz % 14 == 2 and mz >= 72 and peaks[mz] > 2 * peaks.get(mz - 1, 0)
    ]
    # The fragments reach up to the loss of ethyl, propyl or butyl.
    clear = [mz for mz in clear if any(mz - loss in peaks for loss in (29, 43, 57))]
    return max(clear, key=peaks.__getitem__) // 14 if clear else None


def looks_like_fame(spectrum: Spectrum) -> bool:
    """A saturated, unbranched methyl ester: the McLafferty ion at m/z 74, with 87 next."""
    peaks = spectrum.unit.by_mz()
    return peaks.get(74, 0) >= 700 and peaks.get(87, 0) >= 200 and peaks.get(73, 0) < 200


def acid_carbons(spectrum: Spectrum) -> int | None:
    """Of a FAME, by its molecular ion or by the loss of methoxy from it."""
    peaks = spectrum.unit.by_mz()
    seen = [
        carbons
        for carbons in range(4, 41)
        if (mw := 14 * carbons + 46) - 31 in peaks
        and (mw in peaks or carbons < 10)
        and (mw - 43 in peaks or carbons < 7)
    ]
    return max(seen, key=lambda n: peaks.get(14 * n + 46, 0) + peaks[14 * n + 15], default=None)


class Series(NamedTuple):
    has_member: Callable[[Spectrum], bool]
    carbons_of: Callable[[Spectrum], int | None]
    index_of: Callable[[int], float]


ALKANES = Series(looks_like_alkane, carbons_by_molecular_ion, lambda carbons: 100.0 * carbons)
FAMES = Series(looks_like_fame, acid_carbons, lambda carbons: 100.4 * carbons + 320)
"""By the acid's carbons. Methyl palmitate, C16, has the index 1926 on 5 % phenyl phases."""


def members_of(series: Series, components: list[Component]) -> list[Component]:
    alike = [each for each in components if series.has_member(each.spectrum)]
    largest = sorted(each.area for each in alike)[-5:]
    return [each for each in alike if each.area >= _LEAST_AREA * np.median(largest)]


def number_members(
    series: Series, components: list[Component], stated: tuple[int, ...] | None
) -> tuple[dict[int, float], int]:
    """Minutes by carbon number; and how many of the numbers a molecular ion confirms."""
    members = members_of(series, components)
    if len(members) < 2:
        raise InputError("fewer than two n-alkanes or FAMEs were found in it")
    seen = [series.carbons_of(each.spectrum) for each in members]
    if stated and len(stated) > 1:
        if len(stated) > len(members):
            times = ", ".join(f"{each.minutes:.3f}" for each in members)
            raise InputError(
                f"{len(stated)} carbon numbers were given, but its alkanes are at {times} min"
            )
        numbers = dict(
            zip(_largest(members, range(len(members)), len(stated)), stated, strict=True)
        )
    else:
        numbers = _filled_in(members, {0: stated[0]} if stated else _anchors(seen))
    confirmed = sum(seen[at] == number for at, number in numbers.items())
    return {numbers[at]: members[at].minutes for at in sorted(numbers)}, confirmed


def _anchors(seen: list[int | None]) -> dict[int, int]:
    """The longest series of molecular ions that rise with time, and do not leap."""
    chains: list[dict[int, int]] = []
    for at, number in enumerate(seen):
        if number:
            before = [c for c in chains if 0 < number - c[max(c)] <= 4 * (at - max(c))]
            chains.append(max(before, key=len, default={}) | {at: number})
    if not chains:
        raise InputError("no molecular ion shows its alkanes' carbon numbers", Hint.CARBONS)
    return max(chains, key=len)


def _filled_in(members: list[Component], anchors: dict[int, int]) -> dict[int, int]:
    numbers, places = dict(anchors), sorted(anchors)
    steps = []
    for a, b in pairwise(places):
        between = _largest(members, range(a + 1, b), anchors[b] - anchors[a] - 1)
        step, odd = divmod(anchors[b] - anchors[a], len(between) + 1)
        if not odd:  # else it is unclear which member is missing, and the anchors alone serve
            numbers |= {at: anchors[a] + step * count for count, at in enumerate(between, 1)}
            steps.append(step)
    # Outward, go on as the ladder does there: some have only the even members.
    first_step, last_step = min(steps[:2], default=1), min(steps[-2:], default=1)
    numbers |= {at: anchors[places[0]] - first_step * (places[0] - at) for at in range(places[0])}
    numbers |= {
        at: anchors[places[-1]] + last_step * (at - places[-1])
        for at in range(places[-1], len(members))
    }
    return {at: number for at, number in numbers.items() if number > 0}


def _largest(members: list[Component], among: range, count: int) -> list[int]:
    return sorted(sorted(among, key=lambda at: -members[at].area)[:count])
