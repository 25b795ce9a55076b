"""POISK's reduced spectrum: the few strongest peaks of each interval of 14 masses."""

from bisect import bisect_left
from itertools import accumulate, groupby

FIRST_MZ, LAST_MZ, INTERVAL = 20, 705, 14
KEPT = [3] * 7 + [2] * 5 + [1] * 37
"""How many peaks each interval keeps: 3 up to m/z 117, 2 up to 187, then 1."""
FIRST_SLOT = [0, *accumulate(KEPT)]
SLOTS = FIRST_SLOT[-1]
LEVELS = 8
"""A peak is coded as m/z times this, plus its I."""

_I_UP_TO = (83, 242, 502, 878)
_COMMON = frozenset((27, 29, 41, 43, 55, 57))
_INTERVAL_OF = {mz: (mz - FIRST_MZ) // INTERVAL for mz in range(FIRST_MZ, LAST_MZ + 1)}
_LEVEL_OF = [1 + bisect_left(_I_UP_TO, intensity) for intensity in range(1001)]


def reduced_slots(peaks: dict[int, int]) -> list[int]:
    """Coded peaks, each interval in slots of its own. `peaks` are those of 1 % or more, rising."""
    slots: list[int] = []
    for interval, members in groupby(peaks, _INTERVAL_OF.get):
        if interval is None:
            continue
        masses, n = list(members), KEPT[interval]
        if len(masses) > n:
            masses.reverse()  # so that ties go to the higher m/z
            masses.sort(key=peaks.__getitem__, reverse=True)
            stronger, weaker = masses[n - 1], masses[n]
            if weaker > stronger and peaks[stronger] <= 1.25 * peaks[weaker]:
                masses[n - 1] = weaker
        slots += [0] * (FIRST_SLOT[interval] - len(slots))
        slots += [mz * LEVELS + _LEVEL_OF[peaks[mz]] for mz in masses[:n]]
    return slots


def key_peaks(peaks: dict[int, int], count: int) -> list[int]:
    """The strongest peaks, where a common m/z gives way to the next of at least 10 %."""
    ranked = sorted(reversed(peaks), key=peaks.__getitem__, reverse=True)
    leading = ranked[:count]
    if _COMMON.isdisjoint(leading):
        return leading
    chosen = [mz for mz in leading if mz not in _COMMON]
    chosen += [mz for mz in ranked[count : count + 9] if mz not in _COMMON and peaks[mz] >= 100]
    # Failing those, the common ones are used after all; the second only from 30 %.
    chosen += [mz for mz in leading if mz in _COMMON and (mz == ranked[0] or peaks[mz] >= 300)]
    return chosen[:count]
