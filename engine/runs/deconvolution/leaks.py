"""A neighbour's ions in a component's spectrum, where its shape was not quite caught."""

from statistics import median

import numpy as np

from engine.arrays import Ints
from engine.runs.deconvolution.profiles import Profile

_MAIN_IONS = 4
_SAME_PROPORTION = 2.5
_MOST_IONS = 0.75
_HEAVY = 150
"""Two ions from this m/z up, in proportion, are sign enough."""
_MISFIT, _UNDER_THE_TOP = 0.06, 0.8
"""So much of a peak's base ion may be left over by its shape, so many widths from its apex."""


def return_leak(profile: Profile, neighbour: Profile, mz: Ints) -> None:
    """If the neighbour's main ions are all there, in its proportions, they are the neighbour's."""
    ours, theirs = profile.heights, neighbour.heights
    if _is_led_by_misfit(profile, neighbour):
        own = np.maximum(ours - theirs * (ours.max() / theirs.max()), 0)
        own[ours.argmax()] = 0
        if np.count_nonzero(own) >= 3:
            profile.heights = own
            return
    telling = theirs * mz**2  # light ions are common to many compounds
    if not ours[telling.argmax()]:
        return
    main = telling >= max(np.sort(telling)[-_MAIN_IONS:][0], 0.1 * telling.max())
    ratios = ours[main] / theirs[main]
    if len(ratios) < 2:
        return
    ratio = median(ratios[ratios > 0].tolist())
    in_proportion = (ratios > ratio / _SAME_PROPORTION) & (ratios < ratio * _SAME_PROPORTION)
    leading = np.argsort(telling[main])[-2:]
    by_heavy_ions = in_proportion[leading].all() and mz[main][leading].min() >= _HEAVY
    by_most_ions = in_proportion @ telling[main] >= _MOST_IONS * telling[main].sum()
    if not (by_heavy_ions or by_most_ions):
        return
    if ratio > neighbour.over(*profile.window(0.3, neighbour.end + profile.end)).max():
        return
    leaked = ratio * theirs
    own = np.where(ours > _SAME_PROPORTION * leaked, ours - leaked, 0)
    # Alike compounds rightly share their ions. A leak leaves a spectrum that stands by itself.
    if own.max() >= 0.7 * ours.max() and np.count_nonzero(own) >= 3 and not main[own.argmax()]:
        profile.heights = own


def _is_led_by_misfit(profile: Profile, neighbour: Profile) -> bool:
    """Whether its base ion is that of a far larger peak, under whose top it lies."""
    ours, theirs = profile.heights, neighbour.heights
    return bool(
        abs(profile.apex - neighbour.apex) < _UNDER_THE_TOP * neighbour.width
        and ours.argmax() == theirs.argmax()
        and ours.max() < _MISFIT * theirs.max()
    )
