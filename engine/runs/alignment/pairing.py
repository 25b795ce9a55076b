"""Which peak of one list is which of another, on one scale of time."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from engine.arrays import Floats
from engine.runs.alignment.likeness import Peaks
from engine.runs.deconvolution.component import Component

_LEAST_COSINE, _LEAST_AT_THE_EDGE = 0.6, 0.85
_LOOK_ALIKES = 0.95
_SIZE = 0.1


def fitness(ours: Peaks, theirs: Peaks) -> Floats:
    """Above 0 for pairs that may be one compound. The further apart, the more alike they are."""
    apart = np.abs(ours.minutes[:, None] - theirs.minutes) / ours.leeway(theirs)
    needed = _LEAST_COSINE + (_LEAST_AT_THE_EDGE - _LEAST_COSINE) * apart**2
    # Of two that fit, a peak goes with the one of its own size rather than with a scrap beside it.
    ratio = ours.area[:, None] / theirs.area
    size = np.minimum(ratio, 1 / ratio) ** _SIZE
    fit: Floats = np.maximum(ours.cosines(theirs) - needed, 0) * (apart < 1) * size
    return fit


def paired(peaks: Sequence[Component], others: Sequence[Component]) -> dict[int, int]:
    """One to one, by place in the lists. Peaks with like spectra keep their order."""
    from scipy.optimize import linear_sum_assignment

    ours, theirs = Peaks.of(peaks), Peaks.of(others)
    fit = fitness(ours, theirs)
    rows, columns = linear_sum_assignment(fit, maximize=True)
    pairs = {int(a): int(b) for a, b in zip(rows, columns, strict=True) if fit[a, b] > 0}
    alike = ours.cosines(ours) > _LOOK_ALIKES
    for a, b in combinations([each for each in pairs if (fit[each] > 0).sum() > 1], 2):
        if alike[a, b] and fit[a, pairs[b]] > 0 and fit[b, pairs[a]] > 0:
            gap = theirs.minutes[pairs[a]] - theirs.minutes[pairs[b]]
            if gap * (ours.minutes[a] - ours.minutes[b]) < 0:
                pairs[a], pairs[b] = pairs[b], pairs[a]
    return pairs
