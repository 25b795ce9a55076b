"""Ions whose tops the detector cut off, restored from the ions that it did not."""

import numpy as np

from engine.arrays import Floats, Mask

_NEAR_THE_CEILING = 0.85
"""Detectors flatten a little before they stop."""
_FEWEST_AT_THE_CEILING = 3
_LONGEST_DIP = 2
"""In scans. A longer dip under the ceiling parts two peaks."""
_FLANK_SCANS = 4
_MOST_GUIDES = 7


def restore_saturated(table: Floats) -> Mask:
    """In place. Returns which scans were saturated."""
    saturated = np.zeros(len(table), bool)
    tallest = table.max(axis=1)
    ceiling = float(tallest.max())
    at_ceiling = table[tallest >= 0.999 * ceiling] >= 0.999 * ceiling
    # A rounded top has a scan or two at its greatest height, and one ion; a cut one has more.
    is_flat = at_ceiling.sum() >= _FEWEST_AT_THE_CEILING and not _is_rounded(tallest)
    # Neighbouring points in a bin can lift a cut ion a little, but several ions tell as much.
    ions_near_it = (table[tallest >= 0.99 * ceiling] >= 0.99 * ceiling).any(axis=0).sum()
    if not is_flat and ions_near_it < _FEWEST_AT_THE_CEILING:
        return saturated
    saturated[:] = tallest >= _NEAR_THE_CEILING * ceiling
    scans = np.flatnonzero(saturated)
    for stretch in np.split(scans, np.flatnonzero(np.diff(scans) > _LONGEST_DIP + 1) + 1):
        _restore(table[max(0, stretch[0] - _FLANK_SCANS) : stretch[-1] + 1 + _FLANK_SCANS], ceiling)
    return saturated


def _is_rounded(tallest: Floats) -> bool:
    """A broad, smooth peak has many scans near its top too, but few of them are right at it."""
    top = tallest.max()
    return bool(
        (tallest >= 0.999 * top).sum() < 0.4 * (tallest >= 0.99 * top).sum()
        and (tallest == top).sum() < 2
    )


def _restore(part: Floats, ceiling: float) -> None:
    cut = part >= _NEAR_THE_CEILING * ceiling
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
        part[:, column] = np.where(
            cut[:, column], np.maximum(part[:, column], guesses), part[:, column]
        )
