"""Ions whose tops the detector cut off, restored from the ions that it did not."""

import math
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Mask

_AT_THE_CEILING = 0.98
_NEAR_THE_CEILING = 0.85
"""Detectors flatten a little before they stop."""
_FLAT = 0.995
_LONGEST_DIP = 2
"""In scans. A longer dip under the ceiling parts two peaks."""
_FLANK_SCANS = 4
_MOST_GUIDES = 7


class Restored(NamedTuple):
    table: Floats
    cut: Mask
    """The cells that the detector could not follow."""


def with_tops_restored(table: Floats) -> Restored:
    tallest = table.max(axis=1)
    ceiling, scans = (
        float(tallest.max()),
        np.flatnonzero(tallest >= _NEAR_THE_CEILING * table.max()),
    )
    breaks = np.flatnonzero(np.diff(scans) > _LONGEST_DIP + 1) + 1
    stretches = [
        slice(max(0, each[0] - _FLANK_SCANS), each[-1] + 1 + _FLANK_SCANS)
        for each in np.split(scans, breaks)
        if tallest[each].max() >= _AT_THE_CEILING * ceiling
    ]
    cut = np.zeros(table.shape, bool)
    if not (_is_a_converters_limit(ceiling) or any(_is_cut(table[e], ceiling) for e in stretches)):
        return Restored(table, cut)
    restored = table.copy()
    for stretch in stretches:
        cut[stretch] = table[stretch] >= _NEAR_THE_CEILING * ceiling
        part: Floats = table[stretch]
        restored[stretch] = np.maximum(restored[stretch], _restored(part, ceiling))
    return Restored(restored, cut)


def _is_a_converters_limit(height: float) -> bool:
    """Just under a power of two, as Agilent's 8,388,096 is. One such reading is enough."""
    return height > 60_000 and -math.log2(height) % 1 < 2e-4


def _is_cut(part: Floats, ceiling: float) -> bool:
    """Flat where a peak would be round; and too low for the other ions, unless it is long."""
    flat = part >= _FLAT * ceiling
    if (part == ceiling).sum() > 1 and _restored(part, ceiling).max() > 1.05 * ceiling:
        return True
    if flat.sum() < max(3, 0.4 * (part >= _NEAR_THE_CEILING * ceiling).sum()):
        return False
    return bool(flat.sum(axis=0).max() >= 3 or _restored(part, ceiling).max() > 1.05 * ceiling)


def _restored(part: Floats, ceiling: float) -> Floats:
    cut, restored = part >= _NEAR_THE_CEILING * ceiling, part.copy()
    sound = ~cut.any(axis=0)
    for column in np.flatnonzero(~sound):
        flank = ~cut[:, column] & (part[:, column] >= 0.03 * ceiling)
        if not flank.any() or not sound.any():
            continue
        # Each sound ion says how high this one should be, by their ratio on the flanks.
        ratios = part[flank, column].sum() / (part[flank][:, sound].sum(axis=0) + 1)
        guides = np.argsort(ratios)[:_MOST_GUIDES]
        guides = guides[ratios[guides] <= 8 * ratios[guides[0]]]
        guesses = np.median(part[:, sound][:, guides] * ratios[guides], axis=1)
        restored[:, column] = np.maximum(part[:, column], guesses * cut[:, column])
    return restored
