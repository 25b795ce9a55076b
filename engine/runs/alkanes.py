"""Finding the n-alkanes of a ladder run, and their carbon numbers."""

from itertools import pairwise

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


def number_alkanes(
    components: list[Component], stated: tuple[int, ...] | None
) -> tuple[dict[int, float], int]:
    """Minutes by carbon number; and how many of the numbers a molecular ion confirms."""
    alkanes = [each for each in components if looks_like_alkane(each.spectrum)]
    if len(alkanes) < 2:
        raise InputError("fewer than two n-alkanes were found in it")
    typical = np.median(sorted(each.area for each in alkanes)[-5:])
    alkanes = [each for each in alkanes if each.area >= _LEAST_AREA * typical]
    seen = [carbons_by_molecular_ion(each.spectrum) for each in alkanes]
    if stated and len(stated) > 1:
        if len(stated) > len(alkanes):
            times = ", ".join(f"{each.minutes:.3f}" for each in alkanes)
            raise InputError(
                f"{len(stated)} carbon numbers were given, but its alkanes are at {times} min"
            )
        numbers = dict(
            zip(_largest(alkanes, range(len(alkanes)), len(stated)), stated, strict=True)
        )
    else:
        numbers = _filled_in(alkanes, {0: stated[0]} if stated else _anchors(seen))
    confirmed = sum(seen[at] == number for at, number in numbers.items())
    return {numbers[at]: alkanes[at].minutes for at in sorted(numbers)}, confirmed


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


def _filled_in(alkanes: list[Component], anchors: dict[int, int]) -> dict[int, int]:
    numbers, places = dict(anchors), sorted(anchors)
    steps = []
    for a, b in pairwise(places):
        between = _largest(alkanes, range(a + 1, b), anchors[b] - anchors[a] - 1)
        step, odd = divmod(anchors[b] - anchors[a], len(between) + 1)
        if not odd:  # else it is unclear which member is missing, and the anchors alone serve
            numbers |= {at: anchors[a] + step * count for count, at in enumerate(between, 1)}
            steps.append(step)
    # Outward, go on as the ladder does there: some have only the even members.
    first_step, last_step = min(steps[:2], default=1), min(steps[-2:], default=1)
    numbers |= {at: anchors[places[0]] - first_step * (places[0] - at) for at in range(places[0])}
    numbers |= {
        at: anchors[places[-1]] + last_step * (at - places[-1])
        for at in range(places[-1], len(alkanes))
    }
    return {at: number for at, number in numbers.items() if number > 0}


def _largest(alkanes: list[Component], among: range, count: int) -> list[int]:
    return sorted(sorted(among, key=lambda at: -alkanes[at].area)[:count])
