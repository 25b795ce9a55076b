"""A neighbour's ions in a component's spectrum, where the neighbour's shape was not quite caught."""

import numpy as np

from engine.runs.deconvolution.profiles import Profile

_MAIN_ION = 0.15
_FEWEST_IONS = 2
_SAME_PROPORTION = 2.5
_MOST_IONS = 0.75


def return_leak(profile: Profile, neighbour: Profile) -> None:
    """If the neighbour's main ions are all there, in its proportions, they are the neighbour's."""
    ours, theirs = profile.heights, neighbour.heights
    main = theirs >= _MAIN_ION * theirs.max()
    ratios = ours[main] / theirs[main]
    if len(ratios) < _FEWEST_IONS or not (ratio := float(np.median(ratios))):
        return
    in_proportion = (ratios > ratio / _SAME_PROPORTION) & (ratios < ratio * _SAME_PROPORTION)
    there = neighbour.over(*profile.window(0.3, neighbour.end + profile.end)).max()
    if np.average(in_proportion, weights=theirs[main]) < _MOST_IONS or ratio > there:
        return
    leaked = ratio * theirs
    own = np.where(ours > _SAME_PROPORTION * leaked, ours - leaked, 0)
    # Alike compounds rightly share their ions. A leak leaves a spectrum that stands by itself.
    if own.max() >= 0.7 * ours.max() and np.count_nonzero(own) >= 3 and not main[own.argmax()]:
        profile.heights = own
