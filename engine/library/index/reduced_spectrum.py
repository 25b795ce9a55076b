"""POISK's reduced spectrum: the few strongest peaks of each interval of 14 masses."""

import numpy as np

from engine.arrays import Ints, places_in
from engine.library.index.derived_items import WEAKEST_PEAK
from engine.library.index.packed_peaks import PackedPeaks

FIRST_MZ, LAST_MZ, INTERVAL = 20, 705, 14
KEPT = np.array([3] * 7 + [2] * 5 + [1] * 37)
"""How many peaks each interval keeps: 3 up to m/z 117, 2 up to 187, then 1."""
FIRST_SLOT = np.append(0, KEPT.cumsum())
SLOTS = int(FIRST_SLOT[-1])
LEVELS = 8
"""A peak is coded as m/z times this, plus its I."""

_I_UP_TO = (83, 242, 502, 878)
COMMON = (27, 29, 41, 43, 55, 57)


def reduced_slots(unit: PackedPeaks) -> Ints:
    """For each spectrum its coded peaks, each interval in slots of its own; 0 is an empty slot."""
    peaks = unit.take(
        (unit.intensity >= WEAKEST_PEAK) & (unit.mz >= FIRST_MZ) & (unit.mz <= LAST_MZ)
    )
    groups = peaks.owner * len(KEPT) + (peaks.mz - FIRST_MZ) // INTERVAL
    peaks, place = peaks.take(peaks.falling(peaks.intensity, groups)), places_in(groups)
    interval = groups % len(KEPT)

    # Of the n + 1 strongest, the last displaces the one before it if it is heavier and near enough.
    spare = np.flatnonzero(place == KEPT[interval])
    near = peaks.intensity[spare - 1] <= 1.25 * peaks.intensity[spare]
    displacing = spare[near & (peaks.mz[spare] > peaks.mz[spare - 1])]
    codes = peaks.mz * LEVELS + 1 + np.searchsorted(_I_UP_TO, peaks.intensity)
    codes[displacing - 1] = codes[displacing]

    kept, slots = place < KEPT[interval], np.zeros((unit.size, SLOTS), np.int64)
    slots[peaks.owner[kept], (FIRST_SLOT[interval] + place)[kept]] = codes[kept]
    return slots


def key_peaks(unit: PackedPeaks, count: int) -> Ints:
    """Each spectrum's strongest peaks, where a common m/z gives way to the next of 10 % or more.

    Failing those, the common ones are used after all; the second only from 30 %.
    """
    peaks = unit.take(unit.intensity >= WEAKEST_PEAK)
    peaks = peaks.take(peaks.falling(peaks.intensity))
    place, common = places_in(peaks.owner), np.isin(peaks.mz, COMMON)
    telling = ~common & ((place < count) | (peaks.intensity >= 100))
    fallback = common & (place < count) & (peaks.intensity >= 300)
    order = peaks.falling(peaks.intensity + 2000 * telling)
    chosen = peaks.take(order[(telling | fallback)[order]]).first(count)
    return chosen.padded(chosen.mz, count)
