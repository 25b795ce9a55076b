"""Which profiles are parts of one peak, as an overloaded or a tailing peak gives."""

import math
from statistics import median

import numpy as np

from engine.arrays import Floats, Ints
from engine.runs.deconvolution.profiles import Profile

_ALIKE_WITHIN_A_PEAK = 0.9
_SAME_TELLING_IONS = 0.9
_TELLING_FROM = 140
_UNLIKE = 0.5
_VALLEY = 0.8
"""Two tops are two peaks if the signal between them falls under this share of the lower."""
_FOREIGN = 0.25
"""The greatest share of a part's signal that may be in ions which the whole does not have."""


def is_part_of(part: Profile, whole: Profile, table: Floats, mz: Ints) -> bool:
    ours, theirs = np.sqrt(part.heights), np.sqrt(whole.heights)
    alike = _cosine(ours, theirs)
    if alike < _UNLIKE and part.heights @ (whole.heights == 0) > _FOREIGN * part.heights.sum():
        return False
    apart = abs(part.apex - whole.apex) / max(part.width, whole.width)
    if apart < 0.8 and alike > _ALIKE_WITHIN_A_PEAK:
        return True
    here, there = (min(max(round(each.apex), 0), len(table) - 1) for each in (part, whole))
    between = table[min(here, there) : max(here, there) + 1]
    # In a crowded run a part picks up its neighbours' light ions, but keeps the telling ones.
    weights = mz * np.sqrt(mz)
    telling, its = part.heights * weights, whole.heights * weights
    if (
        _cosine(telling, its) > _SAME_TELLING_IONS
        and mz[its.argmax()] >= _TELLING_FROM
        and not has_valley(between[:, its.argmax()])
    ):
        return True
    if has_valley(between @ (ours * theirs) ** 0.5):
        return False
    # What the whole gives at the part's apex, by the ions that the part does not claim.
    main = whole.heights >= 0.02 * whole.heights.max()
    level = median((table[here, main] / whole.heights[main]).tolist())
    excess = np.maximum(part.heights - 0.6 * level * whole.heights, 0)
    return bool(
        np.sqrt(excess).sum() < _FOREIGN * ours.sum()
        or excess.sum() < _FOREIGN * part.heights.sum() / 2
    )


def _cosine(a: Floats, b: Floats) -> float:
    return float(a @ b) / (math.sqrt(float(a @ a) * float(b @ b)) + 1e-9)


def has_valley(signal: Floats) -> bool:
    return bool(signal.min() < _VALLEY * min(signal[0], signal[-1]))


def absorb(whole: Profile, part: Profile) -> None:
    start, end = min(whole.start, part.start), max(whole.end, part.end)
    shape = (
        whole.over(start, end) * whole.heights.sum() + part.over(start, end) * part.heights.sum()
    )
    whole.heights = whole.heights * (shape.max() / whole.heights.sum())
    whole.reshape(start, shape)
