"""Which peak of one list is which of another, on one scale of time."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.runs.alignment.likeness import Peaks
from engine.runs.deconvolution.component import Component

_LEAST_COSINE, _LEAST_AT_THE_EDGE = 0.6, 0.85


def _fitness(ours: Peaks, theirs: Peaks) -> Floats:
    """Above 0 for pairs that may be one compound. The further apart, the more alike they are."""
    apart = np.abs(ours.minutes[:, None] - theirs.minutes) / ours.leeway(theirs)
    needed = _LEAST_COSINE + (_LEAST_AT_THE_EDGE - _LEAST_COSINE) * apart**2
    fit: Floats = np.maximum(ours.cosines(theirs) - needed, 0) * (apart < 1)
    return fit


def paired(peaks: Sequence[Component], others: Sequence[Component]) -> dict[int, int]:
    """One to one, by place in the lists."""
    from scipy.optimize import linear_sum_assignment

    fit = _fitness(Peaks.of(peaks), Peaks.of(others))
    rows, columns = linear_sum_assignment(fit, maximize=True)
    return {int(a): int(b) for a, b in zip(rows, columns, strict=True) if fit[a, b] > 0}
