"""A dip in a high background beside a peak. A line drawn into it would lie too low."""

import numpy as np

from engine.arrays import Floats
from engine.runs.integration import Window

NEIGHBOUR_ERROR = 0.3
"""A neighbour's model may be off by this share."""
_LEAST_DEPTH = 0.05
"""Of the peak's height."""


def short_of_a_dip(window: Window, own: Floats, rest: Floats) -> tuple[int, int]:
    """The first scan to keep, and the one past the last. `own` and `rest` are the models."""
    heights, limits, scans = own.max(axis=0), window.limits, len(own)
    weights = heights / (heights @ heights + 1e-30)
    theirs = rest @ weights
    level = window.signal @ weights - theirs
    errors = 2 * np.linalg.norm(window.noise * weights) + NEIGHBOUR_ERROR * theirs
    top = limits.start + int((own[limits] @ weights).argmax())
    if kept := _until_a_dip(level, errors, limits.start, top):
        return 0, kept
    kept = _until_a_dip(level[::-1], errors[::-1], scans - limits.stop, scans - 1 - top)
    return scans - (kept or scans), scans


def _until_a_dip(level: Floats, errors: Floats, foot: int, top: int) -> int | None:
    """How many scans, up to where the peak's far side sinks through the line that led up to it.

    The peak is 1 high.
    """
    before = level[: foot + 1]
    if foot < 3 or (level + errors)[top:].min() > before.max() - _LEAST_DEPTH:
        return None
    places = np.arange(len(level))
    centred, mean = places[: foot + 1] - foot / 2, before.sum() / len(before)
    slope = centred @ before / (centred @ centred)
    first, scatter = mean - slope * foot / 2, before - mean - slope * centred
    doubt = errors[: foot + 1].max() + 2 * (scatter @ scatter / len(before)) ** 0.5
    # A rise may be the peak's own front, so only a fall is continued.
    above = (level - first - min(float(slope), 0) * places)[top:]
    if above[0] < 0.5 or (above + errors[top:]).min() + doubt > -_LEAST_DEPTH:
        return None
    return top + int((above <= 0).argmax()) + 1
